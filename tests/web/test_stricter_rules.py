"""What was stored under earlier rules, or by an earlier engine, still opens."""

import hashlib
import json

import pytest

import simulations
from riskweb.analyses.registry import QUESTIONS
from riskweb.projects.models import Measure
from riskweb.reports.models import Report, ReportFile
from riskweb.reviews.models import Submission
from riskweb.studies.models import StudyFile
from simulations.corrections import CORRECTIONS, corrections_since
from simulations.site import InvalidInput, Project, load_project
from simulations.validation.stored import from_stored
from tests.support import cases
from tests.web.api.conftest import Api
from tests.web.conftest import work

pytestmark = pytest.mark.usefixtures("_no_typesetting")
TOO_LONG = "n" * 301


def rewrite(kind, change):
    """As if an earlier release had frozen it so."""
    file = ReportFile.objects.get(kind=kind)
    change(held := json.loads(bytes(file.content)))
    file.content = json.dumps(held).encode()
    file.sha256 = hashlib.sha256(file.content).hexdigest()
    file.save()


def lengthen_a_name(document):
    document["variants"][0]["measures"][0]["name"] = TOO_LONG


def test_a_project_beyond_the_bounds_is_read_whole():
    document = load_project(cases.with_assumptions()).as_document()
    lengthen_a_name(document)
    document["variants"] += [{"id": f"v{number}"} for number in range(60)]
    document["settings"]["interest_rate"] = 1.5
    with pytest.raises(InvalidInput):
        load_project(document)
    assert from_stored(Project, document).as_document() == document


def test_a_draft_beyond_them_gives_its_results_and_its_report(chardonne, agency):
    row = Measure.objects.get()
    Measure.objects.update(details=row.details | {"name": TOO_LONG})
    assert chardonne.page("results/").text("#ratio") == "2.32"
    assert chardonne.exported()["variants"][0]["measures"][0]["name"] == TOO_LONG
    assert chardonne.submit(agency).text("#ratio") == "2.32"


def test_every_page_of_a_revision_beyond_them_opens(chardonne, agency, examiner):
    url = chardonne.submit(agency).url
    examiner.get(url).submit("#decide", button="decision=approved")
    rewrite("input", lengthen_a_name)
    pages = ["", "results/", "results/factors/", "map/", "changes/?with=draft", "restore/"]
    for path in [*pages, *(f"results/questions/{key}/" for key in QUESTIONS)]:
        assert chardonne.visitor.get(url + path).status == 200, path
    api, path = Api(chardonne.visitor.user), f"submissions/{Submission.objects.get().pk}/"
    for part in ("findings/", "comparison/", "break-even/"):
        assert api("GET", path + part).status_code == 200, part
    chardonne.visitor.get(url + "restore/").submit()
    assert chardonne.exported()["variants"][0]["measures"][0]["name"] == TOO_LONG


def test_so_does_a_study(network, agency, examiner):
    url = network.submit(agency).url
    rewrite("input", lengthen_a_name)
    StudyFile.objects.update(text=Report.objects.get().read("input").decode())
    examiner.post(url + "check/")
    work()
    assert Submission.objects.get().latest_run("effects").status == "done"
    for path in (url, url + "results/", url + "changes/?with=draft", network.url):
        assert network.visitor.get(path).status == 200, path


def test_the_engine_has_the_version_of_its_last_correction():
    assert CORRECTIONS[-1].version == simulations.__version__
    assert corrections_since(simulations.__version__, "site") == []
    assert len(corrections_since("0.1.0", "site")) > len(corrections_since("0.1.0", "hail_event"))


def test_a_recalculation_that_differs_names_the_corrections_since(chardonne, agency, examiner):
    url = chardonne.submit(agency).url
    assert "today's engine" not in examiner.get(url + "results/questions/break-even/").text()
    Report.objects.update(summary=Report.objects.get().summary | {"engine_version": "0.1.0"})
    rewrite("result", lambda result: result["variants"][0].update(annual_cost=1.0))
    examiner.get(url).submit("#recalculate")
    work()
    said = examiner.get(url).text("#recalculation")
    assert "made with engine 0.1.0" in said
    assert "Running costs that are a share of the investment now follow it" in said
    assert "today's engine" in examiner.get(url + "results/questions/break-even/").text()
    path = f"submissions/{Submission.objects.get().pk}/recalculation/"
    assert Api(examiner.user)("GET", path).body["corrections"][0] in said


def test_more_measures_than_are_now_allowed(chardonne, agency, monkeypatch):
    url = chardonne.submit(agency).url
    monkeypatch.setattr("simulations.site.checks.project_rules.MAX_MEASURES", 0)
    with pytest.raises(InvalidInput):
        load_project(chardonne.exported())
    for path in (url, url + "results/", url + "results/factors/", chardonne.url + "results/"):
        assert chardonne.visitor.get(path).url == path
    chardonne.visitor.get(url).submit("#recalculate")
    work()
    assert "The result is the same." in chardonne.visitor.get(url).text("#recalculation")
