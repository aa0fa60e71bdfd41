"""Which column of a study's table holds what, and in which unit."""

import datetime as dt

import pytest
from django.utils import translation

from tests.studies.test_tables import merged, refused
from tests.support.files import as_xlsx
from tests.support.studies import example


def roads(header, cell, cost_unit=None):
    document = example("road_network")
    document["inputs"] = {k: v for k, v in document["inputs"].items() if "cost_unit" not in k}
    document["inputs"] |= {"cost_unit": cost_unit, "money_per_cost_unit": 1} if cost_unit else {}
    columns = {"id": "A", "traffic": 70, "risk": 0, "p": 0.1, "closure": 30, "detour_cost": 1}
    columns = {name: own for name, own in columns.items() if name[:6] != header[:6].lower()}
    columns[header] = cell
    return f"{','.join(columns)}\n{','.join(map(str, columns.values()))}", document


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize(
    ("header", "cost_unit", "field", "value"),
    [
        ("Detour cost (kCHF)", None, "detour_cost", 2000),
        ("Detour cost (CHF per closure)", None, "detour_cost", 2),
        ("Detour cost (h)", "minutes", "detour_cost", 120),
        ("Closure (weeks)", None, "closure_days", 14),
    ],
)
def test_a_unit_is_converted(header, cost_unit, field, value, language):
    content, document = roads(header, 2, cost_unit)
    document["inputs"]["economics"]["currency"] = "CHF"
    with translation.override(language):
        assert merged("roads", content, document)[0]["roads"][0][field] == value


@pytest.mark.parametrize(
    ("header", "cost_unit"), [("Detour cost (CHF/day)", None), ("Detour cost (CHF)", "minutes")]
)
def test_a_detour_in_another_kind_of_unit_is_refused(header, cost_unit):
    assert refused("roads", *roads(header, 2, cost_unit)) == [("other_unit", None)]


def test_a_running_number_is_not_taken_for_the_slope():
    rows = "\n1,7,2004-10-20\n2,3,2005-09-06"
    failures = merged("failures", f"No,Böschung,Date{rows}")[0]["failures"]
    assert [row["slope"] for row in failures] == ["7", "3"]
    assert refused("failures", f"No,Hang,Date{rows}") == [("column_counts_rows", None)]
    failures = merged("failures", f"No,Hang,Date{rows}", columns={"slope": "Hang"})[0]["failures"]
    assert [row["slope"] for row in failures] == ["7", "3"]


def test_a_sinkholes_date_gives_its_year_and_meets_the_archives_check():
    document = example("sinkhole_portfolio")
    archive = document["inputs"]["archives"][0]
    place, year = archive["municipality"], archive["first_year"]
    for content in (
        f"Gemeinde;Datum\n{place};20.10.{year}",
        as_xlsx([["Gemeinde", "Datum"], [place, dt.date(year, 10, 20)]]),
    ):
        assert merged("events", content, document)[0]["events"][0]["year"] == year
    early = f"\n{place};03/04/{year - 1}"
    assert ("outside_archive", 2) in refused("events", f"Gemeinde;Datum{early}", document)
    assert ("column_may_hold", None) in refused("events", f"Gemeinde;Schadendatum{early}", document)


def test_an_unknown_column_of_money_and_a_lacking_column_are_each_asked_about_once():
    assert refused("roads", *roads("Instandsetzung [kCHF]", 2)) == [("column_may_hold", None)]
    content, document = roads("Name", "x")
    assert refused("roads", content.replace("risk", "Gefahr"), document) == [
        ("column_needed", None)
    ]
