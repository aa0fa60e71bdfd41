"""What a user does with a study."""

from playwright.sync_api import expect

from tests.browser.actions import click, fill


def start(page, title, start="empty"):
    page.goto("/studies/")
    click(page, title)
    fill(page, name=f"{title} (synthetic)")
    page.get_by_label("Start from").select_option(start)
    click(page, "Save")


def inputs(page, **fields):
    fill(page, **{f"inputs__{name}": text for name, text in fields.items()})


def rows(page, key, *typed):
    table = page.locator(f"#table-{key}")
    for number, cells in enumerate(typed):
        if number:
            table.get_by_role("button", name="Add a row").click()
        row = table.locator("tbody tr").nth(number)
        for column, text in enumerate(cells):
            row.locator("input").nth(column).fill(text)


def preview(page, key, content):
    page.locator(f"#table-{key}").get_by_role("button", name="Upload a").click()
    page.get_by_label("File", exact=True).set_input_files(
        {"name": f"{key}.csv", "mimeType": "text/csv", "buffer": content}
    )
    click(page, "Upload and preview")


def upload(page, key, content):
    preview(page, key, content)
    click(page, "Import")


def add_variant(page, yearly_cost, protected=(), **changes):
    click(page, "Save and calculate")
    click(page, "Add a variant")
    fill(page, name="Measure", **{f"changes__{name}": text for name, text in changes.items()})
    if protected:
        rows(page, "protected", protected)
    rows(page, "measures", ["Upkeep", "0", "1", "", yearly_cost])
    click(page, "Save and calculate")


def ratio(page, charts):
    expect(page.locator(".chart.js-plotly-plot")).to_have_count(charts)
    return float(page.locator("#ratio").inner_text().split()[0])
