"""A layer of a GeoPackage or a Shapefile."""

import re
import sqlite3
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
from pyogrio import raw

from riskweb.exchange.files.input_file import MAX_ROWS, OWN_LAYERS, choose_sheet
from riskweb.exchange.issues import file_error
from simulations.validation.faults import escape_and_truncate

_LATIN_1 = "ISO-8859-1"
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
# A Shapefile cuts a text that is too long at any byte.
_CUT_LETTER = re.compile(rb"[\xc2-\xef][\x80-\xbf]?")


def read(path: Path, sheet: str | None, encoding: str | None) -> dict[str, Any]:
    """The layer's fields and columns, with all its geometries as one run of well-known binary."""
    if path.suffix == ".gpkg" and _holds_only_rasters(path):
        raise file_error("raster_geopackage")
    layer = _read_chosen(path, sheet, _shapefile_encoding(path, encoding))
    shapes = layer.pop("wkb").tolist()
    return layer | {
        "wkb": np.frombuffer(b"".join(filter(None, shapes)), np.uint8),
        "wkb_sizes": np.array([len(shape or b"") for shape in shapes], dtype=np.int64),
    }


def _holds_only_rasters(path: Path) -> bool:
    with closing(sqlite3.connect(path)) as database:
        kinds = {kind for (kind,) in database.execute("SELECT data_type FROM gpkg_contents")}
    return "features" not in kinds and bool(kinds & {"tiles", "2d-gridded-coverage"})


def _shapefile_encoding(path: Path, named: str | None) -> str | None:
    """The encoding to decode a Shapefile's texts with, or None to leave that to GDAL.

    Without a .cpg file, GDAL mistakes UTF-8 for Latin-1.
    """
    if path.suffix != ".shp":
        return None
    if named:
        try:
            b" ".decode(named)
        except (LookupError, ValueError):
            raise file_error(
                "unknown_encoding", "encoding", name=escape_and_truncate(named)
            ) from None
        return named
    if path.with_suffix(".cpg").exists():
        return None
    table = path.with_suffix(".dbf").read_bytes()
    records = int.from_bytes(table[8:10], "little")
    names = b" ".join(table[at : at + 11] for at in range(32, records - 32, 32))
    rest, letters = _UTF8_LETTER.subn(b"", names + table[records:])
    rest, cut = _CUT_LETTER.subn(b"", rest)
    return "utf-8" if letters > cut and rest.isascii() else None


def _read_chosen(path: Path, sheet: str | None, encoding: str | None) -> dict[str, Any]:
    layers = pyogrio.list_layers(path)
    names = [str(name) for name, kind in layers if kind] or [str(name) for name, _ in layers]
    if not names:
        raise file_error("no_rows")
    all_names = layers[:, 0].tolist()
    if sheet is None and len(all_names) > 1 and set(all_names) <= set(OWN_LAYERS.values()):
        # An export is one table, which a GIS needs split by the kind of geometry.
        parts = [_read_one_layer(path, name) for name in sorted(all_names, key=names.__contains__)]
        if sum(len(part["wkb"]) for part in parts) > MAX_ROWS:
            raise file_error("too_many_rows", limit=MAX_ROWS)
        if all(part["header"] == parts[0]["header"] for part in parts):
            columns = zip(*(part["columns"] for part in parts), strict=True)
            return parts[-1] | {
                "names": [],
                "columns": [list(chain.from_iterable(column)) for column in columns],
                "wkb": np.concatenate([part["wkb"] for part in parts]),
            }
    name = str(sheet) if sheet in all_names else choose_sheet(names, sheet)
    return _read_one_layer(path, name, encoding) | {"names": names}


def _read_one_layer(path: Path, name: str, encoding: str | None = None) -> dict[str, Any]:
    # Latin-1 keeps every byte, so that a letter cut in half cannot fail the whole file.
    as_stored = _LATIN_1 if encoding else None
    info = pyogrio.read_info(path, layer=name, encoding=as_stored)
    if info["features"] > MAX_ROWS:
        raise file_error("too_many_rows", limit=MAX_ROWS)
    about, keys, geometries, columns = raw.read(
        path,
        layer=name,
        encoding=as_stored,
        force_2d=True,
        max_features=MAX_ROWS + 1,
        datetime_as_string=True,
        return_fids=True,
    )
    header = [str(field) for field in about["fields"]]
    # GDAL's own "fid" counts from 1 in every layer, so as an id it would merge unrelated objects.
    if (key := info["fid_column"]) and key != "fid" and key not in header:
        header, columns = [key, *header], [keys, *columns]
    if len(keys) > MAX_ROWS:
        raise file_error("too_many_rows", limit=MAX_ROWS)
    # Through text, so that a single-precision 0.1 stays 0.1.
    widened = [c.astype(str).astype(float) if c.dtype.name == "float32" else c for c in columns]
    cells = [column.tolist() for column in widened]
    if encoding:
        header, *cells = (_decoded(texts, encoding) for texts in (header, *cells))
    return {
        "name": name,
        "crs": about["crs"],
        "header": header,
        "columns": cells,
        "wkb": np.full(len(keys), None) if geometries is None else geometries,
    }


def _decoded(cells: list[Any], encoding: str) -> list[Any]:
    return [
        cell.encode(_LATIN_1).decode(encoding, "replace") if isinstance(cell, str) else cell
        for cell in cells
    ]
