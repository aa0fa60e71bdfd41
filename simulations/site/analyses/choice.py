"""Choosing between variants: which are worth a look, and what each further step buys."""

from collections.abc import Callable, Iterable

from simulations.site.risk.costs import benefit_cost_ratio, has_ratio
from simulations.site.schema.project import Project
from simulations.validation.paths import JsonDict
from simulations.validation.schema import LARGEST
from simulations.verdicts import reaches_one


def count_above_limit(project: Project, situation: JsonDict) -> int:
    """A route counts once, however many sections it has."""
    rows = zip(project.objects, situation["objects"], strict=True)
    alone = sum(row["above_limit"] for item, row in rows if item.route is None)
    return int(alone + sum(route["above_limit"] for route in situation["routes"]))


def count_unjudged(situation: JsonDict) -> int:
    """The objects whose people may be above the limit unseen: lethality is not assessed."""
    return sum(not row["deaths_assessed"] for row in situation["objects"])


def choice(project: Project, result: JsonDict, budget: float | None = None) -> JsonDict:
    """Doing nothing is the first option, with no id. `budget` is the most annual cost allowed."""
    baseline, simulation = result["baseline"], result.get("simulation")
    drawn = [simulation["baseline"], *simulation["variants"]] if simulation else None
    options = []
    for index, situation in enumerate([baseline, *result["variants"]]):
        cost, benefit = situation.get("annual_cost", 0.0), situation.get("benefit", 0.0)
        lives = baseline["fatalities"] - situation["fatalities"]
        spared = baseline["material"] - situation["material"]
        saves_lives = lives * LARGEST**2 > max(cost, spared)
        options.append(
            {
                "id": situation.get("id"),
                "annual_cost": cost,
                "risk": situation["risk"],
                "net_benefit": benefit - cost,
                "benefit_cost_ratio": situation.get("benefit_cost_ratio"),
                "cost_per_life_saved": cost / lives if lives > 0 and saves_lives else None,
                "net_cost_per_life_saved": (cost - spared) / lives
                if lives > 0 and saves_lives
                else None,
                "above_limit": count_above_limit(project, situation),
                "unjudged": count_unjudged(situation),
                "probability_best": drawn[index].get("probability_best") if drawn else None,
                "is_affordable": budget is None or cost <= budget,
                "is_on_frontier": False,
                "marginal_ratio": None,
                "beaten_by": [],
            }
        )
    allowed = [option for option in options if option["is_affordable"]]
    _mark_frontier(allowed)
    paying = (o for o in allowed if reaches_one(o["benefit_cost_ratio"]))
    safe = (option for option in allowed if not option["above_limit"])
    return {
        "options": options,
        "best_net_benefit": _best(allowed, lambda o: (o["net_benefit"], -o["risk"])),
        "best_ratio": _best(paying, lambda o: (o["benefit_cost_ratio"], -o["risk"])),
        "cheapest_within_limit": _best(safe, lambda o: (-o["annual_cost"], -o["risk"])),
    }


def _best(
    options: Iterable[JsonDict], merit: Callable[[JsonDict], tuple[float, float]]
) -> JsonDict | None:
    found = max(options, key=merit, default=None)
    return found and {"id": found["id"]}


def _mark_frontier(options: list[JsonDict]) -> None:
    """The frontier is the lower convex hull of cost and risk. Only along it do the marginal ratios
    fall, so that going on while they reach 1 ends at the greatest net benefit."""
    ranked = sorted(options, key=lambda option: (option["annual_cost"], option["risk"]))
    hull: list[JsonDict] = []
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


def _marginal(before: JsonDict, after: JsonDict) -> float:
    ratio = benefit_cost_ratio(
        before["risk"] - after["risk"], after["annual_cost"] - before["annual_cost"]
    )
    return float("inf") if ratio is None else ratio
