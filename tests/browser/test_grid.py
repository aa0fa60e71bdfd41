import pytest
from playwright.sync_api import expect

from tests.browser.actions import cell, click, expect_saved, step
from tests.support.cases import house, project


@pytest.fixture
def grid(page, upload):
    def opened(count=4):
        upload(project([house(f"h{n}") for n in range(count)], scenarios=[(10, 1), (100, 1)]))
        cell(page, 0, 0).click()

    return opened


def stored(page):
    """The first rows, as the server has them."""
    expect_saved(page)
    page.reload()
    expect(cell(page, 0, 0)).to_be_visible()
    return [[cell(page, index, column).inner_text() for column in (0, 1)] for index in range(4)]


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_keyboard_entry_fill_down_and_undo(page, grid):
    grid()
    press(page, "l", "ArrowRight", "h", "Enter", "ArrowUp", "ControlOrMeta+d")
    press(page, "Home", "Shift+ArrowDown", "ControlOrMeta+d")
    press(
        page, "ControlOrMeta+End", "Delete", "ArrowUp", "m", "Escape", "Delete", "ControlOrMeta+z"
    )
    assert stored(page) == [["low", "high"], ["low", "high"], ["", "high"], ["", ""]]


def test_pasting_a_block_from_a_spreadsheet(page, grid):
    grid()
    cell(page, 1, 0).click()
    paste(page, 'schwach\tStark\r\n\t"moyenne"\r\n')
    press(page, "ControlOrMeta+c")
    expect_saved(page)
    cell(page, 3, 0).click()
    press(page, "ControlOrMeta+v")
    expect(page.locator("#grid-status")).to_contain_text("2 × 2 cells does not fit")
    paste(page, "id\tT10\t100 years\nh3\tl\tl\nh0\th\tm\n")
    expect(page.locator("#grid-warning")).to_contain_text("milder than a more frequent one: 1")
    assert stored(page) == [["high", "medium"], ["low", "high"], ["", "medium"], ["low", "low"]]


def test_a_faulty_paste_stays_on_the_page_until_it_is_mended(page, grid):
    grid()
    paste(page, "low\t3\n")
    expect(page.locator("#grid-faults")).to_contain_text('h0, 100 years: "3" is not understood')
    expect(cell(page, 0, 1)).to_have_text("3")
    cell(page, 0, 1).click()
    press(page, "h", "Enter")
    assert stored(page)[0] == ["low", "high"]


def test_another_users_change_is_overwritten_only_on_purpose(page, grid):
    grid()
    other = page.context.new_page()
    other.goto(page.url)
    cell(other, 0, 0).click()
    press(other, "m", "Enter")
    expect_saved(other)
    press(page, "l", "Enter")
    expect(page.locator("#grid-faults")).to_contain_text('changed this cell to "medium"')
    press(page, "h", "Enter")
    expect(page.locator("#grid-status")).to_contain_text("Not saved yet: 2")
    assert stored(other)[0] == ["medium", ""]
    click(page, "Save my entries")
    assert [row[0] for row in stored(page)[:2]] == ["low", "high"]


def test_five_thousand_objects_are_filtered_and_set_at_once(page, grid):
    grid(5000)
    assert page.locator(".grid-row").count() < 50
    page.get_by_role("columnheader", name="100 years").click()
    page.get_by_label("Set the selected cells to").focus()
    press(page, "ArrowDown", "ArrowDown", "Enter")
    expect_saved(page)
    page.get_by_label("Filter by id or name").fill("h499")
    expect(page.locator("#grid-count")).to_have_text("11 of 5,000 objects")
    page.get_by_role("columnheader", name="100 years").click()
    press(page, "h", "Enter")
    expect_saved(page)
    step(page, "Results")
    # (4,989 × 0.1 + 11 × 0.8) × 1,000 / 100 years
    expect(page.locator("#risk-before")).to_have_text("5,077.00")
