"""An intensity map as a raster: GeoTIFF or ESRI ASCII."""

from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from riskweb.exchange.files.crs_checks import resolve_crs
from riskweb.exchange.files.input_file import MAX_RASTER_CELLS, InputFile
from riskweb.exchange.files.isolation import read_isolated
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.issues import FileIssue, file_error, file_issue, format_names
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.batches import all_shapes, first_shapes
from riskweb.exchange.overlay.building_holes import DIRECTIONS, WIDE_HOLE_REACH_M
from riskweb.exchange.overlay.object_readings import Readings, classify
from riskweb.exchange.overlay.raster_values import (
    convert_units,
    mask_nodata,
    raster_unit,
    require_fitting_names,
    to_float64,
)
from riskweb.exchange.overlay.tiles import Tiles
from riskweb.exchange.parsing.codes import Codes
from riskweb.exchange.tables.cells import cell_text
from riskweb.exchange.units.quantities import Quantity
from simulations.arrays import Flags, Floats, Geometries, Indices
from simulations.geo import crs as geo_crs
from simulations.geo.raster_coverage import Coverage, cell_coverage
from simulations.site.schema.choices import CLASS_INDEX
from simulations.site.schema.class_limits import NOT_REACHED, ClassLimits
from simulations.validation.faults import InvalidInput

_HIGHEST_LIKELY_CODE = 7
_MAX_CODES = 256
_DEPTH_UNITS = ("m", "m or m²/s")
_DEEPEST_LIKELY_M = 20
_CELLS_SAMPLED = 100_000
# How far around a building without a footprint its hole may reach, and how much of the rim
# must be reached for it to be a hole rather than dry land beside the water.
_HOLE_REACH_M = 10
_WET_RIM_SHARE = 0.4
_MANY_OBJECTS = 20_000
_READ_WHOLE_UP_TO = 30_000_000
"""Cells. Of a larger raster, only the tiles under the objects are read."""


class RasterMap:
    """A raster of intensities, cleaned and converted to the unit of the hazard's class limits.

    `values` has magnitudes if there are `limits`, otherwise indices into `CLASSES`, and NaN for no
    data. `shape` is the raster's (rows, columns); with `tiles`, `values` holds only those.
    `gaps_are` says what no data means: "unreached", "unknown", or None if that is open. Creating it
    raises `InvalidInput` with any question about the file.
    """

    def __init__(
        self,
        file: InputFile,
        options: Options,
        limits: ClassLimits | None,
        state: MergeState,
        objects_crs: CRS,
    ) -> None:
        kind, notes = file.kind(), state.notes
        # So many objects would leave few tiles out, and finding those takes time.
        whole_up_to = MAX_RASTER_CELLS if len(state.objects) > _MANY_OBJECTS else _READ_WHOLE_UP_TO
        band = read_isolated(file, kind, band=options.band, whole_up_to=whole_up_to)
        self._georeference(band, options, state, objects_crs)
        self.tiles: Tiles | None = None
        if band["values"] is None:
            objects = (geo_crs.convert(part, objects_crs, self.crs) for part in all_shapes(state))
            margin = (options.buffer_m + WIDE_HOLE_REACH_M) / self._cell_m + 2
            self.tiles = Tiles(map(self._to_cells, objects), 1.5 * margin, self.shape)
            band = read_isolated(file, kind, band=options.band, tiles=self.tiles.places.tolist())
        raw = band.pop("values")
        if raw.dtype.kind not in "iuf":
            raise file_error("raster_complex")

        is_integer_type = raw.dtype.kind != "f" and band["scale"] == 1
        self.values = mask_nodata(raw, band, options, notes)
        quantity = Quantity((limits and limits.unit) or "")
        is_coded = options.values == "codes" or (options.values is None and bool(options.codes))
        unit = "" if is_coded else raster_unit(band, options, quantity)
        is_coded |= not (options.values or unit) and self._looks_like_codes(
            is_integer_type, limits, notes
        )
        if is_coded:
            self._decode(options)
        elif limits is None:
            raise file_error("class_limits_needed")
        else:
            require_fitting_names(() if unit else (file.name, band["description"] or ""), quantity)
            self.values = convert_units(self.values, unit, quantity, notes)
        self.limits = None if is_coded else limits
        self.highest = float(np.nanmax(self.values, initial=0))
        if self.limits and self.limits.unit in _DEPTH_UNITS and self.highest > _DEEPEST_LIKELY_M:
            notes.append(file_issue("depths_implausible", "unit", highest=f"{self.highest:.4g}"))
        reached = self.values > (self.limits.floor if self.limits else NOT_REACHED)
        marks_dry_cells = bool((~reached & ~np.isnan(self.values)).any())
        # Where dry cells have a value of their own, or no data is 0, the file has answered.
        self.gaps_are = options.nodata_means or (
            "unreached" if band["nodata"] == 0 else "unknown" if marks_dry_cells else None
        )

    def _georeference(
        self, band: dict[str, Any], options: Options, state: MergeState, crs: CRS
    ) -> None:
        a, b, c, d, e, f = band["transform"]
        self.matrix, self.origin = np.array([[a, b], [d, e]]), np.array([c, f])
        if options.swap_axes:
            self.matrix, self.origin = self.matrix[::-1], self.origin[::-1]
        self.shape: tuple[int, int] = tuple(band["shape"])
        outline = np.array([shapely.box(0, 0, *self.shape[::-1])])
        centre = geo_crs.centres(self.from_cells(outline))
        west, _south, east, _north = self.from_cells(outline)[0].bounds
        named = geo_crs.read_crs(options.crs or band["crs"])
        # Some models count longitudes from 0 to 360.
        is_0_to_360 = bool(named and named.is_geographic and 180 < east <= 361)
        turned = centre - (360 * (is_0_to_360 and centre[0, 0] > 180), 0)
        self.crs = resolve_crs(turned, band["crs"], options, state.notes, crs)
        if is_0_to_360:
            objects = geo_crs.convert_xy(geo_crs.median_centre(first_shapes(state)), crs, self.crs)
            self.origin = self.origin - (360 * (objects[0, 0] < min(west, 0)), 0)
        self.perimeter = self.from_cells(outline)[0]
        self.metric = geo_crs.LocalMetric(self.crs, turned)
        self._cell_m = np.sqrt(abs(np.linalg.det(self.matrix)) * self.metric.metres_per_unit.prod())

    def from_cells(self, geometries: Geometries) -> Geometries:
        """The geometries converted from (column, row) coordinates to the map's CRS."""
        return shapely.transform(geometries, lambda xy: xy @ self.matrix.T + self.origin)

    def _to_cells(self, geometries: Geometries) -> Geometries:
        inverse = np.linalg.inv(self.matrix)
        return shapely.transform(geometries, lambda xy: ((xy - self.origin) @ inverse.T).round(8))

    def _values_at(self, row: Indices, column: Indices) -> Floats:
        cells = row.clip(0, self.shape[0] - 1), column.clip(0, self.shape[1] - 1)
        values = self.values[self.tiles.stacked(*cells) if self.tiles else cells]
        return to_float64(values) if values.dtype == np.float32 else values

    def read(self, geometries: Geometries, is_point: Flags) -> tuple[Readings, Flags, Flags]:
        """The readings, and whether each object touches cells with data, and cells without.

        `geometries` are in the map's CRS. All arrays have shape (objects,).
        """
        readings = Readings(is_point, self.limits)
        has_data, has_gap = (np.zeros(is_point.size, dtype=bool) for _ in range(2))
        for cover in cell_coverage(self._to_cells(geometries)):
            values = self._values_at(cover.row, cover.column)
            amounts = cover.share if is_point[cover.owner].all() else self._extents(cover)
            readings.add(cover.owner, values, amounts)
            has_data[cover.owner[~np.isnan(values)]] = has_gap[cover.owner[np.isnan(values)]] = True
        return readings, has_data, has_gap

    def _extents(self, cover: Coverage) -> Floats:
        """The length in m, or the area in m², that lies in each covered cell.

        The scale is taken for each block of 32 × 32 cells, since in degrees it changes across a
        raster.
        """
        tiles, tile = np.unique(
            (cover.row >> 5) * 2**32 + (cover.column.clip(0) >> 5), return_inverse=True
        )
        middles = np.column_stack([tiles % 2**32, tiles // 2**32]) * 32.0 + 16
        middles = np.minimum(middles, self.shape[::-1])
        here, right, down = (
            self.metric.xy((middles + step) @ self.matrix.T + self.origin)
            for step in ([0, 0], [1, 0], [0, 1])
        )
        along_x, along_y = (right - here)[tile], (down - here)[tile]
        if cover.vector is None:
            return cover.share * np.abs(
                along_x[:, 0] * along_y[:, 1] - along_x[:, 1] * along_y[:, 0]
            )
        return np.hypot(*(cover.vector[:, :1] * along_x + cover.vector[:, 1:] * along_y).T)

    def are_in_holes(self, buildings: Geometries) -> Flags:
        """For buildings on no data: whether reached cells lie around them."""
        bounds = shapely.bounds(self._to_cells(buildings))
        margin = np.where(
            shapely.get_dimensions(buildings) == 0, max(1, _HOLE_REACH_M / self._cell_m), 0.5
        )[:, np.newaxis]
        corners = (
            np.hstack([np.floor(bounds[:, :2] - margin), np.floor(bounds[:, 2:] + margin)]) + 0.5
        )
        height, width = self.shape
        wet, rim = np.zeros(buildings.size), np.zeros(buildings.size)
        for cover in cell_coverage(shapely.boundary(shapely.box(*corners.T))):
            np.add.at(rim, cover.owner, 1)
            within = (
                (cover.row >= 0)
                & (cover.row < height)
                & (cover.column >= 0)
                & (cover.column < width)
            )
            is_wet = within & (
                classify(self._values_at(cover.row, cover.column), self.limits) != NOT_REACHED
            )
            np.add.at(wet, cover.owner, is_wet)
        return wet > _WET_RIM_SHARE * rim

    def are_enclosed(self, buildings: Geometries) -> Flags:
        """For buildings on no data: whether the first data is reached in nearly all directions."""
        bounds = shapely.bounds(self._to_cells(buildings))[:, np.newaxis]
        middle, half = (
            (bounds[..., :2] + bounds[..., 2:]) / 2,
            (bounds[..., 2:] - bounds[..., :2]) / 2,
        )
        first = np.full((buildings.size, len(DIRECTIONS)), np.nan)
        size = np.array(self.shape[::-1])
        for metres in range(1, WIDE_HOLE_REACH_M + 1):
            cells = np.floor(middle + DIRECTIONS * (half + metres / self._cell_m)).astype(int)
            unseen = np.isnan(first) & ((cells >= 0) & (cells < size)).all(axis=-1)
            first[unseen] = self._values_at(cells[unseen][:, 1], cells[unseen][:, 0])
        wet = classify(first.ravel(), self.limits).reshape(first.shape) != NOT_REACHED
        return wet.sum(axis=1) >= len(DIRECTIONS) - 1

    def _few_whole_values(self) -> Floats:
        """All distinct values, if they are as few and as round as class codes are."""
        flat = self.values.ravel()
        for some in (flat[:: max(1, flat.size // _CELLS_SAMPLED)], flat):
            distinct = np.unique(some[some > 0])
            if distinct.size > _HIGHEST_LIKELY_CODE or (distinct % 1).any():
                return distinct[:0]
        return distinct

    def _looks_like_codes(
        self, is_integer_type: bool, limits: ClassLimits | None, notes: list[FileIssue]
    ) -> bool:
        if not (few := self._few_whole_values()).size:
            return False
        # GIS tools write codes as floats too. Read as kJ, each of them would be "low".
        if few[-1] <= _HIGHEST_LIKELY_CODE and (
            is_integer_type or limits is None or few[-1] < limits.medium
        ):
            return True
        names = format_names([f"{value:g}" for value in few])
        notes.append(file_issue("values_may_be_codes", "values", names=names))
        return False

    def _decode(self, options: Options) -> None:
        """Turns codes into classes, or asks what they mean."""
        distinct, counts = np.unique(self.values[~np.isnan(self.values)], return_counts=True)
        texts, codes = (
            [cell_text(float(str(code))) for code in distinct[: _MAX_CODES + 1]],
            Codes(options),
        )
        if distinct.size > _MAX_CODES:
            raise file_error("numbers_need_meaning", "values", names=format_names(texts, 8))
        for text, count in zip(texts, counts.tolist(), strict=True):
            codes.note_class(text, None, "", count)
        if questions := codes.questions():
            raise InvalidInput(questions)
        meanings = {"none": NOT_REACHED, **CLASS_INDEX}
        classes = [meanings.get(codes.intensity_class(text) or "", np.nan) for text in texts]
        self.values = np.array([*classes, np.nan], dtype=np.float32)[
            np.searchsorted(distinct, self.values)
        ]
