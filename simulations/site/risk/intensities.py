"""Where a hazard reaches, as arrays: one *part* per object, scenario and intensity class."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, Indices, sum_by
from simulations.site.schema.choices import CLASS_INDEX, CLASSES
from simulations.site.schema.class_limits import ClassLimits
from simulations.site.schema.project import Cell, Hazard, Intensity

# Extents that differ by less than this share are equal but for rounding.
_SAME_EXTENT = 1e-9
_OF_CLASS: dict[str, list[tuple[int, float, float]]] = {
    "none": [(0, 0.0, math.nan)],
    **{name: [(index, 1.0, math.nan)] for name, index in CLASS_INDEX.items()},
}


@dataclass(frozen=True)
class IntensityArrays:
    """Every array has one element per part. Parts are sorted by object, scenario and class."""

    object: Indices
    scenario: Indices
    intensity_class: Indices
    amount: Floats
    """1 for a point, m or m² otherwise; 0 stands for a row that says "not reached"."""
    spatial_probability: Floats
    """NaN where the row gives none."""
    event_width_m: Floats
    """NaN where the row gives none."""
    magnitude: Floats
    """NaN where the row gives only classes."""

    @classmethod
    def from_cells(
        cls, cells: Iterable[tuple[int, int, Cell]], limits: ClassLimits | None
    ) -> "IntensityArrays":
        """From (object index, scenario index, cell)."""
        figures: list[float] = []
        for item, scenario, cell in cells:
            probability, width = cell.spatial_probability, cell.event_width_m
            probability = math.nan if probability is None else probability
            width = math.nan if width is None else width
            for index, amount, magnitude in _parts(cell, limits):
                figures += (item, scenario, index, amount, probability, width, magnitude)
        columns = np.array(figures, dtype=float).reshape(-1, 7).T
        return cls(*columns[:3].astype(np.intp), *columns[3:])._sorted()

    @classmethod
    def from_rows(
        cls, rows: Iterable[Intensity], object_index: Mapping[str, int], hazard: Hazard
    ) -> "IntensityArrays":
        scenario = {entry.return_period: j for j, entry in enumerate(hazard.sorted_scenarios)}
        cells = ((object_index[row.object], scenario[row.return_period], row) for row in rows)
        return cls.from_cells(cells, hazard.limits)

    def overridden_by(self, variant: "IntensityArrays") -> "IntensityArrays":
        """The variant's rows in place of these, inheriting a probability or width they lack."""
        if not variant.object.size or not self.object.size:
            return variant if variant.object.size else self
        own, theirs = self._cells(), variant._cells()
        match = np.minimum(np.searchsorted(own, theirs), own.size - 1)
        silent = np.isnan(variant.spatial_probability) & np.isnan(variant.event_width_m)
        inherits = silent & (own[match] == theirs)
        columns = dict(vars(variant))
        for name in ("spatial_probability", "event_width_m"):
            columns[name] = np.where(inherits, getattr(self, name)[match], columns[name])
        kept = vars(self.select(~np.isin(own, theirs)))
        return IntensityArrays(
            **{n: np.concatenate([kept[n], columns[n]]) for n in columns}
        )._sorted()

    def select(self, parts: Flags | Indices) -> "IntensityArrays":
        return IntensityArrays(**{name: column[parts] for name, column in vars(self).items()})

    def extents_from_each_class(
        self, slot: Indices, slots: int, scenarios: int
    ) -> Iterable[Floats]:
        """For each class in turn, (slots, scenarios): the extent at that class or a worse one."""
        cell = slot * scenarios + self.scenario
        for index in range(len(CLASSES)):
            amount = np.where(self.intensity_class >= index, self.amount, 0)
            yield sum_by(cell, amount, slots * scenarios).reshape(slots, scenarios)

    def milder_when_rarer(self, scenarios: int) -> tuple[Indices, Indices]:
        """Object and scenario wherever some more frequent scenario reaches further or harder."""
        objects, slot = np.unique(self.object, return_inverse=True)
        milder = np.zeros((objects.size, scenarios), dtype=bool)
        for extent in self.extents_from_each_class(slot, objects.size, scenarios):
            milder |= is_less(extent, np.maximum.accumulate(extent, axis=1))
        slots, scenario = np.nonzero(milder)
        return objects[slots], scenario

    def _cells(self) -> Indices:
        return self.object << 20 | self.scenario

    def _sorted(self) -> "IntensityArrays":
        # A fixed order makes sums repeat to the last bit, so a restated row has no benefit at all.
        return self.select(np.argsort(self._cells() << 3 | self.intensity_class, kind="stable"))


def _parts(cell: Cell, limits: ClassLimits | None) -> list[tuple[int, float, float]]:
    if cell.magnitude is None and not (cell.extent or cell.magnitudes):
        return _OF_CLASS[cell.intensity or "none"]
    if limits is None or (measured := cell.measured) is None:
        parts = [(CLASS_INDEX[name], amount, math.nan) for name, amount in cell.amounts.items()]
    else:
        classed = ((limits.class_of(size), amount, size) for size, amount in measured)
        parts = [(CLASS_INDEX[name], amount, size) for name, amount, size in classed if name]
    return parts or _OF_CLASS["none"]


def is_less(first: Floats, second: Floats) -> Flags:
    return first < second * (1 - _SAME_EXTENT)
