"""What a user does on any page."""

from playwright.sync_api import expect


def step(page, name):
    page.get_by_role("navigation", name="Steps").get_by_role("link", name=name).click()
    page.wait_for_load_state()


def click(page, name):
    link, button = (page.get_by_role(role, name=name, exact=True) for role in ("link", "button"))
    link.or_(button).click()
    # A new page shows its fields before the scripts that listen to them have run.
    page.wait_for_load_state()


def fill(page, **fields):
    for name, text in fields.items():
        page.locator(f"#id_{name}").fill(text)


def type_keys(page, text):
    """A tab or a line break is pressed as a key."""
    for char in text:
        page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(char, char))


def cell(page, index, column):
    return page.locator(f"#cell-{index}-{column}")


def expect_saved(page):
    expect(page.locator("#grid-status")).to_have_text("All changes are saved.")
