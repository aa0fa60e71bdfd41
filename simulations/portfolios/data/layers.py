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
    """A column of few different texts. The empty one is for rows that have none."""

    names: list[str]
    codes: Indices

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Labels":
        """Capitals do not matter, and the first spelling is kept.

        >>> names, codes = Labels.of(["North", "", "north"])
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
        """Each row's place in `known`, or -1."""
        places = {name.casefold(): at for at, name in enumerate(known)}
        return np.array([places.get(name.casefold(), -1) for name in self.names])[self.codes]

    def of_rows(self, rows: Indices | Flags) -> "Labels":
        return Labels(self.names, self.codes[rows])

    def used(self, rows: Indices | Flags | slice = slice(None)) -> list[str]:
        return [self.names[code] for code in np.flatnonzero(np.bincount(self.codes[rows]))]


class Shapes(NamedTuple):
    """Valid polygons, each with the row that it belongs to."""

    polygons: Geometries
    rows: Indices

    @classmethod
    def among(cls, geometries: Geometries) -> "Shapes":
        """Points and lines are dropped."""
        parts, rows = geometries, np.arange(geometries.size)
        while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
            parts, index = shapely.get_parts(parts, return_index=True)
            rows = rows[index]
        kept = shapely.area(parts) > 0
        return cls(parts[kept], rows[kept])

    @classmethod
    def unpacked(cls, stored: Polygons) -> "Shapes":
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
        _kind, xy, (corners, rings) = shapely.to_ragged_array(self.polygons)
        columns = (*xy.T, np.diff(corners), np.diff(rings), self.rows)
        return dict(zip(Polygons.model_fields, map(pack_numbers, columns), strict=True))

    def rows_at(self, x: Floats, y: Floats) -> Indices:
        """-1 outside all. Where polygons overlap, the later row."""
        found = np.full(x.size, -1)
        for start in range(0, x.size, _POINTS_AT_ONCE):
            own = slice(start, start + _POINTS_AT_ONCE)
            points: Any = shapely.points(x[own], y[own])
            polygon, point = shapely.STRtree(points).query(self.polygons, "intersects")
            np.maximum.at(found[own], point, self.rows[polygon])
        return found


class Regions(NamedTuple):
    shapes: Shapes
    names: Labels

    def names_at(self, x: Floats, y: Floats) -> Labels:
        codes = np.append(self.names.codes, len(self.names.names))
        return Labels([*self.names.names, ""], codes[self.shapes.rows_at(x, y)])


@dataclass(frozen=True)
class BuildingArrays:
    """NaN stands for what is not given."""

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
        return bool(self.count and np.isfinite(self.x[0] + self.y[0]))

    def of_rows(self, rows: Indices | Flags) -> Self:
        """Without the footprints."""
        numbers = {name: getattr(self, name)[rows] for name in ("x", "y", "value", "built")}
        zone, group = self.zone.of_rows(rows), self.group.of_rows(rows)
        return replace(self, **numbers, zone=zone, group=group, footprints=None)
