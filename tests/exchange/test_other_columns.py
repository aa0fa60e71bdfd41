"""A column that could change a number is used or asked about, and never just ignored."""

import pytest

from riskweb.exchange.tables import table
from tests.support.cases import project
from tests.support.files import codes_of, refusals, with_intensities, with_objects
from tests.support.houses import houses

POINTS = {"fixed": {"type": "point"}}


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("Anzahl Bewohner 2023", "4", "column_may_hold"),
        ("Valore", "650000", "column_may_hold"),
        ("Anwesenheitsdauer", "18", "column_may_hold"),
        ("Wert Fahrhabe", "80000", "column_may_matter"),
        ("Bemerkung", "Wert in kCHF", "column_holds_units"),
        ("Währung", "EUR", "column_holds_units"),
        ("Einheit", "kCHF", "column_holds_units"),
        ("HQextrem", "stark", "column_holds_intensities"),
        ("> 300", "high", "column_holds_intensities"),
    ],
)
def test_a_column_is_asked_about_until_it_is_used_or_ignored(header, cell, code):
    content = f"id;Wert;{header}\na;5;{cell}".encode()
    (fault,) = refusals(with_objects, project(), content, **POINTS)
    assert (fault.code, fault.params["name"], fault.option) == (code, header, "ignore")
    assert with_objects(project(), content, ignore=[header], **POINTS).objects["a"]["value"] == 5


def test_naming_the_fields_column_answers_but_a_value_for_all_rows_does_not():
    content, column = b"id;Wert;Anzahl Bewohner 2023\na;5;4", {"occupants": "Anzahl Bewohner 2023"}
    fixed = {"type": "point", "presence": "1", "occupants": "2"}
    assert codes_of(refusals(with_objects, project(), content, fixed=fixed)) == ["column_may_hold"]
    used = with_objects(project(), content, fixed=fixed, columns=column)
    assert used.objects["a"]["occupants"] == 4


def test_a_velocity_beside_the_depths_is_asked_about():
    content = b"id;Szenario;Tiefe;Fliessgeschwindigkeit\nA;100;0.4;6"
    assert codes_of(refusals(with_intensities, houses("flood_dynamic"), content)) == [
        "column_may_matter"
    ]


def test_a_title_that_names_the_other_situation_is_pointed_out():
    content = "Intensitäten nach Massnahmen\nid;name;T100\nA;x;low".encode()
    assert "named_other_situation" in with_intensities(houses(), content).notes
    assert "named_other_situation" not in with_intensities(houses(), content, variant="v").notes


def test_columns_that_describe_an_object_need_no_question():
    content = "id;Wert;Adresse;Baujahr;Parzelle;Währung;Verkehrswert\na;5;Weg 1;1950;17;CHF;9"
    assert "columns_ignored" in with_objects(project(), content.encode(), **POINTS).notes


@pytest.mark.parametrize(
    "content",
    [
        b"  0\r\nSECTION\r\n  2\r\nENTITIES\r\n  0\r\nPOINT\r\n",
        b"999\nsynthetic\n0\nSECTION\n2\nENTITIES\n",
        b'\xef\xbb\xbf<?xml version="1.0"?>\n<kml>\n<Placemark/>\n</kml>',
        b"%PDF-1.7\n1 0 obj\n",
    ],
)
def test_other_kinds_of_text_are_no_tables(content):
    faults = refusals(with_objects, project(), content, fixed={"type": "point", "value": "1"})
    assert codes_of(faults) == ["file_kind_unknown"]


def test_lines_of_text_do_not_become_objects():
    fixed = {"type": "point", "value": "1"}
    assert codes_of(refusals(with_objects, project(), b"Dear all\nSee\nyou", fixed=fixed)) == [
        "no_column_known"
    ]


def test_a_table_of_intensities_is_read_for_one_process_and_one_situation():
    content = (
        b"id,Prozess,Zustand,T100\nA,Hochwasser,vor,high\nA,Hochwasser,nach,low\nB,Lawine,vor,high"
    )
    assert codes_of(refusals(with_intensities, houses(), content)) == ["situation_needed"]
    merged = with_intensities(houses(), content, where={"Zustand": ["vor"]})
    assert merged.classes(100) == {"A": "high"}
    faults = refusals(with_intensities, houses(), content, where={"Zustand": ["heute"]})
    assert codes_of(faults) == ["value_not_in_column"]


def test_one_row_past_the_limit_is_refused_before_the_rows_are_read(monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 3)
    content = "Synthetic\n\nid,value\na,1\nb,1\nc,1\n"
    assert len(with_objects(project(), content.encode(), **POINTS).objects) == 3
    monkeypatch.setattr(table, "read_rows", None)
    faults = refusals(with_objects, project(), f"{content}d,1\n".encode(), **POINTS)
    assert codes_of(faults) == ["too_many_rows"]


def test_the_swiss_symbol_for_the_spatial_probability_is_known():
    merged = with_intensities(houses(), b"id;T100;p(rA)\nA;low;0.3")
    assert merged.cells(100)["A"]["spatial_probability"] == 0.3
