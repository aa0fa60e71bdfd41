"""The grid with a colleague, with Back and reloads, and with blocks that could be misread."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import cell, click, expect_saved, step
from tests.browser.test_grid import grid, paste, press  # noqa: F401
from tests.support.cases import house, project, road, row, variant


def exported(page):
    return page.request.get(page.url.split("intensities/")[0] + "export/").json()


def classes(page):
    """The baseline as the server has it, by object and return period."""
    cells = exported(page)["intensities"]
    return {(own["object"], own["return_period"]): own["intensity"] for own in cells}


def colleague_types(page, index, column, key):
    other = page.context.new_page()
    other.goto(page.url)
    cell(other, index, column).click()
    press(other, key, "Enter")
    expect_saved(other)
    other.close()


def types(page, *keys):
    press(page, *keys)
    expect_saved(page)


def expect_conflict(page, theirs):
    expect(page.locator("#grid-faults")).to_contain_text(f'changed this cell to "{theirs}"')


def test_typing_along_a_row_and_undo_ask_before_they_overwrite(page, grid):  # noqa: F811
    grid()
    colleague_types(page, 0, 1, "m")
    types(page, "l", "Tab")
    press(page, "h", "Enter")
    expect_conflict(page, "medium")
    assert classes(page) == {("h0", 10): "low", ("h0", 100): "medium"}
    click(page, "Save my entries")
    expect_saved(page)

    colleague_types(page, 0, 0, "h")
    types(page, "ControlOrMeta+z")
    press(page, "ControlOrMeta+z")
    expect_conflict(page, "high")
    click(page, "Discard my unsaved entries")
    assert classes(page) == {("h0", 10): "high", ("h0", 100): "medium"}


def test_undo_leaves_a_value_that_a_colleague_had_entered_first(page, grid):  # noqa: F811
    grid()
    colleague_types(page, 0, 0, "m")
    types(page, "m", "Enter")
    press(page, "ControlOrMeta+z")
    expect_conflict(page, "medium")


@pytest.mark.parametrize("way", ["paste", "fill"])
def test_a_value_that_equals_the_stale_screen_is_sent(page, grid, way):  # noqa: F811
    grid()
    types(page, "Shift+ArrowDown", "l", "Enter")
    colleague_types(page, 1, 0, "h")
    cell(page, 0, 0).click()
    if way == "paste":
        paste(page, "low\nlow\n")
    else:
        press(page, "Shift+ArrowDown", "ControlOrMeta+d")
    expect_conflict(page, "high")
    click(page, "Save my entries")
    expect_saved(page)
    assert classes(page) == {("h0", 10): "low", ("h1", 10): "low"}


def test_after_back_the_selector_names_what_is_shown(page, upload):
    upload(project([house()], [row("a", "high")], variants=[variant("v"), variant("w")]))
    step(page, "Intensities")
    cell(page, 0, 0).click()
    types(page, "m", "Enter")
    page.get_by_label("Situation").select_option(label="v")
    expect(page.locator(".grid.is-variant")).to_be_visible()
    page.go_back()
    expect(cell(page, 0, 0)).to_have_text("medium")
    expect(page.get_by_label("Situation")).to_have_value("")

    step(page, "Results")
    selector = page.locator("select[name=variant]")
    shown = selector.input_value()
    selector.select_option("v" if shown == "w" else "w")
    page.wait_for_url("**variant=*")
    page.go_back()
    expect(selector).to_have_value(shown)


def test_staying_for_unsaved_cells_puts_the_selector_back(page, upload):
    upload(project([house()], variants=[variant("v")]))
    step(page, "Intensities")
    cell(page, 0, 0).click()
    press(page, "x", "Enter")
    expect(page.locator("#grid-faults")).to_contain_text("not understood")
    with page.expect_event("dialog") as asked:
        page.on("dialog", lambda dialog: dialog.dismiss())
        page.get_by_label("Situation").select_option(label="v")
    assert asked.value.type == "beforeunload"
    cell(page, 0, 0).click()
    expect(page.get_by_label("Situation")).to_have_value("")


def test_the_cell_form_and_undo_keep_a_roads_measured_values(page, upload):
    few, many = [[10, 20], [400, 70]], [[5, 1], [10, 2], [100, 3], [400, 4]]
    address = {"hazard": "h", "return_period": 10}
    cells = [address | {"object": "few", "magnitudes": few}]
    cells += [address | {"object": "many", "magnitudes": many}]
    upload(project([road("few"), road("many")], cells))
    step(page, "Intensities")
    for index in (0, 1):
        cell(page, index, 0).click()
        press(page, "Enter")
        expect(page.locator("#cell-condensed")).to_be_visible(visible=bool(index))
        page.screenshot(path=f"/tmp/entries/dialog{index}.png")
        page.get_by_label("Spatial probability").fill("0.5")
        click(page, "Apply")
        expect(cell(page, index, 0)).to_contain_text("p 0.5")
    types(page, "Delete")
    types(page, "ControlOrMeta+z")
    stored = {own["object"]: own for own in exported(page)["intensities"]}
    assert [stored[key]["magnitudes"] for key in ("few", "many")] == [few, many]
    assert [own["spatial_probability"] for own in stored.values()] == [0.5, 0.5]


def test_a_first_line_is_dropped_only_if_it_is_a_header(page, grid):  # noqa: F811
    def pasted(text, answer=None):
        types(page, "ControlOrMeta+a", "Delete", "ControlOrMeta+Home")
        paste(page, text)
        if answer:
            click(page, answer)
        expect(cell(page, 0, 1)).not_to_be_empty()
        expect_saved(page)
        return [cell(page, index, 1).inner_text() for index in (0, 1)]

    grid()
    assert pasted("at 10\tat 100\nat 20\tat 400\n") == ["medium; at 100", "high; at 400"]
    assert pasted("at 10\tat 100\nl\th\n", "It is a header") == ["high", ""]
    assert pasted("at 10\tat 100\nl\th\n", "It holds values") == ["medium; at 100", "high"]
    assert pasted("h0\tat 10\tat 100\nh1\tl\th\n") == ["medium; at 100", "high"]
    assert pasted('"10\nJahre"\tHQ100\nl\th\n') == ["high", ""]
    paste(page, "100 years\t10 years\nh\tl\n")
    expect(page.locator("#grid-status")).to_contain_text("header names other return periods")


def test_history_unsaved_cells_and_half_typed_text_outlive_a_reload(page, grid):  # noqa: F811
    grid()
    page.on("dialog", lambda dialog: dialog.accept())
    types(page, "l", "Enter")
    press(page, "x", "Enter")
    expect(page.locator("#grid-faults")).to_contain_text("not understood")
    page.keyboard.type("high; p 0.")
    page.reload()
    expect(page.locator(".grid-editor")).to_have_value("high; p 0.")
    expect(cell(page, 1, 0)).to_have_text("x")
    press(page, "Escape")
    click(page, "Discard my unsaved entries")
    assert classes(page) == {("h0", 10): "low"}
    click(page, "Undo")
    expect_saved(page)
    assert classes(page) == {}
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
