"""The grid in Firefox, which Playwright can drive only in a build of its own."""

import shutil

import pytest

from tests.browser.actions import step
from tests.support.cases import house, project, row, variant
from tests.support.servers import free_port, skip_for_lack_of, wait_for


@pytest.fixture
def firefox(server, tmp_path):
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    if not path:
        skip_for_lack_of("Firefox on the PATH")
    from marionette_driver.marionette import Marionette

    driver = Marionette(
        bin=path,
        port=free_port(),
        headless=True,
        workspace=str(tmp_path),
        gecko_log=str(tmp_path / "firefox.log"),
    )
    try:
        driver.start_session({"unhandledPromptBehavior": "accept"})
        driver.timeout.implicit = 60
        driver.navigate(f"{server.url}/sign-in/")
        for cookie in server.signed_in["cookies"]:
            driver.add_cookie({"name": cookie["name"], "value": cookie["value"]})
        yield driver
    finally:
        driver.cleanup()


@pytest.mark.filterwarnings("ignore:.telnetlib. is deprecated")
def test_the_grid_in_firefox(page, upload, firefox):
    from marionette_driver.keys import Keys

    def find(selector):
        return firefox.find_element("css selector", selector)

    def read(selector, name="textContent"):
        script = "return document.querySelector(arguments[0])?.[arguments[1]]"
        return firefox.execute_script(script, [selector, name])

    def press(text):
        """Control is held for the one key that follows it."""
        keys, is_held = firefox.actions.sequence("key", "keyboard"), False
        for key in text:
            keys.key_down(key)
            if key != Keys.CONTROL:
                keys.key_up(key)
                if is_held:
                    keys.key_up(Keys.CONTROL)
            is_held = key == Keys.CONTROL
        keys.perform()
        wait_for(lambda: read("#grid-status") == "All changes are saved.", 60)

    houses = [house(f"h{n}") for n in range(4)]
    scenarios = [(10, 1), (100, 1)]
    upload(project(houses, [row("h3", "low")], scenarios, [variant()]))
    step(page, "Intensities")
    firefox.navigate(page.url)
    find("#cell-0-0").click()
    press(f"l{Keys.TAB}h{Keys.ENTER}")
    press(f"{Keys.UP}{Keys.CONTROL}d")
    press(f"{Keys.HOME}{Keys.CONTROL}c{Keys.DOWN}{Keys.CONTROL}v")
    press(f"{Keys.DOWN}m{Keys.ENTER}")

    find("select[name=variant] option:last-child").click()
    find(".grid.is-variant #cell-0-0").click()
    press(f"n{Keys.ENTER}")
    firefox.go_back()
    wait_for(lambda: read("#cell-2-0") == "medium", 60)
    assert read("select[name=variant]", "value") == ""
    find("#cell-3-0").click()
    press(f"{Keys.CONTROL}z")

    # Three houses are low at 10 years, and all four high at 100. The variant saves one low.
    step(page, "Results")
    assert page.locator("#risk-before").inner_text() == f"{3 * 100 * 0.09 + 4 * 800 * 0.01:.2f}"
    assert page.locator("#ratio").inner_text() == f"{100 * 0.09 / 10:.2f}"
