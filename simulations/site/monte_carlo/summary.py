"""What a result says of a Monte Carlo run."""

from collections.abc import Callable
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
from simulations.site.risk.costs import has_ratio, variant_cost
from simulations.site.risk.model import SiteModel
from simulations.site.risk.object_rows import object_rows
from simulations.validation.paths import JsonDict
from simulations.verdicts import LEAST_RATIO


def summarise_run(
    model: SiteModel,
    options: MonteCarloOptions,
    progress: Progress | None = None,
    chunk_draws: int | None = None,
) -> JsonDict:
    project, sampling = model.project, options.chosen_sampling
    sample = MonteCarloRun(model, options).run(progress, chunk_draws)
    totals, risks = sample.totals, sample.totals.risk
    summary = partial(summarise, has_replicates=sampling == "sobol")

    def of_situation(index: int) -> JsonDict:
        risk, fatalities, cost = risks[index], totals.fatalities[index], totals.cost[index]
        found: JsonDict = {
            "risk": summary(risk, with_histogram=True),
            "material": summary(totals.material[index]),
            "human": summary(fatalities * totals.value_of_life[0]),
            "fatalities": summary(fatalities),
        }
        # So that the objects' rows still sum to the total where the value of a life is drawn.
        life = project.settings.value_of_life
        if totals.value_of_life.size > 1 and found["fatalities"]["mean"]:
            life = found["human"]["mean"] / found["fatalities"]["mean"]
        found["objects"] = object_rows(project, sample.mean_by_object[index], life)
        if variant := model.situations[index].variant:
            is_priced = has_ratio(variant_cost(variant, project.settings))
            economics = _economics(summary, risks[0] - risk, cost, is_priced)
            return {"id": variant.id} | found | economics
        return found

    situations = list(threaded_map(of_situation, range(len(risks))))
    for found, share in zip(situations, _shares_of_least(risks + totals.cost), strict=True):
        found["probability_best"] = share
    return {
        "draws": risks.shape[1],
        "seed": options.seed,
        "sampling": sampling,
        "precision_asked": options.precision,
        "precision": precision_of(totals),
        "baseline": situations[0],
        "variants": situations[1:],
    }


def is_precise_enough(run: JsonDict) -> bool:
    """For a simulation or a sensitivity. One that was asked for no precision always is."""
    asked, reached = run.get("precision_asked"), run.get("precision")
    return not asked or (reached is not None and reached <= asked)


def _economics(
    summary: Callable[..., JsonDict], benefit: Floats, cost: Floats, is_priced: bool
) -> JsonDict:
    return {
        "benefit": summary(benefit),
        "annual_cost": summary(cost) if cost.size > 1 else None,
        "benefit_cost_ratio": summary(benefit / cost, with_histogram=True) if is_priced else None,
        "probability_efficient": _share_paying(benefit, cost) if is_priced else None,
    }


def _share_paying(benefit: Floats, cost: Floats) -> float:
    """Where nothing varies, a variant that breaks even must not fall short in every draw."""
    return 1.0 if (benefit >= LEAST_RATIO * cost).all() else float(np.mean(benefit >= cost))


def _shares_of_least(totals: Floats) -> list[float]:
    """Per row, the share of the draws in which it is the least. A tie is split evenly."""
    is_least = totals == totals.min(axis=0)
    each = 1 / is_least.sum(axis=0)
    return [float((each * row).mean()) for row in is_least]
