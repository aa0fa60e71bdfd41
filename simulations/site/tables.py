"""All vulnerability and lethality values of a site in one flat array.

A class table has seven *entries*, and a curve one per point. Between two points a curve is a
weighted sum of two entries, so every consequence stays linear in the entries.
"""

from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.site.class_limits import ClassLimits
from simulations.site.classes import class_triangles
from simulations.site.reach import Reach
from simulations.site.vocabulary import CLASS_INDEX, CLASSES, Process, TableName

Group = tuple[str, Process, TableName]


class Table(NamedTuple):
    """Tables of one group share their random draws."""

    group: Group | None
    rungs: tuple[float, ...] = ()
    curve: tuple[tuple[float, ...], ...] = ()
    limits: ClassLimits | None = None
    """Of a curve: they set the width of its uncertainty."""


NO_TABLE = Table(None, (0.0, 0.0, 0.0))
"""For what is not assessed, and for lethality where there are no people."""


class Lookup(NamedTuple):
    """The value for a part is the sum of share × entry over the elements that name the part."""

    part: Indices
    entry: Indices
    share: Floats


class TableSet:
    def __init__(self, tables: list[Table]) -> None:
        self.tables = tables
        lower, mode, upper, member = zip(*map(_entries, tables), strict=True)
        self.lower, self.values, self.upper = map(np.concatenate, (lower, mode, upper))
        self.member: Indices = np.concatenate(member)
        """Per entry: the class whose random number it takes."""
        sizes = np.array([values.size for values in mode])
        self.start: Indices = sizes.cumsum() - sizes
        self.table_of_entry: Indices = np.repeat(np.arange(len(tables)), sizes)
        self._is_curve = np.array([bool(table.curve) for table in tables])

    def look_up(self, of_objects: Indices, reach: Reach) -> Lookup:
        """`of_objects` has the index of each object's table."""
        if not self._is_curve.any():
            entries = self.start[of_objects].take(reach.object)
            entries += reach.intensity_class
            return Lookup(np.arange(entries.size), entries, np.broadcast_to(1.0, entries.shape))
        tables = of_objects[reach.object]
        on_curve = self._is_curve[tables]
        classed = np.flatnonzero(~on_curve)
        entries = self.start[tables[classed]] + reach.intensity_class[classed]
        found = [Lookup(classed, entries, np.ones(classed.size))]
        curved = np.flatnonzero(on_curve)
        curved = curved[np.argsort(tables[curved], kind="stable")]
        indices, firsts = np.unique(tables[curved], return_index=True)
        for index, parts in zip(indices, np.split(curved, firsts[1:]), strict=False):
            points = np.array(self.tables[index].curve)[:, 0]
            position = np.interp(reach.magnitude[parts], points, np.arange(points.size))
            below = np.minimum(position.astype(np.intp), points.size - 2)
            found.append(Lookup(parts, self.start[index] + below, 1 - (position - below)))
            found.append(Lookup(parts, self.start[index] + below + 1, position - below))
        return Lookup(*map(np.concatenate, zip(*found, strict=True)))


def _entries(table: Table) -> tuple[Floats, Floats, Floats, Indices]:
    if table.limits is None:
        lower, mode, upper = class_triangles(np.array([table.rungs]))
        return lower[0], mode[0], upper[0], np.arange(len(CLASSES))
    # As a class ranges from the one below to the one above, a point ranges over one class's width.
    magnitudes, values = np.array(table.curve).T
    width = table.limits.high / table.limits.medium
    corners = np.stack(
        [np.interp(magnitudes * f, magnitudes, values) for f in (1 / width, 1, width)]
    )
    member = np.maximum(table.limits.classes(magnitudes), CLASS_INDEX["low"])
    return corners.min(axis=0), values, corners.max(axis=0), member
