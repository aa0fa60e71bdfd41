"""A variant's map and today's give the same benefit, whichever is read first."""

import json

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from tests.support.cases import result_of, table, variant
from tests.support.files import (
    as_geojson,
    as_raster,
    box,
    codes_of,
    line,
    point,
    refusals,
    with_map,
)
from tests.support.houses import houses


def street():
    document = houses(**{key: point(50 + 100 * n, 50) for n, key in enumerate("ABCD")})
    document["object_types"][0]["vulnerability"] = {"flood_static": table(0.1, 0.4, 0.8)}
    return document | {"variants": [variant(cost=10_000)]}


def in_both_orders(document, today, after, **options):
    steps = [(today, {}), (after, {"variant": "v"})]
    for order in (steps, steps[::-1]):
        merged = document
        for content, own in order:
            merged = with_map(merged, content, **own, **options)
        yield result_of(merged.document)["variants"][0]


def test_a_dam_has_one_ratio():
    """Benefit: (3 × 0.8 − 0.1) × 1,000,000 / 100 = 23,000, for a cost of 10,000."""
    today, dam = (as_raster([depths], cell=100) for depths in ([3, 3, 3, 0], [0.3, 0, 0, 0]))
    for outcome in in_both_orders(street(), today, dam, values="measured"):
        assert outcome["benefit_cost_ratio"] == pytest.approx(2.30)


def test_a_variants_cells_without_data_are_asked_about_before_todays_map_too():
    dam = as_raster([[0.3, -9, -9, -9]], cell=100, nodata=-9)
    assert codes_of(refusals(with_map, street(), dam, variant="v")) == ["nodata_meaning_needed"]


def test_todays_map_tells_whom_the_variant_had_cleared():
    first = with_map(street(), as_raster([[0.3, 0, 0, 0]], cell=100), variant="v")
    then = with_map(first, as_raster([[2.5, 2.5, 0, 0]], cell=100))
    assert then.notes["cleared_before"].listed == ["B"]


STRIPS = st.tuples(
    st.integers(0, 3), st.lists(st.sampled_from(["none", "low", "high"]), min_size=1, max_size=4)
)


def strips(first, classes):
    zones = [box(100 * n, 0, 100 * n + 100, 100) for n in range(first, first + len(classes))]
    return as_geojson(zones, intensity=classes)


@given(STRIPS, STRIPS)
def test_maps_of_any_extent_over_houses_and_a_road(today, after):
    document = street()
    course = json.loads(shapely.to_geojson(line((10, 20), (390, 20))))
    document["objects"].append(
        {"id": "road", "type": "line", "unit_value": 1000, "geometry": course}
    )
    first, second = in_both_orders(document, strips(*today), strips(*after))
    assert first["benefit"] == pytest.approx(second["benefit"])
