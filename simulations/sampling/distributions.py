"""Turning uniform numbers into draws (Nicolet 2017, sections 5.3.2 and 5.3.3)."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Literal

import numpy as np

from simulations.arrays import Floats
from simulations.sampling.sources import RandomSource
from simulations.sampling.streams import StreamName

Family = Literal["uniform", "triangular", "pert", "normal", "lognormal"]
Quantiles = Callable[[Floats], Floats]

_PERT_STEPS = 2**14


def triangular(
    uniform: Floats, lower: Floats | float, mode: Floats | float, upper: Floats | float
) -> Floats:
    """The quantile function of the triangular distribution; a zero width gives the mode.

    >>> triangular(np.array([0.0, 0.125, 0.5, 1.0]), 0.0, 1.0, 2.0).tolist()
    [0.0, 0.5, 1.0, 2.0]
    """
    width = upper - lower
    # Each side stops at the mode. Adding both is much faster than choosing one.
    rise, fall = mode - lower, upper - mode
    risen, fallen = uniform * (width * rise), (1 - uniform) * (width * fall)
    np.minimum(np.sqrt(risen, out=risen), rise, out=risen)
    risen -= np.minimum(np.sqrt(fallen, out=fallen), fall, out=fallen)
    risen += lower + fall
    return risen


@lru_cache(maxsize=256)
def quantiles(
    family: Family, low: float, high: float, centre: float, deviation: float
) -> Quantiles:
    """The quantile function of a distribution between `low` and `high`.

    `centre` is the mode, the normal's mean or the lognormal's median. `deviation` is the normal's
    standard deviation, or that of the lognormal's logarithm. Both are truncated, and their
    parameters are those before the truncation.
    """
    if family == "uniform":
        return lambda uniform: low + (high - low) * uniform
    if family == "triangular":
        return partial(triangular, lower=low, mode=centre, upper=high)
    if family == "pert":
        return _pert(low, centre, high)
    if family == "normal":
        return _truncated_normal(low, centre, high, deviation)
    log_quantiles = _truncated_normal(math.log(low), math.log(centre), math.log(high), deviation)
    return lambda uniform: np.exp(log_quantiles(uniform))


def _pert(low: float, mode: float, high: float) -> Quantiles:
    """The PERT quantile function, from a table: `betaincinv` takes a hundred times as long."""
    from scipy.special import betaincinv

    peak = (mode - low) / (high - low)
    levels = np.linspace(0, 1, _PERT_STEPS + 1)
    table = low + (high - low) * betaincinv(1 + 4 * peak, 5 - 4 * peak, levels)
    rises = np.diff(table, append=high)

    def interpolated(uniform: Floats) -> Floats:
        position = uniform * _PERT_STEPS
        step = position.astype(np.intp)
        return table.take(step) + (position - step) * rises.take(step)

    return interpolated


def _truncated_normal(low: float, mean: float, high: float, deviation: float) -> Quantiles:
    from scipy.special import ndtr, ndtri

    first, last = ndtr((low - mean) / deviation), ndtr((high - mean) / deviation)
    return lambda u: np.clip(mean + deviation * ndtri(first + (last - first) * u), low, high)


def mix_uniforms(shared: Floats, independent: Floats, weight: float) -> Floats:
    """Uniform numbers that follow `shared` by `weight`: 0 is independent, 1 is identical.

    The weighted sum of two uniforms is trapezoidal, and its distribution function makes it uniform
    again (Nicolet 2017, eq. 5.6). The weight is not Pearson's r. The result has the shape of
    `independent`, to which `shared` must broadcast.
    """
    mixed = (1 - weight) * independent
    mixed += weight * shared
    corner = min(weight, 1 - weight)
    if corner == 0:
        return mixed
    # The distribution function is linear, with a quadratic correction beyond the corners.
    beyond = np.clip(mixed, corner, 1 - corner)
    beyond -= mixed
    beyond *= np.abs(beyond)
    beyond /= 2 * corner
    mixed += beyond
    mixed -= corner / 2
    mixed /= 1 - corner
    return np.clip(mixed, 0, 1, out=mixed)


def correlated_uniforms(
    source: RandomSource,
    group: StreamName,
    members: Sequence[str | int],
    weight: float,
    draws: range,
) -> Floats:
    """Uniforms of shape (members, draws) that share a part within the group."""
    shared = source.shared(group, draws)
    independent = np.stack([source.shared((*group, member), draws) for member in members])
    return mix_uniforms(shared, independent, weight)
