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
    """Draws the damage to buildings under hail (Nicolet 2017, section 9.3.1).

    `order` sorts the buildings by cell, and `values` is in that order. `cells` has the numbers of
    the built-up cells, and `counts` their numbers of buildings.
    """

    def __init__(
        self,
        stock: BuildingArrays,
        cells: Indices,
        model: Model,
        terms: Terms,
        changes: Sequence[PortfolioChanges],
    ) -> None:
        """`cells` has each building's cell. A building whose cell is negative is left out."""
        self.order = np.argsort(cells, kind="stable")[np.count_nonzero(cells < 0) :]
        self.cells, self._starts, self.counts = np.unique(
            cells[self.order], return_index=True, return_counts=True
        )
        self.values, self.model = stock.value[self.order], model
        self.cover = InsuranceCover.for_buildings(terms, changes, stock, self.order)

    def draw(self, cells: Indices, sizes: Floats, slopes: Floats, streams: Streams) -> Floats:
        """The damaged buildings and each situation's loss, shape (1 + situations, cells).

        `cells` are indices into `self.cells`, and may repeat. `sizes` has the hailstone size of
        each in cm. `slopes` has the α and β slopes, shape (2,) or (2, cells). Losses are in money.
        """
        rng, variant_rng = streams
        shares = np.minimum(rng.standard_gamma(slopes[0] * sizes) * (slopes[1] * sizes), 1)
        counts, starts, scales = self.counts[cells], self._starts[cells], self.model.scales(sizes)
        expected = np.cumsum(counts * shares)
        cuts = np.searchsorted(
            expected, np.arange(_LOSSES_AT_ONCE, expected.max(initial=0), _LOSSES_AT_ONCE)
        )
        drawn = np.zeros((1 + self.cover.count, cells.size))
        for first, stop in pairwise(np.unique([0, *cuts, cells.size])):
            batch = slice(first, stop)
            cell, building = sample_hits(counts[batch], shares[batch], rng)
            building += starts[batch][cell]
            losses = pareto.ratios(
                rng.standard_exponential(cell.size), self.model.shape, scales[batch][cell]
            )
            losses *= self.values[building]
            drawn[0, batch] = np.bincount(cell, minlength=stop - first)
            drawn[1:, batch] = self.cover.sums(losses, building, cell, stop - first, variant_rng)
        return drawn


def damage_streams(seed: int, draws: range) -> Streams:
    """One generator for the damage and one for the variants, so that they do not interfere."""
    return generator(seed, "damage", draws.start), generator(seed, "luck", draws.start)
