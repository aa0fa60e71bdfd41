"""Square cells on the ground."""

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
    """Its cells are numbered row by row from the north-west."""

    west: float
    north: float
    cell_m: float
    columns: int
    rows: int

    @classmethod
    def around(cls, x: Floats, y: Floats, cell_m: float, most: int = MAX_VALUES) -> Self:
        """With its edges on multiples of the cell."""
        west, north = math.floor(x.min() / cell_m) * cell_m, math.ceil(y.max() / cell_m) * cell_m
        columns, rows = (int(span / cell_m) + 1 for span in (x.max() - west, north - y.min()))
        if columns * rows > most:
            size = {"width": round(columns * cell_m / 1000), "height": round(rows * cell_m / 1000)}
            raise InvalidInput([Fault("region_too_large", ("buildings",), size | {"limit": most})])
        return cls(west, north, cell_m, columns, rows)

    @property
    def size(self) -> int:
        return self.columns * self.rows

    def cells_at(self, x: Floats, y: Floats) -> Indices:
        """-1 outside.

        >>> GridSpec(0, 20, 10, 2, 2).cells_at(np.array([15, 5, 25]), np.array([15, 5, 5])).tolist()
        [1, 2, -1]
        """
        column, row = (
            np.floor((x - self.west) / self.cell_m),
            np.floor((self.north - y) / self.cell_m),
        )
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        return np.where(inside, row * self.columns + column, -1).astype(np.intp)

    def centres(self, cells: Indices | None = None) -> tuple[Floats, Floats]:
        row, column = np.divmod(np.arange(self.size) if cells is None else cells, self.columns)
        return self.west + (column + 0.5) * self.cell_m, self.north - (row + 0.5) * self.cell_m

    def as_map(self, cells: Indices, values: Floats, crs: str | None) -> JsonDict:
        """For a result. Cells that are not listed hold nothing."""
        shown = values > 0
        return vars(self) | {"crs": crs, "cells": cells[shown], "values": values[shown]}


@dataclass(frozen=True)
class Raster:
    frame: GridSpec
    values: Floats
    """By cell; NaN is unknown."""

    @classmethod
    def of_map(cls, listed: JsonDict) -> Self:
        """From a result's map."""
        frame = GridSpec(*(listed[own.name] for own in fields(GridSpec)))
        values = np.zeros(frame.size)
        values[listed["cells"]] = listed["values"]
        return cls(frame, values)

    def at(self, x: Floats, y: Floats) -> Floats:
        cells = self.frame.cells_at(x, y)
        return np.where(cells < 0, np.nan, self.values[cells])
