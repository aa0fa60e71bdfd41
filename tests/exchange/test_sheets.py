"""What a spreadsheet shows beyond its values, in each of the three formats."""

import io
import shutil
import subprocess

import openpyxl
import pytest
import xlsxwriter

from tests.support.cases import project
from tests.support.files import codes_of, refusals, with_objects
from tests.support.servers import skip_for_lack_of

SITE = project(scenarios=((30, 1), (100, 1)))
POINTS = {"fixed": {"type": "point"}}
FORMATS = {
    "thousands": ("value", 650, '0 "kCHF"'),
    "shrunk": ("value", 650_000, '#,##0, "kCHF"'),
    "shrunk under its header": ("value (kCHF)", 650_000, "#,##0,"),
    "francs under thousands": ("value (kCHF)", 650, '"CHF" #,##0.00'),
    "millions": ("value", 0.65, '0.00 "Mio. Fr."'),
    "euros": ("value", 650_000, "[$€-407] #,##0"),
    "contradiction": ("value (kCHF)", 650, '0 "Mio."'),
}


def synthetic_workbook():
    book = openpyxl.Workbook()

    def sheet(name, *rows):
        made = book.create_sheet(name)
        for row in rows:
            made.append(row)
        return made

    head = ["id", "value", "T30", "T100"]
    sheet("error", head, ["a", 1, "=1/0", "high"], ["b", 1, "low", "=NA()"])
    sheet("merged", head, ["a", 1, "high"]).merge_cells("C2:D2")
    sheet("hidden", head, ["a", 1], ["b", 2], ["c", 3]).row_dimensions[3].hidden = True
    old = sheet("old column", ["id", "value", "value 2026"], ["a", 1, 2])
    old.column_dimensions["B"].hidden = True
    two = sheet(
        "two rows",
        ["id", "value", "Intensity"],
        [None, None, "T30", "T100"],
        ["a", 1, "low", "high"],
    )
    for cells in ("A1:A2", "B1:B2", "C1:D1"):
        two.merge_cells(cells)
    for name, (header, value, code) in FORMATS.items():
        sheet(name, ["id", header], ["a", value])["B2"].number_format = code
    shares = sheet("shares", ["id", "value", "occupants", "presence (%)"], ["a", 1, 1, 0.75])
    shares.append(["b", 1, 1, 50])
    shares["D2"].number_format = "0%"
    return book


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if not shutil.which("soffice"):
        skip_for_lack_of("LibreOffice's soffice on the PATH")
    folder = tmp_path_factory.mktemp("sheets")
    synthetic_workbook().save(folder / "book.xlsx")
    for kind in ("ods", "xls", "xlsx"):
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "saved"]
        subprocess.run([*command, "book.xlsx"], cwd=folder, check=True, capture_output=True)
    return folder / "saved"


@pytest.fixture(params=["xlsx", "ods", "xls"])
def read(request, folder):
    """Reads a sheet of the workbook as LibreOffice saves it."""
    content = (folder / f"book.{request.param}").read_bytes()
    return lambda sheet, **options: with_objects(SITE, content, sheet=sheet, **POINTS, **options)


def places(faults):
    return [(fault.code, fault.row, fault.column[0]) for fault in faults]


def test_an_error_or_a_merged_cell_is_not_taken_for_an_empty_one(read):
    errors = [("spreadsheet_error", 2, "C"), ("spreadsheet_error", 3, "D")]
    assert places(refusals(read, "error")) == errors
    assert places(refusals(read, "merged")) == [("merged_cell", 2, "D")]


def test_hidden_rows_and_columns_are_asked_about(read):
    (fault,) = refusals(read, "hidden")
    assert (fault.code, fault.listed) == ("rows_hidden", ["3"])
    assert list(read("hidden", hidden_rows="skip").objects) == ["a", "c"]
    assert list(read("hidden", hidden_rows="keep").objects) == ["a", "b", "c"]
    assert codes_of(refusals(read, "old column")) == ["column_may_hold"]


def test_a_header_of_two_rows(read):
    merged = read("two rows")
    assert [merged.classes(years) for years in (30, 100)] == [{"a": "low"}, {"a": "high"}]


def test_the_unit_in_a_cells_format(read):
    for name in list(FORMATS)[:5]:
        assert read(name).objects["a"]["value"] == 650_000, name
    assert codes_of(refusals(read, "euros")) == ["other_currency"]
    assert codes_of(refusals(read, "contradiction")) == ["units_contradict"]
    assert [own["presence"] for own in read("shares").objects.values()] == [0.75, 0.5]


@pytest.mark.parametrize(
    "heading",
    [
        "id;value;Intensität;\n;kCHF;T30;T100",
        "id;value;T30;T100\n[-];[1000 Fr.];;",
        "id;value;T30;T100\nEinheit;kCHF;-;-",
        ";kCHF;m;m\nid;value;T30;T100",
        "id;value (kCHF);Intensity;\n;;30;100",
    ],
)
def test_a_second_row_of_names_or_units_in_a_text_table(heading):
    merged = with_objects(SITE, f"{heading}\na;650;l;h".encode(), **POINTS)
    assert merged.objects["a"]["value"] == 650_000
    assert [merged.classes(years) for years in (30, 100)] == [{"a": "low"}, {"a": "high"}]


def test_a_first_row_without_its_id_is_no_header():
    faults = refusals(
        with_objects, SITE, b"id;T30;T100\n;l;m\nb;l;m", fixed={"type": "point", "value": "1"}
    )
    assert places(faults) == [("required", 2, "A")]


def test_a_formula_that_was_never_calculated_is_not_0():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "value", "T30"])
        sheet.write_row(1, 0, ["a", "=800*750", "low"])
        sheet.write_row(2, 0, ["b", 0, '=IF(1,"high")'])
    faults = refusals(with_objects, SITE, content.getvalue(), **POINTS)
    assert places(faults) == [("spreadsheet_error", 2, "B"), ("spreadsheet_error", 3, "C")]
