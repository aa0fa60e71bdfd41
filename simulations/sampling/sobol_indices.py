"""Shares of the variance, by the estimators of Saltelli et al. (2010, table 2: b and f).

SciPy's `sobol_indices` needs all draws at once, and its intervals take them to be independent.
These sums grow as a run goes on, and their intervals come from the replicates.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from typing_extensions import TypedDict

from simulations.arrays import Flags, Floats
from simulations.sampling.sources import REPLICATES, STUDENT_95

_LEAST_SPREAD = 1e-9


class Index(TypedDict):
    """A Sobol index with its 95 % confidence interval."""

    value: float
    """A share of the variance."""
    low: float
    """The interval's lower end."""
    high: float
    """The interval's upper end."""


class SobolIndices(NamedTuple):
    """First-order and total Sobol indices. `values` and `margins` are (2, groups, outputs)."""

    values: Floats
    margins: Floats
    """Half the width of the 95 % confidence interval."""
    varies: Flags
    """For each output, whether it varies at all."""

    @property
    def widest(self) -> float:
        """The largest margin of any output that varies."""
        return float(self.margins[..., self.varies].max(initial=0))

    def with_intervals(self, group: int, output: int) -> tuple[Index, Index] | tuple[None, None]:
        """The first-order and the total index, clipped to 0 to 1. None for a constant output."""
        if not self.varies[output]:
            return None, None
        values, margins = self.values[:, group, output], self.margins[:, group, output]
        ends = np.clip([values, values - margins, values + margins], 0, 1).T.tolist()
        first_order, total = (Index(value=value, low=low, high=high) for value, low, high in ends)
        return first_order, total


class SobolSums:
    """Running sums over the draws, from which the Sobol indices are estimated."""

    def __init__(self, some_draws: Floats) -> None:
        """`some_draws`, (outputs, draws), set a centre and scale that keep squares accurate."""
        self._centre = some_draws.mean(axis=1, keepdims=True)
        self._scale = np.maximum(np.abs(some_draws).max(axis=1, keepdims=True), 1e-30)
        self.draws = 0
        self._sums: Sequence[Floats] = []

    def sums_of(self, first: Floats, second: Floats, crossed: Floats) -> list[Floats]:
        """One block's sums by replicate, to be passed to `add`.

        `first` and `second` are independent samples of shape (outputs, draws). `crossed` is
        (groups, outputs, draws): the first sample, with one group's inputs taken from the second.
        The number of draws must be a multiple of `REPLICATES`.
        """
        first, second, crossed = (
            (f - self._centre) / self._scale for f in (first, second, crossed)
        )
        change = crossed - first
        terms = (first + second) / 2, (first**2 + second**2) / 2, second * change, change**2 / 2
        rounds = first.shape[1] // REPLICATES
        return [term.reshape(*term.shape[:-1], rounds, REPLICATES).sum(axis=-2) for term in terms]

    def add(self, sums: Sequence[Floats], draws: int) -> None:
        self._sums = list(map(np.add, self._sums, sums)) if self.draws else sums
        self.draws += draws

    def indices(self) -> SobolIndices:
        """The estimates from all the draws added so far."""
        mean, square, *parts = (total * REPLICATES / self.draws for total in self._sums)
        overall = mean.mean(axis=1, keepdims=True)
        variances = square - 2 * overall * mean + overall**2
        varies = variances.mean(axis=1) > _LEAST_SPREAD**2
        variance = np.where(varies, variances.mean(axis=1), 1)
        values = np.mean(parts, axis=-1) / variance
        # The usual first-order error of a ratio of two means.
        residuals = np.array(parts) - values[..., np.newaxis] * variances
        errors = residuals.std(axis=-1, ddof=1) / math.sqrt(REPLICATES) / variance
        return SobolIndices(values, STUDENT_95 * errors, varies)
