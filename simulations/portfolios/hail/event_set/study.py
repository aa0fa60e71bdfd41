"""The losses from an event set: fit the storms, calibrate them, and draw their damage."""

import math
from collections.abc import Sequence

import numpy as np

from simulations.arrays import Floats, repeat_with_offsets, sum_by
from simulations.parallel.chunks import Arrays, ChunkCost
from simulations.portfolios import breakdown
from simulations.portfolios.data import synthetic
from simulations.portfolios.data.grids import GridSpec
from simulations.portfolios.data.load import load_raster
from simulations.portfolios.draws import chunk_cost, simulate_batches
from simulations.portfolios.hail.damage import DamageSampler, damage_streams
from simulations.portfolios.hail.event_set import radar
from simulations.portfolios.hail.event_set.calibration import (
    SIZES,
    SizeMatching,
    ZoneExceedances,
    count_exceedances,
)
from simulations.portfolios.hail.event_set.inputs import SMALLEST_CM, EventSetInputs, Storms
from simulations.portfolios.hail.event_set.storms import StormGenerator
from simulations.portfolios.hail.event_set.years import yearly_curve
from simulations.portfolios.hail.vulnerability import LARGEST_CM, Model
from simulations.portfolios.hail.zones import zoned_buildings
from simulations.portfolios.inputs import PortfolioChanges, warn_of_basis
from simulations.portfolios.tails import sorted_periods, summarise_losses, tail_losses
from simulations.sampling.streams import generator
from simulations.study_kind import Outcome, RunContext, SituationLosses
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_first_names,
    prefix_faults,
)
from simulations.validation.paths import JsonDict

MAX_CALIBRATED = 100_000
_MAX_CELLS_A_STORM, _CELLS_A_BATCH, _WORK_A_STORM_CELL = 100_000, 4_000_000, 300
_TOLERABLE_MISMATCH = 0.25


def _storms(inputs: EventSetInputs, context: RunContext) -> tuple[Storms, list[JsonDict]]:
    """The storms' parameters after any radar fits, and those fits."""
    fits, faults = [], list[Fault]()
    for at, radar_map in enumerate(inputs.radar):
        try:
            hail = load_raster(radar_map.hail, synthetic.hail)
            fits.append(radar.fit(hail, inputs.smoothing, lambda: context.progress(0)))
        except InvalidInput as error:
            faults += prefix_faults(error.faults, "radar", at, "hail")
    if faults:
        raise InvalidInput(faults)
    return radar.storms_from(fits, inputs.storms) if fits else inputs.storms, fits


class _EventSet:
    """The generated storms over the buildings. Every run repeats the same storms."""

    def __init__(
        self,
        inputs: EventSetInputs,
        changes: Sequence[PortfolioChanges],
        storms: Storms,
        context: RunContext,
    ) -> None:
        self._inputs, self._context, self.stock = inputs, context, zoned_buildings(inputs)
        x, y, count = self.stock.x, self.stock.y, len(inputs.zones)
        self.frame = GridSpec.around(x, y, inputs.cell_m, 5_000_000)
        model = Model.from_inputs(inputs.vulnerability)
        self.damage = damage = DamageSampler(
            self.stock, self.frame.cells_at(x, y), model, inputs.terms, changes
        )
        # A cell takes the median of its buildings' zones: of two, the more frequent.
        codes = self.stock.zone.codes[damage.order]
        in_order = np.sort(repeat_with_offsets(damage.counts)[0] * count + codes) % count
        self.zones = in_order[np.cumsum(damage.counts) - 1 - damage.counts // 2]
        self._buildings = sum_by(self.zones, damage.counts.astype(float), count)
        self._generator = StormGenerator(storms, self.frame, damage.cells, self.zones, inputs.zones)
        if (cells := self._generator.mean_cells) > _MAX_CELLS_A_STORM:
            raise InvalidInput(
                [Fault("storms_too_large", ("cell_m",), {"limit": _MAX_CELLS_A_STORM})]
            )
        cost = chunk_cost(
            _WORK_A_STORM_CELL * (cells + 200), len(changes) + 1, inputs.events, ("events",)
        )
        self._cost: ChunkCost = cost._replace(
            block=int(np.clip(_CELLS_A_BATCH / (cells + 200), 1, 2000))
        )
        self.matching: SizeMatching | None = None

    def run(
        self, count: int, with_damage: bool, done: tuple[float, float]
    ) -> tuple[Floats, ZoneExceedances, Floats]:
        """The results of the first `count` storms. `done` is this run's span of the progress.

        They are the damaged buildings and each situation's loss, shape (1 + situations, storms),
        the exceedances of the sizes, and the baseline's total loss in each built-up cell.
        """
        drawn, tallies, by_cell = simulate_batches(
            lambda events: self._batch(events, with_damage),
            count,
            self._cost,
            lambda share: self._context.progress(done[0] + share * (done[1] - done[0])),
        )
        return drawn, ZoneExceedances(tallies, count, self._buildings, self._inputs.zones), by_cell

    def _batch(self, events: range, with_damage: bool) -> Arrays:
        damage = self.damage
        count = len(events)
        streams = damage_streams(self._context.seed, events)
        slopes = damage.model.slopes(streams[0].random((2, count)))
        drawn: Floats = np.zeros((1 + damage.cover.count, count))
        tallies: Floats = np.zeros((2, self._buildings.size, SIZES.size))
        by_cell = np.zeros(damage.cells.size * with_damage)
        for storm, cells, sizes in self._generator.hail(
            count, generator(self._context.seed, "storms", events.start)
        ):
            zones = self.zones[cells]
            sizes = self.matching(zones, sizes) if self.matching else np.minimum(sizes, LARGEST_CM)
            tallies += count_exceedances(zones, sizes, damage.counts[cells], self._buildings.size)
            if with_damage:
                kept = np.flatnonzero(sizes >= SMALLEST_CM)
                storm, cells, sizes = storm[kept], cells[kept], sizes[kept]
                by_hit = damage.draw(cells, sizes, slopes[:, storm], streams)
                drawn += np.array([sum_by(storm, row, count) for row in by_hit])
                np.add.at(by_cell, cells, by_hit[1])
        return [drawn, tallies, by_cell]


def calculate(
    inputs: EventSetInputs, changes: Sequence[PortfolioChanges], context: RunContext
) -> Outcome:
    """Each situation's mean loss a year, with its tails by storm and by year (section 9.3.3)."""
    warn_of_basis(inputs, changes, context)
    storms, fits = _storms(inputs, context)
    events, count = _EventSet(inputs, changes, storms, context), inputs.events
    first = min(count, MAX_CALIBRATED) if inputs.calibration == "matched" else 0
    turn, unmatched = first / (first + 1.5 * count), None
    if first:
        unmatched = events.run(first, False, (0, turn))[1]
        events.matching = SizeMatching(unmatched, inputs.zones)
    drawn, record, by_cell = events.run(count, True, (turn, 1))
    rate = events.matching.rate if events.matching else record.scaled_rate()

    laws = record.compare_laws(rate)
    if off := [escape_and_truncate(law["zone"]) for law in laws if _is_off(law)]:
        context.warn(
            "law_not_met",
            "zones",
            names=format_first_names(off),
            percent=round(100 * _TOLERABLE_MISMATCH),
        )
    # The matching passes the error of the storms that it rests on to all the others.
    widening = math.sqrt(count / (first or count))
    losses = drawn[1:, :, np.newaxis]
    rates = np.array([rate])
    situations = [
        SituationLosses(
            0.0,
            figures["simulated_mean"],
            figures
            | {
                "years": tail_losses(
                    by_storm, rates, sorted_periods(inputs), yearly_curve, widening
                )
            },
        )
        for by_storm, figures in zip(
            losses, summarise_losses(losses, rates, inputs, context, widening), strict=True
        )
    ]
    stock, damage, by_cell = events.stock, events.damage, by_cell * rate / count
    shared = np.zeros(stock.count)
    values = np.add.reduceat(damage.values, np.cumsum(damage.counts) - damage.counts)
    shared[damage.order] = damage.values * (by_cell / np.maximum(values, 1e-100)).repeat(
        damage.counts
    )
    return Outcome(
        situations,
        {
            "average_annual_loss": situations[0].material,
            "damaged_per_year": drawn[0].mean() * rate,
            "storms_per_year": rate,
        },
        {
            "exposure": breakdown.exposure(stock),
            "event_count": count,
            "damaging_per_year": np.mean(drawn[0] > 0) * rate,
            "calibration": inputs.calibration,
            "laws": laws,
            "unmatched_decays": unmatched and [unmatched.line(zone)[1] for zone in unmatched.zones],
            "storms": storms.model_dump(),
            "radar": fits,
            "vulnerability": damage.model.as_details(),
            "zones": breakdown.by_zone(stock, shared),
            "map": events.frame.as_map(damage.cells, by_cell, stock.crs),
        },
    )


def _is_off(law: JsonDict) -> bool:
    """Whether a simulated frequency misses the law's, at any size of 100 years or less."""
    ratios = (law["simulated"] / law["frequency"])[law["frequency"] >= 0.01]
    return bool((np.abs(ratios - 1) > _TOLERABLE_MISMATCH).any())
