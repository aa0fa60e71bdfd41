"""Ties the generated storms to the hazard map's frequencies and, if wished, to its sizes."""

from collections.abc import Sequence

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.portfolios.hail.event_set.inputs import SMALLEST_CM
from simulations.portfolios.hail.vulnerability import LARGEST_CM
from simulations.portfolios.hail.zones import HailZone
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_first_names,
)
from simulations.validation.paths import JsonDict

_STEP_CM = 0.1
SIZES = SMALLEST_CM + _STEP_CM * np.arange(146)
"""The source's thresholds of hailstone size in cm, up to 15."""
_MIN_CELLS, _MIN_SIZES = 30, 4
_RAREST_FITTED = 1e-3
"""The lowest yearly frequency at which the laws are compared."""


def count_exceedances(zones: Indices, sizes: Floats, buildings: Indices, count: int) -> Floats:
    """The cells and the buildings under hail of each class of size, shape (2, count, sizes).

    For each cell that a storm hits, the arguments have its zone, its hailstone size in cm and its
    number of buildings. `count` is the number of zones. The tallies are not cumulative.
    """
    classes = np.minimum((sizes - SMALLEST_CM) / _STEP_CM, SIZES.size - 1).astype(np.intp)
    some = sizes >= SMALLEST_CM
    index = (zones * SIZES.size + classes)[some]
    tallies = [
        np.bincount(index, weights, count * SIZES.size) for weights in (None, buildings[some])
    ]
    return np.reshape(tallies, (2, count, -1)).astype(float)


class ZoneExceedances:
    """How often the generated storms bring each size or more to a zone's buildings.

    `shares` is (zones, sizes): the mean share of the buildings that one storm reaches. `known` has,
    for each zone, how many of the sizes were seen often enough to be used.
    """

    def __init__(
        self, tallies: Floats, storms: int, buildings: Floats, laws: Sequence[HailZone]
    ) -> None:
        cells, reached = np.cumsum(tallies[..., ::-1], axis=-1)[..., ::-1]
        self.zones: list[int] = np.flatnonzero(buildings).tolist()
        self._laws, self._buildings = laws, buildings
        self.shares = reached / (storms * np.maximum(buildings, 1)[:, np.newaxis])
        self._cells, self.known = cells, (cells >= _MIN_CELLS).sum(axis=1)
        if poor := [
            escape_and_truncate(laws[at].id) for at in self.zones if self.known[at] < _MIN_SIZES
        ]:
            raise InvalidInput(
                [Fault("too_few_storms", ("events",), {"names": format_first_names(poor)})]
            )

    def line(self, zone: int, first: int = 0) -> tuple[float, float]:
        """The share at size 0 and the decay per cm, fitted to the logarithm of a zone's shares.

        The fit starts at the size with the index `first`. Rare sizes weigh less.
        """
        frequent = int((self._laws[zone].frequency(SIZES) >= _RAREST_FITTED).sum())
        fitted = slice(
            first, self.known[zone] if first else min(self.known[zone], max(frequent, _MIN_SIZES))
        )
        logs, weights = np.log(self.shares[zone, fitted]), np.sqrt(self._cells[zone, fitted])
        slope, intercept = np.polyfit(SIZES[fitted], logs, 1, w=weights)
        return float(np.exp(intercept)), float(-slope)

    def scaled_rate(self) -> float:
        """The storms a year that give the buildings the map's mean n0 (Nicolet 2017, eq. 9.8)."""
        pairs = np.array([(self._laws[zone].n0, self.line(zone)[0]) for zone in self.zones])
        expected, modelled = self._buildings[self.zones] @ pairs
        return float(expected / modelled)

    def compare_laws(self, rate: float) -> list[JsonDict]:
        """A row for each zone, with its law beside the simulated one at `rate` storms a year."""
        return [
            {
                "zone": law.id,
                "n0": law.n0,
                "decay": law.decay,
                "simulated_n0": rate * self.line(zone)[0],
                "simulated_decay": self.line(zone)[1],
                "sizes": SIZES[charted],
                "frequency": law.frequency(SIZES[charted]),
                "simulated": rate * self.shares[zone, charted],
            }
            for zone in self.zones
            for law, charted in [(self._laws[zone], slice(0, self.known[zone], 2))]
        ]


class SizeMatching:
    """Maps a simulated hailstone size to the size that the zone's law has at the same frequency."""

    def __init__(self, record: ZoneExceedances, laws: Sequence[HailZone]) -> None:
        self.rate = max(
            float(laws[at].frequency(SMALLEST_CM) / record.shares[at, 0]) for at in record.zones
        )
        """Storms a year: enough for the zone that they reach least often."""
        self._sizes = np.zeros((len(laws), SIZES.size))
        for zone in record.zones:
            known, law = record.known[zone], laws[zone]
            matched = law.size(self.rate * record.shares[zone, :known])
            # Beyond what the storms show, their own decay is carried on.
            stretch = max(record.line(zone, known // 2)[1], 0) / law.decay
            self._sizes[zone] = np.append(
                matched, matched[-1] + stretch * (SIZES[known:] - SIZES[known - 1])
            )

    def __call__(self, zones: Indices, sizes: Floats) -> Floats:
        """The matched sizes in cm, from each cell's zone and simulated size in cm."""
        position = (sizes - SMALLEST_CM) / _STEP_CM
        below = np.minimum(position, SIZES.size - 2).astype(np.intp)
        index, table = zones * SIZES.size + below, self._sizes.ravel()
        matched = table[index] + (position - below) * (table[index + 1] - table[index])
        return np.minimum(matched, LARGEST_CM)
