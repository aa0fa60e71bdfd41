"""The generalized Pareto distribution of a loss ratio, which is capped at 1."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from simulations.arrays import Floats

MIN_LOSSES = 5
SHAPES = -0.45, 5.0
"""Below, the likelihood has no regular maximum."""
_NUDGE = 1e-9


def _off(value: Any) -> Any:
    """The formulas have limits at 0, which a value this near reaches."""
    return np.where(np.abs(value) < _NUDGE, _NUDGE, value)


def _hazard(ratio: Floats, shape: Any, scale: Any) -> Floats:
    """−ln of the probability of a higher ratio."""
    shape = _off(shape)
    return np.log1p(np.maximum(shape * ratio / scale, -1 + 1e-16)) / shape


def limited_mean(cap: Floats, shape: Any, scale: Any) -> Floats:
    """Of the ratio, counted only up to `cap`.

    >>> round(float(limited_mean(np.array(1.0), 0.5, 0.5)), 9)
    0.5
    """
    rest = _off(1 - shape)
    return scale * -np.expm1(-rest * _hazard(np.minimum(cap, 1), shape, scale)) / rest


def ratios(hazards: Floats, shape: Any, scale: Any) -> Floats:
    """From standard exponential draws."""
    shape = _off(shape)
    drawn = np.expm1(hazards * shape)
    drawn *= scale / shape
    return np.minimum(drawn, 1, out=drawn)


class Fit(NamedTuple):
    shape: float
    scale: float
    scale_per_size: float


def fit(observed: Floats, sizes: Floats | None = None) -> Fit:
    """By maximum likelihood. A ratio of 1 counts as "1 or more"; the scale may grow with a size."""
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
    return min(abs(shape - bound) for bound in SHAPES) < 1e-3


def compare_fit(observed: Floats, shape: float, scale: Any) -> dict[str, Floats]:
    """The share of higher ratios, as seen and as fitted."""
    levels = np.unique(
        np.quantile(observed, 1 - np.geomspace(1, 1 / observed.size, 40), method="lower")
    )
    seen = 1 - (np.searchsorted(np.sort(observed), levels) + 0.5) / observed.size
    fitted = [np.exp(-_hazard(level, shape, scale)).mean() for level in levels]
    return {"ratio": levels, "observed": seen, "fitted": np.array(fitted)}
