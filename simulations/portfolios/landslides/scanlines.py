"""Areas by cell, measured along closely spaced lines from west to east.

On a line, a shape is a few intervals, and uniting or intersecting intervals takes only a sort. The
lines of one row of cells are laid end to end on a single axis. Lengths are in metres.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely

from simulations.arrays import Floats, Geometries, Indices, repeat_with_offsets
from simulations.portfolios.data.grids import GridSpec


class Intervals(NamedTuple):
    """Intervals on the axis of one row of cells."""

    starts: Floats
    ends: Floats


def union(*parts: Intervals) -> Intervals:
    """The union, as sorted intervals that do not overlap.

    Starts and ends need not be paired, so the holes of a polygon need no special case.

    >>> [ends.tolist() for ends in union(Intervals(np.array([5., 0, 1]), np.array([6., 2, 3])))]
    [[0.0, 5.0], [3.0, 6.0]]
    """
    starts, ends = _sorted(parts)
    is_break = np.ones(starts.size + 1, dtype=bool)
    np.greater(starts[1:], ends[:-1], out=is_break[1:-1])
    return Intervals(starts[is_break[:-1]], ends[is_break[1:]])


def intersection(first: Intervals, second: Intervals) -> Intervals:
    """The intersection of two results of `union`."""
    starts, ends = _sorted((first, second))
    overlaps = starts[1:] < ends[:-1]
    return Intervals(starts[1:][overlaps], ends[:-1][overlaps])


def _sorted(parts: tuple[Intervals, ...]) -> Intervals:
    return Intervals(*(np.sort(np.concatenate(ends)) for ends in zip(*parts, strict=True)))


def polygon_edges(polygons: Geometries) -> Floats:
    """The polygons' edges as rows x0, y0, x1, y1, shape (4, edges), with the inside on the left."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    joined = np.flatnonzero(ring[1:] == ring[:-1])
    return np.vstack([xy[joined].T, xy[joined + 1].T])


class Scan:
    """The scan lines over a grid, with `lines` of them in each row of cells."""

    def __init__(self, frame: GridSpec, lines_a_cell: int) -> None:
        self.frame, self.lines = frame, lines_a_cell
        self.spacing, self._width = frame.cell_m / lines_a_cell, frame.columns * frame.cell_m
        across: Any = np.arange(frame.columns + 1) * frame.cell_m
        self._borders = self.on_axis(np.arange(lines_a_cell)[:, np.newaxis], across)

    def on_axis(self, line: Indices, east: Floats) -> Floats:
        """The position on the row's axis of a point on a line, `east` of the grid's west edge."""
        return line * (self._width + 1) + east.clip(0, self._width)

    def shares(self, intervals: Intervals) -> Floats:
        """The covered share of each cell in a row, shape (columns,), from a result of `union`."""
        if not intervals.starts.size:
            return np.zeros(self.frame.columns)
        upto = np.cumsum(intervals.ends - intervals.starts)
        covered = np.column_stack([np.append(0, upto[:-1]), upto]).ravel()
        at_borders = np.interp(self._borders, np.column_stack(intervals).ravel(), covered)
        return np.maximum(np.diff(at_borders).mean(axis=0), 0) / self.frame.cell_m


class Edges:
    """Edges of shape (4, edges), indexed by the rows of cells that they come within `reach` of."""

    def __init__(self, scan: Scan, edges: Floats, reach: float = 0.0) -> None:
        frame, self._scan, self._reach = scan.frame, scan, reach
        east, south = edges[::2] - frame.west, frame.north - edges[1::2]
        self._edges = east[0], south[0], east[1] - east[0], south[1] - south[0]
        spans = np.array([south.min(axis=0) - reach, south.max(axis=0) + reach])
        lines = np.ceil(spans / scan.spacing - 0.5).clip(0, frame.rows * scan.lines)
        self._first, self._stop = lines.astype(np.intp)
        top, bottom = self._first // scan.lines, (self._stop - 1) // scan.lines
        edge, step = repeat_with_offsets(np.where(self._stop > self._first, bottom - top + 1, 0))
        order = np.argsort(rows := top[edge] + step, kind="stable")
        self._by_row = np.split(edge[order], np.searchsorted(rows[order], np.arange(1, frame.rows)))

    def _crossed(self, row: int) -> tuple[Indices, Indices, Floats]:
        """For each edge and line: the edge, the line within the row, and how far south it lies."""
        edges, top = self._by_row[row], row * self._scan.lines
        first = np.maximum(self._first[edges], top)
        index, step = repeat_with_offsets(
            np.minimum(self._stop[edges], top + self._scan.lines) - first
        )
        edge, line = edges[index], first[index] + step
        return edge, line - top, (line + 0.5) * self._scan.spacing - self._edges[1][edge]

    def inside(self, row: int) -> Intervals:
        """The intervals of one row of cells that lie inside the polygons of these edges."""
        edge, line, south = self._crossed(row)
        east, _south, run, fall = (column[edge] for column in self._edges)
        crossings = self._scan.on_axis(line, east + south * run / fall)
        return Intervals(crossings[fall > 0], crossings[fall < 0])

    def near(self, row: int) -> Intervals:
        """The intervals of one row of cells that lie within `reach` of an edge.

        The circle around an edge's far end is left to the next edge. A point is an edge of no
        length.
        """
        edge, line, south = self._crossed(row)
        half = np.sqrt(np.maximum(self._reach**2 - south**2, 0))
        low, high = np.where(half > 0, -half, np.inf), np.where(half > 0, half, -np.inf)
        run, fall = self._edges[2][edge], self._edges[3][edge]
        if (long := np.flatnonzero((run != 0) | (fall != 0))).size:
            beside = _beside(run[long], fall[long], south[long], self._reach)
            low[long] = np.minimum(low[long], beside[0])
            high[long] = np.maximum(high[long], beside[1])
        met = np.flatnonzero(low < high)
        east = self._edges[0][edge[met]]
        return Intervals(*(self._scan.on_axis(line[met], east + end[met]) for end in (low, high)))


def _beside(run: Floats, fall: Floats, south: Floats, reach: float) -> tuple[Floats, Floats]:
    """Where a line passes through the rectangle along an edge, from the edge's start."""
    length = np.hypot(run, fall)
    eastward, southward = (np.where(side == 0, 1e-12, side / length) for side in (run, fall))
    along = -south * southward / eastward, (length - south * southward) / eastward
    across = (south * eastward - reach) / southward, (south * eastward + reach) / southward
    low = np.maximum(np.minimum(*along), np.minimum(*across))
    high = np.minimum(np.maximum(*along), np.maximum(*across))
    return np.where(low < high, low, np.inf), np.where(low < high, high, -np.inf)
