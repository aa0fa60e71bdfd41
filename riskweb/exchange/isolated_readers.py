"""What runs inside the reader's process. GDAL is imported only after it has been fenced in."""

import html
import os
import pickle
import re
import sys
import warnings
import zipfile
from itertools import chain
from pathlib import Path
from typing import Any

from riskweb.exchange.files import (
    MAX_RASTER_CELLS,
    MAX_ROWS,
    MAX_SHEET_ROWS,
    OWN_LAYERS,
    MergedPart,
    SpreadsheetError,
    choose_sheet,
)
from riskweb.exchange.findings import refusal
from simulations.faults import InvalidInput, printable

MEMORY_LIMIT_BYTES = 6_000_000_000

# GDAL picks a driver by content, and many drivers follow links to other files and hosts.
_OTHER_DRIVERS = (
    "ADBC,AIVector,AmigoCloud,AVCBin,AVCE00,Carto,CSV,CSW,DERIVED,DGN,DXF,EDIGEO,EEDA,Elasticsearch,"
    "ESRIJSON,FlatGeobuf,GDALG,GeoJSON,GeoJSONSeq,GeoRSS,GML,GPSBabel,GPX,GTFS,GTI,HTTP,Idrisi,JML,"
    "JSONFG,KML,LIBKML,LVBAG,MapInfo File,MapML,MBTiles,MiraMonVector,MVT,NGW,OAPIF,ODS,OGCAPI,"
    "OGR_GMT,OGR_PDS,OGR_VRT,OpenFileGDB,OSM,PCIDSK,PDF,PDS4,PGDUMP,PLSCENES,PMTiles,S57,Selafin,"
    "SQLite,SXF,TopoJSON,VDV,VFK,VICAR,VRT,WAsP,WCS,WFS,WMS,WMTS,XLSX"
)
GDAL_ENVIRONMENT = {
    "GDAL_SKIP": _OTHER_DRIVERS,
    "OGR_SKIP": _OTHER_DRIVERS,
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": "64",
    "PROJ_NETWORK": "OFF",
}
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*? t="e"[^>]*>.*?<v>([^<]*)</v>', re.DOTALL)
_UNCALCULATED_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(path: Path) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_path(path), {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.height > MAX_SHEET_ROWS:
                raise refusal("too_many_rows", limit=MAX_ROWS)
            sheets[about.name] = sheet.to_python(skip_empty_area=False)
            _mark_merged(sheets[about.name], sheet.merged_cell_ranges or [])
    if path.suffix == ".xlsx":
        _restore_errors(path, sheets)
    return sheets


def _mark_merged(rows: list[list[Any]], ranges: list[Any]) -> None:
    for (top, left), (bottom, right) in ranges:
        if top < len(rows) and left < len(rows[top]) and rows[top][left] != "":
            for row in rows[top : bottom + 1]:
                part = row[left : right + 1]
                row[left : right + 1] = [MergedPart() if cell == "" else cell for cell in part]


def _restore_errors(path: Path, sheets: dict[str, list[list[Any]]]) -> None:
    """Calamine reports errors, and formulas that were never calculated, as empty cells."""

    def attributes(tag: str, part: str) -> list[dict[str, str]]:
        elements = re.findall(rf"<(?:\w+:)?{tag} [^>]*>", archive.read(part).decode())
        return [dict(re.findall(r'(\w+)="([^"]*)"', element)) for element in elements]

    with zipfile.ZipFile(path) as archive:
        targets = {
            a["Id"]: a["Target"] for a in attributes("Relationship", "xl/_rels/workbook.xml.rels")
        }
        for sheet in attributes("sheet", "xl/workbook.xml"):
            if (rows := sheets.get(html.unescape(sheet["name"]))) is None:
                continue
            xml = archive.read("xl/" + targets[sheet["id"]].removeprefix("/xl/"))
            cells = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
            if b"<f>" in xml:
                cells += [
                    (*cell, b"a formula that was never calculated")
                    for cell in _UNCALCULATED_CELL.findall(xml)
                ]
            for letters, number, text in cells:
                column = sum((code - 64) * 26**n for n, code in enumerate(reversed(letters))) - 1
                if int(number) <= len(rows) and column < len(rows[0]):
                    rows[int(number) - 1][column] = SpreadsheetError(text.decode())


def read_layer(path: Path, sheet: str | None) -> dict[str, Any]:
    import numpy as np
    import pyogrio

    layers = pyogrio.list_layers(path)
    names = [str(name) for name, kind in layers if kind] or [str(name) for name, _ in layers]
    if not names:
        raise refusal("no_rows")
    every = layers[:, 0].tolist()
    if sheet is None and len(every) > 1 and set(every) <= set(OWN_LAYERS.values()):
        # An export is one table, which a GIS needs split by the kind of geometry.
        parts = [_read_one_layer(path, name) for name in sorted(every, key=names.__contains__)]
        if sum(len(part["wkb"]) for part in parts) > MAX_ROWS:
            raise refusal("too_many_rows", limit=MAX_ROWS)
        if all(part["header"] == parts[0]["header"] for part in parts):
            columns = zip(*(part["columns"] for part in parts), strict=True)
            return parts[-1] | {
                "names": [],
                "columns": [list(chain.from_iterable(column)) for column in columns],
                "wkb": np.concatenate([part["wkb"] for part in parts]),
            }
    name = str(sheet) if sheet in every else choose_sheet(names, sheet)
    return _read_one_layer(path, name) | {"names": names}


def _read_one_layer(path: Path, name: str) -> dict[str, Any]:
    import numpy as np
    import pyogrio
    from pyogrio import raw

    info = pyogrio.read_info(path, layer=name)
    if info["features"] > MAX_ROWS:
        raise refusal("too_many_rows", limit=MAX_ROWS)
    about, keys, geometries, columns = raw.read(
        path,
        layer=name,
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
        raise refusal("too_many_rows", limit=MAX_ROWS)
    # Through text, so that a single-precision 0.1 stays 0.1.
    widened = [c.astype(str).astype(float) if c.dtype.name == "float32" else c for c in columns]
    return {
        "name": name,
        "crs": about["crs"],
        "header": header,
        "columns": [column.tolist() for column in widened],
        "wkb": np.full(len(keys), None) if geometries is None else geometries,
    }


def read_raster(path: Path, band: int | None) -> dict[str, Any]:
    import rasterio

    options = {"driver": "GTiff"} if path.suffix == ".tif" else {"driver": "AAIGrid"}
    # With a type given, GDAL reads only the header.
    with rasterio.open(path, **options, DATATYPE="Float64") as raster:
        if raster.width * raster.height > MAX_RASTER_CELLS:
            raise refusal("too_many_cells", limit=MAX_RASTER_CELLS)
    # Without a decimal point in the file, GDAL would read "nan" as the integer 0.
    if path.suffix == ".asc" and re.search(rb"(?i)nan|inf", path.read_bytes()):
        options["DATATYPE"] = "Float64"
    with rasterio.open(path, **options) as raster:
        if (band is None and raster.count > 1) or (band or 1) > raster.count:
            raise refusal("band_needed", "band", count=raster.count)
        if raster.transform.is_identity or raster.transform.is_degenerate:
            raise refusal("raster_not_placed")
        index = (band or 1) - 1
        has_own_mask = rasterio.enums.MaskFlags.per_dataset in raster.mask_flag_enums[index]
        return {
            "values": raster.read(index + 1),
            "masked": raster.read_masks(index + 1) == 0 if has_own_mask else None,
            "nodata": raster.nodatavals[index],
            "scale": raster.scales[index],
            "offset": raster.offsets[index],
            "transform": tuple(raster.transform)[:6],
            "crs": raster.crs.to_wkt() if raster.crs else None,
        }


def main() -> None:
    os.environ.update(GDAL_ENVIRONMENT)
    warnings.simplefilter("ignore")
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        if hard == resource.RLIM_INFINITY or hard > MEMORY_LIMIT_BYTES:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT_BYTES, hard))
    kind, arguments = pickle.load(sys.stdin.buffer)
    readers: dict[str, Any] = {
        "gpkg": read_layer,
        "shp": read_layer,
        "tif": read_raster,
        "asc": read_raster,
    }
    try:
        outcome = readers.get(kind, read_workbook)(Path(f"input.{kind}"), **arguments)
    except InvalidInput as error:
        outcome = error
    except MemoryError:
        outcome = refusal("file_too_demanding")
    except Exception as error:
        outcome = refusal("file_damaged", cause=printable(str(error.__cause__ or error)))
    with Path("answer").open("wb") as answer:
        pickle.dump(outcome, answer, protocol=5)


if __name__ == "__main__":
    main()
