"""The yearly loss under each combination, and the chosen one with each variant."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from simulations.arrays import Floats
from simulations.portfolios import breakdown
from simulations.portfolios.cover import InsuranceCover
from simulations.portfolios.data import synthetic
from simulations.portfolios.data.grids import GridSpec
from simulations.portfolios.data.layers import BuildingArrays
from simulations.portfolios.data.load import load_buildings, load_regions
from simulations.portfolios.inputs import PortfolioChanges, warn_of_basis
from simulations.portfolios.sinkholes.evidence import estimate_frequency, estimate_ratios
from simulations.portfolios.sinkholes.inputs import Combination, SinkholeInputs
from simulations.portfolios.sinkholes.years import COMBINATIONS, YearSampler, quantile_count
from simulations.portfolios.tails import Curve, summarise_losses
from simulations.sampling.summaries import standard_error
from simulations.study_kind import Outcome, ParameterDraws, RunContext, SituationLosses
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

_MAP_CELL_M = 500
_SHARES = {"median": 0.5, "p10": 0.1, "p05": 0.05, "p01": 0.01}
_CHARTED = np.geomspace(0.99, 1e-3, 40)


def _row(combination: Combination, mean: float, losses: Floats) -> JsonDict:
    """One combination's figures, from its exact mean and its simulated losses, shape (years,)."""
    charted = _CHARTED[losses.size * _CHARTED >= 1]
    levels = Curve.from_draws(losses[:, np.newaxis], np.ones(1)).at(
        np.append([*_SHARES.values()], charted)
    )[0]
    return combination.model_dump() | {
        "mean": mean,
        "simulated_mean": losses.mean(),
        "standard_error": standard_error(losses),
        **dict(zip(_SHARES, levels, strict=False)),
        "exceedance": {"frequency": charted, "loss": levels[len(_SHARES) :]},
    }


def _by_place(
    stock: BuildingArrays,
    years: YearSampler,
    cover: InsuranceCover,
    chosen: Combination,
    mean: float,
) -> JsonDict:
    """The mean yearly loss by zone and as a map. A building's part depends on its value alone."""
    losses = cover.baseline_by_value(
        stock.value, partial(years.limited_mean, chosen), np.ones(quantile_count(chosen))
    )
    losses *= mean / (losses.sum() or 1)
    details: JsonDict = {"zones": breakdown.by_zone(stock, losses), "map": None}
    if stock.is_placed:
        span = max(np.ptp(stock.x), np.ptp(stock.y))
        frame = GridSpec.around(stock.x, stock.y, _MAP_CELL_M * (1 + span // 2e6))
        details["map"] = breakdown.loss_map(
            frame, frame.cells_at(stock.x, stock.y), losses, stock.crs
        )
    return details


def calculate(
    inputs: SinkholeInputs, changes: Sequence[PortfolioChanges], context: RunContext
) -> Outcome:
    """Each situation's exact mean loss a year, and the eight combinations of table 7.1."""
    warn_of_basis(inputs, changes, context)
    whole = load_buildings(inputs.buildings, inputs.zone_map)
    at_risk = np.ones(whole.count, dtype=bool)
    if inputs.susceptible:
        shapes = load_regions(inputs.susceptible, synthetic.susceptible).shapes
        if not (at_risk := shapes.rows_at(whole.x, whole.y) >= 0).any():
            raise InvalidInput([Fault("no_building_inside", ("susceptible",))])
    stock = whole.select(at_risk)
    cover = InsuranceCover.for_buildings(inputs.terms, changes, whole, at_risk)
    rate, archives = estimate_frequency(inputs, stock, context)
    ratios, fit = estimate_ratios(inputs, context)

    years, chosen = YearSampler(inputs, stock.value, rate, ratios, cover), inputs.combination
    losses, at = years.losses(context), COMBINATIONS.index(chosen)
    rows = [
        _row(
            choice,
            years.means(choice)[0].mean() * years.factors[choice.factor].nodes().mean(),
            drawn,
        )
        for choice, drawn in zip(COMBINATIONS, losses, strict=False)
    ]
    chosen_losses = losses[[at, *range(len(COMBINATIONS), len(losses))], :, np.newaxis]
    situations = []
    for means, figures in zip(
        years.means(chosen),
        summarise_losses(chosen_losses, np.ones(1), inputs, context),
        strict=True,
    ):
        possible = np.outer(years.factors[chosen.factor].nodes(), means).ravel()
        weighted = ParameterDraws(np.full(possible.size, 1 / possible.size), 0 * possible, possible)
        situations.append(SituationLosses(0.0, float(possible.mean()), figures, weighted))
    mean = situations[0].material
    return Outcome(
        situations,
        {"average_annual_loss": mean, "median_annual_loss": rows[at]["median"], "frequency": rate},
        {
            "exposure": breakdown.exposure(stock) | {"all_buildings": whole.count},
            "years": inputs.years,
            "archives": archives,
            "ratios": ratios._asdict()
            | dict(zip(("shape_error", "log_scale_error"), ratios.errors, strict=True)),
            "fit": fit,
            "combinations": rows,
            "chosen": at,
            **_by_place(stock, years, cover, chosen, mean),
        },
    )
