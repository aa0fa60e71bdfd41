"""The summary of a Monte Carlo run, as a result holds it."""

from functools import partial

import numpy as np

from simulations.arrays import Floats
from simulations.parallel.threads import threaded_map
from simulations.sampling.summaries import summarise
from simulations.site.monte_carlo.run import (
    MonteCarloOptions,
    MonteCarloRun,
    Progress,
    precision_of,
)
from simulations.site.result_types import (
    DrawnSituation,
    DrawnVariant,
    Result,
    Sensitivity,
    Simulation,
)
from simulations.site.risk.costs import has_ratio, variant_cost
from simulations.site.risk.model import SiteModel
from simulations.site.risk.object_rows import object_means
from simulations.verdicts import LEAST_RATIO


def summarise_run(
    model: SiteModel,
    options: MonteCarloOptions,
    progress: Progress | None = None,
    chunk_draws: int | None = None,
) -> Simulation:
    """Make the draws, and give the spread of each situation's risk and each variant's ratio."""
    project, sampling = model.project, options.chosen_sampling
    sample = MonteCarloRun(model, options).run(progress, chunk_draws)
    totals, risks = sample.totals, sample.totals.risk
    spread = partial(summarise, has_replicates=sampling == "sobol")

    def summarise_situation(index: int) -> DrawnSituation:
        fatalities = spread(totals.fatalities[index])
        human = spread(totals.fatalities[index] * totals.value_of_life[0])
        # So that the objects' rows still sum to the total where the value of a life is drawn.
        life = project.settings.value_of_life
        if totals.value_of_life.size > 1 and fatalities["mean"]:
            life = human["mean"] / fatalities["mean"]
        return {
            "risk": spread(risks[index], with_histogram=True),
            "material": spread(totals.material[index]),
            "human": human,
            "fatalities": fatalities,
            "objects": object_means(project, sample.mean_by_object[index], life),
        }

    def summarise_variant(index: int) -> DrawnVariant:
        variant, benefit = project.variants[index - 1], risks[0] - risks[index]
        cost, is_priced = totals.cost[index], has_ratio(variant_cost(variant, project.settings))
        ratio = spread(benefit / cost, with_histogram=True) if is_priced else None
        return {
            "id": variant.id,
            **situations[index],
            "benefit": spread(benefit),
            "annual_cost": spread(cost) if cost.size > 1 else None,
            "benefit_cost_ratio": ratio,
            "probability_efficient": _share_paying(benefit, cost) if is_priced else None,
        }

    situations = list(threaded_map(summarise_situation, range(len(risks))))
    variants = list(threaded_map(summarise_variant, range(1, len(risks))))
    shares = _shares_of_least(risks + totals.cost)
    for situation, share in zip([situations[0], *variants], shares, strict=True):
        situation["probability_best"] = share
    return {
        "draws": risks.shape[1],
        "seed": options.seed,
        "sampling": sampling,
        "precision_asked": options.precision,
        "precision": precision_of(totals),
        "baseline": situations[0],
        "variants": variants,
    }


def get_simulation(result: Result) -> Simulation:
    """The simulation of a result that is known to have draws, as a report's or a run's does."""
    simulation = result.get("simulation")
    assert simulation is not None, "the result was made with draws"
    return simulation


def is_precise_enough(run: Simulation | Sensitivity) -> bool:
    """Whether the run reached the precision asked for. True if none was asked for."""
    asked, reached = run.get("precision_asked"), run.get("precision")
    return not asked or (reached is not None and reached <= asked)


def _share_paying(benefit: Floats, cost: Floats) -> float:
    """The share of the draws in which the benefit reaches the cost.

    Where nothing varies, a variant that breaks even must not fall short in every draw.
    """
    return 1.0 if (benefit >= LEAST_RATIO * cost).all() else float(np.mean(benefit >= cost))


def _shares_of_least(totals: Floats) -> list[float]:
    """Per row, the share of the draws in which it is the least. A tie is split evenly."""
    is_least = totals == totals.min(axis=0)
    each = 1 / is_least.sum(axis=0)
    return [float((each * row).mean()) for row in is_least]
