"""Regular grids and rasters, with coordinates in metres."""

import math
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.portfolios.data.encoding import MAX_VALUES
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict


@dataclass(frozen=True)
class GridSpec:
    """The position and size of a grid. Its cells are numbered row by row from the north-west."""

    west: float
    north: float
    cell_m: float
    columns: int
    rows: int

    @classmethod
    def around(cls, x: Floats, y: Floats, cell_m: float, limit: int = MAX_VALUES) -> Self:
        """A grid that holds these points, with its edges on multiples of the cell size."""
        west, north = math.floor(x.min() / cell_m) * cell_m, math.ceil(y.max() / cell_m) * cell_m
        columns, rows = (int(span / cell_m) + 1 for span in (x.max() - west, north - y.min()))
        if columns * rows > limit:
            size = {"width": round(columns * cell_m / 1000), "height": round(rows * cell_m / 1000)}
            raise InvalidInput([Fault("region_too_large", ("buildings",), size | {"limit": limit})])
        return cls(west, north, cell_m, columns, rows)

    @property
    def size(self) -> int:
        return self.columns * self.rows

    def cells_at(self, x: Floats, y: Floats) -> Indices:
        """The number of the cell that each point lies in, or -1 outside the grid.

        >>> GridSpec(0, 20, 10, 2, 2).cells_at(np.array([15, 5, 25]), np.array([15, 5, 5])).tolist()
        [1, 2, -1]
        """
        column = np.floor((x - self.west) / self.cell_m)
        row = np.floor((self.north - y) / self.cell_m)
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        return np.where(inside, row * self.columns + column, -1).astype(np.intp)

    def centres(self, cells: Indices | None = None) -> tuple[Floats, Floats]:
        """The x and y of the centres of these cells, or by default of all."""
        row, column = np.divmod(np.arange(self.size) if cells is None else cells, self.columns)
        return self.west + (column + 0.5) * self.cell_m, self.north - (row + 0.5) * self.cell_m

    def as_map(self, cells: Indices, values: Floats, crs: str | None) -> JsonDict:
        """The grid and its cells with a positive value, as a result stores a map."""
        listed = values > 0
        return vars(self) | {"crs": crs, "cells": cells[listed], "values": values[listed]}


@dataclass(frozen=True)
class Raster:
    """A grid with a value for each cell."""

    frame: GridSpec
    values: Floats
    """Flat, of shape (cells,), with NaN where the value is unknown."""

    @classmethod
    def from_map(cls, listed: JsonDict) -> Self:
        """The raster of a map that `GridSpec.as_map` made, with 0 in the unlisted cells."""
        frame = GridSpec(*(listed[field.name] for field in fields(GridSpec)))
        values = np.zeros(frame.size)
        values[listed["cells"]] = listed["values"]
        return cls(frame, values)

    def at(self, x: Floats, y: Floats) -> Floats:
        """The value at each point, or NaN outside the grid."""
        cells = self.frame.cells_at(x, y)
        return np.where(cells < 0, np.nan, self.values[cells])
