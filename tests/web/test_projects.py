import io
import json

import pytest
from hypothesis import given, settings

from riskweb.projects.models import Intensity, Project
from simulations.site import load_project
from tests.support import cases
from tests.support.cases import CHARDONNE, MIXED, read, result_of
from tests.support.strategies import projects


def upload(visitor, document):
    content = document if isinstance(document, bytes) else json.dumps(document).encode()
    return visitor.post("/projects/import/", {"file": io.BytesIO(content)})


def test_a_new_project_leads_to_its_objects_and_every_step_says_what_to_do(engineer):
    page = (
        engineer.get("/projects/")
        .follow("New project")
        .submit(name="Slope", settings__interest_rate="3,5")
    )
    assert "Start with what could be harmed" in page.text()
    assert page.follow("Export the project file").json()["settings"]["interest_rate"] == 0.035
    for step, advice in [
        ("Hazards", "one source of danger"),
        ("Intensities", "needs objects"),
        ("Measures", "one way to protect"),
        ("Results", "No results yet"),
    ]:
        page = page.follow(f"Next: {step} →")
        assert advice in page.text()


def test_faulty_settings_are_all_named_and_stay_as_typed(mixed):
    before = mixed.exported()
    typed = {
        "name": "",
        "currency": "euro",
        "settings__value_of_life": "5,000",
        "settings__interest_rate": "200",
        "settings__individual_risk_limit": "nan",
        "uncertainty__return_period_spread": "-1",
    }
    page = mixed.page("settings/").submit(**typed)
    assert page.faults == {
        "name": "A value is needed here.",
        "currency": "Must be a three-letter currency code in capitals, like CHF.",
        "settings__value_of_life": '"5,000" could mean 5 or 5000. Write the one that you mean.',
        "settings__interest_rate": "Must be at most 100, not 200.",
        "settings__individual_risk_limit": 'Must be a number, not "nan".',
        "uncertainty__return_period_spread": "Must be at least 1, not -1.",
    }
    assert typed.items() <= page.values().items()
    assert mixed.exported() == before


def test_settings_reach_the_result(chardonne):
    chardonne.page("settings/").submit(
        settings__integration="power_law", uncertainty__vary_vulnerability=[]
    )
    assert chardonne.page("results/").text("#risk-before") == "281,343.47"
    assert chardonne.exported()["uncertainty"]["vary_vulnerability"] is False


@pytest.mark.parametrize("case", [CHARDONNE, MIXED])
def test_import_then_export_gives_the_same_result(engineer, case):
    page = upload(engineer, case.read_bytes())
    assert page.url.endswith("/results/")
    assert result_of(page.follow("Export the project file").json()) == result_of(read(case))


@settings(max_examples=25)
@given(projects())
def test_the_database_keeps_any_project_whole(store, document):
    assert (
        load_project(store(document).exported()).model_dump() == load_project(document).model_dump()
    )


def test_a_faulty_file_is_refused_whole_with_every_fault(engineer):
    document = read(MIXED)
    document["objects"][3]["value"] = -1
    document["intensities"][0]["hazard"] = "river"
    assert upload(engineer, document).rows("#faults") == [
        ["objects[3].value", "house", "Must be at least 0, not -1."],
        ["intensities[0].hazard", "road", 'There is no hazard "river".'],
    ]
    assert "line 1, column 2" in upload(engineer, b"{oops").text("#faults")
    assert "Choose a file" in engineer.post("/projects/import/", {}).text("#faults")
    assert not Project.objects.exists()


def test_unfinished_work_is_imported_and_its_gaps_are_named(engineer):
    document = read(MIXED)
    del document["object_types"][1]["vulnerability"]
    assert 'Type "Meadow" has no vulnerability for “Rockfall”' in upload(engineer, document).text(
        "#gaps"
    )


def test_a_duplicate_is_whole_and_independent(mixed):
    copy = mixed.visitor.get("/projects/").submit("form[action*=duplicate]")
    original = mixed.exported()
    assert copy.follow("Export the project file").json() == original | {
        "name": original["name"] + " (copy)"
    }
    copy.submit(currency="EUR")
    assert mixed.exported() == original


def test_deleting_says_what_goes_with_it(chardonne):
    page = chardonne.page("delete/")
    assert "Objects: 33 Hazards: 1" in page.text("#goes-with")
    assert "No projects yet" in page.submit().text()
    assert not Intensity.objects.exists()


def test_the_list_is_searched_by_name(chardonne, mixed):
    assert [row[:3] for row in mixed.visitor.get("/projects/?q=chard").rows("table")] == [
        ["Chardonne, En Courlaz", "33", "1"]
    ]


def test_a_name_cannot_steer_the_download(mixed):
    mixed.page("settings/").submit(name='../Pèlerin"; x=1')
    header = mixed.visitor.client.get(mixed.url + "export/")["Content-Disposition"]
    assert header == "attachment; filename*=utf-8''P%C3%A8lerin-x-1.json"


def test_the_step_bar_marks_what_is_complete(store):
    def done(document):
        page = store(document).page("objects/")
        return [
            mark.parent.get_text(" ").split()[-1] for mark in page.soup.select(".step-mark.done")
        ]

    whole = cases.project([cases.house()], [cases.row("a", "low")], variants=[cases.variant()])
    assert done(whole) == ["Settings", "Objects", "Hazards", "Intensities", "Measures"]
    assert done(cases.project()) == ["Settings", "Hazards"]
    unready = cases.project()
    unready["hazards"].append({"id": "second", "process": "rockfall", "scenarios": []})
    assert done(unready) == ["Settings"]
