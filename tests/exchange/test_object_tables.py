import datetime
import io

import openpyxl
import pytest

from tests.support.cases import MIXED, house, project, read, row
from tests.support.files import (
    as_xlsx,
    codes_of,
    empty_chardonne,
    refusals,
    with_objects,
)
from tests.support.tables import EMPTY, objects


def values(text, **options):
    merged = objects("id;type;value;occupants;presence\n" + text, **options)
    return [item["value"] for item in merged.objects.values()]


def test_every_fault_is_listed_with_sheet_row_and_column():
    rows = [
        ["Inventory"],
        [],
        ["id", "type", "value", "occupants", "presence", "T10"],
        ["a", "point", -5, 1, 1.5, "high"],
        ["a", "point", 1],
        [datetime.date(2024, 3, 1), "point", 1],
        ["d", "point", "#N/A", 2, "", "high"],
        ["e", "point", "=1+1"],
        ["f", "point", 1, "", "", "huge"],
    ]
    found = [
        (f.sheet, f.row, f.column, f.code) for f in refusals(with_objects, EMPTY, as_xlsx(rows))
    ]
    assert found == [
        ("Data", 9, 'F "T10"', "class_unknown"),
        ("Data", 4, 'C "value"', "too_small"),
        ("Data", 4, 'E "presence"', "too_large"),
        ("Data", 5, 'A "id"', "duplicate_id"),
        ("Data", 6, 'A "id"', "date_in_cell"),
        ("Data", 7, 'C "value"', "spreadsheet_error"),
        ("Data", 7, 'E "presence"', "presence_needed"),
        ("Data", 8, 'C "value"', "spreadsheet_error"),
    ]


def test_an_error_in_an_intensity_is_not_taken_for_an_empty_cell():
    rows = [["id", "type", "value", "T10"], ["a", "point", 1, "#N/A"]]
    assert codes_of(refusals(with_objects, EMPTY, as_xlsx(rows))) == ["spreadsheet_error"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;point;1,234;1;0,5", 1.234),
        ("a;point;1,234;1;0.5", 1234),
        ("a;point;650.000;1;0,5", 650_000),
        ("a;point;1,234;0;\nb;point;1,234,567;0;", 1234),
        ("a;point;650.000;0;\nb;point;1200.500;0;", 650),
        ("a;point;650.000,–;0;", 650_000),
    ],
)
def test_a_lone_mark_is_settled_by_the_rest_of_the_file(text, expected):
    assert values(text)[0] == expected


@pytest.mark.parametrize("number", ["1,234", "1.234"])
def test_a_lone_mark_is_otherwise_asked_about(number):
    (question,) = refusals(values, f"a;point;{number};0;")
    assert str(question).endswith("[--decimal point|comma]")
    assert sorted(
        values(f"a;point;{number};0;", decimal=mark)[0] for mark in ("point", "comma")
    ) == [1.234, 1234]


@pytest.mark.parametrize(
    "text", ["a;point;650,000;0;\nb;point;650'000;0;", "a;point;650.000;1;0.75"]
)
def test_money_is_not_made_a_thousand_times_smaller_on_a_hint(text):
    assert codes_of(refusals(values, text)) == ["decimal_mark_needed"]


@pytest.mark.parametrize(
    ("header", "kind", "expected"),
    [
        ("Wert (TFr.)", "point", 2000),
        ("value (CHF '000)", "point", 2000),
        ("Wert (in Tausend CHF)", "point", 2000),
        ("unit value (CHF/km)", "line", 0.002),
        ("unit value (Mio. CHF pro km)", "line", 2000),
        ("unit value (CHF/ha)", "area", 0.0002),
        ("unit value (CHF/m2)", "area", 2),
    ],
)
def test_the_unit_in_a_header_is_applied(header, kind, expected):
    item = objects(f"id;type;{header}\na;{kind};2").objects["a"]
    assert item.get("value", item.get("unit_value")) == expected


def test_presence_in_hours_and_a_type_in_any_case():
    text = "id;Typ;Wert;Bewohner;Aufenthaltsdauer (h/Tag)\na;Wohnhaus;1;2;18\nb;wohnhaus;1;2;6"
    assert codes_of(refusals(objects, text)) == ["type_unknown"]
    merged = objects(text, codes={"Wohnhaus": "point"})
    assert [item["presence"] for item in merged.objects.values()] == [0.75, 0.25]


def test_merged_cells_are_a_fault_but_a_merged_title_is_not():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for cells in (["Inventory"], ["id", "type", "value", "T10", "T100"], ["a", "point", 1, "high"]):
        book.active.append(cells)
    book.active.merge_cells("A1:E1")
    book.active.merge_cells("D3:E3")
    book.save(content)
    (fault,) = refusals(with_objects, EMPTY, content.getvalue())
    assert (fault.code, fault.row, fault.column) == ("merged_cell", 3, 'E "T100"')


def test_an_id_that_may_have_lost_its_zeros_is_reported():
    merged = objects("id,type,value\n7,point,1", project([house("007")]))
    assert merged.notes["ids_lack_zeros"].listed == ["7"]


@pytest.mark.parametrize("label", ["Total (CHF)", "Total des bâtiments", "Gesamtergebnis"])
def test_a_named_sum_is_left_out_whatever_its_wording(label):
    merged = objects(f"id,value\na,1\nb,2\n{label},3", fixed={"type": "point"})
    assert (list(merged.objects), merged.notes["totals_row_skipped"].row) == (["a", "b"], 4)


@pytest.mark.parametrize(
    "text",
    [
        "id,value\nTotal zone A,3\na,1\nb,2",
        "id,value\nAverage,2\na,1\nb,3",
        "name,type,value\nTotal station,point,9\na,point,1",
    ],
)
def test_what_only_sounds_like_a_total_is_asked_about(text):
    (question,) = refusals(objects, text, fixed={"type": "point"})
    assert (question.code, question.row) == ("totals_row_suspected", 2)


def test_windows_punctuation_is_no_sign_of_another_code_page():
    text = "© Canton de Vaud\nid,name,type,value\na,«\xa0Été\xa0» • 5 ‰,point,1"
    assert with_objects(EMPTY, text.encode("cp1252")).objects["a"]["name"] == "«\xa0Été\xa0» • 5 ‰"


def test_zero_is_a_value_and_an_empty_cell_takes_the_catalogues():
    merged = objects(
        "id,type,value,occupants\n007,House,0,0\n7,individual house,,0",
        empty_chardonne() | {"object_types": []},
        codes={"House": "house"},
    )
    assert {key: item["value"] for key, item in merged.objects.items()} == {"007": 0, "7": 650_000}
    assert merged.notes["defaults_used"].params == {"field": "value", "count": 1}


def test_objects_are_merged_by_id_and_keep_what_the_file_leaves_out():
    start = project([house("007", occupants=2, presence=1), house("b")], [row("007", "low")])
    merged = with_objects(start, as_xlsx([["id", "value", "occupants", "owner"], [7, 5, "", "x"]]))
    assert list(merged.objects.values()) == [
        house("007", value=5, occupants=2, presence=1),
        house("b"),
    ]
    assert merged.classes() == {"007": "low"}
    assert merged.notes["columns_ignored"].params["names"] == '"owner"'


def test_mapping_and_values_for_all_rows():
    text = "Parzelle,Art,GVZ,value\n1,point,5,9\n2,line,,"
    options = {
        "columns": {"id": "parzelle", "value": "GVZ"},
        "fixed": {"occupants": "2", "presence": "50 %", "unit_value": "1.250"},
    }
    first, second = objects(text, **options).objects.values()
    assert first == house("1", value=5, occupants=2, presence=0.5)
    assert second == {"id": "2", "type": "line", "unit_value": 1.25}


@pytest.mark.parametrize(
    ("text", "options", "codes"),
    [
        ("id,value\na,1", {}, ["type_needed"]),
        ("id,type,value\na,castle,1\nb,castle,1", {}, ["type_unknown"]),
        ("id,type,value,value\na,point,1,2", {}, ["column_twice"]),
        (
            "id,type,value\na,point,1",
            {"columns": {"value": "cost", "valeu": "id"}},
            ["unknown_column", "unknown_field", "field_lacking"],
        ),
        ("id,type,value\na,point,EUR 1", {}, ["other_currency"]),
        ("id,type,value (EUR)\na,point,1", {}, ["other_currency"]),
        ("id,type,value\na,point,5 %", {}, ["not_a_number"]),
        ("id,type,value\na,line,5", {}, ["field_lacking", "not_for_line"]),
        (
            "id,name,type,value\na,x,point,1\nb,Chalet, old,point,1",
            {"codes": {"old": "point"}},
            ["row_too_long"],
        ),
        ('id,name,type,value\na,"open,point,1\nb,x,point,1', {}, ["broken_quotes"]),
        ("id,type,value,T30\na,point,1,high", {}, ["unknown_scenario"]),
        ("id,type,value,T10\na,point,1,3", {}, ["numbers_need_meaning"]),
        ("id,type,value (CHF/m2)\na,point,1", {}, ["value_is_per_extent"]),
        ("id,type,value,occupants,presence (%)\na,point,1,1,0.75", {}, ["percent_doubtful"]),
        ("id,type,value,wkt\na,point,1,CURVEPOLYGON EMPTY", {}, ["geometry_has_arcs"]),
        (
            "id,type,value,lng,lat\na,point,1,6.812,46.512\nb,point,1,6.8,46.5\nc,point,1,46.5,6.8",
            {},
            ["axes_swapped"],
        ),
        ("id,type,value", {}, ["no_rows"]),
        (" \n", {}, ["file_empty"]),
    ],
)
def test_what_is_never_guessed(text, options, codes):
    assert codes_of(refusals(objects, text, **options)) == codes


@pytest.mark.parametrize("last", ["all,6,", "Source: land register,,"])
def test_a_doubtful_last_row_is_asked_about(last):
    text, options = (
        f"id,value,occupants\na,1,0\nb,2,0\nc,3,0\n{last}",
        {"fixed": {"type": "point", "value": "1"}},
    )
    assert [(f.code, f.row) for f in refusals(objects, text, **options)] == [
        ("totals_row_suspected", 5)
    ]
    assert len(objects(text, skip_rows=[5], **options).objects) == 3
    assert len(objects(text, keep_rows=[5], **options).objects) == 4


def test_an_object_that_happens_to_be_worth_the_others_is_an_object():
    assert (
        len(
            objects(
                "id,name,type,value\na,x,point,1\nb,y,point,1\nc,Total,point,5\nd,z,point,7"
            ).objects
        )
        == 4
    )


@pytest.mark.parametrize(("name", "encoding"), [("Жилой дом", "cp1251"), ("弟コズ", "cp932")])
def test_another_code_page_is_asked_about(name, encoding):
    content = f"id,name,type,value\na,{name},point,1".encode(encoding)
    assert codes_of(refusals(with_objects, EMPTY, content)) == ["encoding_needed"]
    assert with_objects(EMPTY, content, encoding=encoding).objects["a"]["name"] == name


def test_between_two_likely_sheets_the_user_chooses():
    content = as_xlsx(
        [["id", "type", "value"], ["a", "point", 1]],
        Old=[["id", "type", "value"], ["b", "point", 1]],
    )
    assert codes_of(refusals(with_objects, EMPTY, content)) == ["sheet_needed"]
    assert list(with_objects(EMPTY, content, sheet="Old").objects) == ["b"]


def test_an_import_cannot_break_what_refers_to_an_object():
    faults = refusals(objects, "id,type,size_m2\nmeadow,meadow,10\nrail,meadow,", read(MIXED))
    assert {"extent_exceeds_size", "not_for_area"} <= set(codes_of(faults))


def test_a_row_with_a_faulty_id_is_judged_whole_and_told_of_if_left_out():
    text = "id,type,value,occupants\na,point,1,0\na,point,2,-1\n,point,-3,0\nb,point,4"
    assert [(f.row, f.column[0], f.code) for f in refusals(objects, text)] == [
        (3, "A", "duplicate_id"),
        (3, "D", "too_small"),
        (4, "A", "required"),
        (4, "C", "too_small"),
    ]
    notes = objects(text, skip_rows=[3, 4, 5]).notes
    assert {code: note.params for code, note in notes.items()} == {"rows_skipped": {"count": 3}}
