from playwright.sync_api import expect

from tests.browser.actions import click, fill
from tests.support.cases import CHARDONNE, read


def test_each_question_is_drawn_and_a_slider_changes_the_ratio(page, upload):
    upload(read(CHARDONNE) | {"name": "Questions"})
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
