"""Which cells of a raster each geometry covers, and how much of each, for all at once.

Geometries come in cell coordinates: x is the column and y the row. Their edges are cut at the
grid lines; the pieces give lengths directly, and areas by summing their heights along each row.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from simulations.arrays import Floats, Geometries, Indices, repeat_with_offsets, sum_by

# Less of a cell than this is rounding noise along an edge that only runs beside it.
_SLIVER = 1e-7
_CELLS_AT_ONCE = 300_000


class Coverage(NamedTuple):
    """Pairs of a geometry (`owner`, its index) and a cell that it covers, as parallel arrays."""

    owner: Indices
    row: Indices
    column: Indices
    share: Floats
    """For a polygon, the covered share of the cell. It is 1 for a point or a line."""
    vector: Floats | None = None
    """For lines, (pieces, 2): each piece's length along x and y, in cells."""


def cell_coverage(geometries: Geometries) -> Iterator[Coverage]:
    """The cells that the geometries cover, in batches. A geometry may appear in several."""
    parts, owner = _single_parts(geometries)
    dimensions = shapely.get_dimensions(parts)
    for dimension, cover in enumerate((_point_cover, _line_cover, _polygon_cover)):
        chosen, owners = parts[dimensions == dimension], owner[dimensions == dimension]
        if dimension == 2:
            chosen, owners = _in_strips(chosen, owners)
        work = np.cumsum(shapely.area(chosen) + 2 * shapely.length(chosen) + 1) // _CELLS_AT_ONCE
        for batch in np.split(np.arange(chosen.size), np.flatnonzero(np.diff(work)) + 1):
            if batch.size:
                coverage = cover(chosen[batch])
                yield coverage._replace(owner=owners[batch][coverage.owner])


def _single_parts(geometries: Geometries) -> tuple[Geometries, Indices]:
    kinds = shapely.get_type_id(geometries)
    single, several = np.flatnonzero((kinds >= 0) & (kinds <= 3)), np.flatnonzero(kinds > 3)
    parts, owner = geometries[single], single
    if several.size:
        inner, index = shapely.get_parts(geometries[several], return_index=True)
        inner, deeper = _single_parts(inner)
        parts = np.concatenate([parts, inner])
        owner = np.concatenate([owner, several[index][deeper]])
    filled = ~shapely.is_empty(parts)
    return parts[filled], owner[filled]


def _in_strips(polygons: Geometries, owners: Indices) -> tuple[Geometries, Indices]:
    """The polygons and their owners, with those too large for one batch cut along rows."""
    large = shapely.area(polygons) > _CELLS_AT_ONCE
    all_parts, all_owners = [polygons[~large]], [owners[~large]]
    for polygon, owner in zip(polygons[large], owners[large], strict=True):
        left, top, right, bottom = polygon.bounds
        height = max(1, _CELLS_AT_ONCE // (right - left + 1))
        tops = np.arange(np.floor(top), bottom, height)
        strips = _single_parts(
            shapely.intersection(polygon, shapely.box(left, tops, right, tops + height))
        )[0]
        all_parts.append(strips[shapely.get_dimensions(strips) == 2])
        all_owners.append(np.full(all_parts[-1].size, owner))
    return np.concatenate(all_parts), np.concatenate(all_owners)


def _point_cover(points: Geometries) -> Coverage:
    column, row = np.floor(shapely.get_coordinates(points)).astype(np.intp).T
    return Coverage(np.arange(points.size), row, column, np.ones(points.size))


def _edges(lines: Geometries) -> tuple[Indices, Floats, Floats]:
    vertices, line = shapely.get_coordinates(lines, return_index=True)
    joined = np.flatnonzero(line[:-1] == line[1:])
    return line[joined], vertices[joined].T, vertices[joined + 1].T


def _cut(
    a0: Floats, a1: Floats, b0: Floats, b1: Floats
) -> tuple[Indices, Floats, Floats, Floats, Floats, Floats]:
    """Segments cut at whole values of a, in their direction: (segment, cell, a0, a1, b0, b1)."""
    first = np.floor(np.minimum(a0, a1))
    segment, step = repeat_with_offsets(
        np.maximum(np.ceil(np.maximum(a0, a1)) - first, 1).astype(np.intp)
    )
    span = a1 - a0
    slope = np.divide(b1 - b0, span, out=np.zeros_like(span), where=span != 0)[segment]
    cell: Floats = first[segment] + step
    a0, a1 = a0[segment], a1[segment]
    start, end = np.clip(a0, cell, cell + 1), np.clip(a1, cell, cell + 1)
    return (
        segment,
        cell,
        start,
        end,
        b0[segment] + slope * (start - a0),
        b1[segment] + slope * (end - a1),
    )


def _pieces(start: Floats, end: Floats) -> tuple[Indices, Indices, Indices, Floats, Floats, Floats]:
    """(edge, row, column, x0, x1, height) of each piece that lies in one cell."""
    edge, row, y0, y1, x0, x1 = _cut(start[1], end[1], start[0], end[0])
    piece, column, x0, x1, y0, y1 = _cut(x0, x1, y0, y1)
    return edge[piece], row[piece].astype(np.intp), column.astype(np.intp), x0, x1, y1 - y0


def _line_cover(lines: Geometries) -> Coverage:
    line, start, end = _edges(lines)
    edge, row, column, x0, x1, height = _pieces(start, end)
    vector = np.column_stack([x1 - x0, height])
    real = np.abs(vector).sum(axis=1) > _SLIVER
    return Coverage(line[edge][real], row[real], column[real], np.ones(real.sum()), vector[real])


def _polygon_cover(polygons: Geometries) -> Coverage:
    rings, polygon = polygons, np.arange(polygons.size)
    if shapely.get_num_interior_rings(polygons).any():
        rings, polygon = shapely.get_rings(polygons, return_index=True)
    ring, start, end = _edges(rings)
    turning = np.sign(sum_by(ring, (start[0] + end[0]) * (end[1] - start[1]), rings.size))
    is_hole = np.diff(polygon, prepend=-1) == 0
    edge, row, column, x0, x1, height = _pieces(start, end)
    height *= np.where(is_hole, turning, -turning)[ring[edge]]

    # One key per polygon, row and column, so that sorting lines the cells up along each row.
    top, left = row.min(), column.min()
    rows, columns = row.max() - top + 1, column.max() - left + 2
    keys, cell = np.unique(
        (polygon[ring[edge]] * rows + row - top) * columns + column - left, return_inverse=True
    )
    entering = sum_by(cell, height, keys.size)
    beyond = entering.cumsum()
    share = beyond - sum_by(cell, height * ((x0 + x1) / 2 - column), keys.size)
    gaps = np.where(beyond[:-1] > 0.5, np.diff(keys) - 1, 0)
    run, step = repeat_with_offsets(gaps)
    keys = np.concatenate([keys[share > _SLIVER], keys[run] + step + 1])
    share = np.concatenate([share[share > _SLIVER], np.ones(run.size)])
    return Coverage(
        keys // (rows * columns), keys // columns % rows + top, keys % columns + left, share
    )
