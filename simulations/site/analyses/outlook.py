"""A variant over the years: present value, internal rate of return and payback.

Investments fall at the start, and benefits and running costs at the end of each year.
"""

import math

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.roots import bisect
from simulations.site.risk.costs import annuities, annuity, benefit_cost_ratio, running_cost
from simulations.site.schema.project import MAX_HORIZON_YEARS, Measure, Outlook, Project
from simulations.validation.paths import JsonDict
from simulations.verdicts import MARGIN

LOWEST_RATE, HIGHEST_RATE = -0.5, 1000.0
_RATES = np.expm1(np.linspace(math.log1p(LOWEST_RATE), math.log1p(HIGHEST_RATE), 1500))


def horizon_of(project: Project) -> int:
    """The same for all variants, so that they can be compared: by default the longest lifetime."""
    lives = (m.lifetime_years for variant in project.variants for m in variant.measures)
    chosen = project.outlook and project.outlook.horizon_years
    return chosen or min(math.ceil(max(lives, default=1)), MAX_HORIZON_YEARS)


def outlook(project: Project, result: JsonDict) -> JsonDict:
    interest, years = project.settings.interest_rate, np.arange(horizon_of(project) + 1)
    discount = (1 + interest) ** -years.astype(float)
    variants = []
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


def _benefits(project: Project, before: JsonDict, after: JsonDict, years: Indices) -> Floats:
    given = project.outlook or Outlook()
    growth = {"material": given.value_growth, "human": given.value_of_life_growth}
    reached = np.minimum(years / (given.climate_years or 1), 1)
    benefits = np.zeros(years.size)
    for hazard, old, new in zip(project.hazards, before["hazards"], after["hazards"], strict=True):
        climate = 1 + (given.frequency_factors.get(hazard.process, 1) - 1) * reached
        for kind, rate in growth.items():
            benefits += (old[kind] - new[kind]) * climate * (1 + rate) ** years
    benefits[0] = 0
    return benefits


def _add_costs(costs: Floats, measure: Measure, interest: float) -> float:
    """Gives what the measure is still worth at the horizon."""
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
