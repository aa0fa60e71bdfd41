"""A throwaway `riskweb serve`, and a signed-in browser page on it."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Page, sync_playwright


@contextmanager
def running_server() -> Iterator[tuple[str, dict[str, str]]]:
    """Its sign-in link and its environment."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"RISKWEB_DATA": folder}
        server = subprocess.Popen(
            [sys.executable, "-m", "riskweb", "serve", "--port", "0"],
            env=environment,
            stdout=subprocess.PIPE,
            text=True,
        )
        try:
            yield (
                next(line.strip() for line in server.stdout or () if "/sign-in/" in line),
                environment,
            )
        finally:
            server.terminate()
            server.wait()


@contextmanager
def signed_in_page() -> Iterator[Page]:
    with running_server() as (link, _environment), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-headless-shell"),
            args=["--disable-background-networking"],
        )
        page = browser.new_page(base_url=link.split("/sign-in/")[0])
        page.set_default_timeout(300_000)
        page.goto(link)
        yield page


def import_in(page: Page, document: dict[str, Any]) -> str:
    """Gives the project's address."""
    page.goto("/projects/import/")
    content = json.dumps(document).encode()
    page.set_input_files("#file", {"name": "p.json", "mimeType": "text/json", "buffer": content})
    page.click("main button")
    page.wait_for_url("**/results/")
    return page.url.removesuffix("results/")


def load(page: Page, address: str, selector: str) -> None:
    page.goto(address)
    page.wait_for_selector(selector, state="attached")
