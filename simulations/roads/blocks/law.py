"""The power law of rockfall: H(v) = a v^−b blocks a year exceed a volume of v m³."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from simulations.arrays import Floats
from simulations.roots import bisect
from simulations.validation.paths import JsonDict

BAND = (0.05, 0.5, 0.95)
SMALLEST_M3, LARGEST_M3 = 1e-6, 1e9


@dataclass(frozen=True)
class PowerLaw:
    """A power law whose uncertain parameters are given as weighted pairs (a, b).

    `a`, `b` and `weights` have shape (pairs,), and the weights sum to 1. `a` is the number of
    blocks a year above 1 m³, and `b` has no unit.
    """

    a: Floats
    b: Floats
    weights: Floats
    best: tuple[float, float]
    """The a and b that a calculation without uncertainty takes."""

    @classmethod
    def certain(cls, a: float, b: float) -> "PowerLaw":
        """The law with a single pair of parameters."""
        return cls(np.array([a]), np.array([b]), np.ones(1), (a, b))

    @property
    def is_certain(self) -> bool:
        return self.weights.size == 1

    def scaled(self, share: float) -> "PowerLaw":
        """The law of a share of the blocks, whatever their volume."""
        return PowerLaw(self.a * share, self.b, self.weights, (self.best[0] * share, self.best[1]))

    def exceedance(self, volumes: ArrayLike) -> Floats:
        """The blocks a year above each volume in m³, shape (volumes, pairs).

        >>> PowerLaw.certain(2.0, 0.5).exceedance([0.25, 4, math.inf]).tolist()
        [[4.0], [1.0], [0.0]]
        """
        return self.a * np.asarray(volumes, dtype=float)[:, np.newaxis] ** -self.b

    def mean(self, volumes: ArrayLike) -> Floats:
        """The mean of `exceedance` over the pairs (Straub and Schubert 2008, eq. 8)."""
        return self.exceedance(volumes) @ self.weights

    def band(self, values: Floats) -> list[float]:
        """The weighted 5th, 50th and 95th percentile of `values`, which has shape (pairs,)."""
        order = np.argsort(values)
        weights = self.weights[order]
        return np.interp(BAND, weights.cumsum() - weights / 2, values[order]).tolist()

    def curve(self, volumes: Floats) -> JsonDict:
        """The mean and the percentiles of the blocks a year above each volume, for a chart."""
        each = self.exceedance(volumes)
        low, median, high = zip(*map(self.band, each), strict=True)
        mean = each @ self.weights
        return {"volumes_m3": volumes, "mean": mean, "p05": low, "p50": median, "p95": high}

    def parameters(self) -> JsonDict:
        """The best a and b, and the 2 × 2 covariance of the pairs."""
        pairs = np.array([self.a, self.b])
        mean = pairs @ self.weights
        deviations = pairs - mean[:, np.newaxis]
        covariance = (deviations * self.weights) @ deviations.T
        return {"a": self.best[0], "b": self.best[1], "covariance": covariance}

    def volume_for(self, years: float) -> JsonDict:
        """The volume in m³ whose mean frequency is once in `years`, and its percentiles.

        A volume outside `SMALLEST_M3` to `LARGEST_M3` is None.
        """
        ends = math.log(SMALLEST_M3), math.log(LARGEST_M3)

        def excess(log_volume: float) -> float:
            return float(self.mean([math.exp(log_volume)])[0]) - 1 / years

        is_inside = excess(ends[0]) > 0 > excess(ends[1])
        band = self.band(np.log(self.a * years) / self.b)
        low, median, high = (math.exp(x) if ends[0] <= x <= ends[1] else None for x in band)
        expected = math.exp(bisect(excess, *ends)) if is_inside else None
        return {
            "return_period": years,
            "volume_m3": expected,
            "p05": low,
            "p50": median,
            "p95": high,
        }


def decades(low: float, high: float, steps: int = 4) -> Floats:
    """Volumes with `steps` to a decade, from the power of ten below `low` to that above `high`.

    >>> decades(0.2, 7, 1).tolist()
    [0.1, 1.0, 10.0]
    """
    first = math.floor(math.log10(low))
    last = max(math.ceil(math.log10(high)), first + 1)
    return 10.0 ** (np.arange(first * steps, last * steps + 1) / steps)
