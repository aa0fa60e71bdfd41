"""Rows as CSV, XLSX, GeoJSON or GeoPackage. Users' text never becomes a formula."""

import csv
import io
import json
import tempfile
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import xlsxwriter
from pyproj import CRS

from riskweb.exchange.exporters.formula_guard import escape_formula
from riskweb.exchange.files.input_file import OWN_LAYERS
from riskweb.exchange.issues import file_error
from riskweb.exchange.parsing.numbers import disambiguate
from riskweb.formatting import MARKS, NEUTRAL, editable
from simulations.arrays import Geometries
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import to_geojson
from simulations.validation.faults import InvalidInput, escape_and_truncate

_ID_HEADERS = ("id", "object", "objet", "objekt", "oggetto")
LONGEST_CELL = 32_767
_MAX_SHEET_ROWS = 1_048_575
_MULTI: dict[int, Any] = {
    0: shapely.multipoints,
    1: shapely.multilinestrings,
    2: shapely.multipolygons,
}


@dataclass
class ExportTable:
    """A table to download. With `geometries` (one for each row) and `crs`, it is also a layer."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    geometries: Geometries | None = None
    crs: CRS | None = None
    flags: Collection[str] = ()
    """The columns that in a layer are always true or false, so that a GIS takes them as such."""

    def attributes(self) -> Sequence[Sequence[Any]]:
        """The rows as a layer's attributes, with the `flags` columns as booleans."""
        if not self.flags:
            return self.rows
        is_flag = [name in self.flags for name in self.header]
        return [
            [bool(value) if flag else value for flag, value in zip(is_flag, row, strict=True)]
            for row in self.rows
        ]

    def flat(self) -> tuple[list[str], Iterable[Sequence[Any]]]:
        """The header and rows, plus columns for the geometry (well-known text) and its CRS."""
        if self.geometries is None or self.crs is None:
            return list(self.header), self.rows
        texts, name = (
            shapely.to_wkt(self.geometries, rounding_precision=-1),
            geo_crs.crs_name(self.crs),
        )
        rows = ((*row, text, text and name) for row, text in zip(self.rows, texts, strict=True))
        return [*self.header, "geometry", "crs"], rows


def write_csv(table: ExportTable) -> bytes:
    """The table as CSV, with the separator and decimal mark that the user's Excel expects.

    The API always gets a comma as the separator and a decimal point.
    """
    marks = MARKS.get()

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return disambiguate(editable(value, decimal=marks.decimal))
        return escape_formula(value) if value and isinstance(value, str) else value

    text, (header, rows) = io.StringIO(), table.flat()
    # A single column shows no semicolon, so its commas would be taken for the separator.
    is_lone = len(header) == 1 and marks != NEUTRAL
    writer = csv.writer(
        text,
        # Switzerland has the semicolon even with a decimal point.
        delimiter="," if marks == NEUTRAL else ";",
        quoting=csv.QUOTE_ALL if is_lone else csv.QUOTE_MINIMAL,
    )
    writer.writerows(map(cell, row) for part in ([header], rows) for row in part)
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(table: ExportTable) -> bytes:
    """The table as a workbook of one sheet. Raises `InvalidInput` if it does not fit."""
    if len(table.rows) > _MAX_SHEET_ROWS:
        raise file_error("too_many_rows", limit=_MAX_SHEET_ROWS)
    content, (header, rows) = io.BytesIO(), table.flat()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        sheet, as_text = book.add_worksheet(table.name), book.add_format({"num_format": "@"})
        for column, name in enumerate(header):
            # Ids typed into the sheet keep their leading zeros.
            sheet.set_column(
                column,
                column,
                max(14, len(name) + 2),
                as_text if name.casefold() in _ID_HEADERS else None,
            )
            sheet.write_string(0, column, name, book.add_format({"bold": True, "bottom": 1}))
        sheet.freeze_panes(1, 1)
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row):
                if isinstance(value, str):
                    # A text cell needs no guard, but importing would drop what looks like one.
                    text = escape_formula(value) if value.lstrip().startswith("'") else value
                    if len(text) > LONGEST_CELL:
                        raise _cell_too_long_error(header[column], str(row[0]))
                    if text:
                        sheet.write_string(number, column, text)
                elif value is not None:
                    sheet.write(number, column, value)
    return content.getvalue()


def _cell_too_long_error(field: str, row_id: str) -> InvalidInput:
    """The error for an overlong cell, which if cut short would not import again unchanged."""
    return file_error(
        "cell_too_long", field=field, id=escape_and_truncate(row_id), limit=LONGEST_CELL
    )


def _require_geometries(table: ExportTable) -> tuple[Geometries, CRS]:
    if table.geometries is None or table.crs is None:
        raise file_error("no_geometries")
    return table.geometries, table.crs


def write_geojson(table: ExportTable) -> bytes:
    """The table as a FeatureCollection in WGS 84."""
    geometries, crs = _require_geometries(table)
    # RFC 7946 wants outer rings counter-clockwise, and holes clockwise.
    shapes = to_geojson(shapely.orient_polygons(geo_crs.convert(geometries, crs, geo_crs.WGS84)))
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(table.header, row, strict=True)),
            "geometry": shape,
        }
        for row, shape in zip(table.attributes(), shapes, strict=True)
    ]
    return json.dumps(
        {"type": "FeatureCollection", "features": features}, ensure_ascii=False, allow_nan=False
    ).encode()


def write_gpkg(table: ExportTable) -> bytes:
    """The table as a GeoPackage, with one layer for each kind of geometry, as a GIS expects."""
    from pyogrio import raw

    geometries, crs = _require_geometries(table)
    dimensions, rows = shapely.get_dimensions(geometries), table.attributes()
    with tempfile.TemporaryDirectory(prefix="riskweb-") as folder:
        path = Path(folder) / "out.gpkg"
        for dimension in np.unique(dimensions).tolist():
            chosen = np.flatnonzero(dimensions == dimension)
            wkb, kind = None, None
            if dimension >= 0:
                parts, owner = shapely.get_parts(geometries[chosen], return_index=True)
                shapes = (
                    geometries[chosen]
                    if parts.size == chosen.size
                    else _MULTI[dimension](parts, indices=owner)
                )
                wkb, kind = shapely.to_wkb(shapes), shapes[0].geom_type
            columns = [
                _column(values)
                for values in zip(*(rows[row] for row in chosen.tolist()), strict=True)
            ]
            raw.write(
                path,
                wkb,
                columns,
                list(table.header),
                layer=OWN_LAYERS[dimension],
                driver="GPKG",
                geometry_type=kind,
                crs=crs.to_wkt(),
                append=path.exists(),
                nan_as_null=True,
            )
        return path.read_bytes()


def _column(values: Sequence[Any]) -> np.ndarray:
    if any(isinstance(value, str) for value in values):
        return np.array(values, dtype=object)
    return np.array(
        values, dtype=bool if all(isinstance(value, bool) for value in values) else float
    )


WRITERS = {
    "csv": (write_csv, "text/csv"),
    "xlsx": (write_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "geojson": (write_geojson, "application/geo+json"),
    "gpkg": (write_gpkg, "application/geopackage+sqlite3"),
}
