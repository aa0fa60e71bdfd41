"""The parts of a large raster that lie under a project's objects."""

from collections.abc import Iterable

import numpy as np
import shapely

from riskweb.exchange.files.input_file import MAX_RASTER_CELLS, TILE_SIDE
from riskweb.exchange.issues import file_error
from simulations.arrays import Geometries, Indices
from simulations.geo.raster_coverage import cell_coverage

_KEY = 2**32


class Tiles:
    """The square tiles of a raster that lie within `margin` cells of any of the geometries.

    The geometries are in (column, row) coordinates, and `shape` is the raster's (rows, columns).
    The tiles' values are kept in one array, each tile below the one before.
    """

    def __init__(
        self, geometries: Iterable[Geometries], margin: float, shape: tuple[int, int]
    ) -> None:
        last = (np.array(shape) - 1) // TILE_SIDE
        grid = shapely.box(0, 0, *(last[::-1] + 1))
        keys, reach = np.empty(0, dtype=np.intp), margin / TILE_SIDE
        for some in geometries:
            scaled = shapely.transform(some, lambda xy: xy / TILE_SIDE)
            bounds = shapely.bounds(scaled) + reach * np.array([-1, -1, 1, 1])
            around = shapely.box(*bounds.T)
            # The box of a long road would take in far more than its course.
            is_long = shapely.length(scaled) > 4
            around[is_long] = shapely.buffer(scaled[is_long], 1.5 * reach, quad_segs=2)
            for cover in cell_coverage(shapely.intersection(around, grid)):
                row, column = cover.row.clip(0, last[0]), cover.column.clip(0, last[1])
                keys = np.union1d(keys, row * _KEY + column)
                if min(keys.size * TILE_SIDE**2, shape[0] * shape[1]) > MAX_RASTER_CELLS:
                    raise file_error("too_many_cells_under_objects", limit=MAX_RASTER_CELLS)
        # With no object on the raster, one tile lets it be read as any other.
        self._keys = keys if keys.size else np.zeros(1, dtype=np.intp)
        self.places: Indices = np.column_stack(np.divmod(self._keys, _KEY))
        """(tiles, 2): each tile's row and column."""

    def stacked(self, row: Indices, column: Indices) -> tuple[Indices, Indices]:
        """Where the raster's cells lie in the array of tiles."""
        keys = row // TILE_SIDE * _KEY + column // TILE_SIDE
        tile = np.searchsorted(self._keys, keys).clip(0, self._keys.size - 1)
        return tile * TILE_SIDE + row % TILE_SIDE, column % TILE_SIDE
