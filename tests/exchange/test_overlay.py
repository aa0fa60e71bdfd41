"""Synthetic maps of rockfall energy. The class limits are 30 and 300 kJ."""

import json

import numpy as np
import pytest
import rasterio
import shapely

from riskweb.exchange.overlay import batches
from tests.support.cases import project, result_of, row, variant
from tests.support.files import (
    X,
    Y,
    as_geojson,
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

NAN = np.nan


def site(crs=2056, rows=(), scenarios=((10, 1),), **shapes):
    """An id that starts with "area" is an area; any other polygon is a footprint."""
    objects = []
    for key, shape in shapes.items():
        kind = (
            "line"
            if shape.geom_type == "LineString"
            else "area"
            if key.startswith("area")
            else "point"
        )
        geometry = json.loads(
            shapely.to_geojson(reprojected(shape, 2056, crs) if crs != 2056 else shape)
        )
        objects.append(
            {
                "id": key,
                "type": kind,
                "value" if kind == "point" else "unit_value": 1,
                "geometry": geometry,
            }
        )
    return project(objects, rows, scenarios, [variant()]) | {"crs": f"EPSG:{crs}"}


def polygons(*zones, **columns):
    return as_geojson(
        [shape for shape, _ in zones], intensity=[name for _, name in zones], **columns
    )


OBJECTS = {
    "house": box(8, 2, 12, 6),
    "beside": box(1, 1, 9, 9),
    "road": line((0, 5), (40, 5)),
    "area": box(5, 2, 25, 8),
}
EXPECTED = {
    "house": "medium",
    "beside": "low",
    "road": {"low": 10, "medium": 10, "high": 10},
    "area": {"low": 30, "medium": 60, "high": 30},
}
STRIPES = [[29.9, 30, 301, 0]]
OVERLAPPING = [
    (box(0, 0, 30, 10), "schwach"),
    (box(20, 0, 30, 10), "stark"),
    (box(10, 0, 30, 10), "mittel"),
    (box(30, 0, 40, 10), "keine"),
]


def assert_classes(merged, expected, tolerance=1e-9):
    found = merged.classes()
    assert found.keys() == expected.keys()
    for key, value in expected.items():
        assert found[key] == (
            value if isinstance(value, str) else pytest.approx(value, rel=tolerance)
        )


@pytest.mark.parametrize("crs", [2056, 4326, 3857])
@pytest.mark.parametrize(
    "content", [as_raster(STRIPES), polygons(*OVERLAPPING)], ids=["raster", "polygons"]
)
def test_a_building_takes_the_worst_class_and_others_their_exact_extents(content, crs):
    assert_classes(with_map(site(crs, **OBJECTS), content), EXPECTED, 1e-9 if crs == 2056 else 1e-3)


@pytest.mark.parametrize("crs", [4326, 3857, 2263], ids=["degrees", "web mercator", "feet"])
def test_extents_are_in_metres_whatever_the_maps_system(crs):
    """A road of 1,000 m and a hectare, laid out in a local equidistant system in New York."""
    local = "+proj=aeqd +lat_0=40.7 +lon_0=-73.9 +ellps=GRS80"
    shapes = reprojected(
        [shapely.LineString([(0, 0), (600, 800)]), shapely.box(0, 0, 100, 100)], local, crs
    )
    document = site(road=line((0, 0), (1, 1)), area=box(0, 0, 1, 1)) | {"crs": f"EPSG:{crs}"}
    for item, shape in zip(document["objects"], shapes, strict=True):
        item["geometry"] = json.loads(shapely.to_geojson(shape))
    cover = reprojected(shapely.box(-200, -200, 1000, 1000), local, crs).envelope
    west, south, east, north = cover.bounds
    grid = rasterio.Affine((east - west) / 50, 0, west, 0, (south - north) / 50, north)
    for content in (
        as_raster(np.full((50, 50), 50), crs=f"EPSG:{crs}", transform=grid),
        as_geojson([cover], f"EPSG:{crs}", intensity=["medium"]),
    ):
        assert_classes(
            with_map(document, content),
            {"road": {"medium": 1000}, "area": {"medium": 10_000}},
            1e-4,
        )


def test_a_road_on_the_border_of_two_zones_counts_once_at_the_worse():
    zones = polygons((box(0, 0, 10, 5), "low"), (box(0, 5, 10, 10), "high"))
    assert with_map(site(road=line((0, 5), (10, 5))), zones).classes() == {"road": {"high": 10}}


def test_a_raster_keeps_its_values_and_follows_the_hazards_own_limits():
    document = site(house=point(5, 5), road=line((0, 5), (30, 5)))
    document["hazards"][0]["class_limits"] = {"medium": 0.1, "high": 0.3, "floor": 0.05}
    cells = with_map(document, as_raster([[0.3, 0.1, 0.05]])).cells()
    assert cells["house"] == {"intensity": "medium", "magnitude": 0.3}
    assert cells["road"] == {"extent": {"medium": 20}, "magnitudes": [[0.1, 10], [0.3, 10]]}


def test_an_ascii_grid_needs_its_system_named():
    corner = f"xllcorner {X}\nyllcorner {Y}"
    grid = f"ncols 4\nnrows 1\n{corner}\ncellsize 10\nNODATA_value -9999\n29.9 30 301 0\n"
    assert codes_of(refusals(with_map, site(**OBJECTS), grid.encode())) == ["crs_missing_guess"]
    packed = zipped(
        {"e.asc": grid, "e.prj": rasterio.CRS.from_epsg(2056).to_wkt(version="WKT1_ESRI")}
    )
    for merged in (
        with_map(site(**OBJECTS), grid.encode(), crs="LV95"),
        with_map(site(**OBJECTS), packed),
    ):
        assert_classes(merged, EXPECTED)


def test_a_rotated_raster():
    turned = rasterio.Affine(0, 10, X, 10, 0, Y)
    assert_classes(
        with_map(site(**OBJECTS), as_raster(np.transpose(STRIPES), transform=turned)), EXPECTED
    )


def test_probabilities_already_entered_stay_and_the_unreached_are_cleared():
    rows = [row("a", "low", spatial_probability=0.3), row("b", "high")]
    merged = with_map(site(rows=rows, a=point(25, 5), b=point(35, 5)), polygons(*OVERLAPPING))
    assert merged.cells() == {"a": {"intensity": "high", "spatial_probability": 0.3}}


def test_the_federal_model_with_periods_and_sources():
    layer = as_geojson(
        [box(0, 0, 10, 10), box(0, 0, 20, 10), box(0, 0, 10, 10)],
        intensity_class=["mean", "high", "low"],
        return_period_in_years=[10, 100, 100],
        process_source=["north", "north", "south"],
    )
    document = site(scenarios=[(10, 0.5), (100, 1), (300, 1)], a=point(5, 5))
    merged = with_map(document, layer)
    assert [merged.classes(years) for years in (10, 100)] == [{"a": "medium"}, {"a": "high"}]
    assert {"sources_merged", "periods_not_in_map"} <= merged.notes.keys()
    assert with_map(document, layer, return_period=10).classes(100) == {}

    split = with_map(document, layer, columns={"source": "process_source"})
    assert [hazard["id"] for hazard in split.document["hazards"]] == ["h", "h-north", "h-south"]
    assert split.document["hazards"][2]["scenarios"] == split.document["hazards"][0]["scenarios"]
    assert [split.classes(years, hazard="h-south") for years in (10, 100)] == [{}, {"a": "low"}]


@pytest.mark.parametrize(
    ("content", "code", "answer", "found"),
    [
        (
            polygons((box(0, 0, 9, 9), "existing_impact")),
            "class_unknown",
            {"codes": {"existing_impact": "low"}},
            "low",
        ),
        (polygons((box(0, 0, 9, 9), 0)), "numbers_need_meaning", {"codes": {"0": "low"}}, "low"),
        (
            polygons((box(0, 0, 9, 9), 450.5)),
            "numbers_need_meaning",
            {"values": "measured"},
            "high",
        ),
        (
            polygons((box(0, 0, 9, 9), "low"), period=["> 10"]),
            "period_unknown",
            {"codes": {"> 10": "10"}},
            "low",
        ),
        (
            as_geojson([box(0, 0, 9, 9)], IK=["low"]),
            "column_needed",
            {"columns": {"intensity": "IK"}},
            "low",
        ),
        (
            as_raster([[3, 1]], dtype="uint8"),
            "numbers_need_meaning",
            {"codes": {"3": "high", "1": "low"}},
            "high",
        ),
        (
            as_raster([[3]], dtype="float64"),
            "numbers_need_meaning",
            {"codes": {"3": "high"}},
            "high",
        ),
        (as_raster([[50, 1e10]]), "nodata_suspected", {"nodata": "1e10"}, "medium"),
        (as_raster([[50, 9999]]), "nodata_suspected", {"nodata": "9999"}, "medium"),
        (as_raster([[[1]], [[50]]]), "band_needed", {"band": 2}, "medium"),
        (as_raster([[50]], crs=None), "crs_missing_guess", {"crs": "2056"}, "medium"),
        (as_raster([[50]], crs="EPSG:21781"), "crs_implausible_guess", {"crs": "2056"}, "medium"),
        (
            as_geojson([shapely.box(Y, X, Y + 9, X + 9)], intensity=["low"]),
            "axes_swapped",
            {"swap_axes": True},
            "low",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_question_has_an_answer(content, code, answer, found):
    document = site(a=point(5, 5))
    (question,) = refusals(with_map, document, content)
    assert question.code == code
    assert bool(question.option)
    assert with_map(document, content, **answer).classes() == {"a": found}


def test_a_map_that_does_not_overlap_is_refused():
    (fault,) = refusals(with_map, site(a=point(30_005, 5)), as_raster([[50]]))
    assert "they lie 30.0 km apart" in fault.message()
    assert codes_of(
        refusals(with_map, site(scenarios=[(1, 1), (2, 1)], a=point(5, 5)), as_raster([[50]]))
    ) == ["period_needed"]


def test_objects_outside_the_map_are_reported_and_left_alone():
    document = site(
        rows=[row("out", "high")], within=point(5, 5), out=point(50, 5), road=line((5, 5), (50, 5))
    )
    merged = with_map(document, as_raster([[50]]))
    assert merged.classes() == {"out": "high", "within": "medium", "road": {"medium": 5}}
    assert (merged.notes["outside_the_map"].listed, merged.notes["partly_outside_read"].listed) == (
        ["out"],
        ["road"],
    )


def test_nan_and_undeclared_nodata_are_reported_and_never_read_as_values():
    merged = with_map(site(road=line((0, 5), (40, 5))), as_raster([[NAN, -9999, 3.4e38, 50.5]]))
    assert merged.classes() == {"road": {"medium": 10}}
    assert [note.code for note in merged.state.notes] == [
        "nan_cells",
        "undeclared_nodata",
        "undeclared_nodata",
    ]


def test_an_invalid_polygon_is_repaired_and_reported():
    bow_tie = shapely.Polygon([(X, Y), (X + 10, Y + 10), (X + 10, Y), (X, Y + 10)])
    merged = with_map(site(area=box(0, 0, 10, 10)), polygons((bow_tie, "low")))
    assert merged.classes() == {"area": {"low": 50}}
    assert "polygons_repaired" in merged.notes


@pytest.mark.parametrize("building", [box(20, 20, 30, 30), point(25, 25)])
def test_a_building_cut_out_of_the_raster_is_reported_and_a_buffer_reads_it(building):
    values = np.full((5, 12), 50.0)
    values[2, 2] = values[:, 5:] = -9999
    content = as_raster(values, nodata=-9999)
    document = site(rows=[row("cut", "high")], cut=building, dry=box(90, 20, 100, 30))
    for situation in (None, "v"):
        merged = with_map(document, content, variant=situation)
        assert (merged.notes["buildings_in_holes"].listed, merged.state.cells_before) == (
            ["cut"],
            {},
        )
    assert with_map(document, content, buffer_m=6).classes() == {"cut": "medium"}


def test_a_hole_wider_than_the_building_does_not_clear_it():
    values = np.full((40, 40), 500.5)
    values[10:30, 10:30] = 0
    content = as_raster(values, cell=1, nodata=0)
    document = site(rows=[row("cut", "high")], cut=box(15, 15, 25, 25))
    merged = with_map(document, content, variant="v")
    assert (merged.notes["buildings_in_holes"].listed, merged.classes(10, "v")) == (["cut"], {})
    walled = with_map(document, content, variant="v", nodata_means="unreached")
    assert walled.classes(10, "v") == {"cut": "none"}


def test_what_may_mislead_in_a_map_is_reported():
    document = site(a=point(5, 5))
    assert "values_may_be_codes" in with_map(document, as_raster([[10, 20, 30]])).notes
    assert "values_may_be_codes" not in with_map(document, as_raster(STRIPES)).notes
    assert (
        "columns_ignored"
        in with_map(document, polygons((box(0, 0, 9, 9), "low"), author=["x"])).notes
    )
    grid = f"ncols 2\nnrows 1\nxllcorner {X}\nyllcorner {Y}\ncellsize 10\n50 nan\n"
    assert "nan_cells" in with_map(document, grid.encode(), crs="LV95").notes


def test_depths_that_look_like_centimetres_are_reported():
    document = site(a=point(5, 5))
    document["hazards"][0]["class_limits"] = {"medium": 0.5, "high": 2, "unit": "m"}
    assert "depths_implausible" in with_map(document, as_raster([[80.5]])).notes
    assert "depths_implausible" not in with_map(document, as_raster([[0.8]])).notes


def test_an_object_added_after_the_maps_were_read_is_stale_until_they_are_read_again():
    layer = as_geojson([point(6, 6)], id=["new"], type=["point"], value=[1])
    added = with_objects(with_map(site(a=point(5, 5)), as_raster([[50]])), layer)
    assert added.notes["objects_moved"].listed == ["new"]
    assert "stale" in added.objects["new"]
    assert "stale" not in with_map(added, as_raster([[50]])).objects["new"]


def test_a_variant_is_told_which_scenarios_it_still_inherits():
    today = with_map(
        site(scenarios=[(10, 1), (100, 1)], a=point(5, 5)), as_raster([[50]]), return_period=10
    )
    notes = with_map(today, as_raster([[50]]), return_period=100, variant="v").notes
    assert notes["periods_as_today"].params == {"names": "10"}


class TestVariants:
    """Today every house is at high intensity. The variant's map covers only the western ones."""

    SITE = site(
        rows=[row(key, "high") for key in ("hit", "spared", "east")],
        hit=point(5, 5),
        spared=point(15, 5),
        east=point(45, 5),
    )

    @pytest.mark.parametrize(
        ("content", "options"),
        [
            (as_raster([[10, 0]]), {}),
            (as_raster([[10, 0]], nodata=0), {}),
            (as_raster([[10, 0, -9, -9, -9]], nodata=-9), {}),
            (polygons((box(0, 0, 10, 10), "low"), (box(10, 0, 20, 10), "keine")), {}),
            (polygons((box(0, 0, 10, 10), "low")), {"perimeter": as_geojson([box(0, 0, 20, 10)])}),
            (as_raster([[10, 0, 0, 0, 0]]), {"perimeter": as_geojson([box(0, 0, 20, 10)])}),
        ],
        ids=[
            "extent",
            "nodata 0",
            "masked",
            "no-impact polygon",
            "perimeter",
            "raster with perimeter",
        ],
    )
    def test_only_objects_inside_the_perimeter_are_cleared(self, content, options):
        document = json.loads(json.dumps(self.SITE))
        document["objects"][1]["geometry"] = json.loads(shapely.to_geojson(box(14, 4, 16, 6)))
        merged = with_map(document, content, variant="v", **options)
        assert merged.classes(10, "v") == {"hit": "low", "spared": "none"}
        assert merged.notes["cleared_by_variant"].listed == ["spared"]
        unread = merged.notes.get("outside_the_map") or merged.notes["on_cells_without_data"]
        assert unread.listed == ["east"]

    def test_a_skipped_polygon_clears_nothing(self):
        content = polygons((box(0, 0, 10, 10), "low"), (box(10, 0, 20, 10), "existing_impact"))
        merged = with_map(self.SITE, content, variant="v", codes={"existing_impact": "skip"})
        assert merged.classes(10, "v") == {"hit": "low"}
        assert merged.notes["partly_outside_kept"].listed == ["spared"]

    def test_a_benefit_that_rests_on_an_assumed_perimeter_says_so(self):
        today = with_map(site(road=line((0, 5), (30, 5))), polygons((box(0, 0, 30, 10), "high")))
        tiles = [box(0, 0, 10, 10), box(20, 0, 30, 10)]
        content = polygons(*((tile, "high") for tile in tiles))
        notes = with_map(today, content, variant="v").notes
        assert notes["shrunk_by_variant"].listed == ["road"]
        assert "perimeter_assumed" in notes
        assert (
            with_map(today, content, variant="v", perimeter=as_geojson(tiles)).cells(10, "v") == {}
        )

    def test_nodata_that_may_be_a_clip_is_asked_about(self):
        content = as_raster([[10, -9, -9, -9, -9]], nodata=-9)
        assert codes_of(refusals(with_map, self.SITE, content, variant="v")) == [
            "nodata_meaning_needed"
        ]
        assert with_map(self.SITE, content, variant="v", nodata_means="unknown").classes(
            10, "v"
        ) == {"hit": "low"}
        assert (
            with_map(self.SITE, content, variant="v", nodata_means="unreached").classes(10, "v")[
                "east"
            ]
            == "none"
        )

    @pytest.mark.parametrize("cells", [1, 2, 3])
    def test_a_clipped_copy_of_todays_map_has_no_benefit(self, cells):
        shapes = {
            "road": line((-5, 5), (45, 5)),
            "area": box(2, 2, 38, 8),
            "house": box(18, 2, 22, 6),
            "far": point(35, 5),
        }
        values = [[10, 50, 400, 400]]
        today = with_map(site(**shapes), as_raster(values))
        clipped = with_map(today, as_raster([values[0][:cells]]), variant="v")
        assert result_of(clipped.document)["variants"][0]["benefit"] == pytest.approx(0, abs=1e-9)

    def test_a_road_that_runs_past_both_maps_can_still_be_protected(self):
        today = with_map(site(road=line((-50, 5), (90, 5))), as_raster([[400, 400]]))
        assert with_map(today, as_raster([[10, 0]]), variant="v").classes(10, "v") == {
            "road": {"low": 10}
        }


def test_the_batch_size_changes_nothing(monkeypatch):
    document = site(rows=[row("out", "high")], out=point(50, 5), **OBJECTS)
    for content in (as_raster(STRIPES), polygons(*OVERLAPPING)):
        monkeypatch.setattr(batches, "BATCH_SIZE", 1000)
        whole = with_map(document, content)
        monkeypatch.setattr(batches, "BATCH_SIZE", 2)
        parted = with_map(document, content)
        assert (parted.document, parted.notes) == (whole.document, whole.notes)
