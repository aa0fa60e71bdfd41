"""A variant over the years: present value, internal rate of return and payback.

Investments fall at the start, and benefits and running costs at the end of each year.
"""

import math

import numpy as np
from typing_extensions import TypedDict

from simulations.arrays import Floats, Indices
from simulations.roots import bisect
from simulations.site.result_types import Result, SituationRisk
from simulations.site.risk.costs import annuities, annuity, benefit_cost_ratio, running_cost
from simulations.site.schema.project import MAX_HORIZON_YEARS, Measure, Outlook, Project
from simulations.verdicts import MARGIN

LOWEST_RATE, HIGHEST_RATE = -0.5, 1000.0
_RATES = np.expm1(np.linspace(math.log1p(LOWEST_RATE), math.log1p(HIGHEST_RATE), 1500))


class VariantOutlook(TypedDict):
    """One variant's cash flows until the horizon. Amounts are in money, at today's prices."""

    id: str
    present_benefit: float
    """The discounted benefits."""
    present_cost: float
    """The discounted costs, less what the measures are worth at the horizon."""
    net_present_value: float
    present_value_ratio: float | None
    """Null where the cost is 0."""
    remaining_value: float
    """What the measures are worth at the horizon, not discounted."""
    internal_rates: list[float]
    """The interest rates at which the net present value is 0. Usually one; 0.1 is 10 %."""
    payback_years: int | None
    """The first year whose `cumulative` reaches 0."""
    benefits: list[float]
    """By year from 0, not discounted."""
    costs: list[float]
    """By year from 0, not discounted."""
    cumulative: list[float]
    """Benefits less costs so far, discounted."""


class OutlookResult(TypedDict):
    """The value of each variant over the years."""

    horizon_years: int
    """The last year counted."""
    interest_rate: float
    """At which all is discounted. 0.02 is 2 %."""
    variants: list[VariantOutlook]


def horizon_years(project: Project) -> int:
    """The last year counted: the project's own, or else the longest lifetime of any measure.

    It is the same for all variants, so that they can be compared.
    """
    lives = (m.lifetime_years for variant in project.variants for m in variant.measures)
    chosen = project.outlook and project.outlook.horizon_years
    return chosen or min(math.ceil(max(lives, default=1)), MAX_HORIZON_YEARS)


def outlook(project: Project, result: Result) -> OutlookResult:
    """Each variant's yearly benefits and costs, discounted at the project's interest rate.

    Without growth or climate change, the ratio of the present values is the annuity method's.
    """
    interest, years = project.settings.interest_rate, np.arange(horizon_years(project) + 1)
    discount = (1 + interest) ** -years.astype(float)
    variants: list[VariantOutlook] = []
    for variant, after in zip(project.variants, result["variants"], strict=True):
        benefits = _benefits(project, result["baseline"], after, years)
        costs, remaining = np.zeros(years.size), 0.0
        for measure in variant.measures:
            remaining += _add_costs(costs, measure, interest)
        present_benefit = float(benefits @ discount)
        present_cost = float(costs @ discount - remaining * discount[-1])
        cumulative = np.cumsum((benefits - costs) * discount)
        margin = MARGIN * np.cumsum(costs * discount)
        paid_back = np.flatnonzero((cumulative >= -margin) & (np.cumsum(benefits) > 0))
        variants.append(
            {
                "id": variant.id,
                "present_benefit": present_benefit,
                "present_cost": present_cost,
                "net_present_value": present_benefit - present_cost,
                "present_value_ratio": benefit_cost_ratio(present_benefit, present_cost)
                if after["benefit_cost_ratio"] is not None
                else None,
                "remaining_value": remaining,
                "internal_rates": _internal_rates(benefits, variant.measures),
                "payback_years": int(paid_back[0]) if paid_back.size else None,
                "benefits": benefits.tolist(),
                "costs": costs.tolist(),
                "cumulative": cumulative.tolist(),
            }
        )
    return {"horizon_years": int(years[-1]), "interest_rate": interest, "variants": variants}


def _benefits(
    project: Project, before: SituationRisk, after: SituationRisk, years: Indices
) -> Floats:
    """The risk removed in each year, in money, as values grow and frequencies change."""
    given = project.outlook or Outlook()
    reached = np.minimum(years / (given.climate_years or 1), 1)
    benefits = np.zeros(years.size)
    for hazard, old, new in zip(project.hazards, before["hazards"], after["hazards"], strict=True):
        climate = 1 + (given.frequency_factors.get(hazard.process, 1) - 1) * reached
        for spared, growth in (
            (old["material"] - new["material"], given.value_growth),
            (old["human"] - new["human"], given.value_of_life_growth),
        ):
            benefits += spared * climate * (1 + growth) ** years
    benefits[0] = 0
    return benefits


def _add_costs(costs: Floats, measure: Measure, interest: float) -> float:
    """Add the measure's costs to each year's, and return what it is still worth at the horizon."""
    horizon, life = costs.size - 1, measure.lifetime_years
    yearly = annuity(measure.investment, measure.residual_value, life, interest)
    costs[1:] += running_cost(measure)
    if life < 1:
        # Bought several times a year, it is a running cost.
        costs[1:] += yearly
        return 0.0
    costs[0] += measure.investment
    replacements = np.arange(1, math.ceil(horizon / life)) * life
    replacements = replacements[replacements < horizon]
    year_ends = np.ceil(replacements).astype(np.intp)
    renewal = measure.investment - measure.residual_value
    np.add.at(costs, year_ends, renewal * (1 + interest) ** (year_ends - replacements))
    # The annuities still to come, and the residual value. So no horizon favours a variant.
    left = life * (replacements.size + 1) - horizon
    to_come = yearly / annuity(1, 0, left, interest) if left > 0 else 0
    return to_come + measure.residual_value * (1 + interest) ** -left


def _internal_rates(benefits: Floats, measures: list[Measure]) -> list[float]:
    """The interest rates at which the net present value is 0. There may be none, or several.

    What remains at the horizon is priced at the rate tried, and not at the project's.
    """
    if benefits.max() <= 0 or not any(measure.investment for measure in measures):
        return []
    years = np.arange(1, benefits.size)

    def net_value(rates: Floats) -> Floats:
        costs = sum(_yearly_cost(measure, rates) for measure in measures)
        discount = np.exp(-np.outer(np.log1p(rates), years))
        return discount @ benefits[1:] - costs * discount.sum(axis=1)

    crossings = np.flatnonzero(np.diff(net_value(_RATES) < 0))
    return [
        float(bisect(lambda rate: net_value(np.array([rate]))[0], _RATES[n], _RATES[n + 1]))
        for n in crossings
    ]


def _yearly_cost(measure: Measure, rates: Floats) -> Floats:
    figures = measure.investment, measure.residual_value, measure.lifetime_years
    return annuities(*figures, rates) + running_cost(measure)
