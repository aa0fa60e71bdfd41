"""Users' layers and rasters, as they really come."""

import numpy as np
import pytest
import shapely
from rasterio import Affine

from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.studies import datasets, examples, tables
from simulations.portfolios.data.datasets import Areas
from simulations.portfolios.data.load import load_regions
from simulations.validation.faults import InvalidInput
from tests.support.files import as_layer, as_raster, as_xlsx, reprojected
from tests.support.portfolios import NORTH, WEST, box
from tests.support.studies import run, small

CORNER = Affine(1000, 0, WEST, 0, -1000, NORTH)
HOUSES = [shapely.Point(WEST + 100, NORTH - 200), box(1480, 490, 1520, 510)]


def merged(document, key, content, **options):
    document = (
        examples.empty_study(document) | {"name": "Synthetic"}
        if isinstance(document, str)
        else document
    )
    table, chosen = tables.table_named(document, key), RecordOptions(**options)
    source = tables.open_source(document, table, InputFile("f", content), chosen)
    return tables.merge_table(document, table, "f", source, chosen)[0]


def faults(*arguments, **options):
    with pytest.raises(InvalidInput) as caught:
        merged(*arguments, **options)
    return {(fault.code, fault.row or fault.option) for fault in caught.value.faults}


def raster(document, key):
    table = tables.table_named(document, key)
    return datasets.raster_in(table, document["inputs"][key])


@pytest.mark.parametrize(
    "kind", ["sinkhole_portfolio", "landslide_event", "hail_event", "hail_event_set"]
)
def test_downloaded_data_give_the_same_result_when_uploaded(kind):
    document = uploaded = small(kind, zone_map={"synthetic": {"seed": 1, "size_km": 6}})
    for key, table in tables.tables_in(document).items():
        if table.is_dataset and table.content(document):
            content = tables.as_file(document, table)[0]
            uploaded = merged(uploaded, key, content, nodata_means="unknown")
    assert "synthetic" not in str(uploaded["inputs"])
    assert run(uploaded)["summary"] == pytest.approx(run(document)["summary"], rel=1e-6)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (
            "Gebäudeliste\nEGID;GKODE;GKODN;Versicherungswert (kCHF);Gemeinde\n"
            "7;2'600'100;1'199'800;650;Bex\n"
            "8;2601500,0;1199500;1'200,5;Ollon\nTotal;;;1850,5;\n".encode("cp1252"),
            {"crs": "LV95"},
        ),
        (
            as_xlsx(
                [
                    ["id", "E", "N", "value", "zone", "crs"],
                    [7, 2600100, 1199800, 650000, "Bex", 2056],
                    [8, 2601500, 1199500, 1200500, "Ollon", 2056],
                ]
            ),
            {},
        ),
        *(
            (
                lambda crs=crs, suffix=suffix: as_layer(
                    reprojected(HOUSES, "EPSG:2056", crs),
                    crs,
                    suffix,
                    id=[7, 8],
                    value=[650000, 1200500],
                    zone=["Bex", "Ollon"],
                ),
                {},
            )
            for crs, suffix in (("EPSG:4326", "gpkg"), ("EPSG:3857", "gpkg"))
        ),
    ],
    ids=["csv", "xlsx", "degrees", "mercator"],
)
def test_buildings_come_out_the_same_in_any_form(content, options):
    found = merged(
        "hail_event", "buildings", content() if callable(content) else content, **options
    )["inputs"]["buildings"]
    assert [*found.pop("x"), *found.pop("y")] == pytest.approx(
        [2600100, 2601500, 1199800, 1199500], abs=0.05
    )
    assert found == {
        "file": "f",
        "id": ["7", "8"],
        "value": [650000, 1200500],
        "zone": ["Bex", "Ollon"],
        "crs": "EPSG:2056",
    }


def test_every_faulty_building_is_named_at_once():
    rows = [
        "id,x,y,value",
        "a,2600000,1200000,-5",
        "a,2600000,1200000,1",
        "c,,,1",
        "d,2600000,1200000,",
        "e,0,0,1",
        "f,2600000,1200000,1",
    ]
    content = "\n".join(rows).encode()
    found = {("too_small", 2), ("duplicate_id", 3), ("required", 4), ("cell_empty", 5)}
    assert faults("hail_event", "buildings", content) == found | {("crs_missing_guess", "crs")}
    assert faults("hail_event", "buildings", content, crs="2056") == found | {
        ("coordinates_astray", 6)
    }
    assert faults("hail_event", "buildings", b"id,value\na,1") == {("place_needed", "columns")}
    assert merged("sinkhole_portfolio", "buildings", b"id,value\na,1")["inputs"]["buildings"][
        "value"
    ] == [1]


def test_a_table_that_cannot_be_added_to_is_not_replaced_instead():
    found = faults("hail_event", "claims", b"building,loss\na,100", append=True)
    assert found == {("only_buildings_append", "")}


def test_buildings_are_added_with_their_footprints():
    first = merged("landslide_event", "buildings", as_layer(HOUSES, id=["a", "b"]))
    more = as_layer(
        reprojected([box(0, 0, 10, 10)], "EPSG:2056", "EPSG:21781"), "EPSG:21781", id=["c"]
    )
    both = merged(first, "buildings", more, append=True)
    found = both["inputs"]["buildings"]
    assert (found["id"], found["footprints"]["row"]) == (["a", "b", "c"], [1, 2])
    assert found["x"] == pytest.approx([WEST + 100, WEST + 1500, WEST + 5], abs=0.05)
    assert found["file"] == "f, f"
    assert faults(both, "buildings", more, append=True) == {("duplicate_id", 1)}
    again = merged(
        both, "buildings", tables.as_file(both, tables.table_named(both, "buildings"))[0]
    )
    assert again["inputs"]["buildings"]["footprints"] == found["footprints"]


def test_a_hail_map_is_asked_about_its_unit_and_its_gaps():
    content = as_raster([[25, 255], [41, 20]], nodata=255, dtype="uint8", transform=CORNER)
    assert faults("hail_event", "hail", content) == {
        ("hail_unit_needed", "unit"),
        ("gaps_meaning_needed", "nodata_means"),
    }
    assert faults("hail_event", "hail", content, unit="cm", nodata_means="unknown") == {
        ("too_large", "unit")
    }
    found = merged("hail_event", "hail", content, unit="mm", nodata_means="unreached")["inputs"][
        "hail"
    ]
    assert (found["values"], found["west"], found["north"], found["cell_m"]) == (
        [2.5, 0, 4.1, 2],
        WEST,
        NORTH,
        1000,
    )
    assert faults("hail_event", "hail", b"id,value\na,1") == {("raster_needed", "")}


@pytest.mark.parametrize(
    ("rows", "crs", "transform"),
    [
        ([[0, 2.3], [3, 4]], "EPSG:21781", Affine(1000, 0, 600_000, 0, -1000, 200_000)),
        ([[3, 4], [0, 2.3]], "EPSG:2056", Affine(1000, 0, WEST, 0, 1000, NORTH - 2000)),
        (
            np.kron([[0, 2.3], [3, 4]], np.ones((9, 9))),
            "EPSG:4326",
            Affine(0.00146, 0, 7.43863, 0, -0.001, 46.95108),
        ),
    ],
    ids=["LV03", "south up", "degrees"],
)
def test_a_raster_is_brought_to_the_buildings(rows, crs, transform):
    document = merged("hail_event", "buildings", as_layer(HOUSES[:1], value=[1]))
    found = raster(merged(document, "hail", as_raster(rows, crs=crs, transform=transform)), "hail")
    sizes = found.at(
        WEST + np.array([500, 1500, 500, 1500]), NORTH - np.array([500, 500, 1500, 1500])
    )
    assert sizes.tolist() == [0, 2.3, 3, 4]


def test_areas_come_from_polygons_or_from_codes():
    codes = as_raster([[1, 1], [0, 4]], dtype="uint8", transform=CORNER)
    layer = as_layer([box(0, 0, 2000, 1000), box(1000, 1000, 2000, 2000)], Lithologie=[1, 4])
    x, y = WEST + np.array([500, 1500, 500]), NORTH - np.array([500, 1500, 1500])
    for key, content, expected in (
        ("lithology", layer, ["1", "4", ""]),
        ("lithology", codes, ["1", "4", "0"]),
        ("susceptible", codes, ["1", "4", ""]),
    ):
        names, found = load_regions(
            Areas(**merged("landslide_event", key, content)["inputs"][key]), None
        ).names_at(x, y)
        assert [names[code] for code in found] == expected
    assert faults("landslide_event", "susceptible", as_layer(HOUSES[:1], id=[1])) == {
        ("not_a_polygon", 1)
    }


def test_a_claims_own_number_is_neither_its_building_nor_its_loss():
    rows = "\n1;701;100\n2;702;250\n3;701;400\nTotal;;750"
    expected = {"file": "f", "building": ["701", "702", "701"], "loss": [100, 250, 400]}
    for header in ("id;building;loss", "Nr;Gebäude-Nr.;Schaden", "Schaden;EGID;Betrag"):
        content = (header + rows).encode()
        assert merged("hail_event", "claims", content)["inputs"]["claims"] == expected
    for header in ("Nr;Vertrag;Schaden", "Claim;EGID;Paid"):
        assert faults("hail_event", "claims", (header + rows).encode()) == {
            ("column_needed", "columns")
        }


def test_totals_by_municipality_are_not_taken_as_buildings():
    houses = "id;Gemeinde;Wert\n1;Bex;100\n2;Bex;250\n%s3;Somme;400\n4;Somme;20\n%s"
    rounded = (houses % ("", ";Total;771")).encode()
    found = merged("sinkhole_portfolio", "buildings", rounded)["inputs"]["buildings"]
    assert found["value"] == [100, 250, 400, 20]
    # As Excel writes them. The first is the sum of all above it, which leaves no doubt.
    excel = houses % (";Bex Ergebnis;350\n", ";Somme Ergebnis;420\n;Gesamtergebnis;770")
    assert faults("sinkhole_portfolio", "buildings", excel.encode()) == {
        ("totals_row_suspected", 7)
    }


def test_several_landslides_in_one_row_are_not_counted_as_one():
    corners = [(WEST, NORTH), (WEST + 3000, NORTH)]
    layer = as_layer([shapely.MultiPoint(corners[:1]), shapely.MultiPoint(corners)], id=[1, 2])
    document = small("landslide_event", law="empirical")
    assert faults(document, "inventory", layer) == {("not_a_point_or_polygon", 2)}


def test_a_groups_subtotal_is_no_building():
    content = b"Gemeinde;Wert\nBex;100\nBex;250\nBex Ergebnis;350" + b"\nOllon;70" * 6
    assert faults("sinkhole_portfolio", "buildings", content) == {("totals_row_suspected", 4)}
