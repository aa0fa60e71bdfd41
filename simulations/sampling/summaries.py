"""What a result keeps of a series of draws."""

import math
from typing import Any

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.sampling.sources import REPLICATES

_PERCENTILES = (5, 25, 50, 75, 95)
_BINS, _BUCKETS_A_BIN = 50, 80


def summarise(
    draws: Floats, *, has_replicates: bool = False, with_histogram: bool = False
) -> dict[str, Any]:
    """Mean, its standard error (None for too few draws) and percentiles.

    Sobol points are not independent, so only their replicates tell their error.
    """
    error = error_of_replicates(draws) if has_replicates else standard_error(draws)
    buckets = _Buckets(draws)
    position = np.array(_PERCENTILES) / 100 * (draws.size - 1)
    below, above = buckets.at(np.array([np.floor(position), np.ceil(position)], dtype=np.intp))
    levels = (below + (above - below) * (position % 1)).tolist()
    return {
        "mean": float(draws.mean()),
        "standard_error": None if error is None else float(error),
        **{f"p{percent:02d}": level for percent, level in zip(_PERCENTILES, levels, strict=True)},
        **({"histogram": buckets.histogram()} if with_histogram else {}),
    }


def standard_error(draws: Floats) -> float | None:
    """Of the mean of independent draws."""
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
        """As `np.sort(draws)[ranks]`."""
        holding = np.searchsorted(self._counts.cumsum(), ranks, side="right")
        is_wanted = np.zeros(self._counts.size, dtype=bool)
        is_wanted[holding] = True
        skipped = np.where(is_wanted, 0, self._counts).cumsum()
        return np.sort(self._draws.compress(is_wanted.take(self._bucket)))[ranks - skipped[holding]]

    def histogram(self) -> dict[str, list[float]]:
        """The share of the draws in equal bins; one bin of no width where nothing varies."""
        if math.isclose(*self._ends, rel_tol=1e-9, abs_tol=1e-200):
            return {"edges": list(self._ends), "shares": [1.0]}
        shares = self._counts.reshape(_BINS, -1).sum(axis=1) / self._draws.size
        return {"edges": np.linspace(*self._ends, _BINS + 1).tolist(), "shares": shares.tolist()}
