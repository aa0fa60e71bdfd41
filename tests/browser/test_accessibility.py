"""axe-core on every page, in German, which is the longest language, and at a tablet's width."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.actions import click
from tests.browser.walking import NO_PAGES, route_of, walk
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
  // These rules' faults are never more than moderate.
  const rules = { region: { enabled: false }, "heading-order": { enabled: false } };
  const { violations } = await axe.run({ resultTypes: ["violations"], selectors: false, rules });
  return violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`);
}"""
_TOO_WIDE = "() => document.documentElement.scrollWidth > innerWidth"


@pytest.fixture
def axe():
    if not (path := os.environ.get("RISKWEB_TEST_AXE")):
        skip_for_lack_of("the path of axe.min.js in RISKWEB_TEST_AXE")
    return Path(path)


def check(page):
    return ["scrolls sideways"] * page.evaluate(_TOO_WIDE) + page.evaluate(_SERIOUS)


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


def sign_in(page):
    page.locator("#id_username").fill(USER)
    page.locator("#id_password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "/sign-in/" not in url)


def failing_pages(page):
    """Gives each one's name while the browser shows it. 400 and 403 are laid out like 404."""
    page.goto("/projects/3/settings/")
    page.locator("[name=version]").evaluate("field => field.value = 0")
    page.locator("#id_name").press("Enter")
    expect(page.locator(".notice.warning")).to_contain_text("Nichts wurde gespeichert")
    yield "a conflict"
    page.goto("/projects/3/objects/")
    page.locator("a[href*='/objects/'][href$='/edit/']").first.click()
    page.locator("#entry-form").evaluate("form => form.action = '../../0/edit/'")
    page.locator("#id_name").press("Enter")
    expect(page.locator("h1")).to_contain_text("gelöscht")
    yield "an entry deleted meanwhile"
    page.goto("/projects/import/")
    page.locator("[type=file]").set_input_files(
        {"name": "p", "mimeType": "text/plain", "buffer": b"{"}
    )
    page.locator("main form button").click()
    expect(page.locator(".notice.error").first).to_be_visible()
    yield "a refused file"


def test_no_page_has_a_serious_fault(new_profile, bare_installation, axe):
    open_database(RELEASES[-1], bare_installation)
    token, server = bare_installation.run(*TOKEN_FOR_USER), bare_installation.serve()
    api, reset = Api(server.url, token), bare_installation.run("user", USER)
    invitation = api.ask("organisations/1/invitations/", {"invitee": "Synthetic", "role": "viewer"})
    size = {"width": 800, "height": 1000}
    page = new_profile(base_url=server.url, locale="de-CH", viewport=size).pages[0]
    page.set_default_timeout(60_000)
    page.add_init_script(path=axe)
    found, visited = {}, set()

    def visit(urls):
        for name in walk(page, urls):
            visited.add(name)
            found[page.url] = check(page)

    visit([invitation["link"], reset[reset.index("/password/") :], "/password/", "/sign-in/"])
    page.goto("/sign-in/")
    sign_in(page)
    visit(starts(api))
    page.goto("/projects/new/")
    page.locator("#id_name").press("Enter")
    expect(page.locator("#id_name")).to_have_attribute("aria-invalid", "true")
    found["a form with faults"] = check(page)
    for name in failing_pages(page):
        found[name] = check(page)
    page.goto("/projects/3/settings/")
    page.context.clear_cookies(name="riskweb_session")
    page.locator("#id_name").press("Enter")
    sign_in(page)
    visited.add(route_of(page.url)[0])
    found["a form that waits"] = check(page)
    page.goto("/api/v1/docs/")
    page.locator("#operations-tag-Projects").click()
    page.get_by_text("List projects", exact=True).click()
    expect(page.locator(".responses-table")).to_be_visible()
    found["the API's docs"] = check(page)

    page.context.close()
    faults = [f"{url}: {fault}" for url, own in found.items() for fault in own]
    faults += [
        f"{name}: not visited" for name in {name for name, _ in routes()} - NO_PAGES - visited
    ]
    assert not faults, "\n".join(faults)


def test_a_charts_table_opens_by_keyboard(page, axe):
    page.add_init_script(path=axe)
    click(page, "Chardonne, En Courlaz")
    expect(page.locator("#objects .js-plotly-plot")).to_be_visible()
    page.locator("#objects .chart-table summary").press("Enter")
    expect(page.locator("#objects .chart-table tbody tr").first).to_contain_text("Today: material")
    expect(page.locator(".chart-table")).to_have_count(page.locator(".chart").count())
    assert check(page) == []
