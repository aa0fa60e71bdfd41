"""The questions that a file raises, answered on the pages and changed again."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.cases import project
from tests.support.files import as_geojson, as_xlsx
from tests.support.houses import ALL, TOP, houses
from tests.web.test_imports import FORM, again, applied, into

BUILDINGS = [["id", "type", "value", "Neuwert"], ["a", "point", 195_000, 650_000]]


def values(site):
    return {entry["id"]: entry["value"] for entry in site.exported()["objects"]}


@pytest.mark.parametrize("sheet", ["Objects", "Data"])
@pytest.mark.parametrize("at_once", [True, False])
def test_choosing_a_sheet_keeps_the_corrections_of_columns(store, sheet, at_once):
    site, corrected = store(project()), {"column__2": "", "column__3": "value"}
    page = into(site, "objects", as_xlsx(BUILDINGS, Objects=BUILDINGS))
    page = page if at_once else again(page, **corrected)
    applied(again(page, sheet=sheet, **corrected))
    assert values(site) == {"a": 650_000}


def test_rows_and_columns_of_one_sheet_do_not_bind_another(store):
    site, other = store(project()), [["id", "type", "value"], ["x", "point", 1], ["y", "point", 2]]
    page = into(site, "objects", as_xlsx(other, Objects=[*BUILDINGS, ["bad", "point", -1, -1]]))
    page = again(page, row__3="skip", column__2="", column__3="value")
    page = again(page, sheet="Data")
    assert 'There is no column "Neuwert"' in page.text("#faults")
    applied(again(page, column__2="value"))
    assert values(site) == {"x": 1, "y": 2}


def test_a_unit_hidden_rows_and_a_doubtful_column_are_asked_at_once(store):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["id", "type", "Wert (lakh)", "Bewohner alt"],
        ["a", "point", 2, 3],
        ["b", "point", 4],
    ):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(content)
    site = store(project())
    page = into(site, "objects", content.getvalue())
    assert [row[-1] for row in page.rows("#faults")] == ["Answer"] * 3
    page = again(page, units__value="100'000 CHF", hidden_rows="skip", ignore=["Bewohner alt"])
    applied(again(page))
    assert values(site) == {"a": 200_000}


def test_the_processes_read_follow_the_hazard_unless_the_user_ticks_others(store):
    document = houses()
    document["hazards"].append(document["hazards"][0] | {"id": "cliff", "process": "rockfall"})
    site = store(document)
    layer = as_geojson([ALL, TOP], intensity=["low", "high"], teilprozess=["Hochwasser", "Sturz"])

    def classes(page):
        return [(row[0], row[-1]) for row in page.rows("#changed-cells")]

    page = into(site, "map", layer, query="?hazard=h")
    assert classes(page) == [("A", "low"), ("B", "low"), ("C", "low")]
    page = again(page, where__0=["0", "1"])
    assert classes(again(page))[0] == ("A", "high")
    page = again(again(page), hazard="cliff")
    assert classes(page) == [("A", "high")]
    page.submit(FORM, button="apply")
    assert [row["hazard"] for row in site.exported()["intensities"]] == ["cliff"]


def test_a_study_table_is_previewed_and_only_what_was_previewed_is_imported(network):
    def post(text, **answers):
        file = SimpleUploadedFile("shares.csv", text.encode())
        return network.visitor.post(f"{network.url}tables/diversions/", {"file": file, **answers})

    before, content = network.exported(), "closed,other,share (%)\nR1,R2,100\nR2,R3,100\nR3,R1,100"
    page = post(content, preview="")
    assert page.rows("#preview table")[0] == ["R1", "100"]
    assert "share (%) (by its header)" in page.text("#id_column_share")
    digest = page.soup.select_one("[name=previewed]")["value"]
    page = post(content, previewed=digest, column_to="other")
    assert "Something changed since the preview" in page.text()
    assert page.rows("#preview table")[0] == ["R1", "R2", "100"]
    assert network.exported() == before
    post(content, previewed=page.soup.select_one("[name=previewed]")["value"], column_to="other")
    assert network.exported()["inputs"]["diversions"][0] == {"closed": "R1", "to": "R2", "share": 1}


def test_a_cell_in_another_unit_is_named_with_its_row(store):
    page = into(store(project()), "objects", b"id;type;value\na;point;3 km")
    assert [(row[1], row[-1]) for row in page.rows("#faults")] == [("2", "Answer")]


def test_a_unit_can_be_stated_unasked_and_holds_for_its_sheet_alone(store):
    site, rows = store(project()), [["id", "type", "value"], ["a", "point", 650]]
    page = again(into(site, "objects", as_xlsx(rows, Objects=rows)), units__value="kCHF")
    assert "Value: 650,000" in page.text("#changed-entries")
    applied(page := again(page, sheet="Data"))
    assert values(site) == {"a": 650}
    assert "already been imported" in site.visitor.get(page.url).text()
