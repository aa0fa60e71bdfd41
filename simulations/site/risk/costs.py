"""The yearly cost of measures, and the benefit/cost ratio. Interest of 0.02 is 2 % a year."""

import math
from typing import Protocol

import numpy as np

from simulations.arrays import Floats
from simulations.site.schema.project import Priced, Settings, Variant

LEAST_COST = 1e-30


class Financing(Protocol):
    """The settings that a cost depends on, which both projects and studies have."""

    @property
    def interest_rate(self) -> float: ...
    @property
    def cost_method(self) -> str: ...


def annuity(investment: float, residual: float, years: float, interest: float) -> float:
    """The constant yearly payment that repays an investment.

    With investment I, residual value R after n years and interest i, it is
    (I − R) · i / (1 − (1 + i)^−n) + R · i, or (I − R) / n at i = 0.
    For R = 0 that is the last term of Nicolet 2017, eq. 3.18.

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
    """`annuity` for arrays, in money a year. The arguments broadcast, and rates may be negative."""
    growth = np.maximum(years * np.log1p(interest), -700)
    at_no_interest = np.ones_like(growth) / years
    repaid = np.divide(interest, -np.expm1(-growth), out=at_no_interest, where=abs(growth) >= 1e-18)
    return (investment - residual) * repaid + residual * interest


def linear_depreciation(investment: float, residual: float, years: float, interest: float) -> float:
    """The yearly cost as an even write-off plus interest on the mean capital tied up.

    It is (I − R) / n + (I + R) / 2 · i, the form in GEOTEST's MiResiliencia.

    >>> linear_depreciation(100.0, 20.0, 10.0, 0.05)
    11.0
    """
    return (investment - residual) / years + (investment + residual) / 2 * interest


def capital_cost(measure: Priced, settings: Financing) -> float:
    """The investment as money a year, by the settings' cost method."""
    method = annuity if settings.cost_method == "annuity" else linear_depreciation
    return method(
        measure.investment, measure.residual_value, measure.lifetime_years, settings.interest_rate
    )


def running_cost(measure: Priced) -> float:
    """Operation, maintenance and repair, in money a year."""
    return measure.operation_cost + measure.maintenance_cost + measure.repair_cost


def measure_cost(measure: Priced, settings: Financing) -> float:
    """Capital plus running cost, in money a year."""
    return capital_cost(measure, settings) + running_cost(measure)


def variant_cost(variant: Variant, settings: Settings) -> float:
    """The cost of all the variant's measures, in money a year."""
    return math.fsum(measure_cost(measure, settings) for measure in variant.measures)


def has_ratio(annual_cost: float) -> bool:
    """Whether a ratio to this cost exists: not for 0, nor so near 0 that it would overflow."""
    return annual_cost > LEAST_COST


def benefit_cost_ratio(benefit: float, annual_cost: float) -> float | None:
    """Benefit over cost, both in money a year, or None if there is no cost."""
    return benefit / annual_cost if has_ratio(annual_cost) else None
