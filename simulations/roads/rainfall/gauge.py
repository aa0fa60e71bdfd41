"""Step 1: from hourly rain to effective rainfall, its events and its yearly maxima."""

import math
import re
from datetime import datetime
from typing import NamedTuple

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.roads.rainfall.inputs import Rain

_TIME = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2})?")
_HOURS_AT_ONCE = 256


def read_time(text: str) -> datetime | None:
    """The time that a text such as 2004-10-20T14:00 or 2004-10-20 names, or else None."""
    try:
        return datetime.fromisoformat(text) if _TIME.fullmatch(text) else None
    except ValueError:
        return None


def effective_rainfall(mm: Floats, half_life_hours: float) -> Floats:
    """The effective rainfall in mm from hourly rain in mm, both of shape (hours,).

    It is Σ 0.5^(i / half-life) · R_i, where R_i fell i hours before (Kohashi et al., eq. 1).

    >>> effective_rainfall(np.array([8.0, 0.0, 1.0]), 1.0).tolist()
    [8.0, 4.0, 3.0]
    """
    # In pieces short enough for the growing factor to stay finite.
    growth = 2.0 ** (np.arange(1, _HOURS_AT_ONCE + 1) / half_life_hours)
    pieces = np.append(mm, np.zeros(-mm.size % _HOURS_AT_ONCE)).reshape(-1, _HOURS_AT_ONCE)
    sums, carried = (pieces * growth).cumsum(axis=1), 0.0
    for piece in sums:
        piece += carried
        carried = piece[-1] / growth[-1]
    return (sums / growth).ravel()[: mm.size]


class Spells(NamedTuple):
    """Runs of consecutive hours, each from its first hour to the one after its last."""

    starts: Indices
    stops: Indices


def spells(flags: Flags) -> Spells:
    """The runs of consecutive true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return Spells(edges[::2], edges[1::2])


class Gauge:
    """An hourly record of rain. `mm` has shape (hours,), and is 0 where `is_missing`."""

    def __init__(self, rain: Rain) -> None:
        given = np.array(rain.mm, dtype=float)
        self.is_missing, self.mm = np.isnan(given), np.nan_to_num(given)
        self._start = read_time(rain.start) or datetime.min
        # The hour that ends at midnight belongs to the day before.
        self._begins = np.datetime64(self._start, "h") - 1 + np.arange(given.size)

    @property
    def years_measured(self) -> float:
        """The length of the record in years, without its missing hours."""
        return float((~self.is_missing).sum()) / (24 * 365.25)

    def time(self, hour: int) -> str:
        """The time at which the hour with this index ends, as ISO text."""
        return f"{self._begins[0] + hour + 1}:00"

    def hours_of(self, text: str) -> range:
        """The index of the hour that holds this time, or of the 24 hours of this day."""
        offset = ((read_time(text) or datetime.min) - self._start).total_seconds() / 3600
        first = math.ceil(offset)
        return range(first + 1, first + 25) if len(text) == 10 else range(first, first + 1)

    def yearly(self, rainfall: Floats) -> list[tuple[int, float, float]]:
        """Each calendar year, its greatest effective rainfall, and the share of hours it lacks."""
        years, firsts = np.unique(self._begins.astype("datetime64[Y]"), return_index=True)
        hours = ((years + 1).astype("datetime64[h]") - years.astype("datetime64[h]")).astype(int)
        missing = 1 - np.add.reduceat(~self.is_missing, firsts, dtype=int) / hours
        greatest = np.maximum.reduceat(rainfall, firsts)
        numbers = (years.astype(int) + 1970).tolist()
        return list(zip(numbers, greatest.tolist(), missing.tolist(), strict=True))
