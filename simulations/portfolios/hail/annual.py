"""The yearly hail risk, summed over steps of hailstone size (Nicolet 2017, eq. 9.4)."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from simulations.arrays import Floats, Indices, repeat_with_offsets
from simulations.parallel.chunks import Arrays
from simulations.portfolios import breakdown
from simulations.portfolios.data.grids import GridSpec
from simulations.portfolios.draws import chunk_cost, simulate_batches
from simulations.portfolios.hail.damage import (
    WORK_A_CELL,
    WORK_A_LOSS,
    DamageSampler,
    damage_streams,
)
from simulations.portfolios.hail.vulnerability import LARGEST_CM, Model
from simulations.portfolios.hail.zones import HailZone, ZonedInputs, zoned_buildings, zoned_faults
from simulations.portfolios.inputs import PortfolioChanges, ReturnPeriod, warn_of_basis
from simulations.portfolios.tails import step_frequencies, summarise_draws, summarise_losses
from simulations.sampling.streams import uniforms
from simulations.study_kind import (
    Outcome,
    ParameterDraws,
    RunContext,
    SituationLosses,
    StudyKind,
    ValidFields,
)
from simulations.validation.faults import Fault, format_number
from simulations.validation.schema import WHOLE

_CELLS_AT_ONCE = 100_000


class HailAnnualInputs(ZonedInputs):
    """The inputs of a hail_annual_risk study."""

    shortest_period: Annotated[float, Field(ge=0.01, le=1e6)] = 1.0
    longest_period: ReturnPeriod = 1000.0
    step_cm: Annotated[float, Field(ge=0.01, le=1)] = 0.1
    simulations: Annotated[int, Field(ge=1, le=1000), WHOLE] = Field(
        10, description="Of each step in a run."
    )
    runs: Annotated[int, Field(ge=1, le=100_000), WHOLE] = Field(
        100, description="Each has slopes of its own."
    )


def _faults(inputs: HailAnnualInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from zoned_faults(inputs, valid)
    if not valid("shortest_period", "longest_period"):
        return
    if inputs.longest_period <= inputs.shortest_period:
        yield Fault(
            "must_exceed", ("longest_period",), {"low": format_number(inputs.shortest_period)}
        )
    for at, zone in enumerate(inputs.zones):
        if (
            valid.within("zones")(at)
            and (size := zone.size(1 / inputs.longest_period)) > LARGEST_CM
        ):
            yield Fault("stones_too_large", ("zones", at, "decay"), {"size": round(float(size))})


class Steps(NamedTuple):
    """One zone's rising hailstone sizes in cm, shape (steps,)."""

    sizes: Floats
    reached: Floats
    """How many times a year each size is reached or exceeded."""

    @classmethod
    def for_zone(cls, zone: HailZone, inputs: HailAnnualInputs) -> "Steps":
        """The steps from the shortest return period until the longest is reached or passed.

        They start at 0 cm if hail is rarer than the shortest period.
        """
        first, last = (
            max(float(zone.size(1 / years)), 0)
            for years in (inputs.shortest_period, inputs.longest_period)
        )
        sizes = first + inputs.step_cm * np.arange(
            math.ceil((last - first) / inputs.step_cm - 1e-9) + 1
        )
        return cls(sizes, zone.frequency(sizes))


class _Runs:
    """Simulates every scenario, which is one zone at one of its steps."""

    def __init__(
        self,
        inputs: HailAnnualInputs,
        damage: DamageSampler,
        zones: Indices,
        steps: list[Steps],
        seed: int,
    ) -> None:
        """`zones` has the zone of each built-up cell, in rising order."""
        self._inputs, self._damage, self._seed = inputs, damage, seed
        scenario_zone = repeat_with_offsets(np.array([zone.sizes.size for zone in steps]))[0]
        self._sizes = np.concatenate([zone.sizes for zone in steps])
        self._first = np.searchsorted(zones, scenario_zone)
        self.counts = np.bincount(zones, minlength=len(steps))[scenario_zone]
        ends = np.cumsum(self.counts) // _CELLS_AT_ONCE
        self._cuts = np.unique([0, *np.flatnonzero(np.diff(ends)) + 1, ends.size])

    def batch(self, draws: range) -> Arrays:
        """The damaged buildings and each situation's loss, (1 + situations, draws, scenarios)."""
        streams, damage = damage_streams(self._seed, draws), self._damage
        drawn = np.zeros((1 + damage.cover.count, len(draws), self._sizes.size))
        for at, draw in enumerate(draws):
            run = draw // self._inputs.simulations
            slopes = damage.model.slopes(
                uniforms(self._seed, ("slopes",), range(2 * run, 2 * run + 2))
            )
            for first, stop in pairwise(self._cuts):
                scenario, cell = repeat_with_offsets(self.counts[first:stop])
                index = first + scenario
                by_cell = damage.draw(
                    self._first[index] + cell, self._sizes[index], slopes, streams
                )
                drawn[:, at, first:stop] = [
                    np.bincount(scenario, row, stop - first) for row in by_cell
                ]
        return [drawn]


def _sum_zones(drawn: Floats, steps: list[Steps]) -> tuple[Floats, Floats]:
    """The zones' losses summed at equal frequency, and the yearly frequency of each band.

    `drawn` has the scenarios on its last axis, and the sum has the bands of frequency there.
    """
    reached = np.unique(np.concatenate([zone.reached for zone in steps]).round(14))
    whole, first = np.zeros((*drawn.shape[:2], reached.size)), 0
    for zone in steps:
        step = np.searchsorted(-zone.reached.round(14), -reached, "right") - 1
        whole[..., step >= 0] += drawn[..., first + step[step >= 0]]
        first += zone.sizes.size
    return whole, step_frequencies(reached)


def _calculate(
    inputs: HailAnnualInputs, changes: Sequence[PortfolioChanges], context: RunContext
) -> Outcome:
    """Each situation's exact mean loss a year, with simulated losses at the return periods."""
    warn_of_basis(inputs, changes, context)
    if any(row.years > inputs.longest_period for row in inputs.return_periods):
        context.warn(
            "beyond_last_step", "return_periods", years=format_number(inputs.longest_period)
        )
    stock, model = zoned_buildings(inputs), Model.from_inputs(inputs.vulnerability)
    frame = GridSpec.around(stock.x, stock.y, inputs.cell_m)
    cells = frame.cells_at(stock.x, stock.y)
    damage = DamageSampler(
        stock, stock.zone.codes * frame.size + cells, model, inputs.terms, changes
    )
    steps = [Steps.for_zone(zone, inputs) for zone in inputs.zones]
    zone_of = stock.zone.codes[damage.order]

    possible: Floats = np.zeros((1, 1))
    losses, hits, table = np.zeros(stock.count), np.zeros(2), []
    for at, (sizes, reached) in enumerate(steps):
        context.progress(0)
        rows = np.flatnonzero(zone_of == at)
        shares = model.shares(sizes)
        frequencies = step_frequencies(reached)
        limited, share = partial(model.limited_mean, sizes[:, np.newaxis]), shares.mean(axis=0)
        totals = damage.cover.totals(damage.values, rows, limited)
        possible = possible + (totals * frequencies) @ shares.T
        losses[damage.order[rows]] = damage.cover.baseline_by_value(
            damage.values[rows], limited, share * frequencies
        )
        hits += rows.size * np.array([share @ frequencies, share.sum()])
        table += [
            {
                "zone": inputs.zones[at].id,
                "size": size,
                "return_period": 1 / rate,
                "damaged": rows.size * part,
                "loss": loss,
            }
            for size, rate, part, loss in zip(sizes, reached, share, share * totals[0], strict=True)
        ]

    runs = _Runs(inputs, damage, damage.cells // frame.size, steps, context.seed)
    count = inputs.runs * inputs.simulations
    work = WORK_A_CELL * runs.counts.sum() + WORK_A_LOSS * hits[1]
    cost = chunk_cost(
        300_000 + work, (len(changes) + 1) * len(table), count, ("runs",), inputs.simulations
    )
    whole, frequencies = _sum_zones(
        simulate_batches(runs.batch, count, cost, context.progress)[0], steps
    )
    by_run = whole.reshape(len(whole), inputs.runs, -1)
    frequencies = np.tile(frequencies / inputs.simulations, inputs.simulations)
    weights = np.full(possible.shape[1], 1 / possible.shape[1])
    situations = [
        SituationLosses(
            0.0, float(means.mean()), figures, ParameterDraws(weights, 0 * means, means)
        )
        for means, figures in zip(
            possible, summarise_losses(by_run[1:], frequencies, inputs, context), strict=True
        )
    ]
    mean = situations[0].material
    return Outcome(
        situations,
        {"average_annual_loss": mean, "damaged_per_year": hits[0]},
        {
            "exposure": breakdown.exposure(stock),
            "runs": inputs.runs,
            "damaged": summarise_draws(by_run[0] @ frequencies) | {"mean": hits[0]},
            "loss": summarise_draws(by_run[1] @ frequencies) | {"mean": mean},
            "vulnerability": model.as_details(),
            "steps": table,
            "zones": breakdown.by_zone(stock, losses),
            "map": breakdown.loss_map(frame, cells, losses, stock.crs),
        },
    )


KIND = StudyKind(HailAnnualInputs, PortfolioChanges, _calculate, _faults)
