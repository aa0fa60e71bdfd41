"""Units in headers and titles. The factors are those of the units' definitions."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.catalogue.table import read_catalogue
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.class_names import word_set
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import read_table
from riskweb.exchange.tables.vocabulary import CATALOGUE
from simulations.validation.faults import InvalidInput
from tests.support.cases import CARS, project
from tests.support.files import as_csv, as_xlsx, codes_of, refusals, with_intensities, with_objects
from tests.support.houses import houses

POINTS = {"fixed": {"type": "point"}}


def valued(header, title="", currency="CHF", **options):
    content = as_csv(
        [["id", "name", header], ["a", "x", "2.5"]], ";", before=title and f"{title}\n"
    )
    return with_objects(project() | {"currency": currency}, content, **POINTS, **options)


def road(header, cell, **options):
    fixed = {key: str(value) for key, value in CARS.items()} | {"type": "line", "unit_value": "1"}
    merged = with_objects(project(), f"id;{header}\nr;{cell}".encode(), fixed=fixed, **options)
    return merged.objects["r"] | merged.objects["r"]["traffic"]


@pytest.mark.parametrize(
    ("header", "currency", "value"),
    [
        *((h, "CHF", 2.5) for h in ("Wert (Fr.)", "Wert (2023)", "Wert (Versicherungswert)")),
        *(
            (header, "CHF", 2500)
            for header in (
                "Wert in Fr. 1'000",
                "Wert [Tsd. Fr.]",
                "Wert_TCHF",
                "Wert in 1000 (kCHF)",
                "Wert (CHF) in 1000",
                "Value (CHF '000)",
                "Value (x1000)",
                "Valeur en milliers de francs",
                "Valore (migliaia di franchi)",
                "Wert (in 1.000 CHF, Stand 2020)",
            )
        ),
        *((h, "CHF", 2.5e6) for h in ("Valeur (mios CHF)", "Value (CHF m)", "Wert in Mio")),
        ("Wert (Mrd. CHF)", "CHF", 2.5e9),
        ("Valeur (M€)", "EUR", 2.5e6),
        ("Wert (T€)", "EUR", 2500),
        ("Value (kUSD)", "USD", 2500),
        ("Value (k$)", "CAD", 2500),
        ("Value (1000 PEN)", "PEN", 2500),
    ],
)
def test_the_scale_of_money_is_applied_and_reported(header, currency, value):
    merged = valued(header, currency=currency)
    assert merged.objects["a"]["value"] == value
    assert ("unit_applied" in merged.notes) == (value != 2.5)


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("Value (£)", "other_currency"),
        ("Wert (T€)", "other_currency"),
        ("Value (CHF/year)", "other_unit"),
        ("Wert (CHF pro Wohnung)", "other_unit"),
        ("Value (m³)", "other_unit"),
        ("Value (%)", "other_unit"),
        ("Value (lakh)", "unit_unknown"),
        ("Wert in Mio (kCHF)", "unit_unknown"),
        ("Value (kCHF, lakh)", "unit_unknown"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused_until_the_user_states_one(header, code):
    (fault,) = refusals(valued, header)
    assert (fault.code, fault.option, fault.column) == (code, "units", f'C "{header}"')
    assert valued(header, units={"value": "kCHF"}).objects["a"]["value"] == 2500


def test_a_column_that_the_user_names_keeps_its_unit():
    for header in ("GVZ_2023_TCHF", "NeuwertTsd", "kCHF Neuwert"):
        assert valued(header, columns={"value": header}).objects["a"]["value"] == 2500


@pytest.mark.parametrize(
    ("title", "header", "value"),
    [
        ("Werte in 1000 CHF", "Wert", 2500),
        ("Bâtiments (valeurs en millions de francs)", "Valeur", 2.5e6),
        ("Werte in Tausendfranken", "Wert", 2500),
        ("Einheit: 1000 CHF", "Wert", 2500),
        ("Gebäudewerte TCHF", "Wert", 2500),
        ("Alle Beträge in Tausend", "Wert (CHF)", 2500),
        ("Werte in 1000 CHF", "Wert (kCHF)", 2500),
        ("Werte in CHF", "Wert (kCHF)", 2500),
        ("Gebäude in Brienz, Stand 01.02.2024", "Wert", 2.5),
        ("Das Projekt kostet 2.5 Mio. CHF", "Wert", 2.5),
        ("Tiefen in cm", "Wert", 2.5),
    ],
)
def test_a_title_gives_its_unit_to_the_columns_that_it_suits(title, header, value):
    assert valued(header, title).objects["a"]["value"] == value


@pytest.mark.parametrize(
    ("title", "header", "code"),
    [
        ("Werte in 1000 CHF", "Wert (CHF)", "units_contradict"),
        ("Angaben in Hunderttausenden", "Wert (CHF)", "unit_unknown"),
        ("Values in EUR", "Value", "other_currency"),
        ("Gebäude ab CHF 1000", "Wert", "unit_doubtful"),
        ("Total in Mio. CHF:;2.5", "Wert", "unit_doubtful"),
    ],
)
def test_a_title_that_is_in_doubt_is_asked_about(title, header, code):
    assert codes_of(refusals(valued, header, title)) == [code]


@pytest.mark.parametrize("note", ["Alle Werte in 1000 CHF;;", "Hinweis:;Alle Werte in 1000 CHF;"])
def test_a_note_under_the_table_gives_its_unit_and_is_no_object(note):
    merged = with_objects(project(), f"id;Ort;Wert\na;x;650\nb;y;20\n\n{note}".encode(), **POINTS)
    assert [own["value"] for own in merged.objects.values()] == [650_000, 20_000]
    assert merged.notes["note_row_skipped"].row == 5


def test_values_far_from_the_catalogues_are_pointed_out():
    for value, is_far in ((850, True), (850_000, False)):
        document = project()
        price = {"value": 650_000, "currency": "CHF", "source": "Synthetic"}
        document["object_types"][0]["defaults"] = {"unit_price": price}
        merged = with_objects(document, f"id;Wert\na;{value}".encode(), **POINTS)
        assert ("values_unlike_catalogue" in merged.notes) == is_far


def test_a_value_for_all_rows_is_not_in_the_columns_unit():
    content = b"id;Wert (kCHF)\na;650\nb;"
    merged = with_objects(project(), content, fixed={"type": "point", "value": "500000"})
    assert [merged.objects[key]["value"] for key in "ab"] == [650_000, 500_000]


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("speed (mph)", 50, "speed_kmh", 80.4672),
        ("Vitesse (m/s)", 20, "speed_kmh", 72),
        ("vehicle length (ft)", 15, "vehicle_length_m", 4.572),
        ("DTV (Fz/Tag)", 500, "vehicles_per_day", 500),
        ("TJM (véh/j)", 500, "vehicles_per_day", 500),
        ("AADT (1000 veh)", 5, "vehicles_per_day", 5000),
        ("unit value (kCHF/km)", 3, "unit_value", 3),
    ],
)
def test_a_roads_units(header, cell, field, value):
    assert road(header, cell)[field] == value


@pytest.mark.parametrize(
    ("header", "code"),
    [
        *((h, "other_unit") for h in ("traffic (vehicles/h)", "Verkehr pro Jahr", "speed (km)")),
        ("unit value (CHF/m²)", "unit_of_other_type"),
    ],
)
def test_a_roads_units_that_would_take_a_guess(header, code):
    assert codes_of(refusals(road, header, 500)) == [code]


@pytest.mark.parametrize(
    ("content", "depth"),
    [
        ("id,T100 (ft)\nA,3", 0.9144),
        ("id,T100_cm\nA,30", 0.3),
        ("id,T100 (cm)\nA,at 30", 0.3),
        ("Wassertiefen in cm\nid,name,T100\nA,x,30", 0.3),
        ("id,return period,Tiefe [mm]\nA,100,300", 0.3),
    ],
)
def test_depths(content, depth):
    merged = with_intensities(
        houses(), content.encode(), values=None if content.startswith("id") else "measured"
    )
    assert merged.cells(100)["A"]["magnitude"] == depth


def test_a_stated_unit_makes_numbers_measurements_and_classes_need_none():
    assert with_intensities(houses(), b"id,T100\nA,30", unit="cm").classes(100) == {"A": "low"}
    assert with_intensities(houses(), b"id,T100 (Klasse)\nA,high").classes(100) == {"A": "high"}
    faults = refusals(with_intensities, houses(), b"id,T100 (kJ)\nA,3", values="measured")
    assert codes_of(faults) == ["other_unit"]


def test_each_hazard_of_a_table_has_its_own_unit():
    document = houses()
    document["hazards"].append(document["hazards"][0] | {"id": "cliff", "process": "rockfall"})
    content = b"id,hazard,return period,magnitude (cm)\nA,h,100,30\nA,cliff,100,30"
    assert codes_of(refusals(with_intensities, document, content)) == ["other_unit"]


def test_a_catalogues_price_is_in_the_currency_and_for_the_unit_of_its_row():
    def read(header):
        content = f"id,shape,priced_per,{header},currency,source\nbarn,point,m3,2,CHF,Synthetic"
        table = read_table(InputFile("c", content.encode()), Options(), CATALOGUE)
        return read_catalogue(Columns(table, CATALOGUE, Options()), lambda *_: None)

    assert read("price (kCHF/m³)")[0].defaults.unit_price.value == 2000
    for header in ("price (EUR)", "price (CHF/m²)"):
        assert codes_of(refusals(read, header)) == ["unit_of_other_type"]


WORDS = sorted(
    word_set("CHF k m Mio in / per 1000 0.1 1/10 000 % h a Tag ( ) [ ] , : € m² 10^3 0 -1")
)


@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=8).map(" ".join))
def test_any_label_scales_by_a_reported_factor_or_is_refused(label):
    for header, title in ((f"Wert {label}", ""), ("Wert", label.replace('"', ""))):
        try:
            merged = valued(header, title, columns={"value": " ".join(header.split())})
        except InvalidInput:
            continue
        note = merged.notes.get("unit_applied") or merged.notes.get("unit_converted")
        assert merged.objects["a"]["value"] == pytest.approx(
            2.5 * Fraction(note.params["factor"]) if note else 2.5
        )


def test_a_unit_on_a_sheet_of_notes_is_asked_about():
    content = as_xlsx([["id", "Wert"], ["a", 650]], Hinweise=[["Alle Werte in 1000 CHF"]])
    assert codes_of(refusals(with_objects, project(), content, **POINTS)) == ["unit_doubtful"]


def test_a_unit_in_the_cell():
    content = b"id;Wert\na;2,5 Mio.\nb;CHF 0,65 Mio\nc;650 kCHF\nd;1e3"
    values = [own["value"] for own in with_objects(project(), content, **POINTS).objects.values()]
    assert values == [2_500_000, 650_000, 650_000, 1000]
    faults = refusals(with_objects, project(), b"id;Wert (kCHF)\na;2 Mio.\nb;3 km\nc;4 x", **POINTS)
    assert [(f.row, f.code) for f in faults] == [
        (2, "units_contradict"),
        (3, "other_unit"),
        (4, "not_a_number"),
    ]


def test_the_unit_at_the_end_of_a_very_long_title_is_found():
    assert valued("Wert", "Haus ( " * 20_000 + "Werte in 1000 CHF").objects["a"]["value"] == 2500


def test_an_intensity_for_all_rows_is_not_in_the_columns_unit():
    content = b"id,return period,intensity (cm)\nA,100,30\nB,100,"
    merged = with_intensities(houses(), content, values="measured", fixed={"intensity": "1.5"})
    assert [cell["magnitude"] for cell in merged.cells(100).values()] == [0.3, 1.5]
