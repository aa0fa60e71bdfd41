"""Runs of one rainfall. Only the cells that have a landslide are drawn."""

import numpy as np

from simulations.arrays import Floats, Indices, ratio_or_zero
from simulations.portfolios.cover import InsuranceCover
from simulations.portfolios.landslides.laws import Law, Laws
from simulations.portfolios.thinning import sample_hits

_SLOTS = 4096
_WORK_A_CELL, _WORK_A_LANDSLIDE = 60, 40


class CountSampler:
    """Draws from many laws at once, given that there is at least one landslide."""

    def __init__(self, laws: list[Law]) -> None:
        below = [1 - law.reaching[1:] / law.reaching[0] for law in laws]
        self._steps = np.concatenate([np.zeros(0), *(at + cdf for at, cdf in enumerate(below))])
        self._starts = np.cumsum([0, *map(len, below)])
        # Most slots of a uniform number lead to a single count, which saves a search.
        edges = np.arange(_SLOTS + 1) / _SLOTS
        at_edges = np.array([np.searchsorted(cdf, edges) + 1 for cdf in below], np.intp).reshape(
            -1, edges.size
        )
        self._slots = np.where(np.diff(at_edges) == 0, at_edges[:, :-1], 0).ravel()

    def draw(self, laws: Indices, rng: np.random.Generator) -> Indices:
        """A number of landslides, 1 or more, for each of these indices into the laws."""
        uniform = rng.random(laws.size)
        counts = self._slots[laws * _SLOTS + (uniform * _SLOTS).astype(np.intp)]
        pending = np.flatnonzero(counts == 0)
        position = np.searchsorted(self._steps, laws[pending] + uniform[pending])
        counts[pending] = np.maximum(position - self._starts[laws[pending]], 0) + 1
        return counts


class RainfallSampler:
    """Draws the landslides, hits and costs of one rainfall (Nicolet 2017, chapter 8).

    `classes` has each cell's class of rain or -1, `shares` is (cells, lithologies), and `hits` has
    the probability that a landslide in the cell hits a building. The attribute `landslides` has
    each cell's mean number.
    """

    def __init__(self, classes: Indices, shares: Floats, laws: Laws, hits: Floats) -> None:
        active = {key: law for key, law in laws.items() if law.reaching.any()}
        numbers = np.full(
            (max(classes.max(), *(key[0] for key in laws), 0) + 2, shares.shape[1]), -1
        )
        for number, key in enumerate(active):
            numbers[key] = number
        means = np.array([*(law.mean for law in active.values()), 0])
        any_ = np.array([*(law.reaching[0] for law in active.values()), 0])
        self.landslides: Floats = (shares * means[numbers[classes]]).sum(axis=1)
        weights = shares * any_[numbers[classes]]
        self._cells = np.flatnonzero(weights.any(axis=1))
        # With each cell's own lithologies first, few columns are left however many there are.
        order = np.argsort(weights[self._cells] == 0, axis=1, kind="stable")
        order = order[:, : np.count_nonzero(weights, axis=1).max(initial=1)]
        upto = np.cumsum(np.take_along_axis(weights[self._cells], order, 1), axis=1)
        self._chances, self._hits = upto[:, -1].clip(0, 1), hits
        self._thresholds = ratio_or_zero(upto[:, :-1], upto[:, -1:]).T.copy()
        self._laws = np.take_along_axis(numbers[classes[self._cells]], order, 1)
        self._counts = CountSampler(list(active.values()))
        self.work = _WORK_A_CELL * self._chances.sum() + _WORK_A_LANDSLIDE * self.landslides.sum()

    def draw(
        self,
        runs: int,
        mean_cost: float,
        cover: InsuranceCover,
        rng: np.random.Generator,
        variant_rng: np.random.Generator,
    ) -> Floats:
        """The landslides, the hits and each situation's cost, shape (2 + situations, runs).

        The cost of a hit is exponential with the mean `mean_cost`, in money.
        """
        active, run = sample_hits(np.full(self._cells.size, runs), self._chances, rng)
        uniform, lithology = rng.random(active.size), active * self._laws.shape[1]
        for threshold in self._thresholds:
            lithology += uniform >= threshold[active]
        counts = self._counts.draw(self._laws.ravel()[lithology], rng)
        cells, slid = self._cells[active], np.bincount(run, counts, runs)
        each = np.arange(active.size).repeat(counts)
        hit = each.compress(rng.random(each.size) < self._hits[cells][each])
        costs, run = mean_cost * rng.standard_exponential(hit.size), run[hit]
        levels = variant_rng.random(hit.size) if cover.count > 1 else 0.5
        paid = cover.sums(costs, cells[hit], run, runs, variant_rng, levels)
        return np.vstack([slid, np.bincount(run, minlength=runs), paid])
