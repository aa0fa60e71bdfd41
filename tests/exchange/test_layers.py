"""Objects from layers and coordinate columns."""

import json
import os
import subprocess
import sys

import pytest
import shapely

from riskweb.exchange.files.isolated_readers.__main__ import GDAL_ENVIRONMENT
from tests.support.cases import house, project, result_of, row, warning_codes
from tests.support.files import (
    X,
    Y,
    as_geojson,
    as_layer,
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

HOUSES = {"fixed": {"type": "point", "value": "1"}}
ROADS = {"fixed": {"type": "line", "unit_value": "1"}}
SWISS = project() | {"crs": "EPSG:2056"}


def shape_of(merged, key):
    return shapely.from_geojson(json.dumps(merged.objects[key]["geometry"]))


@pytest.mark.parametrize(
    "write",
    [as_geojson, as_layer, lambda *a, **k: as_layer(*a, suffix="shp", **k)],
    ids=["geojson", "gpkg", "shp"],
)
def test_multi_part_and_three_dimensional_geometries(write):
    wings = shapely.MultiPolygon([box(0, 0, 10, 10), box(20, 0, 30, 5)])
    shapes = shapely.force_3d([wings, shapely.MultiPolygon([box(50, 0, 52, 2)])], 540)
    merged = with_objects(
        project(),
        write(shapes, id=["007", "b"], name=["Château", "x"], value=[5.0, 6.0]),
        fixed={"type": "point"},
    )
    assert merged.document["crs"] == "EPSG:2056"
    assert (merged.objects["007"]["name"], merged.objects["007"]["value"]) == ("Château", 5)
    assert shape_of(merged, "007").equals(wings)
    assert not shape_of(merged, "b").has_z


def test_a_second_layer_is_brought_into_the_projects_system():
    merged = with_objects(
        SWISS, as_geojson([reprojected(point(0, 0), 2056, 21781)], "EPSG:21781", id=["a"]), **HOUSES
    )
    assert merged.objects["a"]["geometry"]["coordinates"] == pytest.approx([X, Y], abs=0.01)


def test_an_areas_size_is_in_square_metres_in_any_system():
    layer = as_geojson([reprojected(box(0, 0, 100, 50), 2056, 3857)], "EPSG:3857", id=["c"])
    merged = with_objects(
        project(),
        layer,
        fixed={"type": "area", "unit_value": "1", "occupants": "5", "presence": "1"},
    )
    assert merged.objects["c"]["size_m2"] == pytest.approx(5000, rel=1e-3)


@pytest.mark.parametrize(
    ("table", "options", "code", "hint"),
    [
        (f"id,E,N\na,{X},{Y}", {}, "crs_missing_guess", "LV95"),
        ("id,x,y\na,600000,200000", {"crs": "LV95"}, "crs_implausible_guess", "LV03"),
        (f"id,x,y\na,{X},{Y}", {"crs": "21781"}, "crs_implausible_guess", "LV95"),
        ("id,x,y\na,200000,600000", {"crs": "LV03"}, "axes_swapped", "--swap-axes"),
        ("id,lon,lat\na,46.95,7.44", {}, "axes_swapped", "--swap-axes"),
        ("id,x,y\na,1,2", {"crs": "+proj=merc +nadgrids=x"}, "crs_unknown", "EPSG"),
        (f"id,x,y\na,{X},{Y}\nb,{X},{Y}\nc,0,0", {"crs": "LV95"}, "coordinates_astray", "row 4"),
        (f"id,x,y\na,{X},", {"crs": "LV95"}, "required", '"y"'),
        ("id,wkt\na,CIRCLE(1)", {"crs": "LV95"}, "not_wkt", "row 2"),
    ],
)
def test_doubtful_coordinates_are_asked_about(table, options, code, hint):
    (fault,) = refusals(with_objects, SWISS, table.encode(), **HOUSES, **options)
    assert fault.code == code
    assert hint in str(fault)


def test_swapped_axes_are_mended_on_request():
    merged = with_objects(SWISS, b"id;x;y\na;200'000;600'000", crs="LV03", swap_axes=True, **HOUSES)
    assert merged.objects["a"]["geometry"]["coordinates"] == pytest.approx([X, Y], abs=1)


def test_a_layer_that_names_no_system_is_asked_about():
    for content in (
        as_geojson([point(0, 0)], None),
        as_layer([point(0, 0)], None, "shp", id=["a"]),
    ):
        assert codes_of(refusals(with_objects, project(), content, **HOUSES)) == [
            "crs_missing_guess"
        ]
    partial = zipped({"layer.shp": b"\0\0\x27\x0a"})
    assert codes_of(refusals(with_objects, project(), partial)) == ["shapefile_incomplete"]


def test_flaws_in_geometries_are_reported():
    bow_tie = shapely.Polygon([(X, Y), (X + 2, Y + 2), (X + 2, Y), (X, Y + 2)])
    merged = with_objects(project(), as_geojson([bow_tie, None]), **HOUSES)
    assert shape_of(merged, "file-1").area == 2
    assert {"polygons_repaired", "geometries_missing", "ids_made_up"} <= merged.notes.keys()
    assert codes_of(refusals(with_objects, project(), as_geojson([point(0, 0)]), **ROADS)) == [
        "geometry_wrong_kind"
    ]


def test_sections_that_continue_one_another_become_a_route():
    lines = [
        line((0, 0), (10, 0)),
        line((20, 0), (10.1, 0)),
        line((20, 0), (30, 0)),
        line((30, 0), (40, 5)),
        line((30, 0), (40, -5)),
    ]

    def routes(**more):
        options = {"join_routes": more.pop("join", True)}
        merged = with_objects(
            project(), as_geojson(lines, id=list("abcde"), **more), **ROADS, **options
        )
        return [item.get("route") for item in merged.objects.values()]

    assert routes() == ["a", "a", "a", None, None]
    assert routes(Strecke=list("xxyyy")) == list("xxyyy")
    assert routes(join=False) == [None] * 5


def test_a_moved_object_is_stale_until_every_scenario_is_read_again():
    zones = as_geojson([box(0, 0, 99, 99)], intensity=["high"])
    start = project([house()], [row("a", "low"), row("a", "low", 100)], [(10, 1), (100, 1)])
    located = with_objects(start, as_geojson([point(5, 5)], id=["a"]))
    assert "objects_moved" not in located.notes
    step = with_objects(located, as_geojson([point(50, 50)], id=["a"]))
    for years in (10, 100):
        assert "stale_intensities" in warning_codes(result_of(step.document))
        step = with_map(step, zones, return_period=years)
    assert "stale_intensities" not in warning_codes(result_of(step.document))
    step.document["objects"][0]["geometry"]["coordinates"][0] += 10
    assert "stale_intensities" in warning_codes(result_of(step.document))


def test_gdal_is_left_with_only_the_drivers_that_are_needed():
    code = "import pyogrio; print(*sorted(pyogrio.list_drivers()), sep=',')"
    listed = subprocess.check_output(
        [sys.executable, "-c", code], env=os.environ | GDAL_ENVIRONMENT, text=True
    )
    assert listed.strip() == "ESRI Shapefile,GPKG,MEM"


def test_a_file_cannot_have_another_read(tmp_path):
    secret = tmp_path / "secret.csv"
    secret.write_text("id,type,value\nsecret,point,1\n")
    layer = f'<OGRVRTLayer name="secret"><SrcDataSource>{secret}</SrcDataSource></OGRVRTLayer>'
    vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    for content in (
        vrt.encode(),
        zipped({"a.gpkg": vrt}),
        zipped({"a.shp": vrt, "a.shx": "", "a.dbf": ""}),
    ):
        assert codes_of(refusals(with_objects, project(), content)) == ["file_kind_unknown"]
    linked = json.loads(as_geojson([point(0, 0)])) | {
        "crs": {"type": "link", "properties": {"href": str(secret)}}
    }
    assert codes_of(refusals(with_objects, project(), json.dumps(linked).encode(), **HOUSES)) == [
        "crs_missing_guess"
    ]


def test_a_geopackages_primary_key_is_the_id():
    layer = as_layer([point(0, 0)], key="id", id=[2294], value=[1])
    assert list(with_objects(project(), layer, fixed={"type": "point"}).objects) == ["2294"]
