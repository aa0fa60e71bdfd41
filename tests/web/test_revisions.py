"""What submitting freezes, and what can be done with a frozen revision."""

import hashlib
import json

import pytest

from benchmarks.synthetic import surveyed_village
from riskweb.accounts.models import Logo
from riskweb.maps.themes import THEMES
from riskweb.projects.models import Project, StoredFile
from riskweb.reports.models import ReportFile
from riskweb.reviews.models import Rules, Submission
from simulations.validation.faults import Fault, InvalidInput
from tests.support.reports import AWKWARD, pages_of, picture
from tests.web.api.conftest import Api
from tests.web.conftest import with_map, work

pytestmark = pytest.mark.usefixtures("_no_typesetting")


def decide(examiner, page, decision, reason="Because."):
    return examiner.get(page.url).submit("#decide", button=f"decision={decision}", reason=reason)


def empty_the_house(chardonne):
    """Its published human risk is 44,700 a year."""
    chardonne.page("objects/").follow("Edit Individual house, plot 3572").submit(occupants="0")


def test_a_revision_stays_as_it_was_and_outlives_its_project(chardonne, agency, examiner):
    with_map(chardonne.project, "Gefahr.tif", b"first map")
    submitted = chardonne.exported()
    page = chardonne.submit(agency)
    empty_the_house(chardonne)
    with_map(chardonne.project, content=b"second map")
    decide(examiner, page, "rejected")
    chardonne.page("delete/").submit()

    assert not Project.objects.exists()
    assert StoredFile.objects.count() == 1
    for visitor in (examiner, chardonne.visitor):
        frozen = visitor.get(page.url)
        assert frozen.follow("Project file").json() == submitted
        assert frozen.follow("Gefahr.tif").content == b"first map"
        assert "260,019.47" in frozen.follow("Results").follow("risk-before").text("h1")
    assert "has been deleted" in chardonne.visitor.get(page.url + "restore/").text(".notice.error")


@pytest.mark.parametrize("is_approved", [False, True])
def test_an_open_or_approved_revision_cannot_be_deleted(mixed, agency, examiner, is_approved):
    page = mixed.submit(agency)
    if is_approved:
        decide(examiner, page, "approved")
    assert not mixed.page("delete/").has("button.danger")
    assert mixed.visitor.post(mixed.url + "delete/").status == 409
    submission = Submission.objects.get(project=mixed.project)
    for accident in (submission.save, submission.delete, Submission.objects.all().delete):
        with pytest.raises(TypeError):
            accident()


def test_the_reviewer_sees_the_frozen_map(store, agency, examiner):
    site = store(surveyed_village(3))
    with_map(site.project)
    zone = {
        "type": "Polygon",
        "coordinates": [[[6.8, 46.4], [6.9, 46.4], [6.9, 46.5], [6.8, 46.4]]],
    }
    site.project.intensitymap_set.update(details={"perimeter": zone, "zones": {"high": zone}})
    url = site.submit(agency).url
    site.project.intensitymap_set.all().delete()
    page = examiner.get(url).follow("Map")
    assert "Intensity at 5 years high" in page.text("#legend")
    assert len(json.loads(page.soup.select_one("#map-data").string)["objects"]) == 3
    for theme in THEMES:
        shown = examiner.get(f"{page.url}?theme={theme}&variant=nets")
        assert shown.status == 200
        assert site.url.encode() not in shown.content


def test_an_edited_draft_does_not_pass_for_approved(chardonne, agency, examiner):
    decide(examiner, chardonne.submit(agency), "approved")
    assert chardonne.page("objects/").text(".standing") == "Revision 1: Approved"
    empty_the_house(chardonne)
    for page in (chardonne.page("objects/"), chardonne.visitor.get("/projects/")):
        assert page.text(".standing") == "Draft, edited since revision 1 (Approved)"


def test_only_a_current_report_is_submitted_and_only_once(chardonne, agency):
    form = chardonne.report().follow("Submit for review…")
    empty_the_house(chardonne)
    refused = form.submit(message="Mine")
    assert (refused.status, refused.values()["message"]) == (409, "Mine")
    form = chardonne.report().follow("Submit for review…")
    assert [form.submit().status for _ in range(2)] == [200, 200]
    assert Submission.objects.count() == 1


def test_a_late_decision_keeps_its_text_and_changes_nothing(mixed, agency, examiner, director):
    page = mixed.submit(agency)
    late = director.get(page.url)
    assert list(decide(examiner, page, "rejected", " ").faults) == ["reason"]
    decide(examiner, page, "approved", "")
    refused = late.submit("#decide", button="decision=rejected", reason="Long thoughts")
    assert (refused.status, refused.values("#decide")["reason"]) == (409, "Long thoughts")
    assert "Approved · examiner" in refused.text("#decision")


def test_comments_replies_and_a_comment_on_one_object(chardonne, agency, examiner):
    page = examiner.get(chardonne.submit(agency).url)
    assert set(page.submit("#comment-form", object="nowhere").faults) == {"text", "object"}
    page = page.submit("#comment-form", text=AWKWARD[1], object="3572")
    page.submit("#comment-form", text="In general")
    page = chardonne.visitor.get(page.url).submit(".thread form", text="Five, yes.")
    first, second = (" ".join(t.get_text(" ").split()) for t in page.soup.select(".thread"))
    assert first.startswith("About Individual house, plot 3572 examiner Canton")
    assert AWKWARD[1] in first
    assert "engineer Office" in first
    assert "Five, yes." in first
    assert "About" not in second
    assert "48,574.00" in page.follow("Individual house, plot 3572").text("h1")


def test_two_revisions_compared(chardonne, agency, examiner):
    decide(examiner, chardonne.submit(agency), "changes_requested")
    assert "Canton asks for changes" in chardonne.page("report/").text("#request")
    empty_the_house(chardonne)
    with_map(chardonne.project)
    chardonne.type_cells(chardonne.grid(), ("2413-garage", 0, "low; p 0.05"))
    page = examiner.get(chardonne.submit(agency).url).follow("Changes")

    assert page.text("h1") == "Revision 1 → Revision 2"
    assert page.rows("#changed") == [
        ["Map cliff, 5 years", "", "–", "map.tif"],
        ["Object 3572", "Occupants", "5", "0"],
        ["Intensity 2413-garage, cliff, 5 years", "", "low", "low; p 0.05"],
    ]
    figures = page.rows("#figures")
    assert ["Risk", "260,019.47", "215,319.47", "−17.2 %"] in figures
    assert ["Benefit/cost ratio", "2.32", "1.92", "−17.2 %"] in figures
    assert page.rows("#moved") == [
        ["Individual house, plot 3572", "48,574.00", "3,874.00", "−92.0 %"]
    ]


def test_restoring_brings_back_inputs_and_maps_and_loses_no_work(mixed, agency):
    with_map(mixed.project, "first.tif")
    submitted = mixed.exported()
    url = mixed.submit(agency).url + "restore/"
    stale = mixed.visitor.get(url)
    mixed.page(f"hazards/{mixed.project.hazard_set.get().pk}/delete/").submit()
    mixed.page("settings/").submit(name="Later")
    draft = mixed.exported()
    assert stale.submit().status == 409
    assert mixed.exported() == draft

    mixed.visitor.get(url).submit()
    assert mixed.exported() == submitted
    assert mixed.project.intensitymap_set.get().file.name == "first.tif"
    copy = Project.objects.get(name="Later (copy)")
    assert mixed.visitor.get(f"/projects/{copy.pk}/export/").json() == draft | {"name": copy.name}
    history = mixed.page("history/")
    assert "Restored revision 1" in history.rows("#history")[0][0]
    assert ["Project", "Name", "Later", submitted["name"]] in history.rows("#history")


def recalculated(page):
    page.visitor.get(page.url).submit("#recalculate")
    work()
    return page.visitor.get(page.url).text("#recalculation")


def as_a_stricter_engine(*_project, **_options):
    raise InvalidInput([Fault("required", ("currency",))])


def test_recalculating_says_whether_the_result_is_the_same(mixed, agency, examiner, monkeypatch):
    page = examiner.get(mixed.submit(agency, seed="9").url)
    assert "The result is the same." in recalculated(page)

    def as_another_engine_gave(factor):
        file = ReportFile.objects.get(kind="result")
        result = json.loads(bytes(file.content)) | {"engine_version": "0.0"}
        result["simulation"]["baseline"]["risk"]["mean"] *= factor
        file.content = json.dumps(result).encode()
        file.sha256 = hashlib.sha256(file.content).hexdigest()
        file.save()

    as_another_engine_gave(1 + 1e-13)
    assert "The result is the same." in recalculated(page)
    as_another_engine_gave(1.000001)
    assert "Figures that differ: 1." in (said := recalculated(page))
    assert "simulation.baseline.risk.mean" in said
    monkeypatch.setattr("riskweb.project_types.site.calculate", as_a_stricter_engine)
    examiner.client.defaults["HTTP_ACCEPT_LANGUAGE"] = "de"
    assert "currency : Hier ist ein Wert nötig." in recalculated(page)
    answer = Api(examiner.user)("GET", f"submissions/{Submission.objects.get().pk}/recalculation/")
    assert answer.body["refusal"] == ["currency: A value is needed here."]
    examiner.client.defaults.clear()
    ReportFile.objects.filter(kind="pdf").update(content=b"other")
    assert "no longer match their checksums: pdf" in recalculated(page)


def test_the_decision_record_names_the_report_and_keeps_the_names(chardonne, agency, examiner):
    Rules.objects.update(fixed={"interest_rate": 0})
    page = decide(examiner, chardonne.submit(agency), "approved", AWKWARD[2])
    examiner.user.first_name = "Renamed"
    examiner.user.save()
    record = page.follow("Download the decision record").content
    Logo.objects.create(organisation=agency, png=picture())
    assert page.follow("Download the decision record").content == record
    (text,) = pages_of(record)
    for expected in (
        "Approved: “Chardonne, En Courlaz”, revision 1",
        AWKWARD[2],
        "Decided by examiner, Canton",
        "Benefit/cost ratio 2.32",
        "Interest rate: the submission uses 2 %, where the agency has fixed 0 %.",
        "Ratio with the agency's values 3.01",
        hashlib.sha256(page.follow("Download the PDF").content).hexdigest(),
    ):
        assert expected in text
