"""Where a hazard reaches, as arrays: one *part* per object, scenario and intensity class."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, Indices, distinct_of_sorted, sum_by
from simulations.site.schema.choices import CLASSES
from simulations.site.schema.class_limits import NOT_REACHED, ClassLimits
from simulations.site.schema.intensity_table import IntensityTable
from simulations.site.schema.project import Hazard

# Extents that differ by less than this share are equal but for rounding.
_SAME_EXTENT = 1e-9


@dataclass(frozen=True)
class IntensityArrays:
    """The intensities of one hazard in one situation.

    Every array is (parts,), sorted by object, scenario and class. `object` indexes the project's
    objects, `scenario` the hazard's `sorted_scenarios`, and `intensity_class` indexes `CLASSES`.
    """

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
    """The measured intensity, in the unit of the class limits. NaN for a row of classes only."""

    @classmethod
    def from_table(
        cls, table: IntensityTable, objects: Indices, scenarios: Indices, limits: ClassLimits | None
    ) -> "IntensityArrays":
        """The parts of one hazard's rows. `objects` and `scenarios` have an index for each row.

        A row's magnitudes take precedence over its classes, if there are `limits` to class them by.
        """
        row, classes, amount = table.amounts
        parts: list[tuple[np.ndarray, ...]] = [(row, classes, amount, np.full(row.size, np.nan))]
        if limits and (is_measured := table.is_measured).any():
            parts = [tuple(column[~is_measured[row]] for column in parts[0])]
            row, magnitude, amount = table.measurements
            classes = limits.classes(magnitude)
            columns = (row, classes, amount, magnitude)
            parts.append(tuple(column[classes != NOT_REACHED] for column in columns))
        has_part = np.zeros(len(table), dtype=bool)
        for part in parts:
            has_part[part[0]] = True
        row = np.flatnonzero(~has_part)
        parts.append((row, np.zeros_like(row), np.zeros(row.size), np.full(row.size, np.nan)))

        row, classes, amount, magnitude = map(np.concatenate, zip(*parts, strict=True))
        probability, width = (
            table.columns[key].numbers[row] for key in ("spatial_probability", "event_width_m")
        )
        unsorted = cls(objects[row], scenarios[row], classes, amount, probability, width, magnitude)
        return unsorted._sorted()

    @classmethod
    def by_hazard(
        cls, table: IntensityTable, object_index: Mapping[str, int], hazards: Mapping[str, Hazard]
    ) -> dict[str, "IntensityArrays"]:
        """The parts of each hazard that has rows, by its id."""
        objects, arrays = table.columns["object"].map(object_index.__getitem__, np.intp), {}
        for key, rows, subset in table.by_hazard():
            position = {s.return_period: j for j, s in enumerate(hazards[key].sorted_scenarios)}
            scenarios = subset.columns["return_period"].map(position.__getitem__, np.intp)
            arrays[key] = cls.from_table(subset, objects[rows], scenarios, hazards[key].limits)
        return arrays

    @classmethod
    def empty(cls) -> "IntensityArrays":
        indices, numbers = np.zeros(0, dtype=np.intp), np.zeros(0)
        return cls(indices, indices, indices, numbers, numbers, numbers, numbers)

    def overridden_by(self, variant: "IntensityArrays") -> "IntensityArrays":
        """These parts, with each cell that the variant restates replaced by the variant's.

        A variant's cell with neither a spatial probability nor a width inherits both from here.
        """
        if not variant.object.size or not self.object.size:
            return variant if variant.object.size else self
        cells, changed = self._cells(), variant._cells()
        match = np.minimum(np.searchsorted(cells, changed), cells.size - 1)
        gives_neither = np.isnan(variant.spatial_probability) & np.isnan(variant.event_width_m)
        inherits = gives_neither & (cells[match] == changed)
        columns = dict(vars(variant))
        for name in ("spatial_probability", "event_width_m"):
            columns[name] = np.where(inherits, getattr(self, name)[match], columns[name])
        is_replaced = (
            changed[np.minimum(np.searchsorted(changed, cells), changed.size - 1)] == cells
        )
        kept = vars(self.select(~is_replaced))
        return IntensityArrays(
            **{n: np.concatenate([kept[n], columns[n]]) for n in columns}
        )._sorted()

    def select(self, parts: Flags | Indices) -> "IntensityArrays":
        return IntensityArrays(**{name: column[parts] for name, column in vars(self).items()})

    def extents_from_each_class(
        self, slot: Indices, slots: int, scenarios: int
    ) -> Iterable[Floats]:
        """For each class in turn, the amount reached at that class or a worse one.

        Each array is (slots, scenarios), in m or m², or 1 for a point. `slot` gives each part's
        row.
        """
        cell = slot * scenarios + self.scenario
        for index in range(len(CLASSES)):
            amount = np.where(self.intensity_class >= index, self.amount, 0)
            yield sum_by(cell, amount, slots * scenarios).reshape(slots, scenarios)

    def milder_when_rarer(self, scenarios: int) -> tuple[Indices, Indices]:
        """The (objects, scenarios) where a more frequent scenario reaches further or harder."""
        objects, slot = distinct_of_sorted(self.object)
        milder = np.zeros((objects.size, scenarios), dtype=bool)
        for extent in self.extents_from_each_class(slot, objects.size, scenarios):
            milder |= is_less(extent, np.maximum.accumulate(extent, axis=1))
        slots, scenario = np.nonzero(milder)
        return objects[slots], scenario

    def _cells(self) -> Indices:
        """One integer per part that identifies its cell, and sorts by object and then scenario."""
        return self.object << 20 | self.scenario

    def _sorted(self) -> "IntensityArrays":
        # A fixed order makes sums repeat to the last bit, so a restated row has no benefit at all.
        return self.select(np.argsort(self._cells() << 3 | self.intensity_class, kind="stable"))


def is_less(first: Floats, second: Floats) -> Flags:
    """Elementwise `first < second` by more than rounding, for values of 0 or more."""
    return first < second * (1 - _SAME_EXTENT)
