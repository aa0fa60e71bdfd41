"""The losses from one storm's map of hailstone sizes (Nicolet 2017, section 9.3.1)."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from simulations.parallel.chunks import Arrays
from simulations.portfolios import breakdown
from simulations.portfolios.data import synthetic
from simulations.portfolios.data.datasets import Areas, Claims, Grid
from simulations.portfolios.data.load import check_coverage, load_buildings, load_raster
from simulations.portfolios.draws import chunk_cost, simulate_batches
from simulations.portfolios.hail import claims
from simulations.portfolios.hail.damage import (
    WORK_A_CELL,
    WORK_A_LOSS,
    DamageSampler,
    damage_streams,
)
from simulations.portfolios.hail.vulnerability import (
    LARGEST_CM,
    RATIOS,
    SLOPES,
    Model,
    Vulnerability,
    vulnerability_faults,
)
from simulations.portfolios.inputs import (
    PortfolioChanges,
    PortfolioInputs,
    ReturnPeriod,
    portfolio_faults,
    warn_of_basis,
)
from simulations.portfolios.tails import summarise_draws, summarise_losses
from simulations.study_kind import Outcome, RunContext, SituationLosses, StudyKind, ValidFields
from simulations.validation.faults import Fault
from simulations.validation.paths import KeyPath
from simulations.validation.schema import WHOLE

_REQUIRED = {"nothing": SLOPES + RATIOS, "ratios": SLOPES, "all": ()}


class HailEventInputs(PortfolioInputs):
    """The inputs of a hail_event study."""

    hail: Grid | None = Field(None, description="The largest stones, in centimetres.")
    return_period: ReturnPeriod = Field(description="Of such a storm.")
    zone_map: Areas | None = None
    fitted: Literal["nothing", "ratios", "all"] = Field(description="What the claims replace.")
    vulnerability: Vulnerability = Vulnerability()
    claims: Claims | None = None
    claims_hail: Grid | None = Field(None, description="If the claims are of another storm.")
    runs: Annotated[int, Field(ge=10, le=1_000_000), WHOLE] = 2000


def _faults(inputs: HailEventInputs, valid: ValidFields) -> Iterator[Fault]:
    fits = inputs.fitted in ("ratios", "all")
    required: list[KeyPath] = [("hail",), *[("claims",)] * fits]
    named = ["id"] * bool(fits and inputs.claims and not inputs.claims.synthetic)
    yield from portfolio_faults(inputs, valid, required, ("x", "y", "value", *named), LARGEST_CM)
    yield from vulnerability_faults(inputs.vulnerability, _REQUIRED.get(inputs.fitted, ()))


def _calculate(
    inputs: HailEventInputs, changes: Sequence[PortfolioChanges], context: RunContext
) -> Outcome:
    """Each situation's yearly risk, which is the storm's mean loss times its frequency."""
    warn_of_basis(inputs, changes, context)
    stock = load_buildings(inputs.buildings, inputs.zone_map)
    hail = load_raster(inputs.hail, synthetic.hail)
    cells, sizes = hail.frame.cells_at(stock.x, stock.y), hail.at(stock.x, stock.y)
    check_coverage(np.isnan(sizes), ("hail",), context)
    model, fit = Model.from_inputs(inputs.vulnerability), None
    if inputs.fitted != "nothing" and inputs.claims and inputs.buildings:
        past = load_raster(inputs.claims_hail, synthetic.hail) if inputs.claims_hail else hail
        model, fit = claims.fit_vulnerability(
            model, inputs.claims, inputs.buildings, stock, past, inputs.fitted == "all", context
        )

    damage = DamageSampler(stock, np.where(sizes > 0, cells, -1), model, inputs.terms, changes)
    under_hail, count = sizes[damage.order], damage.cells.size
    shares = model.mean_share(under_hail)
    expected = damage.cover.expected(partial(model.limited_mean, under_hail, damage.values))
    losses = np.zeros(stock.count)
    losses[damage.order] = shares * (baseline := next(expected))
    means = [float(shares @ paid) for paid in chain([baseline], expected)]

    def batch(runs: range) -> Arrays:
        streams = damage_streams(context.seed, runs)
        slopes = model.slopes(streams[0].random((2, len(runs)))).repeat(count, axis=1)
        index = np.tile(np.arange(count), len(runs))
        by_cell = damage.draw(index, hail.values[damage.cells][index], slopes, streams)
        return [by_cell.reshape(len(by_cell), len(runs), count).sum(axis=2)]

    work = 100 + WORK_A_CELL * count + WORK_A_LOSS * shares.sum()
    cost = chunk_cost(work, len(changes) + 1, inputs.runs, ("runs",))
    (drawn,) = simulate_batches(batch, inputs.runs, cost, context.progress)
    frequency = 1 / inputs.return_period
    figures = summarise_losses(drawn[1:, :, np.newaxis], np.array([frequency]), inputs, context)
    event = {
        "return_period": inputs.return_period,
        "frequency": frequency,
        "damaged": summarise_draws(drawn[0]) | {"mean": shares.sum()},
        "loss": summarise_draws(drawn[1]) | {"mean": means[0]},
    }
    return Outcome(
        [
            SituationLosses(0.0, mean * frequency, tails | {"mean_loss": mean})
            for mean, tails in zip(means, figures, strict=True)
        ],
        {
            "mean_loss": means[0],
            "mean_damaged": shares.sum(),
            "average_annual_loss": means[0] * frequency,
        },
        {
            "exposure": breakdown.exposure(stock) | {"under_hail": under_hail.size},
            "runs": inputs.runs,
            "events": [event],
            "vulnerability": model.as_details(),
            "fit": fit,
            "zones": breakdown.by_zone(stock, losses * frequency),
            "map": breakdown.loss_map(hail.frame, cells, losses * frequency, stock.crs),
        },
    )


KIND = StudyKind(HailEventInputs, PortfolioChanges, _calculate, _faults)
