import csv
import io
import json
import sqlite3
from contextlib import closing
from itertools import pairwise

import openpyxl
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyogrio import list_layers, raw

from benchmarks.synthetic import valley
from riskweb.exchange.exporters import rows
from riskweb.exchange.exporters.rows import TABLES
from riskweb.exchange.exporters.writers import WRITERS, ExportTable, write_csv
from riskweb.formatting import CONVENTIONS
from riskweb.languages import override_locale
from simulations.site import load_project
from tests.support.cases import MIXED, house, project, read, row
from tests.support.files import (
    as_raster,
    box,
    line,
    point,
    refusals,
    with_intensities,
    with_map,
    with_objects,
)
from tests.support.strategies import projects

NAMES = ["=1+1", "+41 21", "-x", "@sum", "'=already"]


def exported(document, table, suffix):
    return WRITERS[suffix][0](TABLES[table](load_project(document)))


def fingerprint(document):
    return load_project(document).fingerprint()


@pytest.fixture(scope="module")
def mapped():
    document = read(MIXED) | {"crs": "EPSG:2056"}
    shapes = [
        line((1, 1), (39, 12)),
        line((-5, 15), (25, 15)),
        box(0, 0, 20.5, 20),
        point(35.125, 5),
    ]
    for item, shape, name in zip(document["objects"], shapes, NAMES, strict=False):
        item |= {"geometry": json.loads(shapely.to_geojson(shape)), "name": name}
    document["objects"] += [
        house("007", type="house", value=1.234, name=NAMES[4], departure_reason="Two\nlines")
    ]
    return with_map(
        document, as_raster([[5, 20, 45, 600], [10, 25, 100, 400]]), return_period=100
    ).document


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "geojson"])
@pytest.mark.parametrize("table", ["objects", "results"])
def test_objects_import_again_unchanged(mapped, table, suffix):
    merged = with_objects(mapped, exported(mapped, table, suffix))
    assert merged.state.objects_before == {}


@pytest.mark.parametrize("layer", [None, "points", "lines", "polygons", "without_geometry"])
def test_a_geopackage_imports_again_unchanged(mapped, layer):
    merged = with_objects(mapped, exported(mapped, "objects", "gpkg"), sheet=layer)
    assert merged.state.objects_before == {}


def test_all_layers_of_an_exported_geopackage_are_read_together(mapped):
    before = with_objects(mapped, exported(mapped, "objects", "csv"))
    emptied = before.document | {"objects": [], "intensities": [], "variants": []}
    again = with_objects(emptied, exported(mapped, "objects", "gpkg"))
    assert again.objects == with_objects(emptied, exported(mapped, "objects", "csv")).objects
    assert again.objects.keys() == before.objects.keys()


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("table", ["intensities", "intensity-list"])
def test_intensities_import_again_unchanged(mapped, table, suffix):
    assert with_intensities(mapped, exported(mapped, table, suffix)).state.cells_before == {}


@settings(max_examples=30)
@given(
    projects().filter(lambda document: document["intensities"]), st.sampled_from(list(CONVENTIONS))
)
def test_any_project_is_rebuilt_from_its_tables(document, numbers):
    for item in document["objects"]:
        item.pop("name", None)
    variants = [entry | {"intensities": [], "protections": []} for entry in document["variants"]]
    document["variants"] = [entry | {"protections": []} for entry in document["variants"]]
    bare = document | {"objects": [], "intensities": [], "variants": variants}
    with override_locale("en", numbers):
        names = ("objects", "intensities", "intensity-list")
        objects, *tables = (exported(document, table, "csv") for table in names)
    for table in tables:
        rebuilt = with_intensities(with_objects(bare, objects), table)
        assert fingerprint(rebuilt.document) == fingerprint(document)


def test_users_text_never_becomes_a_formula():
    document = project([house(name, name=name) for name in NAMES])
    lines = list(csv.reader(exported(document, "results", "csv").decode("utf-8-sig").splitlines()))
    assert [line[1] for line in lines[1:]] == ["'" + name for name in NAMES]
    sheet = openpyxl.load_workbook(io.BytesIO(exported(document, "results", "xlsx"))).active
    assert [(cell.value, cell.data_type) for cell in sheet["B"][1:5]] == [
        (name, "s") for name in NAMES[:4]
    ]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_importing_drops_exactly_the_guard_that_exporting_added(suffix):
    names = [" =1", "' =1", " '=1", "'s-Hertogenbosch"]
    document = project([house(f"h{n}", name=name) for n, name in enumerate(names)])
    merged = with_objects(document, exported(document, "objects", suffix))
    assert [item["name"] for item in merged.document["objects"]] == [n.strip() for n in names]


def test_results_as_layers_hold_the_reference_figures(tmp_path):
    document = read(MIXED) | {"crs": "EPSG:2056"}
    document["objects"][3]["geometry"] = {"type": "Point", "coordinates": [2_600_000, 1_200_000]}
    (tmp_path / "r.gpkg").write_bytes(exported(document, "results", "gpkg"))
    assert {name for name, _ in list_layers(tmp_path / "r.gpkg")} == {"points", "without_geometry"}
    about, _, _, columns = raw.read(tmp_path / "r.gpkg", layer="points")
    figures = {name: column[0] for name, column in zip(about["fields"], columns, strict=True)}
    assert (about["crs"], figures["v2_id"]) == ("EPSG:2056", "wall")
    assert (figures["risk"], figures["v2_benefit"]) == pytest.approx((13_282.5, 12_024.375))
    feature = json.loads(exported(document, "results", "geojson"))["features"][3]
    # The origin of LV95, at the old observatory of Bern.
    assert feature["geometry"]["coordinates"] == pytest.approx([7.43863, 46.95108], abs=1e-5)


def test_xlsx_refuses_what_a_cell_cannot_hold():
    full, over = (project([house("a", departure_reason="x" * n)]) for n in (32_767, 32_768))
    sheet = openpyxl.load_workbook(io.BytesIO(exported(full, "objects", "xlsx"))).active
    assert "x" * 32_767 in [cell.value for cell in sheet[2]]
    (fault,) = refusals(exported, over, "objects", "xlsx")
    assert fault.code == "cell_too_long"
    assert '"departure_reason" of "a"' in fault.message()
    assert b"x" * 32_768 in exported(over, "objects", "csv")


@pytest.mark.parametrize(
    ("numbers", "lines"),
    [
        ("comma_point", ["id,value,share", "a;1,650000.5,1.2340", '"Zürich, 2",3,']),
        ("apostrophe_point", ["id;value;share", '"a;1";650000.5;1.2340', "Zürich, 2;3;"]),
        ("space_comma", ["id;value;share", '"a;1";650000,5;1,2340', "Zürich, 2;3;"]),
        ("point_comma", ["id;value;share", '"a;1";650000,5;1,2340', "Zürich, 2;3;"]),
    ],
)
def test_the_separator_and_the_decimal_mark_go_together(numbers, lines):
    table = ExportTable(
        "t", ["id", "value", "share"], [["a;1", 650000.5, 1.234], ["Zürich, 2", 3, None]]
    )
    with override_locale("en", numbers):
        assert write_csv(table) == b"\xef\xbb\xbf" + "".join(f"{x}\r\n" for x in lines).encode()


def test_a_single_column_of_decimal_commas_stays_one_under_either_separator():
    with override_locale("de"):
        lines = (
            write_csv(ExportTable("t", ["volume"], [[1.5], [2.25]]))
            .decode("utf-8-sig")
            .splitlines()
        )
    for separator in ",;":
        assert list(csv.reader(lines, delimiter=separator)) == [["volume"], ["1,5"], ["2,25"]]


@pytest.mark.parametrize("numbers", ["apostrophe_point", "point_comma"])
def test_a_csv_with_semicolons_imports_again_unchanged(mapped, numbers):
    with override_locale("en", numbers):
        files = {table: exported(mapped, table, "csv") for table in TABLES}
    for table in ("objects", "results"):
        assert with_objects(mapped, files[table]).state.objects_before == {}
    for table in ("intensities", "intensity-list"):
        assert with_intensities(mapped, files[table]).state.cells_before == {}


def test_a_grid_without_its_empty_rows_imports_again_or_is_refused(monkeypatch):
    document = valley(6, 3, 2)
    assert exported(document, "intensities", "csv").count(b"\n") == 1 + 6 * 3 * 3
    monkeypatch.setattr(rows, "MAX_ROWS", 12)
    short = exported(document, "intensities", "csv")
    assert short.count(b"\n") == 1 + 12
    variants = [entry | {"intensities": []} for entry in document["variants"]]
    rebuilt = with_intensities(document | {"intensities": [], "variants": variants}, short)
    assert fingerprint(rebuilt.document) == fingerprint(document)
    monkeypatch.setattr(rows, "MAX_ROWS", 11)
    (fault,) = refusals(exported, document, "intensities", "csv")
    assert "more than 11 rows" in fault.message()


def is_counter_clockwise(ring):
    """By the sign of the shoelace formula."""
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise(ring)) > 0


@pytest.mark.parametrize("is_clockwise", [True, False])
def test_outer_rings_go_counter_clockwise_and_holes_clockwise(is_clockwise):
    holed = box(0, 0, 90, 90).difference(box(30, 30, 60, 60))
    shapes = [box(0, 0, 90, 90), holed, shapely.MultiPolygon([holed, box(200, 0, 250, 50)])]
    wound = shapely.to_geojson(shapely.orient_polygons(shapes, exterior_cw=is_clockwise))
    houses = [house(f"h{n}", geometry=json.loads(text)) for n, text in enumerate(wound)]
    content = exported(project(houses) | {"crs": "EPSG:2056"}, "objects", "geojson")
    plain, with_hole, several = (
        feature["geometry"]["coordinates"] for feature in json.loads(content)["features"]
    )
    turns = [list(map(is_counter_clockwise, rings)) for rings in (plain, with_hole, *several)]
    assert turns == [[True], [True, False], [True, False], [True]]


def test_above_limit_is_boolean_in_a_layer_even_where_deaths_are_not_assessed(tmp_path):
    at = {"geometry": {"type": "Point", "coordinates": [2_600_000, 1_200_000]}}
    people = {"occupants": 2, "presence": 1}
    houses = [house("a", **at, **people), house("b", **at, **people, type="unknown")]
    document = project(houses, [row("a", "high"), row("b", "high")]) | {"crs": "EPSG:2056"}
    kind = next(own for own in document["object_types"] if own["id"] == houses[0]["type"])
    unknown = {"id": "unknown", "lethality": {}, "not_assessed": {"rockfall": ["lethality"]}}
    document["object_types"].append(kind | unknown)

    features = json.loads(exported(document, "results", "geojson"))["features"]
    assert [json.dumps(own["properties"]["above_limit"]) for own in features] == ["true", "false"]
    assert features[1]["properties"]["individual_risk"] is None
    (tmp_path / "r.gpkg").write_bytes(exported(document, "results", "gpkg"))
    with closing(sqlite3.connect(tmp_path / "r.gpkg")) as layer:
        types = dict(layer.execute("SELECT name, type FROM pragma_table_info('points')"))
        assert layer.execute("SELECT above_limit FROM points").fetchall() == [(1,), (0,)]
    assert types["above_limit"] == "BOOLEAN"
