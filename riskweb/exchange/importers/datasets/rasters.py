"""Maps of hail, of rain and of coded areas from a raster file; and GeoTIFFs to download."""

import math
from typing import Any, Literal

import numpy as np
import shapely
from shapely.geometry import shape

from riskweb.exchange.files.crs_checks import datum_warnings, resolve_crs
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.files.isolation import read_isolated
from riskweb.exchange.importers.datasets.target_crs import choose_target_crs
from riskweb.exchange.issues import FileIssue, file_error, file_issue
from riskweb.exchange.overlay.raster_values import (
    convert_units,
    mask_nodata,
    raster_unit,
    to_float64,
)
from riskweb.exchange.tables.cells import cell_text
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.exchange.units.quantities import Quantity
from simulations.geo import crs as geo_crs
from simulations.portfolios.data.encoding import MAX_VALUES, pack_numbers, pack_texts
from simulations.portfolios.data.grids import GridSpec, Raster
from simulations.portfolios.data.layers import Shapes
from simulations.validation.faults import InvalidInput, escape_and_truncate, format_number
from simulations.validation.paths import JsonDict

_LARGEST_LIKELY_HAIL_CM, _SLIGHT_RAIN_MM, _MAX_CODES, _MAX_PATCHES = 10, 20, 5000, 1_000_000
_CELLS_AT_ONCE = 1_000_000


def is_raster(file: InputFile) -> bool:
    return file.kind() in ("tif", "asc")


class RasterReader:
    """Reads a raster, resampled if need be to square cells, north up, in the study's CRS.

    `study_crs` is None while the study has no other data. Warnings collect in `notes`.
    """

    def __init__(self, file: InputFile, options: RecordOptions, study_crs: str | None) -> None:
        if not is_raster(file):
            raise file_error("raster_needed" if file.content.strip() else "file_empty")
        self._options, self.notes = options, list[FileIssue]()
        band = read_isolated(file, file.kind(), band=options.band, whole_up_to=MAX_VALUES)
        if band["values"] is None:
            raise file_error("too_many_cells", limit=MAX_VALUES)
        if (raw := band.pop("values")).dtype.kind not in "iuf":
            raise file_error("raster_complex")
        if raw.size > MAX_VALUES:
            raise file_error("too_many_cells", limit=MAX_VALUES)
        values = mask_nodata(raw, band, options, self.notes)
        values = np.maximum(to_float64(values) if values.dtype == np.float32 else values, 0)
        self._metadata = band
        self._zero_is_no_data = band["nodata"] == 0
        if np.isnan(values).all() and not self._zero_is_no_data:
            raise file_error("raster_without_data")
        transform = np.reshape(band["transform"], (2, 3))[:: -1 if options.swap_axes else 1]
        self._matrix, self._origin = transform[:, :2], transform[:, 2]
        centre = self._to_coordinates(np.array([values.shape[::-1]]) / 2)
        self._source = resolve_crs(
            centre, band["crs"], options, self.notes, geo_crs.read_crs(study_crs)
        )
        self._target = choose_target_crs(self._source, centre, study_crs, self.notes)
        self.notes += datum_warnings(self._source, self._target, centre)
        self._raster = self._to_north_up(values)

    def _to_coordinates(self, cells: Any) -> Any:
        return cells @ self._matrix.T + self._origin

    def _to_north_up(self, values: Any) -> Raster:
        (rows, columns), cell = values.shape, float(self._matrix[0, 0])
        if (
            self._source == self._target
            and cell > 0
            and np.allclose(self._matrix, [[cell, 0], [0, -cell]], 1e-6, 0)
        ):
            west, north = self._origin.tolist()
            return Raster(GridSpec(west, north, cell, columns, rows), values.ravel())
        outline = shapely.segmentize(shapely.box(0, 0, columns, rows), max(columns, rows) / 20)
        xy = geo_crs.convert_xy(
            self._to_coordinates(shapely.get_coordinates(outline)), self._source, self._target
        )
        if not np.isfinite(xy).all():
            raise file_error("raster_not_placed")
        cell = float(f"{math.sqrt(shapely.Polygon(xy).area / values.size):.2g}")
        frame = GridSpec.around(xy[:, 0], xy[:, 1], cell)
        resampled, inverse = np.full(frame.size, np.nan), np.linalg.inv(self._matrix)
        for first in range(0, frame.size, _CELLS_AT_ONCE):
            cells = np.arange(first, min(first + _CELLS_AT_ONCE, frame.size))
            source_xy = geo_crs.convert_xy(
                np.column_stack(frame.centres(cells)), self._target, self._source
            )
            column, row = np.floor((source_xy - self._origin) @ inverse.T).T
            inside = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
            resampled[cells[inside]] = values[row[inside].astype(int), column[inside].astype(int)]
        self.notes.append(
            file_issue(
                "raster_resampled",
                cell=format_number(cell),
                crs=escape_and_truncate(self._target.name),
            )
        )
        return Raster(frame, resampled)

    def grid(self, subject: Literal["hail", "rainfall"], highest: float) -> JsonDict:
        """The raster as a packed grid of hail sizes in cm, or of rainfall in mm.

        A value above `highest`, in the same unit, is refused.
        """
        quantity = Quantity("cm" if subject == "hail" else "mm")
        frame, unit = self._raster.frame, raster_unit(self._metadata, self._options, quantity)
        values = convert_units(self._raster.values, unit, quantity, self.notes)
        gaps, largest = np.isnan(values), float(np.nanmax(values, initial=0))
        meaning = self._options.nodata_means or ("unreached" if self._zero_is_no_data else None)
        if subject == "hail":
            questions = []
            if largest > _LARGEST_LIKELY_HAIL_CM and not unit:
                questions.append(
                    file_issue("hail_unit_needed", "unit", highest=format_number(largest))
                )
            if not meaning and gaps.any() and not (values == 0).any():
                questions.append(
                    file_issue("gaps_meaning_needed", "nodata_means", count=int(gaps.sum()))
                )
            if questions:
                raise InvalidInput(questions)
        elif largest < _SLIGHT_RAIN_MM:
            self.notes.append(file_issue("rain_is_slight", "unit", highest=format_number(largest)))
        if largest > highest:
            raise file_error("too_large", "unit", limit=highest, given=format_number(largest))
        layout = {key: getattr(frame, key) for key in ("west", "north", "cell_m", "columns")}
        values = np.nan_to_num(values) if meaning == "unreached" else values
        return layout | {"crs": geo_crs.crs_name(self._target), "values": pack_numbers(values)}

    def areas(self, *, with_zero: bool) -> JsonDict:
        """The raster as packed polygons: one for each patch of a code, named by that code."""
        from rasterio import features

        frame, values = self._raster.frame, self._raster.values
        is_area = values >= 0 if with_zero else values > 0
        codes, numbers = np.unique(np.where(is_area, values, 0), return_inverse=True)
        if codes.size > _MAX_CODES or (codes % 1).any():
            raise file_error("raster_not_of_codes", limit=_MAX_CODES)
        if not is_area.any():
            raise file_error("raster_without_data")
        size, patches, names = (frame.rows, frame.columns), [], []
        for patch, number in features.shapes(
            numbers.astype(np.int32).reshape(size),
            is_area.reshape(size),
            transform=_transform(frame),
        ):
            patches.append(shape(patch))
            names.append(cell_text(float(codes[int(number)])))
            if len(patches) > _MAX_PATCHES:
                raise file_error("too_many_rows", limit=_MAX_PATCHES)
        polygons = Shapes.among(np.array(patches)).packed()
        return {
            "crs": geo_crs.crs_name(self._target),
            "name": pack_texts(names),
            "polygons": polygons,
        }


def _transform(frame: GridSpec) -> Any:
    from rasterio import Affine

    return Affine(frame.cell_m, 0, frame.west, 0, -frame.cell_m, frame.north)


def write_geotiff(raster: Raster, crs: str | None) -> bytes:
    """The raster as a GeoTIFF of one float64 band, with NaN for no data."""
    from rasterio import MemoryFile

    frame, system = raster.frame, geo_crs.read_crs(crs)
    layout = {
        "width": frame.columns,
        "height": frame.rows,
        "count": 1,
        "transform": _transform(frame),
    }
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            dtype="float64",
            nodata=np.nan,
            compress="deflate",
            crs=system and system.to_wkt(),
            **layout,
        ) as file:
            file.write(raster.values.reshape(frame.rows, frame.columns), 1)
        return memory.read()
