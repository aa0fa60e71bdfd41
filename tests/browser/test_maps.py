import base64
import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import click, fill, step
from tests.support import village
from tests.support.files import with_objects


def choose_file(page, name, content):
    page.get_by_label("File", exact=True).set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}
    )
    click(page, "Upload and preview")


def drawn_map(page):
    expect(page.locator("#map[data-drawn]")).to_be_visible()
    page.wait_for_function("() => map._fullLayout.map._subplot.map.loaded()")
    return page.locator("#map")


def colours_on(page):
    """Counted in a screenshot, so that a map that WebGL failed to draw cannot pass."""
    shot = base64.b64encode(drawn_map(page).screenshot()).decode()
    return set(
        page.evaluate(
            """async (shot) => {
                const image = Object.assign(new Image(), { src: `data:image/png;base64,${shot}` });
                await image.decode();
                const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
                canvas.drawImage(image, 0, 0);
                const { data } = canvas.getImageData(0, 0, image.width, image.height);
                const hex = (pixel) => (n) => ((pixel >> n) & 255).toString(16).padStart(2, "0");
                const distinct = [...new Set(new Uint32Array(data.buffer))];
                return distinct.map((pixel) => [0, 8, 16].map(hex(pixel)).join(""));
            }""",
            shot,
        )
    )


def looks_like(colour, other):
    return all(
        abs(a - b) < 3 for a, b in zip(bytes.fromhex(colour), bytes.fromhex(other), strict=True)
    )


def click_marker(page, index):
    spot = page.evaluate(
        """(index) => {
            const trace = map.data.find((t) => t.customdata?.includes(index));
            const at = trace.customdata.indexOf(index);
            const view = map._fullLayout.map._subplot.map;
            const { x, y } = view.project([trace.lon[at], trace.lat[at]]);
            return { x, y };
        }""",
        index,
    )
    drawn_map(page).hover(position=spot)
    expect(page.locator("#map .hovertext")).to_be_visible()
    drawn_map(page).click(position=spot)


def test_from_an_uploaded_layer_and_rasters_to_a_ratio_and_a_map(page, upload):
    """The dam stops the 30-year flood, which is 1 m and 0.5 m deep at three houses each.

    Benefit: (1/30 − 1/300) × 3 × (0.40 + 0.25) × 100,000 = 5,850, for a cost of 2,000.
    """
    upload(village.flood_project())
    click(page, "Import a table or layer")
    choose_file(page, "houses.gpkg", village.houses())
    page.get_by_label("Type, where the file gives none").select_option("jrc_residential")
    click(page, "Update the preview")
    expect(page.locator("#added")).to_have_text("15")
    click(page, "Import")

    step(page, "Intensities")
    click(page, "Read a map")
    choose_file(page, "depth_T30.tif", village.depths(1, 0.5, 0, 0, 0))
    click(page, "Import and read another map")
    choose_file(page, "depth_T300.tif", village.depths(3, 1, 0.25, 0, 0))
    click(page, "Import and read another map")
    choose_file(page, "with dam.tif", village.depths(0, 0, 0, 0, 0))
    page.get_by_label("Situation").select_option("dam")
    page.get_by_label("Return period").select_option("30")
    click(page, "Update the preview")
    expect(page.locator("#notes")).to_contain_text("(6 in all), so they are cleared")
    click(page, "Import")
    step(page, "Results")
    expect(page.locator("#ratio")).to_have_text("2.93")

    step(page, "Map")
    darkest_marker, high_zone = "36106b", "88c595"
    colours = colours_on(page)
    assert darkest_marker in colours
    assert any(looks_like(colour, high_zone) for colour in colours)
    click_marker(page, 0)
    expect(page.locator("#details")).to_contain_text("1,450.00")
    page.get_by_label("Situation").select_option(label="dam")
    page.wait_for_url("**variant=*")
    assert darkest_marker not in colours_on(page)

    page.get_by_label("Find an object").fill("B0")
    page.keyboard.press("Enter")
    expect(page.locator("#details-name")).to_have_text("b0")
    page.get_by_role("button", name="Move").press("Enter")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    expect(page.locator("#stale")).to_contain_text("b0 was added or moved")
    expect(page.get_by_role("button", name="Move")).to_be_focused()
    drawn_map(page)
    click(page, "Place a new object")
    drawn_map(page).click(position={"x": 600, "y": 200})
    page.get_by_label("Type").select_option("garage")
    expect(page.get_by_label("Easting")).to_have_value(re.compile(r"^2600\d\d\d"))
    fill(page, id="new", occupants="0")
    click(page, "Save")
    expect(page.locator("#legend")).to_contain_text("none7")
    expect(page.locator("#stale")).to_contain_text("2 objects, such as b0, new,")
    expect(page.locator("#map-scale")).to_have_text(re.compile(r"^[125]0* m$"))


@pytest.mark.thorough
def test_a_base_map_is_drawn_once_it_is_switched_on(browser, server, page, upload):
    """The tiles are answered inside the browser, so no request leaves it."""
    upload(
        with_objects(village.flood_project(), village.houses(), fixed={"type": "garage"}).document
    )
    step(page, "Map")
    drawn_map(page)
    context = browser.new_context(storage_state=server.signed_in)
    tile = context.new_page()
    tile.set_content("<body style='background: #123456'>")
    answer = {"body": tile.screenshot(), "headers": {"Access-Control-Allow-Origin": "*"}}
    context.route("https://**/*", lambda route: route.fulfill(**answer))
    online = context.new_page()
    online.goto(page.url)
    online.get_by_label("Base map").select_option("swisstopo")
    online.wait_for_url("**base=swisstopo")
    assert "123456" in colours_on(online)
    expect(online.locator("#map")).to_contain_text("© swisstopo")
    context.close()
