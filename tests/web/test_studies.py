"""Studies through their pages."""

import io
import json

import pytest

from benchmarks.synthetic_roads import network_study
from riskweb.projects.models import Project
from riskweb.reviews.models import Submission
from riskweb.studies.forms import MAX_ROWS_TYPED
from simulations.studies import load_study
from tests.support.reports import pages_of
from tests.support.studies import KINDS, example, run
from tests.web.conftest import Study, work
from tests.web.test_access import routes


def upload(page, key, text, **answers):
    form = page.submit(button=f"then=upload:{key}")
    file = io.BytesIO(text.encode())
    file.name = "table.csv"
    return form.visitor.post(form.url, {"file": file, **answers})


@pytest.mark.parametrize("kind", KINDS)
def test_saving_the_forms_unchanged_changes_nothing(engineer, office, kind):
    study = Study(engineer, office, document := example(kind))
    for page in ("inputs/", "variants/1/"):
        assert study.page(page).submit().status == 200
    assert load_study(study.exported()).fingerprint() == load_study(document).fingerprint()


@pytest.mark.parametrize("kind", KINDS)
def test_an_empty_study_is_saved_and_shows_what_it_lacks(engineer, kind):
    form = engineer.get(f"/studies/new/{kind}/")
    assert form.submit().faults == {"name": "A value is needed here."}
    page = form.submit(name="Mine").submit(button="then=calculate", description="Half done")
    assert "still needed" in page.text(".notice.warning")
    assert page.has(".faulty, .records .fault")
    assert (page.values()["description"], Project.objects.get().runs.count()) == ("Half done", 0)
    for step in ("variants", "variants/new", "results", "report", "history"):
        assert engineer.get(page.url.replace("inputs", step)).status == 200


def test_faults_stand_at_their_cells_and_nothing_is_lost(network):
    before, more = network.exported(), {"rows_of_roads": "5", "inputs__roads__4__id": "R1"}
    page = network.page("inputs/")
    typed = {
        "inputs__roads__1__closure_probability": "140",
        "inputs__roads__2__annual_risk": "little",
    }
    page = network.visitor.post(
        page.url, page.values() | typed | more | {"inputs__diversions__0__share": "50"}
    )
    assert page.text("#table-roads .fault").split("Row ")[1:] == [
        "2, Closed in a year: Must be at most 100, not 140. ",
        '3, Risk: Must be a number, not "little". ',
        '5, Road: The id "R1" is already used.',
    ]
    assert "add up to 107.143 %" in page.text("#table-diversions .fault")
    assert (page.status, page.values()["inputs__roads__2__annual_risk"], network.exported()) == (
        400,
        "little",
        before,
    )


def test_a_result_is_frozen_and_goes_out_of_date(network):
    assert network.calculated().text("#ratio").startswith("2.59")
    network.page("inputs/").submit(description="Only words")
    assert not network.page("results/").has("#out-of-date")
    network.page("inputs/").submit(inputs__money_per_cost_unit="73050")
    stale = network.page("results/")
    assert stale.has("#out-of-date")
    assert stale.text("#ratio")[:4] == "2.59"
    assert network.calculated().text("#ratio").startswith("5.17")
    assert [
        "Alternative roads",
        "Worth of one such unit",
        "36,525 EUR",
        "73,050 EUR",
    ] in network.page("history/").rows("#history")


def test_a_colleagues_save_is_not_overwritten(network, admin):
    mine = network.page("inputs/")
    admin.get(mine.url).submit(inputs__roads__0__closure_days="20")
    refused = mine.submit(name="Mine")
    assert (refused.status, network.exported()["name"]) == (409, "Three mountain roads")
    assert "Roads, row 1, Closed for: 30.4375 days → 20 days" in refused.text()


def test_variants_are_added_mended_and_deleted(network):
    cells = {
        "changes__roads__0__road": "R9",
        "changes__roads__0__stopped_share": "100",
        "measures__0__investment": "1000",
    }
    refused = network.page("variants/new/").submit(name="Tunnel R3", **cells)
    assert 'no road "R9"' in refused.text("#table-protected .fault")
    assert "Lifetime: A value is needed" in refused.text("#table-measures .fault")
    refused.submit(changes__roads__0__road="R3", measures__0__lifetime_years="80")
    network.page("variants/1/delete/").submit()
    assert [own["id"] for own in network.exported()["variants"]] == ["nets-r1", "tunnel-r3"]
    assert "“Tunnel R3” pays" in network.calculated().text("#answer")


def test_an_upload_asks_and_a_long_table_outlives_the_form(network):
    listed = network_study(MAX_ROWS_TYPED + 1, 1)["inputs"]["roads"]
    text = "\n".join(
        [
            "Strecke,traffic,risk,p,closure,detour,repair",
            *(",".join(map(str, r.values())) for r in listed),
        ]
    )
    asked = upload(network.page("inputs/"), "roads", text)
    assert 'recognised as "Road"' in asked.text("#faults")
    assert "Strecke" in asked.text("#id_column_id")
    page = upload(network.page("inputs/"), "roads", text, column_id="Strecke")
    assert page.text("#table-roads .summary") == "Rows: 41."
    page.submit(name="Renamed")
    assert network.exported()["inputs"]["roads"] == listed
    assert (
        "roads"
        not in network.page("inputs/")
        .submit(button="then=clear:roads")
        .follow("Export the study file")
        .json()["inputs"]
    )


def test_a_posterior_feeds_a_road_and_takes_a_projects_return_periods(engineer, office, chardonne):
    frequency = Study(engineer, office, example("rockfall_frequency"))
    frequency.page("inputs/").submit(button="then=borrow:return-periods").submit(
        source=chardonne.project.pk
    )
    periods = sorted(s["return_period"] for s in chardonne.exported()["hazards"][0]["scenarios"])
    assert [row["years"] for row in frequency.exported()["inputs"]["return_periods"]] == periods

    gallery = Study(engineer, office, example("structure_reliability"))
    form = gallery.page("inputs/").choose(inputs__frequency__source="posterior")
    page = form.submit(button="then=borrow:frequency").submit(source=frequency.project.pk)
    page.submit()
    assert "The unprotected road" in page.text()
    assert run(gallery.exported())["summary"]["a"] == pytest.approx(0.959, abs=5e-4)


def test_a_refused_fit_is_told_in_the_forms_words(engineer, office):
    page = Study(engineer, office, example("rainfall_slopes", failures=[])).calculated()
    assert "Slopes (“cut”): None of these slopes has a recorded failure" in page.text("#refusal")


def test_a_file_is_imported_copied_and_deleted_apart_from_the_projects(engineer, office):
    page = engineer.post(
        "/studies/import/", {"file": io.BytesIO(json.dumps(example("road_network")).encode())}
    )
    assert "The study was imported." in page.text()
    engineer.get("/studies/").submit("form[action$='duplicate/']")
    assert not engineer.get("/projects/").rows("table")
    assert "Three" not in engineer.get("/sites/").text()
    left = engineer.get("/studies/").follow("Delete").submit()
    assert [row[0] for row in left.rows("#studies")] == ["Three mountain roads"]


def test_a_study_is_submitted_compared_recalculated_approved_and_restored(
    network, agency, examiner
):
    first = network.submit(agency, report__client="Canton")
    examiner.get(first.url).submit(
        "#decide", button="decision=changes_requested", reason="Too long"
    )
    network.page("inputs/").submit(inputs__roads__1__detour_cost="20")
    page = examiner.get(network.submit(agency).url)
    assert "“Nets along R2” pays" in page.text("#answer")
    assert "Closed in a year" in page.follow("Results").text("#inputs")
    assert page.follow("Changes").rows("#changed") == [
        ["Roads, row 2", "Detour", "41.7 minutes", "20 minutes"]
    ]
    page.submit("#comment-form", text="Better").submit("#recalculate")
    work()
    assert "The result is the same." in examiner.get(page.url).text("#recalculation")
    approved = page.submit("#decide", button="decision=approved")
    assert "Approved" in pages_of(approved.follow("Download the decision record").content)[0]
    assert "Canton" in pages_of(approved.follow("Download the PDF").content)[0]

    pk = Submission.objects.last().pk
    for name, route in routes():
        if name.startswith("submission") and route.count("<") == 1:
            assert network.visitor.get(route.replace("<int:pk>", str(pk))).status < 500, name
    assert examiner.get("/sites/").status == 200
    network.visitor.get(first.url).follow("Restore as the draft…").submit()
    assert network.exported()["inputs"]["roads"][1]["detour_cost"] == 41.7
