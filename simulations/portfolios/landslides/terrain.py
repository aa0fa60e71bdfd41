"""What each square kilometre holds: rain, lithologies, and ground near buildings."""

import math
from collections.abc import Sequence

import numpy as np

from simulations.arrays import Flags, Floats, ratio_or_zero, sum_by
from simulations.parallel.threads import threaded_map
from simulations.portfolios.data.grids import GridSpec, Raster
from simulations.portfolios.data.layers import BuildingArrays, Regions, Shapes
from simulations.portfolios.landslides.scanlines import (
    Edges,
    Scan,
    intersection,
    polygon_edges,
    union,
)
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import KeyPath

CELL_M = 1000
MAX_CELLS = 500_000
_MIN_LINES, _LINES_A_REACH = 100, 10
_SLIVER = 1e-6


def kilometre_grid(rain: Raster, place: KeyPath) -> GridSpec:
    """A grid of square kilometres that covers the map, from its north-west corner."""
    grid = rain.frame
    columns, rows = (math.ceil(n * grid.cell_m / CELL_M - 1e-6) for n in (grid.columns, grid.rows))
    if columns * rows > MAX_CELLS:
        size = {"width": columns, "height": rows, "limit": MAX_CELLS}
        raise InvalidInput([Fault("region_too_large", place, size)])
    return GridSpec(grid.west, grid.north, CELL_M, max(columns, 1), max(rows, 1))


def rain_on(frame: GridSpec, rain: Raster) -> Floats:
    """Each cell's rain in mm: the mean of a finer map's cells, or else the value at its centre."""
    at_centres = rain.at(*frame.centres())
    if rain.frame.cell_m >= frame.cell_m:
        return at_centres
    known = np.flatnonzero(~np.isnan(rain.values))
    cells = frame.cells_at(*rain.frame.centres(known)) + 1
    sums, counts = (
        sum_by(cells, weights, frame.size + 1)[1:]
        for weights in (rain.values[known], np.ones(known.size))
    )
    # Rounded, so that the mean of equal values stays on their side of a class limit.
    return np.where(counts > 0, ratio_or_zero(sums, counts).round(9), at_centres)


def lithology_shares(frame: GridSpec, lithology: Regions) -> Floats:
    """The share of each cell that each lithology covers, shape (cells, lithologies).

    Where polygons of two lithologies overlap, a cell's shares may sum to more than 1.
    """
    scan, (polygons, rows) = Scan(frame, _MIN_LINES), lithology.shapes
    names, codes = lithology.names
    layers = [
        Edges(scan, polygon_edges(polygons[codes[rows] == code])) for code in range(len(names))
    ]
    by_row = threaded_map(
        lambda row: np.array([scan.shares(union(layer.inside(row))) for layer in layers]).T,
        range(frame.rows),
    )
    shares = np.vstack(list(by_row))
    return np.where(shares > _SLIVER, shares, 0)


def hit_probabilities(
    frame: GridSpec,
    stock: BuildingArrays,
    subsets: Sequence[Flags],
    susceptible: Shapes | None,
    reach: float,
) -> Floats:
    """The probability that a landslide hits a building, shape (subsets of the buildings, cells).

    It is the share of the cell within `reach` metres of a building (Nicolet 2017, chapter 8). Where
    the cell has susceptible ground, it is the share of that ground.
    """
    scan = Scan(frame, max(_MIN_LINES, math.ceil(_LINES_A_REACH * frame.cell_m / reach)))
    zone = susceptible and Edges(scan, polygon_edges(susceptible.polygons))

    def probabilities(members: Flags) -> Floats:
        is_point, outlines = members.copy(), np.zeros((4, 0))
        if stock.footprints:
            outlines = polygon_edges(stock.footprints.polygons[members[stock.footprints.rows]])
            is_point[stock.footprints.rows] = False
        points = np.array([stock.x[is_point], stock.y[is_point]] * 2)
        walls, floors = Edges(scan, np.hstack([points, outlines]), reach), Edges(scan, outlines)

        def row_probabilities(row: int) -> Floats:
            near = union(walls.near(row), floors.inside(row))
            if not zone:
                return scan.shares(near)
            prone = union(zone.inside(row))
            whole = scan.shares(prone)
            within = ratio_or_zero(scan.shares(intersection(near, prone)), whole)
            return np.where(whole > _SLIVER, within, scan.shares(near))

        return np.concatenate(list(threaded_map(row_probabilities, range(frame.rows)))).clip(0, 1)

    return np.array([probabilities(members) for members in subsets])
