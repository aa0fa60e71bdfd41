import csv
import io
import json

import openpyxl
import pytest
import shapely
from hypothesis import given, settings
from pyogrio import list_layers, raw

from riskweb.exchange.exports import TABLES
from riskweb.exchange.writers import WRITERS
from simulations.site import load_project
from tests.support.cases import MIXED, house, project, read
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
    assert merged.draft.objects_before == {}


@pytest.mark.parametrize("layer", [None, "points", "lines", "polygons", "without_geometry"])
def test_a_geopackage_imports_again_unchanged(mapped, layer):
    merged = with_objects(mapped, exported(mapped, "objects", "gpkg"), sheet=layer)
    assert merged.draft.objects_before == {}


def test_all_layers_of_an_exported_geopackage_are_read_together(mapped):
    before = with_objects(mapped, exported(mapped, "objects", "csv"))
    emptied = before.document | {"objects": [], "intensities": [], "variants": []}
    again = with_objects(emptied, exported(mapped, "objects", "gpkg"))
    assert again.objects == with_objects(emptied, exported(mapped, "objects", "csv")).objects
    assert again.objects.keys() == before.objects.keys()


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("table", ["intensities", "intensity-list"])
def test_intensities_import_again_unchanged(mapped, table, suffix):
    assert with_intensities(mapped, exported(mapped, table, suffix)).draft.cells_before == {}


@settings(max_examples=30)
@given(projects().filter(lambda document: document["intensities"]))
def test_any_project_is_rebuilt_from_its_tables(document):
    for item in document["objects"]:
        item.pop("name", None)
    variants = [entry | {"intensities": [], "protections": []} for entry in document["variants"]]
    document["variants"] = [entry | {"protections": []} for entry in document["variants"]]
    bare = document | {"objects": [], "intensities": [], "variants": variants}
    with_its_objects = with_objects(bare, exported(document, "objects", "csv"))
    for table in ("intensities", "intensity-list"):
        rebuilt = with_intensities(with_its_objects, exported(document, table, "csv"))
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
