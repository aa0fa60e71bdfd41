"""From a canton's files, as it hands them out, to a ratio. The files are synthetic."""

from playwright.sync_api import expect

from tests.browser.actions import click, step
from tests.browser.test_maps import choose_file
from tests.support.cases import variant
from tests.support.files import X, Y, as_layer, as_xlsx
from tests.support.houses import ALL, MIDDLE, TOP, houses

BUILDINGS = [
    ["Gebäudeliste, Werte in 1000 CHF"],
    [],
    ["EGID", "Adresse", "Wert", "E", "N"],
    [101, "Bachweg 1", 650, X + 5, Y + 25],
    [102, "Bachweg 3", 1200, X + 15, Y + 15],
    [103, "Bachweg 5", 400, X + 25, Y + 5],
    ["Total", "", 2250],
]
ZONES = [
    (TOP, "Ueberschwemmung", "von_0_bis_30_Jahre", "mittel", "vor Massnahmen"),
    (ALL, "Ueberschwemmung", "von_30_bis_100_Jahre", "schwach", "vor Massnahmen"),
    (TOP, "Ueberschwemmung", "von_30_bis_100_Jahre", "stark", "vor Massnahmen"),
    (ALL, "Ueberschwemmung", "groesser_300_Jahre", "stark", "vor Massnahmen"),
    (ALL, "Ueberschwemmung", "von_0_bis_30_Jahre", "keine", "nach Massnahmen"),
    (TOP, "Ueberschwemmung", "von_30_bis_100_Jahre", "schwach", "nach Massnahmen"),
    (ALL, "Steinschlag_Blockschlag", "von_0_bis_30_Jahre", "stark", "vor Massnahmen"),
    (MIDDLE, "permanente_Rutschung", "von_30_bis_100_Jahre", "stark", "vor Massnahmen"),
]


def cantonal_layer():
    shapes, *columns = map(list, zip(*ZONES, strict=True))
    return as_layer(
        shapes, **dict(zip(("teilproz", "wkp", "Intensitaet", "Zustand"), columns, strict=True))
    )


def test_several_processes_and_thousands_of_francs_give_the_ratio_by_hand(page, upload):
    """Vulnerability is 0.1, 0.3 and 0.6, and the dam costs 4,000 a year.

    Today, 30 years: 0.3 × 650,000 = 195,000. 100 years: 0.6 × 650,000 + 0.1 × 1,600,000 = 550,000.
    The risk is (1/30 − 1/100) × 195,000 + 550,000 / 100 = 10,050.
    With the dam it is 0.1 × 650,000 / 100 = 650, so the ratio is 9,400 / 4,000 = 2.35.
    """
    upload(houses(periods=(30, 100)) | {"objects": [], "variants": [variant("dam", 4000)]})
    click(page, "Import a table or layer")
    choose_file(page, "Gebäude.xlsx", as_xlsx(BUILDINGS))
    page.get_by_label("Type, where the file gives none").select_option("point")
    page.get_by_label("Coordinate system", exact=True).fill("LV95")
    click(page, "Update the preview")
    expect(page.locator("#notes")).to_contain_text('"1000 CHF", so they were multiplied by 1000')
    click(page, "Import")

    step(page, "Intensities")
    click(page, "Read a map")
    choose_file(page, "Intensitäten.gpkg", cantonal_layer())
    expect(page.locator("#faults")).to_contain_text("tells several situations apart")
    page.get_by_label("Situation").select_option("dam")
    page.get_by_label("nach Massnahmen").check()
    click(page, "Update the preview")
    click(page, "Import and read another map")

    choose_file(page, "Intensitäten.gpkg", cantonal_layer())
    page.get_by_label("Situation").select_option("")
    page.get_by_label("vor Massnahmen").check()
    click(page, "Update the preview")
    page.get_by_label("“groesser_300_Jahre”").select_option("skip")
    click(page, "Update the preview")
    expect(page.locator("#notes")).to_contain_text('"Steinschlag_Blockschlag"')
    click(page, "Import")

    step(page, "Results")
    expect(page.locator("#risk-before")).to_have_text("10,050.00")
    expect(page.locator("#ratio")).to_have_text("2.35")
