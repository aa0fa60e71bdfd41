import re

import pytest
from playwright.sync_api import expect

from riskweb.ui.middleware import POLICY
from tests.browser.actions import cell, click, expect_saved, fill, step, type_keys
from tests.support.cases import MIXED, read


def test_a_project_typed_into_the_forms_gives_the_hand_calculated_ratio(page):
    """A synthetic house and road, under rockfall every 30 and 100 years (Ps 0.05 and 0.04).

    House, 650,000, two people half the time:
      30 years, medium:  0.05 × (0.3 × 650,000 + 0.5 × 2 × 0.003 × 5e6) = 10,500
      100 years, high:   0.04 × (0.6 × 650,000 + 0.5 × 2 × 0.18 × 5e6) = 51,600
    Road, 1,000 a metre, 100 m high at 100 years, so W = 4 m:
      4 × 1,000 × 0.5 + 2,400 × (4 + 4) / (24,000 × 50) × 2 × 0.1 × 5e6 = 18,000
    Risk: (1/30 − 1/100) × 10,500 + (51,600 + 18,000) / 100 = 941.
    The net leaves the house low at 100 years: 0.04 × (19,500 + 150) / 100 = 7.86.
    Cost at no interest: 10,000 / 50 + 2 % × 10,000 = 400. Ratio: 933.14 / 400 = 2.33.
    """
    click(page, "New project")
    fill(page, name="Typed in", settings__interest_rate="0")
    click(page, "Save")

    click(page, "Add an object")
    page.get_by_label("Type").select_option(label="Individual house")
    fill(page, id="house", occupants="2", presence="0.5")
    click(page, "Save and add another")
    page.get_by_label("Type").select_option(label="Road")
    fill(
        page,
        id="road",
        unit_value="1'000",
        traffic__vehicles_per_day="2400",
        traffic__speed_kmh="50",
    )
    fill(page, traffic__vehicle_length_m="4", traffic__persons_per_vehicle="2")
    click(page, "Save")

    step(page, "Hazards")
    click(page, "Add a hazard")
    fill(page, id="cliff")
    page.get_by_label("Process").select_option(label="Rockfall")
    click(page, "Save")
    fill(page, return_period="30")
    click(page, "Save and add another")
    expect(page.get_by_text("“30 years” was saved.")).to_be_visible()
    fill(page, return_period="100")
    click(page, "Save")

    step(page, "Intensities")
    cell(page, 0, 0).click()
    type_keys(page, "m\th\n\n")
    page.get_by_role("dialog").get_by_label("High", exact=True).fill("100")
    page.keyboard.press("Enter")
    expect(cell(page, 1, 1)).to_have_text("high 100")
    expect_saved(page)

    step(page, "Measures")
    click(page, "Add a variant")
    fill(page, id="net")
    click(page, "Save")
    page.get_by_label("Type").select_option(label="Rockfall net")
    expect(page.locator("#id_lifetime_years")).to_have_attribute("placeholder", "50")
    fill(page, name="Net", investment="10000")
    click(page, "Save")
    click(page, "Intensities with this variant")
    page.get_by_role("columnheader", name="Object").click()
    type_keys(page, "n\n")
    cell(page, 0, 1).click()
    type_keys(page, "l\n")
    expect(cell(page, 0, 1)).to_have_text("highlow")
    expect_saved(page)

    step(page, "Results")
    page.get_by_role("link", name="Go to the field").first.click()
    expect(page.get_by_label("Vulnerability: Low").first).to_be_focused()
    type_keys(page, "0.1\t0.2\t0.5\t\t\t0.001\t0.01\t0.1\n")
    expect(page.locator("#risk-before")).to_have_text("941.00")
    expect(page.locator("#risk-after")).to_have_text("7.86")
    expect(page.locator("#ratio")).to_have_text("2.33")


def test_chardonne_runs_through_celery_and_its_charts_are_drawn(page):
    with page.expect_response(re.compile("/results/$")) as response:
        click(page, "Chardonne, En Courlaz")
    assert response.value.headers["content-security-policy"] == POLICY
    expect(page.locator("#id_draws")).to_have_value("100000")
    click(page, "Start a Monte Carlo run")

    expect(page.locator("#probability")).to_have_text(re.compile(r"^9(4\.[89]|5\.[012]) %$"))
    expect(page.locator("#spread")).to_contain_text("100,000 draws")
    expect(page.locator(".chart")).to_have_count(9)
    for chart in page.locator(".chart").all():
        expect(chart.locator(".point").first).to_be_attached()

    page.locator("#objects .chart").scroll_into_view_if_needed()
    bar = page.locator("#objects .chart .trace").nth(1).locator(".point path").first.bounding_box()
    page.mouse.move(bar["x"] + 50, bar["y"] + bar["height"] / 2)
    expect(page.locator("#objects .hovertext")).to_be_visible()
    page.mouse.click(bar["x"] + 50, bar["y"] + bar["height"] / 2)
    expect(page.locator("h1")).to_contain_text("48,574.00")


@pytest.mark.thorough
def test_a_long_run_shows_progress_and_can_be_cancelled(page, upload):
    document = read(MIXED)
    document["settings"]["integration"] = "power_law"
    upload(document)
    fill(page, draws="6000000")
    click(page, "Start a Monte Carlo run")
    expect(page.locator("progress")).to_have_attribute("value", re.compile(r"0\.\d*[1-9]"))
    click(page, "Cancel the run")
    expect(page.locator("#runs")).to_contain_text("Cancelled")
    fill(page, draws="1000")
    click(page, "Start a Monte Carlo run")
    expect(page.locator("#spread")).to_contain_text("1,000 draws")


def test_markup_in_names_stays_text(page, upload):
    name = '<a href="/x">%{x}</a>&lt;'
    document = read(MIXED) | {"name": "</script><img src=x>"}
    for key in ("object_types", "objects", "hazards", "variants"):
        for entry in document[key]:
            entry["name"] = name
    upload(document)
    expect(page.locator("#objects .chart .ytick").first).to_contain_text(name)
    expect(page.locator("#rules .chart .point").first).to_be_attached()
    for name_of_step in ("Results", "Objects", "Hazards", "Intensities", "Measures"):
        expect(page.locator("img[src=x], a[href='/x'], .chart text a")).to_have_count(0)
        step(page, name_of_step)
        expect(page.locator("main")).to_contain_text(name)
