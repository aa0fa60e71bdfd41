"""Simulated years, block by block."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from simulations.arrays import Floats
from simulations.parallel.chunks import Arrays, ChunkCost, ProgressCallback, map_chunks
from simulations.parallel.threads import threaded_map
from simulations.roads.blocks.law import PowerLaw
from simulations.roads.rockfall.inputs import Polynomial, RockfallInputs
from simulations.roads.traffic import exposure
from simulations.sampling.streams import generator
from simulations.study_kind import RunContext
from simulations.validation.faults import Fault, InvalidInput, format_number

MAX_BLOCKS = 10_000_000_000
MAX_KEPT_YEARS = 30_000_000
"""Years × (different stopping volumes + 1)."""
_MAX_AT_ONCE = 3_000_000
# Small enough for the processor's cache.
_BLOCKS_AT_ONCE = 50_000
_WORK_A_BLOCK = 50


def _probability(curve: Polynomial, x: Floats) -> Floats:
    return np.clip((curve.square * x + curve.linear) * x + curve.constant, curve.least, 1)


class YearSampler:
    """Simulates years of rockfall on a road, after Jaboyedoff et al.

    A year has a Poisson number of blocks, and each block draws its own volume, traffic and speed.
    `stops` are the volumes in m³ up to which the variants stop blocks.
    """

    def __init__(
        self,
        inputs: RockfallInputs,
        law: PowerLaw,
        stops: Sequence[float],
        context: RunContext,
        known_from_m3: float | None = None,
    ) -> None:
        self._inputs, self._law, self._context = inputs, law, context
        self._stops = sorted({*stops, known_from_m3} if known_from_m3 else {*stops})
        self._log_stops = np.log10(np.array(self._stops, dtype=float))
        self._rates = law.exceedance([inputs.smallest_m3])[0]
        self._cumulative = law.weights.cumsum()
        self.blocks_a_year = float(self._rates @ law.weights)
        self._at_once = int(np.clip(_BLOCKS_AT_ONCE / max(self.blocks_a_year, 1), 1, None))
        if not self.blocks_a_year < _MAX_AT_ONCE / 10:
            raise self._too_many_blocks()
        limit = min(MAX_BLOCKS / max(self.blocks_a_year, 1), MAX_KEPT_YEARS / (len(stops) + 1))
        if inputs.years > limit:
            raise InvalidInput([Fault("too_many_years", ("years",), {"limit": int(limit)})])

    def _too_many_blocks(self) -> InvalidInput:
        params = {"volume": format_number(self._inputs.smallest_m3)}
        return InvalidInput([Fault("too_many_blocks", ("smallest_m3",), params)])

    def deaths(self) -> dict[float, Floats]:
        """Each year's expected deaths from the blocks above a volume, shape (years,).

        The keys are the volumes in m³: 0, each of the `stops`, and `known_from_m3`.
        """
        count, rows = self._inputs.years, self._log_stops.size + 1
        cost = ChunkCost(self._at_once, int(_WORK_A_BLOCK * (self.blocks_a_year + 1)), rows)
        deaths = np.empty((rows, count))
        for part, (drawn,) in map_chunks(
            self._simulate_part,
            range(count),
            cost,
            lambda done: self._context.progress(done / count),
        ):
            deaths[:, part.start : part.stop] = drawn
        return dict(zip([0.0, *self._stops], deaths, strict=True))

    def _simulate_part(self, years: range, on_progress: ProgressCallback) -> Arrays:
        batches = [years[n : n + self._at_once] for n in range(0, len(years), self._at_once)]
        by_batch = []
        for batch, deaths in zip(batches, threaded_map(self._simulate_batch, batches), strict=True):
            by_batch.append(deaths)
            on_progress(batch.stop)
        return [np.hstack(by_batch)]

    def _stream(self, years: range, name: str) -> np.random.Generator:
        """A generator per quantity, so that changing one distribution leaves the others' draws."""
        return generator(self._context.seed, name, years.start)

    def _simulate_batch(self, years: range) -> Floats:
        """The deaths from all blocks and from those above each stop, shape (1 + stops, years)."""
        inputs, stream = self._inputs, partial(self._stream, years)
        pairs = np.searchsorted(self._cumulative[:-1], stream("law").random(len(years)))
        if self._rates[pairs].sum() > _MAX_AT_ONCE:
            raise self._too_many_blocks()
        counts = stream("count").poisson(self._rates[pairs])
        total = int(counts.sum())

        def drawn(name: str) -> Floats:
            spread = getattr(inputs, name)
            if spread.distribution == "fixed":
                return np.array(spread.centre, dtype=float)
            return spread.at(stream(name).random(total))

        # The frequency is uniform between those of the largest and the smallest volume.
        b = self._law.b[pairs]
        reach = 1 - (inputs.largest_m3 / inputs.smallest_m3) ** -b
        log_volume = np.log10(1 - stream("volume").random(total) * reach.repeat(counts))
        log_volume *= (-1 / b).repeat(counts)
        log_volume += np.log10(inputs.smallest_m3)

        width = np.exp(log_volume * (np.log(10) / 3)) * drawn("width_factor")
        deaths = exposure(
            drawn("vehicles_per_day"), drawn("speed_kmh"), drawn("vehicle_length_m") + width
        )
        deaths *= _probability(inputs.impact, log_volume + drawn("impact_shift"))
        deaths *= _probability(inputs.lethality, log_volume + drawn("lethality_shift"))
        deaths *= drawn("occupants")

        year = np.arange(len(years)).repeat(counts)
        sums = [np.bincount(year, deaths, len(years))]
        for log_stop in self._log_stops:
            passing = np.flatnonzero(log_volume > log_stop)
            sums.append(np.bincount(year[passing], deaths[passing], len(years)))
        return np.array(sums, dtype=float)
