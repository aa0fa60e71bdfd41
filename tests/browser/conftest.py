"""Chromium against a real `riskweb serve`. Any console error or foreign request fails a test."""

import json
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.servers import fresh_installation, skip_for_lack_of

# The headless shell is the same engine without a window around it, and much lighter.
_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
    "msedge",
)
_FLAGS = [
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # Painting through an emulated graphics card takes far longer. Maps still get one.
    "--disable-gpu-rasterization",
    "--disable-gpu-compositing",
]

expect.set_options(timeout=60_000)


# Not for the whole session: Playwright's event loop would make Django refuse database calls.
@pytest.fixture(scope="package")
def browser():
    path = os.environ.get("RISKWEB_TEST_BROWSER") or next(
        filter(None, map(shutil.which, _NAMES)), None
    )
    if not path:
        skip_for_lack_of("Chromium on the PATH, or its path in RISKWEB_TEST_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FLAGS)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with fresh_installation(tmp_path_factory.mktemp("browser")) as installation:
        server = installation.serve()
        context = browser.new_context()
        context.new_page().goto(server.link)
        server.signed_in = context.storage_state()
        context.close()
        yield server
        assert "Traceback" not in server.output


@pytest.fixture
def expected_errors():
    """Parts of the console's messages that a test provokes on purpose."""
    return []


@pytest.fixture
def new_page(browser, server, expected_errors):
    """Each page is another person's browser."""
    problems, contexts = [], []
    own = (server.url + "/", "data:", "blob:")

    def opened(signed_in=None, **options):
        context = browser.new_context(
            storage_state=signed_in,
            base_url=server.url,
            permissions=["clipboard-read", "clipboard-write"],
            **{"viewport": {"width": 1280, "height": 900}} | options,
        )
        contexts.append(context)
        context.set_default_timeout(60_000)
        context.on("console", lambda said: said.type == "error" and problems.append(said.text))
        context.on("weberror", lambda error: problems.append(str(error.error)))
        context.on("request", lambda sent: sent.url.startswith(own) or problems.append(sent.url))
        return context.new_page()

    yield opened
    for context in contexts:
        context.close()
    assert [text for text in problems if not any(part in text for part in expected_errors)] == []


@pytest.fixture
def page(new_page, server):
    page = new_page(server.signed_in)
    page.goto("/projects/")
    return page


@pytest.fixture
def upload(page):
    def uploaded(document):
        page.goto("/projects/import/")
        content = {
            "name": "p.json",
            "mimeType": "application/json",
            "buffer": json.dumps(document).encode(),
        }
        page.get_by_label("Project file").set_input_files(content)
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_text("The project was imported.")).to_be_visible()

    return uploaded
