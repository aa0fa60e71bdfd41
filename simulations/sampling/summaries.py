"""What a result keeps of a series of draws."""

import math
from typing import Any

import numpy as np

from simulations.arrays import Floats
from simulations.sampling.sources import REPLICATES

_PERCENTILES = (5, 25, 50, 75, 95)
_BINS = 50


def summarise(
    draws: Floats, *, has_replicates: bool = False, with_histogram: bool = False
) -> dict[str, Any]:
    """Mean, its standard error (None for too few draws) and percentiles.

    Sobol points are not independent, so only their replicates tell their error.
    """
    if has_replicates:
        error = error_of_replicates(draws)
    else:
        error = draws.std(ddof=1) / math.sqrt(draws.size) if draws.size > 1 else None
    # One sort is faster than NumPy's selection of five percentiles, and gives the histogram too.
    ranked = np.sort(draws)
    position = np.array(_PERCENTILES) / 100 * (ranked.size - 1)
    below, above = (ranked[end(position).astype(np.intp)] for end in (np.floor, np.ceil))
    levels = (below + (above - below) * (position % 1)).tolist()
    return {
        "mean": float(draws.mean()),
        "standard_error": None if error is None else float(error),
        **{f"p{percent:02d}": level for percent, level in zip(_PERCENTILES, levels, strict=True)},
        **({"histogram": _histogram(ranked)} if with_histogram else {}),
    }


def error_of_replicates(draws: Floats) -> Floats | None:
    """The standard error of the mean along the last axis. None for fewer draws than replicates."""
    rounds = draws.shape[-1] // REPLICATES
    if not rounds:
        return None
    by_replicate = draws[..., : rounds * REPLICATES].reshape(*draws.shape[:-1], rounds, REPLICATES)
    return by_replicate.mean(axis=-2).std(axis=-1, ddof=1) / math.sqrt(REPLICATES)


def _histogram(ranked: Floats) -> dict[str, list[float]]:
    """The share of the draws in equal bins; one bin of no width where nothing varies."""
    lowest, highest = float(ranked[0]), float(ranked[-1])
    if math.isclose(lowest, highest, rel_tol=1e-9, abs_tol=1e-200):
        return {"edges": [lowest, highest], "shares": [1.0]}
    edges = np.linspace(lowest, highest, _BINS + 1)
    counts = np.diff(np.searchsorted(ranked, edges[:-1]), append=ranked.size)
    return {"edges": edges.tolist(), "shares": (counts / ranked.size).tolist()}
