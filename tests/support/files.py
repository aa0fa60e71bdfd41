"""Synthetic tables, layers and rasters, written by other libraries than those that read them."""

import csv
import io
import json
import tempfile
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import pytest
import rasterio
import shapely
import xlwt
from pyogrio import raw
from pyproj import Transformer

from riskweb.catalogue.entries import ObjectTypeEntry
from riskweb.catalogue.shipped import SHIPPED
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.intensities import merge_intensities
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.importers.objects import merge_objects
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.apply import open_map, overlay
from riskweb.exchange.tables import vocabulary
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import read_table
from simulations.site import InvalidInput, load_project
from tests.support.cases import CHARDONNE, ROOT, read
from tests.support.faults import assert_readable

SHARED = ROOT.parent / "shared" / "data"
CHARDONNE_TABLE = ROOT / "examples" / "chardonne-objects.csv"
X, Y = 2_600_000, 1_200_000
"""Local coordinates in the tests count from this point of LV95."""


def empty_chardonne():
    return read(CHARDONNE) | {"objects": [], "intensities": [], "variants": []}


def as_csv(rows, delimiter=",", encoding="utf-8", before=""):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return (before + text.getvalue()).encode(encoding)


def as_xlsx(rows, **other_sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, its_rows in {**other_sheets, "Data": rows}.items():
        sheet = book.create_sheet(name)
        for row in its_rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(content)
    return content.getvalue()


def as_xls(rows):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    book.save(content)
    return content.getvalue()


def as_ods(rows):
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    table = f'<table:table table:name="Data">{body}</table:table>'
    sheets = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    document = f"<office:document-content {spaces}>{sheets}</office:document-content>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": document,
        }
    )


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def placed(geometry):
    return shapely.transform(geometry, lambda xy: xy + np.array([X, Y]))


def box(left, bottom, right, top):
    return placed(shapely.box(left, bottom, right, top))


def line(*points):
    return placed(shapely.LineString(points))


def point(x, y):
    return placed(shapely.Point(x, y))


def reprojected(geometries, source, target):
    convert = Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.transform(geometries, lambda xy: np.column_stack(convert(*xy.T.tolist())))


def as_geojson(geometries, crs="EPSG:2056", **columns):
    features = [
        {
            "type": "Feature",
            "properties": {name: values[n] for name, values in columns.items()},
            "geometry": geometry and json.loads(shapely.to_geojson(geometry)),
        }
        for n, geometry in enumerate(geometries)
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **named, "features": features}).encode()


def as_layer(geometries, crs="EPSG:2056", suffix="gpkg", key=None, **columns):
    """A GeoPackage, or a zipped Shapefile."""
    fields = [
        np.array(v, dtype=object if isinstance(v[0], str) else None) for v in columns.values()
    ]
    kind = geometries[0].geom_type + " Z" * geometries[0].has_z if suffix == "shp" else "Unknown"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"layer.{suffix}"
        raw.write(
            path,
            shapely.to_wkb(geometries),
            fields,
            list(columns),
            geometry_type=kind,
            layer_options={"FID": key} if key else None,
            crs=crs or "EPSG:2056",
        )
        parts = {
            f"folder/{p.name}": p.read_bytes()
            for p in Path(folder).iterdir()
            if crs or p.suffix != ".prj"
        }
        return zipped(parts) if suffix == "shp" else path.read_bytes()


def as_raster(values, cell=10, crs="EPSG:2056", nodata=None, dtype="float32", transform=None):
    """A GeoTIFF whose lower left corner is the local origin. The first row is the northernmost."""
    bands = np.array(values, dtype=dtype, ndmin=3)
    count, height, width = bands.shape
    transform = transform or rasterio.Affine(cell, 0, X, 0, -cell, Y + cell * height)
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", width, height, count, crs, transform, dtype, nodata) as raster:
            raster.write(bands)
        return memory.read()


class Merged:
    def __init__(self, state):
        self.state, self.document = state, json.loads(json.dumps(state.document(), allow_nan=False))
        # Whatever a merge accepts must be a sound project.
        load_project(self.document, allow_gaps=True)
        self.objects = {item["id"]: item for item in self.document["objects"]}
        self.notes = {note.code: note for note in state.notes}
        if state.notes:
            assert_readable(state.notes)

    def cells(self, years=10, variant=None, hazard="h"):
        return self.state.cells.get((variant, hazard, years), {})

    def classes(self, *scope, **named):
        return {
            key: cell.get("extent") or cell["intensity"]
            for key, cell in self.cells(*scope, **named).items()
        }


def _draft(project):
    return MergeState(
        load_project(getattr(project, "document", project), allow_gaps=True).as_document()
    )


def _columns(content, options, words, draft):
    return Columns(
        read_table(InputFile("file", content), options, words), words, options, draft.currency
    )


def with_objects(project, content, **options):
    draft = _draft(project)
    catalogue = {e.id: e.for_project() for e in SHIPPED if isinstance(e, ObjectTypeEntry)}
    merge_objects(
        draft, _columns(content, Options(**options), vocabulary.OBJECTS, draft), catalogue, "file"
    )
    return Merged(draft)


def with_intensities(project, content, **options):
    draft = _draft(project)
    merge_intensities(draft, _columns(content, Options(**options), vocabulary.INTENSITIES, draft))
    return Merged(draft)


def with_map(project, content, perimeter=None, **options):
    draft, options = _draft(project), Options(**options)
    overlay(
        draft,
        open_map(InputFile("map", content), options),
        options,
        perimeter and InputFile("p", perimeter),
    )
    return Merged(draft)


def refusals(merge, *arguments, **options):
    with pytest.raises(InvalidInput) as caught:
        merge(*arguments, **options)
    assert_readable(caught.value.faults)
    return caught.value.faults


def codes_of(faults):
    return [fault.code for fault in faults]
