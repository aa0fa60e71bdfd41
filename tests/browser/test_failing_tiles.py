"""A base map whose host fails. Its requests go to a server on this computer instead."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from PIL import Image
from playwright.sync_api import expect

from riskweb.maps.figure import BASE_MAPS
from tests.browser.actions import click, step
from tests.browser.test_maps import colours_on
from tests.support import village
from tests.support.files import with_objects

HOST = BASE_MAPS["osm"][0]


class Tiles(BaseHTTPRequestHandler):
    """Every other tile is refused, as swisstopo does outside its extent."""

    def do_GET(self):
        _zoom, x, y = map(int, self.path.removesuffix(".png").split("/")[1:])
        picture = io.BytesIO()
        Image.new("RGB", (256, 256), "#123456").save(picture, "PNG")
        self.send_response(400 if (x + y) % 2 else 200)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        self.wfile.write(picture.getvalue())

    def log_message(self, *_):
        pass


@pytest.fixture
def tile_server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def open_map(page, upload, expected_errors):
    expected_errors += [HOST, "Failed to load resource"]

    def opened(answer):
        page.context.route(f"{HOST}/**", answer)
        houses = with_objects(village.flood_project(), village.houses(), fixed={"type": "garage"})
        upload(houses.document)
        step(page, "Results")
        page.goto(page.url.replace("results/", "map/?base=osm"))
        expect(page.locator("#map[data-drawn]")).to_be_visible()

    return opened


def use_the_controls(page):
    scale = page.locator("#map-scale").inner_text()
    for _ in range(2):
        page.get_by_role("button", name="Zoom in").click()
    expect(page.locator("#map-scale")).not_to_have_text(scale)
    page.get_by_label("Find an object").fill("B0")
    page.keyboard.press("Enter")
    expect(page.locator("#details-name")).to_have_text("b0")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as a picture").click()
    assert Image.open(download.value.path()).format == "PNG"
    click(page, "Move")
    with page.expect_request("**/map/place/*"):
        page.locator("#map").click(position={"x": 300, "y": 200})


def test_refused_tiles_leave_the_others_and_the_controls(page, open_map, tile_server):
    def forward(route):
        route.fulfill(response=route.fetch(url=tile_server + urlsplit(route.request.url).path))

    open_map(forward)
    expect(page.locator("#tiles-failed")).to_have_text("Parts of the base map could not be loaded.")
    assert "123456" in colours_on(page)
    use_the_controls(page)
    page.context.unroute_all(behavior="ignoreErrors")


@pytest.mark.thorough
def test_a_host_that_never_answers_leaves_the_controls(page, open_map):
    open_map(lambda _route: None)
    use_the_controls(page)
