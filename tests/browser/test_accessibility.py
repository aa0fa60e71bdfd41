"""axe-core on every page, in German, which is the longest language, and at a tablet's width."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.actions import click
from tests.browser.walking import NO_PAGES, walk
from tests.releases import PASSWORD, RELEASES, TOKEN_FOR_USER, USER, open_database
from tests.support.api import Api
from tests.support.servers import skip_for_lack_of
from tests.web.test_access import routes

_SERIOUS = """async () => {
  // Further rows are like the first, and take axe most of its time.
  for (const row of document.querySelectorAll("tbody > tr:nth-child(n + 7)")) row.remove();
  const firstFolds = document.querySelectorAll("details:not(.chart-table):nth-of-type(-n + 3)");
  for (const folded of firstFolds) folded.open = true;
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  const { violations } = await axe.run({ resultTypes: ["violations"] });
  return violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`);
}"""
_TOO_WIDE = "() => document.documentElement.scrollWidth > innerWidth"


@pytest.fixture
def check():
    if not (path := os.environ.get("RISKWEB_TEST_AXE")):
        skip_for_lack_of("the path of axe.min.js in RISKWEB_TEST_AXE")
    source = Path(path).read_text(encoding="utf-8")

    def faults(page):
        page.evaluate(source)
        return ["scrolls sideways"] * page.evaluate(_TOO_WIDE) + page.evaluate(_SERIOUS)

    return faults


def starts(api):
    """Pages that no plain link leads to, and the fullest of those that one does."""
    studies = {own["kind"]: f"/studies/{own['id']}" for own in api.ask("studies/")["results"]}
    change = api.ask("projects/1/history/")["results"][0]["id"]
    upload = api.ask("runs/?kind=import")["results"][0]["upload"]
    return [
        *("/projects/2/results/", "/projects/3/map/", "/reviews/2/", "/reviews/1/", "/"),
        *(f"/imports/{upload}/", f"/projects/1/history/{change}/", "/nowhere/"),
        *(f"{studies['hail_event']}/{page}/" for page in ("results", "tables/buildings")),
        f"{studies['rockfall_frequency']}/take/return-periods/",
    ]


def test_no_page_has_a_serious_fault(browser, installation, check):
    open_database(RELEASES[-1], installation)
    token, server = installation.run(*TOKEN_FOR_USER), installation.serve()
    api, reset = Api(server.url, token), installation.run("user", USER)
    invitation = api.ask("organisations/1/invitations/", {"invitee": "Synthetic", "role": "viewer"})
    size = {"width": 800, "height": 1000}
    page = browser.new_page(base_url=server.url, locale="de-CH", viewport=size)
    found, visited = {}, set()

    def visit(urls):
        for name in walk(page, urls):
            visited.add(name)
            found[page.url] = check(page)

    visit([invitation["link"], reset[reset.index("/password/") :], "/password/", "/sign-in/"])
    page.goto("/sign-in/")
    page.locator("#id_username").fill(USER)
    page.locator("#id_password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url("**/projects/")
    visit(starts(api))
    page.goto("/projects/new/")
    page.locator("#id_name").press("Enter")
    expect(page.locator("#id_name")).to_have_attribute("aria-invalid", "true")
    found["a form with faults"] = check(page)

    page.close()
    faults = [f"{url}: {fault}" for url, own in found.items() for fault in own]
    faults += [
        f"{name}: not visited" for name in {name for name, _ in routes()} - NO_PAGES - visited
    ]
    assert not faults, "\n".join(faults)


def test_a_charts_table_opens_by_keyboard(page, check):
    click(page, "Chardonne, En Courlaz")
    expect(page.locator("#objects .js-plotly-plot")).to_be_visible()
    page.locator("#objects .chart-table summary").press("Enter")
    expect(page.locator("#objects .chart-table tbody tr").first).to_contain_text("Today: material")
    expect(page.locator(".chart-table")).to_have_count(page.locator(".chart").count())
    assert check(page) == []
