"""Which variants a budget should pay for, across sites."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from simulations.knapsack import select_within_budget
from simulations.site.analyses.choice import count_above_limit, count_unjudged
from simulations.site.result_types import Appraisal, Result
from simulations.site.schema.project import Project
from simulations.validation.schema import Amount, Schema


class Budget(Schema):
    """How much may be spent, and what the choice of variants aims at."""

    budget: Amount | None = Field(None, description="By default there is no limit.")
    limits: Literal["investment", "annual_cost"] = Field(
        "investment", description="The sum that the budget is for."
    )
    people_first: bool = Field(
        False,
        description="First leave as few sites as can be above the individual limit, then as few "
        "places within them, and only then seek the greatest benefit.",
    )
    aim: Literal["benefit", "net_benefit"] = Field(
        "benefit", description="What to make greatest. The net benefit spends only where that pays."
    )


class SiteVariant(Appraisal):
    """What a programme needs to know of one variant."""

    id: str
    name: str
    investment: float
    """Of all its measures, in money."""
    above_limit: int
    """The places above the individual limit."""


class SiteFigures(TypedDict):
    """What a programme needs to know of one site."""

    currency: str
    value_of_life: float
    interest_rate: float
    risk: float
    """Today's, in money a year."""
    fatalities: float
    """Today's deaths a year."""
    above_limit: int
    """The places above the individual limit today."""
    unjudged: int
    """The objects left out of that: lethality is not assessed."""
    variants: list[SiteVariant]


class ProgrammeTotals(TypedDict):
    """The sums over the chosen variants."""

    investment: float
    """In money."""
    annual_cost: float
    """Money a year."""
    benefit: float
    """The risk removed, in money a year."""
    sites_above_limit: int
    """The sites that still have somebody above the individual limit afterwards."""
    is_proven_best: bool
    """False if the search ran out of its 10 seconds."""


class ProgrammeResult(ProgrammeTotals):
    """The variants that a budget pays for."""

    chosen: list[SiteVariant | None]
    """For each site, its variant or None."""


def site_figures(project: Project, result: Result) -> SiteFigures:
    """The few figures of a result that `programme` takes."""
    return {
        "currency": project.currency,
        "value_of_life": project.settings.value_of_life,
        "interest_rate": project.settings.interest_rate,
        "risk": result["baseline"]["risk"],
        "fatalities": result["baseline"]["fatalities"],
        "above_limit": count_above_limit(project, result["baseline"]),
        "unjudged": count_unjudged(result["baseline"]),
        "variants": [
            {
                "id": variant.id,
                "name": variant.label,
                "investment": float(sum(measure.investment for measure in variant.measures)),
                "annual_cost": figures["annual_cost"],
                "benefit": figures["benefit"],
                "net_benefit": figures["net_benefit"],
                "benefit_cost_ratio": figures["benefit_cost_ratio"],
                "above_limit": count_above_limit(project, figures),
            }
            for variant, figures in zip(project.variants, result["variants"], strict=True)
        ],
    }


def programme(
    sites: Sequence[SiteFigures], query: Budget, places: Sequence[int] | None = None
) -> ProgrammeResult:
    """Choose at most one variant for each site, within the budget, as an integer programme.

    Sites at one place are alternatives, of which at most one is chosen. `places` has, for each
    site, the index of the one that stands for its place unless another is chosen there.

    A variant without costs is never chosen: most likely they have not been entered yet.
    """
    if len({site["currency"] for site in sites}) > 1:
        raise ValueError("Amounts in different currencies cannot be added.")
    places = range(len(sites)) if places is None else places
    options = [
        (number, variant)
        for number, site in enumerate(sites)
        for variant in site["variants"]
        if variant["benefit_cost_ratio"] is not None
    ]
    prices = np.array([variant[query.limits] for _number, variant in options], dtype=float)
    benefits = np.array([variant[query.aim] for _number, variant in options], dtype=float)
    after = np.array([variant["above_limit"] for _number, variant in options], dtype=float)
    numbers = np.array([places[number] for number, _variant in options], dtype=np.intp)
    before = np.array([site["above_limit"] for site in sites], dtype=float)[numbers]
    for_people = [np.sign(before) - np.sign(after), before - after] if query.people_first else []
    budget = min(np.inf if query.budget is None else query.budget, 2 * prices.sum())
    selection = select_within_budget(budget, numbers, prices, [*for_people, benefits])

    taken = dict(options[index] for index in np.flatnonzero(selection.chosen))
    above_limit = {place: sites[place]["above_limit"] for place in places}
    above_limit |= {places[number]: variant["above_limit"] for number, variant in taken.items()}
    return {
        "chosen": [taken.get(number) for number in range(len(sites))],
        "investment": float(sum(variant["investment"] for variant in taken.values())),
        "annual_cost": float(sum(variant["annual_cost"] for variant in taken.values())),
        "benefit": float(sum(variant["benefit"] for variant in taken.values())),
        "sites_above_limit": sum(map(bool, above_limit.values())),
        "is_proven_best": selection.is_proven_best,
    }
