from playwright.sync_api import expect

from tests.browser.actions import click, fill
from tests.support.cases import CHARDONNE, MIXED, read


def test_each_question_is_drawn_and_a_slider_changes_the_ratio(page, upload):
    upload(read(CHARDONNE) | {"name": "Questions"})
    click(page, "Uncertain inputs")
    click(page, "Add an uncertain input")
    page.get_by_label("Shape").select_option("uniform")
    expect(page.get_by_label("Likeliest")).to_have_count(0)
    fill(page, low="0.5", high="1.5")
    expect(page.locator("#preview")).to_contain_text("between 0.55 and 1.45")
    expect(page.locator("#preview .bars .point")).to_have_count(50)
    click(page, "Save")
    expect(page.locator(".chart .bars .point")).to_have_count(1)

    click(page, "What matters")
    click(page, "Find what matters")
    expect(page.locator("#answer")).to_contain_text("“Return periods” matters most")
    expect(page.locator(".chart .bars .point")).to_have_count(4 + 8)
    expect(page.locator(".chart .errorbar")).to_have_count(8)

    click(page, "Societal risk")
    click(page, "Add a line")
    fill(page, name="Limit", frequency="1e-3", slope="2")
    click(page, "Save")
    expect(page.locator(".chart .scatterlayer .trace")).to_have_count(3)

    click(page, "Break-even")
    expect(page.locator(".chart .scatterlayer .trace")).to_have_count(5)
    page.get_by_role("slider", name="Frequency of events").fill("-40")
    expect(page.locator("#what-if-ratio")).to_have_text("0.58does not pay")
    expect(page.locator("#reading-frequency")).to_have_text("× 0.25")
    click(page, "Back to the values as entered")
    expect(page.locator("#what-if-ratio")).to_have_text("2.32pays")

    click(page, "Choice of variant")
    expect(page.locator(".chart .point")).to_have_count(2)
    fill(page, budget="100000")
    click(page, "Apply")
    expect(page.locator("#answer")).to_have_text("No variant within the budget pays.")

    click(page, "Over the years")
    fill(page, outlook__horizon_years="120")
    click(page, "Save and recalculate")
    expect(page.locator("#answer")).to_contain_text("Over 120 years")
    expect(page.locator(".chart .scatterlayer .trace")).to_have_count(2)


def test_the_sites_are_listed_and_mapped_and_a_budget_chooses(page, upload):
    document = read(MIXED) | {"name": "On the map", "currency": "NOK", "crs": "EPSG:2056"}
    document["objects"][-1]["geometry"] = {"type": "Point", "coordinates": [2_600_000, 1_200_000]}
    upload(document)
    click(page, "Sites")
    page.get_by_label("Currency").select_option("NOK")
    fill(page, budget="50000")
    click(page, "Choose the variants")
    expect(page.locator("#sites tbody")).to_contain_text("Stronger uphill wall")
    expect(page.locator(".chart .bars .point")).to_have_count(2)
    page.locator("#sites-map[data-drawn] .map-label").click()
    expect(page.locator(".project-name")).to_contain_text("On the map")
