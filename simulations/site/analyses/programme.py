"""Across sites: which variants a budget should pay for."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from simulations.knapsack import select_within_budget
from simulations.site.analyses.choice import count_above_limit, count_unjudged
from simulations.site.schema.project import Project
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Amount, Schema


class Budget(Schema):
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


def site_figures(project: Project, result: JsonDict) -> JsonDict:
    """All that a programme needs to know of a site."""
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
                **{
                    key: own[key]
                    for key in ("annual_cost", "benefit", "net_benefit", "benefit_cost_ratio")
                },
                "above_limit": count_above_limit(project, own),
            }
            for variant, own in zip(project.variants, result["variants"], strict=True)
        ],
    }


def programme(
    sites: Sequence[JsonDict], query: Budget, places: Sequence[int] | None = None
) -> JsonDict:
    """`chosen` has each site's variant, or None.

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
    prices, benefits, after = (
        np.array([variant[key] for _number, variant in options], dtype=float)
        for key in (query.limits, query.aim, "above_limit")
    )
    numbers = np.array([places[number] for number, _variant in options], dtype=np.intp)
    before = np.array([site["above_limit"] for site in sites], dtype=float)[numbers]
    for_people = [np.sign(before) - np.sign(after), before - after] if query.people_first else []
    budget = min(np.inf if query.budget is None else query.budget, 2 * prices.sum())
    selection = select_within_budget(budget, numbers, prices, [*for_people, benefits])

    taken = dict(options[index] for index in np.flatnonzero(selection.chosen))
    after_all = {place: sites[place] for place in places} | {places[n]: v for n, v in taken.items()}
    left = [own["above_limit"] for own in after_all.values()]
    return {
        "chosen": [taken.get(number) for number in range(len(sites))],
        **{
            key: float(sum(variant[key] for variant in taken.values()))
            for key in ("investment", "annual_cost", "benefit")
        },
        "sites_above_limit": sum(map(bool, left)),
        "is_proven_best": selection.is_proven_best,
    }
