"""A project's objects against a map's perimeter, a bounded number at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from riskweb.exchange.importers.merge_state import MergeState
from simulations.arrays import Flags, Geometries
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import DIMENSIONS, make_valid, to_shapely

BATCH_SIZE = 20_000
_SAMPLE_SIZE = 2000


@dataclass
class Batch:
    """Some of the project's objects, clipped to a map. Every array has shape (objects,)."""

    ids: np.ndarray
    is_point: Flags
    shapes: Geometries
    """In the project's system."""
    clipped: Geometries
    """In the map's system, and only the part inside its perimeter."""
    touching: Flags
    """Lies at least partly within the perimeter."""
    inside: Flags
    """Lies wholly within it."""
    has_gap: Flags
    """Lies partly on cells whose intensity is unknown."""
    is_unknown: Flags
    """Lies in a hole, or wholly on such cells."""
    is_open: Flags
    """Lies on cells with no data, whose meaning has not been asked."""
    crs: CRS
    map_crs: CRS
    perimeter: Any
    share_before: float
    """The share of all objects that earlier batches held, for reporting progress."""

    def mapped_bounds(self, index: int) -> list[float] | None:
        """The bounds of the object's part on the map, in the project's CRS; None if unknown."""
        part = geo_crs.convert(self.clipped[[index]], self.map_crs, self.crs)[0]
        return None if self.has_gap[index] or part is None else list(part.bounds)

    def covers(self, index: int, bounds: list[float]) -> bool:
        """Whether the map covers all of the object that lies within the bounds."""
        shape = self.shapes[index]
        window = shapely.box(*(bounds + 1e-6 * shape.length * np.array([-1, -1, 1, 1])))
        part = geo_crs.convert(np.array([shape.intersection(window)]), self.crs, self.map_crs)[0]
        if self.has_gap[index] or not part:
            return False
        return part.difference(self.perimeter).length < 1e-3 * part.length


def first_shapes(state: MergeState) -> Geometries:
    """The geometries of the first objects, which are enough to tell where the project lies."""
    return next(all_shapes(state, _SAMPLE_SIZE), np.empty(0, dtype=object))


def all_shapes(state: MergeState, at_once: int = BATCH_SIZE) -> Iterator[Geometries]:
    """The objects' valid geometries, in arrays of at most `at_once`."""
    geometries = (entry["geometry"] for entry in state.objects.values() if "geometry" in entry)
    while some := list(islice(geometries, at_once)):
        shapes = make_valid(to_shapely(some))[0]
        yield shapes[~shapely.is_missing(shapes)]


def object_batches(
    state: MergeState,
    crs: CRS,
    map_crs: CRS,
    perimeter: Any,
    warn: Callable[[str, Iterable[str]], None],
) -> Iterator[Batch]:
    """The objects whose geometry fits their type, in batches clipped to the perimeter.

    `crs` is the project's and `perimeter` is in `map_crs`. `warn` is called with a message code and
    the ids of the objects that were left out or repaired.
    """
    shapely.prepare(perimeter)
    entries = list(state.objects.values())
    for start in range(0, len(entries), BATCH_SIZE):
        some = entries[start : start + BATCH_SIZE]
        ids = np.array([entry["id"] for entry in some], dtype=object)
        kinds = np.array([state.types[entry["type"]]["shape"] for entry in some])
        shapes, repaired = make_valid(to_shapely([entry.get("geometry") for entry in some]))
        dimensions = shapely.get_dimensions(shapes)
        usable = np.logical_or.reduce(
            [(kinds == kind) & np.isin(dimensions, allowed) for kind, allowed in DIMENSIONS.items()]
        )
        warn("not_read_without_geometry", ids[~usable])
        warn("polygons_repaired", ids[repaired])

        clipped = geo_crs.convert(shapes[usable], crs, map_crs)
        inside = shapely.covers(perimeter, clipped)
        touching = inside.copy()
        touching[~inside] = shapely.intersects(perimeter, clipped[~inside])
        clipped[touching & ~inside] = shapely.intersection(clipped[touching & ~inside], perimeter)
        clipped[~touching] = None
        yield Batch(
            ids=ids[usable],
            is_point=kinds[usable] == "point",
            shapes=shapes[usable],
            clipped=clipped,
            touching=touching,
            inside=inside,
            has_gap=np.zeros_like(inside),
            is_unknown=np.zeros_like(inside),
            is_open=np.zeros_like(inside),
            crs=crs,
            map_crs=map_crs,
            perimeter=perimeter,
            share_before=start / len(entries),
        )
