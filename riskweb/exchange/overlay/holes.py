"""Buildings that a model has cut out of a polygon map, so that they lie in its holes."""

from typing import Any

import numpy as np
import shapely

from simulations.arrays import Flags, Floats, Geometries

WIDE_HOLE_REACH_M = 25
"""A hole as wide as a block of houses is found by looking this far in eight directions."""
DIRECTIONS = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y])
# A footprint at the edge of the flood sits in a notch. A straight edge lies in three directions.
_NOTCH_REACH_M, _NOTCH_DIRECTIONS = 1, 4


def are_cut_out(buildings: Geometries, reached: Geometries, metres_per_unit: Floats) -> Flags:
    """For buildings that no polygon reaches: whether the `reached` polygons close in on them."""
    found = np.zeros(buildings.size, dtype=bool)
    if not (buildings.size and reached.size):
        return found
    bounds, reach = shapely.bounds(buildings), WIDE_HOLE_REACH_M / metres_per_unit
    around: Any = shapely.box(*(bounds[:, :2] - reach).T, *(bounds[:, 2:] + reach).T)
    near = np.unique(shapely.STRtree(around).query(reached, predicate="intersects")[1])
    found[near] = _are_hemmed(bounds[near], reached, reach, len(DIRECTIONS) - 1)
    rest = near[~found[near] & (shapely.get_dimensions(buildings[near]) == 2)]
    found[rest] = _are_hemmed(
        bounds[rest], reached, _NOTCH_REACH_M / metres_per_unit, _NOTCH_DIRECTIONS
    )
    return found


def _are_hemmed(bounds: Floats, reached: Geometries, reach: Floats, needed: int) -> Flags:
    """Whether a polygon lies within reach of each box in as many directions as needed."""
    middle, half = (bounds[:, :2] + bounds[:, 2:]) / 2, (bounds[:, 2:] - bounds[:, :2]) / 2
    misses = np.zeros(len(bounds), dtype=int)
    for direction in DIRECTIONS:
        open_ = np.flatnonzero(misses <= len(DIRECTIONS) - needed)
        ends = middle[open_] + direction * (half[open_] + reach)
        rays: Any = shapely.linestrings(np.stack([middle[open_], ends], axis=1))
        misses[open_] += 1
        misses[open_[np.unique(shapely.STRtree(rays).query(reached, "intersects")[1])]] -= 1
    return misses <= len(DIRECTIONS) - needed
