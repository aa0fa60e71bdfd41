"""Chromium against a real `riskweb serve`. Any console error or foreign request fails a test."""

import json
import os
import shutil
from contextlib import ExitStack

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
    # No page stays open for long enough to repay optimising its scripts or tidying its memory.
    "--js-flags=--no-turbofan --no-maglev --no-flush-bytecode --min-semi-space-size=64",
]

expect.set_options(timeout=60_000)


_CONTEXT = {
    "permissions": ["clipboard-read", "clipboard-write"],
    "viewport": {"width": 1280, "height": 900},
}


# Not for the whole session: Playwright's event loop would make Django refuse database calls.
@pytest.fixture(scope="package")
def chromium():
    path = os.environ.get("RISKWEB_TEST_BROWSER") or next(
        filter(None, map(shutil.which, _NAMES)), None
    )
    if not path:
        skip_for_lack_of("Chromium on the PATH, or its path in RISKWEB_TEST_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium, {"executable_path": path, "args": _FLAGS}


@pytest.fixture(scope="package")
def browser(chromium):
    engine, launch = chromium
    return engine.launch(**launch)


@pytest.fixture(scope="package")
def new_profile(chromium, tmp_path_factory):
    """Opens a context with a cache on disk, which keeps Plotly compiled from page to page."""
    engine, launch = chromium
    return lambda **options: engine.launch_persistent_context(
        tmp_path_factory.mktemp("profile"), **launch, **options
    )


@pytest.fixture(scope="package")
def server(chromium, tmp_path_factory):
    with fresh_installation(tmp_path_factory.mktemp("browser"), migrated=True) as installation:
        server = installation.serve()
        yield server
        assert "Traceback" not in server.output


@pytest.fixture(scope="package")
def owners_profile(new_profile, server):
    context = new_profile(base_url=server.url, **_CONTEXT)
    context.pages[0].goto(server.link)
    server.signed_in = {"cookies": context.cookies()}
    context.pages[0].goto("about:blank")
    return context


@pytest.fixture
def expected_errors():
    """Parts of the console's messages that a test provokes on purpose."""
    return []


@pytest.fixture
def watch(server, expected_errors):
    """Makes a context's console errors and foreign requests fail the test."""
    problems, local = [], (server.url + "/", "data:", "blob:")
    listeners = {
        "console": lambda message: message.type == "error" and problems.append(message.text),
        "weberror": lambda error: problems.append(str(error.error)),
        "request": lambda sent: sent.url.startswith(local) or problems.append(sent.url),
    }
    with ExitStack() as stack:

        def start(context):
            context.set_default_timeout(60_000)
            for event, listener in listeners.items():
                context.on(event, listener)
                stack.callback(context.remove_listener, event, listener)

        yield start
    assert [text for text in problems if not any(part in text for part in expected_errors)] == []


@pytest.fixture
def new_page(browser, server, watch):
    """Each page is another person's browser."""
    with ExitStack() as stack:

        def open_page(signed_in=None, **options):
            context = browser.new_context(
                storage_state=signed_in, base_url=server.url, **_CONTEXT | options
            )
            watch(stack.enter_context(context))
            return context.new_page()

        yield open_page


@pytest.fixture
def page(owners_profile, server, watch):
    """The signed-in owner's page. Of earlier tests, the browser keeps only its cache."""
    context = owners_profile
    context.clear_cookies()
    context.add_cookies(server.signed_in["cookies"])
    storage = {"origin": server.url, "storageTypes": "local_storage"}
    watch(context)
    page = context.new_page()
    context.new_cdp_session(page).send("Storage.clearDataForOrigin", storage)
    page.goto("/projects/")
    yield page
    context.unroute_all(behavior="ignoreErrors")
    # The first is blank, and keeps the browser open.
    for other in context.pages[1:]:
        other.close()
    context.set_offline(False)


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
        page.wait_for_load_state()

    return uploaded
