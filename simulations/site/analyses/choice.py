"""The choice between variants: the efficient frontier, marginal ratios and costs per life saved."""

from collections.abc import Callable, Iterable

from typing_extensions import TypedDict

from simulations.site.result_types import OptionId, Result, SituationRisk, VariantRisk
from simulations.site.risk.costs import benefit_cost_ratio, has_ratio
from simulations.site.schema.project import Project
from simulations.validation.schema import LARGEST
from simulations.verdicts import reaches_one


class Option(OptionId):
    """One variant, or doing nothing, as it compares with the others."""

    annual_cost: float
    """Money a year."""
    risk: float
    """What remains, in money a year."""
    net_benefit: float
    """Benefit less annual cost, in money a year."""
    benefit_cost_ratio: float | None
    """Null where the cost is 0."""
    cost_per_life_saved: float | None
    """The annual cost over the deaths prevented a year. Null if it prevents none."""
    net_cost_per_life_saved: float | None
    """The same, after the damage spared is deducted from the cost."""
    above_limit: int
    """The places above the individual limit."""
    unjudged: int
    """The objects left out of that: lethality is not assessed."""
    probability_best: float | None
    """That it leaves the least risk plus cost. Needs a run of the present input."""
    is_affordable: bool
    """Whether its annual cost is within the budget."""
    is_on_frontier: bool
    marginal_ratio: float | None
    """The further risk removed over the further cost, from the option before it on the frontier."""
    beaten_by: list[OptionId]
    """They cost no more, and leave no more risk."""


class Choice(TypedDict):
    """All options, and the best of the affordable ones by three criteria."""

    options: list[Option]
    """Doing nothing, and then the variants in the project's order."""
    best_net_benefit: OptionId
    best_ratio: OptionId | None
    """Null if none pays."""
    cheapest_within_limit: OptionId | None
    """Null if all leave somebody above the individual limit."""


def count_above_limit(project: Project, situation: SituationRisk) -> int:
    """The number of places above the individual limit. A route counts as one."""
    rows = zip(project.objects, situation["objects"], strict=True)
    alone = sum(row["above_limit"] for item, row in rows if item.route is None)
    return int(alone + sum(route["above_limit"] for route in situation["routes"]))


def count_unjudged(situation: SituationRisk) -> int:
    """The number of objects that cannot be judged, since their lethality is not assessed."""
    return sum(not row["deaths_assessed"] for row in situation["objects"])


def choice(project: Project, result: Result, budget: float | None = None) -> Choice:
    """Compare doing nothing and every variant. `budget` is the greatest annual cost allowed."""
    options = [_option(project, result, variant) for variant in (None, *result["variants"])]
    if simulation := result.get("simulation"):
        drawn = [simulation["baseline"], *simulation["variants"]]
        for option, situation in zip(options, drawn, strict=True):
            option["probability_best"] = situation.get("probability_best")
    for option in options:
        option["is_affordable"] = budget is None or option["annual_cost"] <= budget
    allowed = [option for option in options if option["is_affordable"]]
    _mark_frontier(allowed)
    best = max(allowed, key=lambda o: (o["net_benefit"], -o["risk"]))
    paying = (o for o in allowed if reaches_one(o["benefit_cost_ratio"]))
    safe = (option for option in allowed if not option["above_limit"])
    return {
        "options": options,
        "best_net_benefit": {"id": best["id"]},
        "best_ratio": _best(paying, lambda o: (o["benefit_cost_ratio"] or 0, -o["risk"])),
        "cheapest_within_limit": _best(safe, lambda o: (-o["annual_cost"], -o["risk"])),
    }


def _option(project: Project, result: Result, variant: VariantRisk | None) -> Option:
    """The figures of a variant, or of doing nothing, before it is compared with the others."""
    baseline = result["baseline"]
    situation = variant or baseline
    cost, benefit = (variant["annual_cost"], variant["benefit"]) if variant else (0.0, 0.0)
    lives = baseline["fatalities"] - situation["fatalities"]
    spared = baseline["material"] - situation["material"]
    saves_lives = lives > 0 and lives * LARGEST**2 > max(cost, spared)
    return {
        "id": variant["id"] if variant else None,
        "annual_cost": cost,
        "risk": situation["risk"],
        "net_benefit": benefit - cost,
        "benefit_cost_ratio": variant["benefit_cost_ratio"] if variant else None,
        "cost_per_life_saved": cost / lives if saves_lives else None,
        "net_cost_per_life_saved": (cost - spared) / lives if saves_lives else None,
        "above_limit": count_above_limit(project, situation),
        "unjudged": count_unjudged(situation),
        "probability_best": None,
        "is_affordable": True,
        "is_on_frontier": False,
        "marginal_ratio": None,
        "beaten_by": [],
    }


def _best(
    options: Iterable[Option], merit: Callable[[Option], tuple[float, float]]
) -> OptionId | None:
    best = max(options, key=merit, default=None)
    return {"id": best["id"]} if best else None


def _mark_frontier(options: list[Option]) -> None:
    """Fill in which options are beaten, which lie on the frontier, and their marginal ratios.

    The frontier is the lower convex hull of cost and risk. Only along it do the marginal ratios
    fall, so that going on while they reach 1 ends at the greatest net benefit.
    """
    ranked = sorted(options, key=lambda option: (option["annual_cost"], option["risk"]))
    hull: list[Option] = []
    for number, option in enumerate(ranked):
        option["beaten_by"] = [
            {"id": o["id"]} for o in ranked[:number] if o["risk"] <= option["risk"]
        ]
        if option["beaten_by"]:
            continue
        while len(hull) > 1 and _marginal(hull[-1], option) > _marginal(hull[-2], hull[-1]):
            hull.pop()
        hull.append(option)
    for before, option in zip([None, *hull], hull, strict=False):
        option["is_on_frontier"] = True
        if before and has_ratio(option["annual_cost"] - before["annual_cost"]):
            option["marginal_ratio"] = _marginal(before, option)


def _marginal(before: Option, after: Option) -> float:
    ratio = benefit_cost_ratio(
        before["risk"] - after["risk"], after["annual_cost"] - before["annual_cost"]
    )
    return float("inf") if ratio is None else ratio
