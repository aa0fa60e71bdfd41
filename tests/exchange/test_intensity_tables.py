import pytest

from tests.support.files import (
    as_xlsx,
    codes_of,
    refusals,
    with_intensities,
    with_objects,
)
from tests.support.tables import EMPTY, SITE


def intensities(text, **options):
    return with_intensities(SITE, text.encode(), **options)


def test_a_column_per_return_period_keeps_probabilities_already_entered():
    merged = intensities("Objekt;HQ10;HQ100\na;mittel;stark\nr;;schwach 20, stark 5,5")
    assert merged.cells() == {"a": {"intensity": "medium", "spatial_probability": 0.3}}
    assert merged.classes(100) == {"a": "high", "r": {"low": 20, "high": 5.5}}


@pytest.mark.parametrize("header", ["id,10,100", "id,10 ans,100 ans"])
def test_a_row_of_classes_is_not_taken_for_the_header(header):
    assert intensities(f"{header}\na,medium,high").classes(100) == {"a": "high"}


def test_the_wide_form_uses_a_spatial_probability_and_asks_about_what_it_cannot_use():
    merged = intensities("id,T10,spatial_probability\na,low,0.2")
    assert merged.cells() == {"a": {"intensity": "low", "spatial_probability": 0.2}}
    content = "id,T10,extent\na,low,20"
    assert codes_of(refusals(intensities, content)) == ["column_may_hold"]
    assert intensities(content, ignore=["extent"]).classes() == {"a": "low"}


def test_a_magnitude_in_another_unit_or_for_all_rows():
    high = {"a": {"intensity": "high", "magnitude": 500}}
    assert intensities("id,period,energy (MJ)\na,100,0.5").cells(100) == high
    assert (
        intensities("id,period\na,100", fixed={"intensity": "500"}, values="measured").cells(100)
        == high
    )


def test_one_workbook_serves_for_objects_and_intensities():
    content = as_xlsx(
        [],
        Objekte=[["id", "type", "value"], ["b", "point", 1]],
        Intensitäten=[["id", "T10"], ["b", "starke"]],
    )
    assert with_intensities(with_objects(EMPTY, content), content).classes() == {"b": "high"}


def test_an_empty_cell_in_a_variant_inherits_rather_than_clears():
    merged = intensities("id,T10,T100\na,,none", variant="v")
    assert (merged.classes(10, "v"), merged.classes(100, "v")) == ({}, {"a": "none"})


def test_a_row_per_intensity_adds_up_a_lines_classes():
    merged = intensities(
        "object,variant,return period,intensity,length [km],event width\n"
        "r,,von_30_bis_100_Jahre,low,0.02,2\nr,,100,high,0.07,\nr,v,100,none,,\na,,10,h,,"
    )
    assert merged.cells(100) == {"r": {"extent": {"low": 20, "high": 70}, "event_width_m": 2}}
    assert (merged.classes(100, "v"), merged.classes()) == ({"r": "none"}, {"a": "high"})


def test_numbers_are_codes_or_measurements_only_when_the_user_says_so():
    text = "id,T10,T100\na,0,300"
    assert intensities(text, codes={"0": "low", "300": "high"}).classes() == {"a": "low"}
    measured = intensities(text, values="measured")
    assert measured.cells(100) == {"a": {"intensity": "medium", "magnitude": 300}}
    assert measured.classes() == {"a": "none"}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("id,T10\nz,low", "unknown_object"),
        ("id,T10\na,low\na,high", "duplicate_intensity"),
        ("id,period,intensity\na,10,low\na,10,high", "duplicate_intensity"),
        ("id,period,intensity\na,30,low", "period_unknown"),
        ("id,period,intensity\na,10,existing_impact", "class_unknown"),
        ("id,period,intensity\nr,10,low", "extent_needed"),
        ("id,period,intensity,hazard\na,10,low,river", "unknown_hazard"),
        ("id,period,Stufe\na,10,high", "column_needed"),
        ("id,period,low,high\na,10,,1", "point_needs_class"),
        ("id,colour\na,red", "no_intensity_columns"),
    ],
)
def test_faulty_intensities(text, code):
    assert codes_of(refusals(intensities, text)) == [code]


def test_a_control_character_in_a_cell_is_spelt_out():
    rows = "".join(f"a,{years},\x1b[2Jfierce\n" for years in (10, 100))
    (fault,) = refusals(intensities, f"id,period,intensity\n{rows}")
    assert '"\\x1b[2Jfierce" (2×) is not a known intensity class' in str(fault)


def test_the_return_period_for_all_rows_must_be_one_of_the_hazard():
    table = "object,intensity\na,high"
    assert intensities(table, return_period=100).classes(100) == {"a": "high"}
    (fault,) = refusals(intensities, table, return_period=77)
    assert (fault.code, fault.option) == ("unknown_scenario", "return_period")
