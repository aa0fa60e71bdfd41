"""What rasters and layers keep beside their numbers: sidecars, units, packing and encodings."""

import io
import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
import rasterio
import shapely
from rasterio import Affine

from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.options import Options
from riskweb.exchange.overlay import raster_map
from riskweb.exchange.overlay.apply import overlay
from riskweb.exchange.overlay.simplify import simplified_maps
from tests.support.cases import project
from tests.support.files import (
    X,
    Y,
    as_geojson,
    as_layer,
    as_raster,
    box,
    codes_of,
    line,
    point,
    refusals,
    reprojected,
    with_map,
    with_objects,
    zipped,
)
from tests.support.houses import ALL, diagonal, houses, risk

DEPTHS = (0.3, 1.2, 2.5)
POINTS = {"fixed": {"type": "point"}}


def described(content, tags=None, **properties):
    """The raster, with the band's units, scales and the like."""
    with rasterio.MemoryFile(content) as source, source.open() as raster:
        profile, values = raster.profile, raster.read()
    with rasterio.MemoryFile() as memory:
        with memory.open(**profile) as raster:
            raster.write(values)
            raster.update_tags(**tags or {})
            for name, value in properties.items():
                setattr(raster, name, [value])
        return memory.read()


def with_aux_xml(content, inside):
    return zipped({"h.tif": content, "h.tif.aux.xml": f"<PAMDataset>{inside}</PAMDataset>"})


@pytest.mark.parametrize(
    ("per_metre", "said", "options"),
    [
        (1 / 0.3048, {"units": "ft"}, {}),
        (100, {"tags": {"UNITS": "centimetres"}}, {}),
        (100, {"descriptions": "Depth (cm)"}, {}),
        (100, {}, {"unit": "cm"}),
        (1000, {"units": "m"}, {"unit": "mm"}),
    ],
)
def test_a_rasters_unit_is_applied(per_metre, said, options):
    content = described(as_raster(np.multiply(diagonal(*DEPTHS), per_metre)), **said)
    merged = with_map(houses(), content, **options)
    assert [cell["magnitude"] for cell in merged.cells(100).values()] == list(DEPTHS)
    assert list(merged.notes) == ["unit_converted"]


def test_pascals_suit_an_avalanche_but_no_flood():
    content = described(as_raster(diagonal(1200, 4800, 10_000)), units="Pa")
    assert risk(with_map(houses("avalanche"), content)) == 7000
    (fault,) = refusals(with_map, houses(), content)
    assert (fault.code, fault.option) == ("other_unit", "unit")


def test_a_packed_raster_keeps_the_cells_below_its_offset():
    stored = as_raster([[-1700] * 3, [-800] * 3, [-32768, 0, 500]], dtype="int16", nodata=-32768)
    merged = with_map(houses(), described(stored, scales=0.001, offsets=2))
    assert (risk(merged), merged.notes) == (10_000, {})


def test_the_aux_xml_gives_scale_nodata_and_unit(tmp_path):
    band = '<PAMRasterBand band="1"><Scale>10</Scale><NoDataValue>77</NoDataValue>'
    band += "<UnitType>cm</UnitType></PAMRasterBand>"
    packed = with_aux_xml(as_raster(diagonal(3, 12, 77), dtype="uint8"), band)
    merged = with_map(houses(), packed)
    assert risk(merged) == 4000
    assert merged.notes["on_cells_without_data"].listed == ["C"]
    zipfile.ZipFile(io.BytesIO(packed)).extractall(tmp_path)
    assert list(InputFile.open(tmp_path / "h.tif").sidecars) == [".aux.xml"]


@pytest.mark.filterwarnings("ignore")
def test_the_aux_xml_places_a_raster_or_is_named_as_the_fault():
    unplaced = as_raster(diagonal(*DEPTHS), crs=None, transform=Affine.identity())
    placing = f"<SRS>EPSG:2056</SRS><GeoTransform>{X}, 10, 0, {Y + 30}, 0, -10</GeoTransform>"
    assert risk(with_map(houses(), with_aux_xml(unplaced, placing))) == 10_000
    assert codes_of(refusals(with_map, houses(), with_aux_xml(unplaced, "<"))) == [
        "aux_xml_damaged"
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_grid_with_a_byte_order_mark(encoding):
    head = f"ncols 3\nnrows 3\nxllcorner {X}\nyllcorner {Y}\ncellsize 10\n"
    content = f"{head}0.3 0 0\n0 1.2 0\n0 0 2.5\n".encode(encoding)
    assert risk(with_map(houses(), content, crs="LV95")) == 10_000


def test_longitudes_from_0_to_360():
    document = houses(A=shapely.Point(-70.005, 18.005)) | {"crs": "EPSG:4326"}
    del document["objects"][1:]
    corner = Affine(0.01, 0, 289.99, 0, -0.01, 18.01)
    merged = with_map(document, as_raster([[1.2]], crs="EPSG:4326", transform=corner))
    assert (risk(merged), merged.notes) == (3000, {})


def test_files_that_cannot_be_used_are_called_what_they_are(tmp_path):
    esri = {"features": [{"attributes": {"intensity": "low"}, "geometry": {"rings": []}}]}
    assert codes_of(refusals(with_map, houses(), json.dumps(esri).encode())) == ["esri_json"]
    corner = Affine(10, 0, X, 0, -10, Y + 30)
    with rasterio.open(
        tmp_path / "r.gpkg", "w", "GPKG", 3, 3, 1, "EPSG:2056", corner, "float32"
    ) as file:
        file.write(np.ones((1, 3, 3)))
    content = (tmp_path / "r.gpkg").read_bytes()
    assert codes_of(refusals(with_map, houses(), content)) == ["raster_geopackage"]
    (fault,) = refusals(with_map, houses(), zipped({"deep.tif": b"II*\0broken"}))
    assert "deep.tif" in str(fault)


def test_of_a_raster_of_144_million_cells_only_the_tiles_under_the_objects_are_read():
    with rasterio.MemoryFile() as memory:
        layout = {"tiled": True, "sparse_ok": True, "compress": "deflate"}
        corner = Affine(1, 0, X, 0, -1, Y + 12_000)
        with memory.open(
            "GTiff", 12_000, 12_000, 1, "EPSG:2056", corner, "float32", **layout
        ) as file:
            file.write(np.full((1, 30, 30), 1.2), window=((11_970, 12_000), (0, 30)))
            file.write(np.full((1, 30, 30), 2.5), window=((0, 30), (11_970, 12_000)))
        content = memory.read()
    assert risk(with_map(houses(C=point(11_990, 11_990)), content)) == 3000 + 3000 + 6000


def test_too_many_cells_under_the_objects_are_refused():
    with rasterio.MemoryFile() as memory:
        corner = Affine(0.002, 0, X, 0, -0.002, Y + 30)
        memory.open(
            "GTiff", 15_000, 15_000, 1, "EPSG:2056", corner, "uint8", sparse_ok=True
        ).close()
        content = memory.read()
    assert codes_of(refusals(with_map, houses(), content)) == ["too_many_cells_under_objects"]


def test_tiles_give_what_the_whole_raster_gives(monkeypatch):
    document = houses(A=point(255.9, 344), B=box(500, 80, 520, 95), C=point(699, 1))
    for kind, shape in (("line", line((-9, 3), (690, 590))), ("area", box(240, 300, 280, 360))):
        geometry = json.loads(shapely.to_geojson(shape))
        document["objects"].append(
            {"id": kind, "type": kind, "unit_value": 1, "geometry": geometry}
        )
    rows, columns = np.indices((900, 1000))
    content = as_raster((rows // 50 + columns // 70) % 4 * 0.8, cell=1)
    whole = with_map(document, content).cells(100)
    monkeypatch.setattr(raster_map, "_READ_WHOLE_UP_TO", 0)
    state = MergeState(document)
    overlaid = overlay(state, InputFile("r", content), Options())
    assert len(overlaid.source.tiles.places) < 16
    assert state.cells[None, "h", 100] == whole
    ((_scope, drawn),) = simplified_maps(overlaid)
    in_degrees = reprojected(np.array([point(255.9, 344)]), 2056, 4326)[0]
    assert shapely.geometry.shape(drawn["zones"][whole["A"]["intensity"]]).contains(in_degrees)


def test_the_saved_edits_of_an_open_geopackage(tmp_path):
    path = tmp_path / "zones.gpkg"
    path.write_bytes(as_layer([ALL], intensity=["low"]))
    with closing(sqlite3.connect(path, isolation_level=None)) as gis:
        gis.execute("PRAGMA journal_mode = WAL")
        for (trigger,) in gis.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            gis.execute(f'DROP TRIGGER "{trigger}"')
        gis.execute("UPDATE layer SET intensity = 'high'")
        files = {own.name: own.read_bytes() for own in tmp_path.iterdir()}
        assert list(InputFile.open(path).sidecars) == ["-wal"]
    assert risk(with_map(houses(), zipped(files))) == 18_000
    assert "geopackage_open" in with_map(houses(), files["zones.gpkg"]).notes


@pytest.mark.parametrize(
    ("name", "encoding", "options"),
    [("Mühle", "utf-8", {}), ("Mühle", "latin-1", {}), ("Młyn", "cp1250", {"encoding": "cp1250"})],
)
def test_a_shapefile_without_its_cpg(name, encoding, options):
    archive = zipfile.ZipFile(
        io.BytesIO(as_layer([point(0, 0)], suffix="shp", id=["x" * 9], value=[1]))
    )
    parts = {own: archive.read(own) for own in archive.namelist() if not own.endswith("cpg")}
    table = parts["folder/layer.dbf"]
    parts["folder/layer.dbf"] = table.replace(b"x" * 9, name.encode(encoding).ljust(9))
    assert list(with_objects(project(), zipped(parts), **POINTS, **options).objects) == [name]


def test_the_same_footprints_as_a_shapefile_have_not_moved():
    columns = {"id": ["a", "b"], "value": [1, 1]}
    shapes = [box(0, 0, 9, 9), box(10, 10, 29, 29) - box(15, 15, 20, 20)]
    placed = with_objects(houses() | {"objects": []}, as_geojson(shapes, **columns), **POINTS)
    read = with_map(placed, as_geojson([ALL], intensity=["low"]))
    assert not with_objects(read, as_layer(shapes, suffix="shp", **columns)).state.objects_before
    shapes[1] = box(10, 10, 29, 29)
    moved = with_objects(read, as_layer(shapes, suffix="shp", **columns))
    assert moved.notes["objects_moved"].listed == ["b"]


def test_a_datum_shift_without_its_grid_states_its_accuracy():
    """PROJ rates the shift from LV03 to LV95 at 1.6 m."""
    old = as_geojson(reprojected(np.array([ALL]), 2056, 21781), "EPSG:21781", intensity=["low"])
    assert with_map(houses(), old).notes["datum_shift_inexact"].params["metres"] == "1.6"
    added = with_objects(houses(), b"id,value,x,y\nD,1,600000,200000", crs="LV03", **POINTS)
    assert added.notes["datum_shift_inexact"].params["metres"] == "1.6"
    degrees = as_geojson(reprojected(np.array([ALL]), 2056, 4326), None, intensity=["low"])
    assert with_map(houses(), degrees).notes == {}


@pytest.mark.parametrize("name", ["Fliesstiefe_cm_HQ100", "Q100_tiefe_mm", "Fliessgeschwindigkeit"])
def test_a_raster_whose_name_casts_doubt_on_its_unit_is_asked_about(name):
    content = zipped({f"{name}.tif": as_raster(diagonal(4.5, 12, 18))})
    assert codes_of(refusals(with_map, houses(), content)) == ["raster_named_otherwise"]
    assert risk(with_map(houses(), content, unit="cm")) == 3000


@pytest.mark.parametrize(
    ("name", "notes"),
    [
        ("Wassertiefe_HQ100_50_cm_vor_Massnahmen", []),
        ("Tiefe_HQ30", ["named_other_period"]),
        ("Tiefe_nach_Massnahme", ["named_other_situation"]),
        ("IK_Steinschlag_100", ["named_other_process"]),
    ],
)
def test_a_name_that_contradicts_the_choices_is_pointed_out(name, notes):
    content = zipped({f"{name}.tif": as_raster(diagonal(*DEPTHS))})
    assert list(with_map(houses(), content, return_period=100).notes) == notes
