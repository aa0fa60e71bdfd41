"""The portfolio models as the source describes them, with no shortcut.

They are the benchmarks' baselines, and the tests compare distributions with them. So they share no
code with `simulations.portfolios`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from simulations.arrays import Floats, Indices
from simulations.validation.paths import JsonDict


def _between(rng: Generator, ends: JsonDict) -> float:
    return rng.uniform(ends["low"], ends["high"])


def _pareto(rng: Generator, shape: float, scale: Any, count: int) -> Floats:
    return np.minimum(scale / shape * ((1 - rng.random(count)) ** -shape - 1), 1)


def sinkhole_year(
    rng: Generator, values: Floats, rate: float, factor: JsonDict, ratios: JsonDict
) -> Floats:
    """The loss of each damaged building, with uncertain parameters."""
    while abs(z := rng.standard_normal()) > 2.5758:
        pass
    grown, known = 1 + ratios["shape"], ratios["sample_size"]
    shape, scale = (
        ratios["shape"] + z * grown / known**0.5,
        ratios["scale"] * np.exp(z * (2 * grown / known) ** 0.5),
    )
    count = rng.poisson(rate * _between(rng, factor))
    is_total = rng.random(count) < ratios["total_loss_share"]
    return rng.choice(values, count) * np.where(is_total, 1, _pareto(rng, shape, scale, count))


def landslide_run(
    rng: Generator, shares: Floats, alpha: Floats, beta: Floats, hit: Floats, mean_cost: float
) -> tuple[int, Floats]:
    """The landslides, and each hit's cost. Shares and laws are by (cell, lithology)."""
    lithology = (rng.random(hit.size)[:, np.newaxis] >= shares.cumsum(axis=1)).sum(axis=1)
    cells = np.flatnonzero(lithology < shares.shape[1])
    counts = np.floor(rng.gamma(alpha[cells, lithology[cells]], beta[cells, lithology[cells]]))
    hits = rng.binomial(counts.astype(int), hit[cells]).sum()
    return int(counts.sum()), rng.exponential(mean_cost, hits)


def hail_slopes(rng: Generator, vulnerability: JsonDict) -> tuple[float, float]:
    return _between(rng, vulnerability["alpha_slope"]), _between(rng, vulnerability["beta_slope"])


def hail_losses(
    rng: Generator,
    values: Floats,
    cells: Indices,
    sizes: Floats,
    slopes: Sequence[float],
    vulnerability: JsonDict,
) -> Floats:
    """Of every building. `sizes` are by cell."""
    shares = rng.gamma(slopes[0] * sizes, slopes[1] * sizes)
    scales = vulnerability["scale"] + vulnerability["scale_per_cm"] * sizes[cells]
    is_damaged = rng.random(values.size) < shares[cells]
    return is_damaged * values * _pareto(rng, vulnerability["shape"], scales, values.size)


def storm_field(
    rng: Generator, x: Floats, y: Floats, outline: Sequence[float], height: float, storms: JsonDict
) -> tuple[Floats, int]:
    """Sizes at the places, in metres, and the number of hail cells.

    The outline is the centre's x and y, the two half axes, and the angle in degrees.
    """

    def squared(east: float, north: float, long: float, short: float, degrees: float) -> Floats:
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        along, across = (x - east) * cos + (y - north) * sin, (y - north) * cos - (x - east) * sin
        return (along / long) ** 2 + (across / short) ** 2

    is_free, field, count = squared(*outline) <= 1, np.zeros(x.size), 0
    while is_free.sum() > (10 if count else 0):
        place = rng.choice(np.flatnonzero(is_free))
        width = min(
            storms["narrowest_m"] + rng.exponential(storms["extra_width_m"]), storms["widest_m"]
        )
        angle, long = (
            rng.normal(outline[4], storms["cell_angle_deviation"]),
            width * _between(rng, storms["cell_elongation"]),
        )
        shape = np.exp(-squared(x[place], y[place], long, width, angle) / 2)
        field += rng.exponential(height) * shape
        is_free &= shape < 0.2
        count += 1
    return field, count
