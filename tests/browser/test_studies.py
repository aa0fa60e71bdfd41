"""Each kind of road study, from its form to charts and a ratio."""

import pytest
from playwright.sync_api import expect

from riskweb.studies import tables
from tests.browser.actions import click
from tests.browser.study_actions import add_variant, inputs, preview, ratio, rows, start, upload
from tests.support.studies import example


@pytest.mark.thorough
def test_road_rockfall(page):
    start(page, "Rockfall on a road")
    page.locator("#id_inputs__occupants__distribution").select_option("whole_numbers")
    inputs(page, occupants__low="1", occupants__high="2", vehicle_length_m__centre="5.4")
    inputs(
        page,
        frequency__blocks_per_year="100",
        frequency__volume_m3="0.001",
        frequency__exponent="0,434",
    )
    inputs(
        page,
        vehicles_per_day__low="4500",
        vehicles_per_day__high="5500",
        speed_kmh__low="57.5",
        speed_kmh__high="102.5",
    )
    add_variant(page, "100000", vehicles_per_day="2500")
    # Half of case C, one death in 11.2 years.
    assert ratio(page, 3) == pytest.approx(0.5 / 11.2 * 50, abs=0.03)


@pytest.mark.thorough
def test_rockfall_frequency(page):
    start(page, "Rockfall frequency")
    prior = {"a_mean": "1.2", "a_deviation": "0.6", "b_mean": "0.7", "b_deviation": "0.3"}
    inputs(page, **{f"evidence__prior__{name}": text for name, text in prior.items()})
    rows(page, "experts", ["Geologist", "0.1", "5.5", "0.5"])
    rows(
        page,
        "counts",
        ["0.1", "1", "17", "5", "50"],
        ["5", "", "9", "5", "50"],
        ["1", "", "1", "5", "50"],
    )
    page.locator("#table-counts").get_by_role("button", name="Remove row 2").click()
    rows(page, "consequences", ["0.1", "0.01"], ["1", "0.03"])
    add_variant(page, "100000", frequency_factor="0")
    assert ratio(page, 2) == pytest.approx(0.0854 * 50, abs=0.005)


@pytest.mark.thorough
def test_structure_reliability(page):
    start(page, "Reliability of a gallery or net")
    page.get_by_label("Take it from").select_option("typed")
    inputs(page, frequency__blocks_per_year="1", frequency__volume_m3="1", frequency__exponent="1")
    inputs(
        page,
        capacity__mean_kj="10000",
        capacity__variation="0.01",
        failure__deaths="0",
        failure__repair_cost="1000000",
    )
    page.get_by_label("Given as").select_option("samples")
    upload(page, "samples", b"Volume;Energy (MJ)\n1;0,1\n1000;100")
    add_variant(page, "1000", capacity_kj="20000")
    # It breaks at 100 m³, and then at 200: exp(−0.005) − exp(−0.01).
    assert ratio(page, 3) == pytest.approx(4.963, abs=0.015)


def test_rainfall_slopes(page):
    document = example("rainfall_slopes")
    start(page, "Slopes in heavy rain", "example")
    files = {
        key: tables.as_file(document, table)[0] for key, table in tables.tables_in(document).items()
    }
    upload(page, "rain", files["rain"])
    expect(page.get_by_text("now has the rows of “rain.csv” (175,320)")).to_be_visible()
    preview(page, "failures", files["failures"].replace(b"slope,", b"Where,", 1))
    # The file stays chosen while the question is answered.
    page.locator("#id_column_slope").select_option("Where")
    click(page, "Update the preview")
    click(page, "Import")
    inputs(page, half_life_hours="")
    click(page, "Save and calculate")
    assert ratio(page, 8) > 0
    expect(page.locator("#more")).to_contain_text("20 years of rain")


def test_road_network(page):
    start(page, "Road network")
    road = ["", "1000", "0", "", "", "50", "10", "30000", "10000"]
    rows(page, "roads", ["A", *road], ["B", *road])
    rows(page, "diversions", ["A", "B", "100"], ["B", "A", "100"])
    add_variant(page, "8000", ["A", "100"])
    assert ratio(page, 3) == 0.5 * 40_000 / 8000
