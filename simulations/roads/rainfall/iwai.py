"""Step 2: a three-parameter lognormal distribution of the yearly maxima."""

import math
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats

MIN_YEARS = 10


class ShiftedLognormal(NamedTuple):
    """The distribution of a rainfall x in mm for which ln(x + shift) is normal."""

    median_mm: float
    shift_mm: float
    log_deviation: float

    def at(self, z: Floats) -> Floats:
        """The rainfall in mm at the standard normal quantiles `z`."""
        raised = (self.median_mm + self.shift_mm) * np.exp(self.log_deviation * z)
        return np.maximum(raised - self.shift_mm, 0)


def iwai_shift(maxima: Floats) -> float | None:
    """Iwai's shift b in mm, from the yearly maxima in mm, shape (years,).

    The lowest and the highest tenth are paired. Each pair solves (low + b)(high + b) = (centre +
    b)², with the geometric mean as the centre, and b is their mean. None where that leaves a year
    at or below the lower bound, as when the maxima are not skewed to the right.

    >>> round(iwai_shift(np.array([4.0, 4, 8, 8, 8, 8, 8, 8, 8, 32])), 9)  # (128 − 64) / (16 − 36)
    -3.2
    """
    ordered, pairs = np.sort(maxima), max(1, round(maxima.size / 10))
    centre = math.exp(np.log(ordered).mean())
    low, high = ordered[:pairs], ordered[::-1][:pairs]
    room = 2 * centre - (low + high)
    shift = float(((low * high - centre**2) / room).mean()) if room.all() else math.nan
    return shift if ordered[0] + shift > 0 else None


def fit(maxima: Floats, shift: float) -> ShiftedLognormal:
    """The distribution from the mean and standard deviation of ln(maxima + shift), all in mm."""
    logs = np.log(maxima + shift)
    return ShiftedLognormal(math.exp(logs.mean()) - shift, shift, float(logs.std(ddof=1)))
