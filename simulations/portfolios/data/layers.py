"""Buildings and areas as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from simulations.arrays import Flags, Floats, Geometries, Indices, repeat_with_offsets
from simulations.portfolios.data.datasets import Polygons
from simulations.portfolios.data.encoding import pack_numbers, unpack_numbers
from simulations.validation.paths import JsonDict

_POINTS_AT_ONCE = 200_000


class Labels(NamedTuple):
    """A categorical column: its distinct `names`, and each row's index into them. "" is none."""

    names: list[str]
    codes: Indices

    @classmethod
    def from_texts(cls, texts: Sequence[str]) -> "Labels":
        """The labels of these texts. Capitals do not matter, and the first spelling is kept.

        >>> names, codes = Labels.from_texts(["North", "", "north"])
        >>> names, codes.tolist()
        (['North', ''], [0, 1, 0])
        """
        names, numbers = list[str](), dict[str, int]()
        for text in (codes := dict.fromkeys(texts, 0)):
            codes[text] = numbers.setdefault(text.casefold(), len(numbers))
            if len(names) < len(numbers):
                names.append(text)
        return cls(names, np.fromiter(map(codes.__getitem__, texts), np.intp, len(texts)))

    def among(self, known: Sequence[str]) -> Indices:
        """The index of each row's name in `known`, ignoring capitals, or -1."""
        places = {name.casefold(): at for at, name in enumerate(known)}
        return np.array([places.get(name.casefold(), -1) for name in self.names])[self.codes]

    def select(self, rows: Indices | Flags) -> "Labels":
        return Labels(self.names, self.codes[rows])

    def used(self, rows: Indices | Flags | slice = slice(None)) -> list[str]:
        """The names that these rows have."""
        return [self.names[code] for code in np.flatnonzero(np.bincount(self.codes[rows]))]


class Shapes(NamedTuple):
    """Valid polygons, each with the row that it belongs to."""

    polygons: Geometries
    rows: Indices

    @classmethod
    def among(cls, geometries: Geometries) -> "Shapes":
        """The polygons in these geometries, with multi-parts split and points and lines dropped."""
        parts, rows = geometries, np.arange(geometries.size)
        while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
            parts, index = shapely.get_parts(parts, return_index=True)
            rows = rows[index]
        kept = shapely.area(parts) > 0
        return cls(parts[kept], rows[kept])

    @classmethod
    def unpacked(cls, stored: Polygons) -> "Shapes":
        """The polygons of a study file, with any invalid ones repaired."""
        corners, rings, rows = (
            unpack_numbers(column).astype(np.intp)
            for column in (stored.corners, stored.rings, stored.row)
        )
        xy = np.column_stack([unpack_numbers(stored.x), unpack_numbers(stored.y)])
        outlines: Any = shapely.linearrings(xy, indices=repeat_with_offsets(corners)[0])
        polygons: Any = shapely.polygons(outlines, indices=repeat_with_offsets(rings)[0])
        if not (is_broken := ~shapely.is_valid(polygons)).any():
            return cls(polygons, rows)
        polygons[is_broken] = shapely.make_valid(polygons[is_broken], method="structure")
        mended = cls.among(polygons)
        return cls(mended.polygons, rows[mended.rows])

    def packed(self) -> JsonDict:
        """The polygons as the columns of `Polygons`, for a study file."""
        _kind, xy, (corners, rings) = shapely.to_ragged_array(self.polygons)
        columns = (*xy.T, np.diff(corners), np.diff(rings), self.rows)
        return dict(zip(Polygons.model_fields, map(pack_numbers, columns), strict=True))

    def rows_at(self, x: Floats, y: Floats) -> Indices:
        """The row of the polygon at each point, or -1. Where polygons overlap, the later row."""
        rows = np.full(x.size, -1)
        for start in range(0, x.size, _POINTS_AT_ONCE):
            batch = slice(start, start + _POINTS_AT_ONCE)
            points: Any = shapely.points(x[batch], y[batch])
            polygon, point = shapely.STRtree(points).query(self.polygons, "intersects")
            np.maximum.at(rows[batch], point, self.rows[polygon])
        return rows


class Regions(NamedTuple):
    """Polygons with a name for each row."""

    shapes: Shapes
    names: Labels

    def names_at(self, x: Floats, y: Floats) -> Labels:
        """The name of the region at each point, or "" outside all."""
        codes = np.append(self.names.codes, len(self.names.names))
        return Labels([*self.names.names, ""], codes[self.shapes.rows_at(x, y)])


@dataclass(frozen=True)
class BuildingArrays:
    """Buildings as arrays of shape (buildings,), with NaN for what is not given.

    `x` and `y` are in metres, `value` is in money, and `built` is a year.
    """

    x: Floats
    y: Floats
    value: Floats
    built: Floats
    zone: Labels
    group: Labels
    crs: str | None
    footprints: Shapes | None = field(default=None)

    @property
    def count(self) -> int:
        return self.value.size

    @property
    def is_placed(self) -> bool:
        """Whether the buildings have coordinates."""
        return bool(self.count and np.isfinite(self.x[0] + self.y[0]))

    def select(self, rows: Indices | Flags) -> Self:
        """The buildings in these rows, without their footprints."""
        numbers = {name: getattr(self, name)[rows] for name in ("x", "y", "value", "built")}
        zone, group = self.zone.select(rows), self.group.select(rows)
        return replace(self, **numbers, zone=zone, group=group, footprints=None)
