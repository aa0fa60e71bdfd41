"""Draws the damage under hail, touching only the cells under it and the buildings it damages."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.portfolios import pareto
from simulations.portfolios.cover import InsuranceCover
from simulations.portfolios.data.layers import BuildingArrays
from simulations.portfolios.hail.vulnerability import Model
from simulations.portfolios.inputs import PortfolioChanges, Terms
from simulations.portfolios.thinning import sample_hits
from simulations.sampling.streams import generator

WORK_A_CELL, WORK_A_LOSS = 90, 60
# Small enough for the processor's cache.
_LOSSES_AT_ONCE = 60_000

Streams = tuple[np.random.Generator, np.random.Generator]


class DamageSampler:
    """The buildings in order of their cells. Here, cells are counted among the built-up ones."""

    def __init__(
        self,
        stock: BuildingArrays,
        cells: Indices,
        model: Model,
        terms: Terms,
        changes: Sequence[PortfolioChanges],
    ) -> None:
        """A building whose cell is negative is left out."""
        self.order = np.argsort(cells, kind="stable")[np.count_nonzero(cells < 0) :]
        self.cells, self._starts, self.counts = np.unique(
            cells[self.order], return_index=True, return_counts=True
        )
        self.values, self.model = stock.value[self.order], model
        self.cover = InsuranceCover.of(terms, changes, stock, self.order)

    def draw(self, cells: Indices, sizes: Floats, slopes: Floats, streams: Streams) -> Floats:
        """(damaged buildings and then each situation's loss, the given cells)."""
        rng, luck = streams
        shares = np.minimum(rng.standard_gamma(slopes[0] * sizes) * (slopes[1] * sizes), 1)
        counts, starts, scales = self.counts[cells], self._starts[cells], self.model.scales(sizes)
        expected = np.cumsum(counts * shares)
        cuts = np.searchsorted(
            expected, np.arange(_LOSSES_AT_ONCE, expected.max(initial=0), _LOSSES_AT_ONCE)
        )
        found = np.zeros((1 + self.cover.count, cells.size))
        for first, stop in pairwise(np.unique([0, *cuts, cells.size])):
            own = slice(first, stop)
            cell, building = sample_hits(counts[own], shares[own], rng)
            building += starts[own][cell]
            losses = pareto.ratios(
                rng.standard_exponential(cell.size), self.model.shape, scales[own][cell]
            )
            losses *= self.values[building]
            found[0, own] = np.bincount(cell, minlength=stop - first)
            found[1:, own] = self.cover.sums(losses, building, cell, stop - first, luck)
        return found


def damage_streams(seed: int, draws: range) -> Streams:
    """Variants have their own, so that adding one changes none of today's figures."""
    return generator(seed, "damage", draws.start), generator(seed, "luck", draws.start)
