"""The mean, percentiles and histogram that a result keeps of a series of draws."""

import math
from typing import NotRequired

import numpy as np
from typing_extensions import TypedDict

from simulations.arrays import Floats, Indices
from simulations.sampling.sources import REPLICATES

_PERCENTILES = (5, 25, 50, 75, 95)
_BINS, _BUCKETS_A_BIN = 50, 80


class Histogram(TypedDict):
    """The share of the draws in equal bins. There is one bin of no width if nothing varies."""

    edges: list[float]
    """In the figure's unit, and one more than there are bins."""
    shares: list[float]
    """They sum to 1."""


class Spread(TypedDict):
    """The mean and percentiles of a figure over the draws, in the figure's unit."""

    mean: float
    standard_error: float | None
    """Of the mean. Null where there are too few draws to tell, or none were made."""
    p05: float
    p25: float
    p50: float
    p75: float
    p95: float
    histogram: NotRequired[Histogram | None]


def summarise(
    draws: Floats, *, has_replicates: bool = False, with_histogram: bool = False
) -> Spread:
    """The spread of `draws`, of shape (draws,). Percentiles are interpolated linearly.

    Sobol points are not independent, so only their replicates tell their error.
    """
    error = error_of_replicates(draws) if has_replicates else standard_error(draws)
    buckets = _Buckets(draws)
    position = np.array(_PERCENTILES) / 100 * (draws.size - 1)
    below, above = buckets.at(np.array([np.floor(position), np.ceil(position)], dtype=np.intp))
    p05, p25, p50, p75, p95 = (below + (above - below) * (position % 1)).tolist()
    spread: Spread = {
        "mean": float(draws.mean()),
        "standard_error": None if error is None else float(error),
        "p05": p05,
        "p25": p25,
        "p50": p50,
        "p75": p75,
        "p95": p95,
    }
    if with_histogram:
        spread["histogram"] = buckets.histogram()
    return spread


def standard_error(draws: Floats) -> float | None:
    """The standard error of the mean of independent draws. None for a single draw."""
    return float(draws.std(ddof=1)) / math.sqrt(draws.size) if draws.size > 1 else None


def error_of_replicates(draws: Floats) -> Floats | None:
    """The standard error of the mean along the last axis. None for fewer draws than replicates."""
    rounds = draws.shape[-1] // REPLICATES
    if not rounds:
        return None
    by_replicate = draws[..., : rounds * REPLICATES].reshape(*draws.shape[:-1], rounds, REPLICATES)
    return by_replicate.mean(axis=-2).std(axis=-1, ddof=1) / math.sqrt(REPLICATES)


class _Buckets:
    """Draws counted in equal steps. Exact percentiles then need only a few steps sorted."""

    def __init__(self, draws: Floats) -> None:
        self._draws, self._ends = draws, (float(draws.min()), float(draws.max()))
        count, span = _BINS * _BUCKETS_A_BIN, self._ends[1] - self._ends[0]
        place = draws - self._ends[0]
        place *= (count - 1e-9) / max(span, 1e-300)
        self._bucket = place.astype(np.intp)
        self._counts = np.bincount(self._bucket, minlength=count)

    def at(self, ranks: Indices) -> Floats:
        """The draws at these ranks, as `np.sort(draws)[ranks]` would give them."""
        holding = np.searchsorted(self._counts.cumsum(), ranks, side="right")
        holds_rank = np.zeros(self._counts.size, dtype=bool)
        holds_rank[holding] = True
        skipped = np.where(holds_rank, 0, self._counts).cumsum()
        return np.sort(self._draws.compress(holds_rank.take(self._bucket)))[
            ranks - skipped[holding]
        ]

    def histogram(self) -> Histogram:
        if math.isclose(*self._ends, rel_tol=1e-9, abs_tol=1e-200):
            return {"edges": list(self._ends), "shares": [1.0]}
        shares = self._counts.reshape(_BINS, -1).sum(axis=1) / self._draws.size
        return {"edges": np.linspace(*self._ends, _BINS + 1).tolist(), "shares": shares.tolist()}
