"""The generalized Pareto distribution of a loss ratio, which is capped at 1.

F(r) = 1 − (1 + shape · r / scale)^(−1/shape), as in chapters 7 and 9 of Nicolet (2017). A ratio is
a loss over the building's value, so nothing here has a unit. Arguments broadcast.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy

from simulations.arrays import Floats

MIN_LOSSES = 5
SHAPES = -0.45, 5.0
"""The bounds of the shape. Below them, the likelihood has no regular maximum."""
_NUDGE = 1e-9


def _nonzero(value: Any) -> Any:
    """The value, moved just off 0, so that the formulas that divide by it reach their limits."""
    return np.where(np.abs(value) < _NUDGE, _NUDGE, value)


def _hazard(ratio: Floats, shape: Any, scale: Any) -> Floats:
    """−ln of the probability of a higher ratio."""
    shape = _nonzero(shape)
    return np.log1p(np.maximum(shape * ratio / scale, -1 + 1e-16)) / shape


def limited_mean(cap: Floats, shape: Any, scale: Any) -> Floats:
    """E[min(ratio, cap, 1)], the mean of the ratio when it is counted only up to `cap`.

    >>> round(float(limited_mean(np.array(1.0), 0.5, 0.5)), 9)
    0.5
    """
    rest = _nonzero(1 - shape)
    return scale * -np.expm1(-rest * _hazard(np.minimum(cap, 1), shape, scale)) / rest


def ratios(hazards: Floats, shape: Any, scale: Any) -> Floats:
    """Loss ratios from standard exponential draws, capped at 1."""
    shape = _nonzero(shape)
    drawn = np.expm1(hazards * shape)
    drawn *= scale / shape
    return np.minimum(drawn, 1, out=drawn)


class Fit(NamedTuple):
    """Fitted parameters. The scale at a size is `scale` + `scale_per_size` × size."""

    shape: float
    scale: float
    scale_per_size: float


def fit(observed: Floats, sizes: Floats | None = None) -> Fit:
    """The maximum-likelihood parameters from `observed` ratios, shape (losses,).

    A ratio of 1 counts as "1 or more". With the hailstone size of each loss in `sizes`, the scale
    grows linearly with the size.
    """
    is_partial, typical = observed < 1, float(np.median(observed))
    spans = np.zeros_like(observed) if sizes is None else sizes / sizes.mean()

    def misfit(point: Floats) -> float:
        shape, scale = point[0], typical * (point[1] + point[2:].sum() * spans)
        if (1 + shape * observed / scale <= 0).any():
            return 1e30
        hazard = _hazard(observed, shape, scale)
        return float((hazard + is_partial * (shape * hazard + np.log(scale))).mean())

    grows = sizes is not None and np.ptp(sizes) > 0
    start = [0.3, 0.5, 0.5] if grows else [0.3, 1.0]
    bounds = [SHAPES, (1e-4, None), (0, None)][: len(start)]
    # The simplex may flatten against a bound, so it is started twice.
    for _try in range(2):
        options = {"xatol": 1e-6, "fatol": 1e-11, "maxfev": 1500}
        start = scipy.optimize.minimize(
            misfit, start, method="Nelder-Mead", bounds=bounds, options=options
        ).x
    slope = start[2] * typical / sizes.mean() if grows and sizes is not None else 0.0
    return Fit(float(start[0]), float(start[1] * typical), float(slope))


def is_at_bound(shape: float) -> bool:
    """Whether a fitted shape ended at one of the bounds in `SHAPES`."""
    return min(abs(shape - bound) for bound in SHAPES) < 1e-3


def compare_fit(observed: Floats, shape: float, scale: Any) -> dict[str, Floats]:
    """Some of the observed ratios, with the observed and the fitted share above each."""
    levels = np.unique(
        np.quantile(observed, 1 - np.geomspace(1, 1 / observed.size, 40), method="lower")
    )
    seen = 1 - (np.searchsorted(np.sort(observed), levels) + 0.5) / observed.size
    fitted = [np.exp(-_hazard(level, shape, scale)).mean() for level in levels]
    return {"ratio": levels, "observed": seen, "fitted": np.array(fitted)}
