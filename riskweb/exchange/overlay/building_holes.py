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
    """For each building that no polygon reaches, whether the `reached` polygons surround it.

    Both are in the map's CRS, whose scale along x and y is `metres_per_unit`.
    """
    is_cut_out = np.zeros(buildings.size, dtype=bool)
    if not (buildings.size and reached.size):
        return is_cut_out
    bounds, reach = shapely.bounds(buildings), WIDE_HOLE_REACH_M / metres_per_unit
    around: Any = shapely.box(*(bounds[:, :2] - reach).T, *(bounds[:, 2:] + reach).T)
    near = np.unique(shapely.STRtree(around).query(reached, predicate="intersects")[1])
    is_cut_out[near] = _are_surrounded(bounds[near], reached, reach, len(DIRECTIONS) - 1)
    rest = near[~is_cut_out[near] & (shapely.get_dimensions(buildings[near]) == 2)]
    is_cut_out[rest] = _are_surrounded(
        bounds[rest], reached, _NOTCH_REACH_M / metres_per_unit, _NOTCH_DIRECTIONS
    )
    return is_cut_out


def _are_surrounded(
    bounds: Floats, reached: Geometries, reach: Floats, min_directions: int
) -> Flags:
    """Whether a polygon lies within `reach` of each box in at least `min_directions`."""
    middle, half = (bounds[:, :2] + bounds[:, 2:]) / 2, (bounds[:, 2:] - bounds[:, :2]) / 2
    misses = np.zeros(len(bounds), dtype=int)
    for direction in DIRECTIONS:
        undecided = np.flatnonzero(misses <= len(DIRECTIONS) - min_directions)
        ends = middle[undecided] + direction * (half[undecided] + reach)
        rays: Any = shapely.linestrings(np.stack([middle[undecided], ends], axis=1))
        misses[undecided] += 1
        misses[undecided[np.unique(shapely.STRtree(rays).query(reached, "intersects")[1])]] -= 1
    return misses <= len(DIRECTIONS) - min_directions
