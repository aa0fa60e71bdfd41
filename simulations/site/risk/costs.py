"""The yearly cost of a measure."""

import math
from typing import Protocol

import numpy as np

from simulations.arrays import Floats
from simulations.site.schema.project import Priced, Settings, Variant

LEAST_COST = 1e-30


class Financing(Protocol):
    @property
    def interest_rate(self) -> float: ...
    @property
    def cost_method(self) -> str: ...


def annuity(investment: float, residual: float, years: float, interest: float) -> float:
    """The constant yearly payment that repays the investment (Nicolet 2017, eq. 3.18).

    >>> round(annuity(100.0, 0.0, 1.0, 0.05), 9)
    105.0
    """
    growth = years * math.log1p(interest)
    if growth < 1e-18:
        return (investment - residual) / years
    return (investment - residual) * interest / -math.expm1(-growth) + residual * interest


def annuities(
    investment: Floats | float, residual: Floats | float, years: Floats | float, interest: Floats
) -> Floats:
    """As `annuity`, for many rates at once. They may be negative."""
    growth = np.maximum(years * np.log1p(interest), -700)
    at_no_interest = np.ones_like(growth) / years
    repaid = np.divide(interest, -np.expm1(-growth), out=at_no_interest, where=abs(growth) >= 1e-18)
    return (investment - residual) * repaid + residual * interest


def linear_depreciation(investment: float, residual: float, years: float, interest: float) -> float:
    """Even write-off, plus interest on the mean capital tied up.

    >>> linear_depreciation(100.0, 20.0, 10.0, 0.05)
    11.0
    """
    return (investment - residual) / years + (investment + residual) / 2 * interest


def capital_cost(measure: Priced, settings: Financing) -> float:
    method = annuity if settings.cost_method == "annuity" else linear_depreciation
    return method(
        measure.investment, measure.residual_value, measure.lifetime_years, settings.interest_rate
    )


def running_cost(measure: Priced) -> float:
    return measure.operation_cost + measure.maintenance_cost + measure.repair_cost


def measure_cost(measure: Priced, settings: Financing) -> float:
    return capital_cost(measure, settings) + running_cost(measure)


def variant_cost(variant: Variant, settings: Settings) -> float:
    return math.fsum(measure_cost(measure, settings) for measure in variant.measures)


def has_ratio(annual_cost: float) -> bool:
    """False for no cost, and for one so near 0 that a ratio to it would overflow."""
    return annual_cost > LEAST_COST


def benefit_cost_ratio(benefit: float, annual_cost: float) -> float | None:
    return benefit / annual_cost if has_ratio(annual_cost) else None
