"""A study through the API, from its file to an approved report."""

import json
import re

import pytest

from riskweb.api.endpoints import OPERATIONS
from riskweb.reviews.services import save_rules
from tests.support.studies import KINDS, example, run, small
from tests.web.api.conftest import Api, table
from tests.web.conftest import work


def created(api, document):
    return f"studies/{api.post('studies/', document)['id']}/"


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_gives_what_the_core_gives(api, kind):
    assert api.get(f"study-examples/{kind}/") == example(kind)
    study = created(api, document := small(kind))
    started = api.post(f"{study}runs/", expect=202)
    assert api.post(f"{study}runs/", expect=202)["id"] == started["id"]
    api("GET", f"{study}result/", expect=409)
    work()
    assert api.get(f"{study}result/") == api.get(f"runs/{started['id']}/study/") == run(document)
    assert api.get(f"{study}export/") == document
    assert (api.get("projects/")["count"], api.get(f"studies/?kind={kind}")["count"]) == (0, 1)
    api("GET", study.replace("studies", "projects"), expect=404)


def test_a_draft_is_filled_by_uploads(api):
    study = created(api, example("road_network", diversions=None))
    assert api.pointers("POST", f"{study}runs/", None, 409) == {
        "#/inputs/diversions": "diversions_needed"
    }
    url = f"{study}tables/diversions/"
    (fault,) = api(
        "POST", url, form={"file": table("closed,to,share\nR1,R2,0.5")}, expect=400
    ).body["errors"]
    assert (fault["code"], fault["item"]) == ("shares_do_not_add_up", 'row 2, column C "share"')
    sheet, options = "x,share\nR1,1\nR2,1\nR3,1", json.dumps({"columns": {"closed": "x"}})
    assert (
        api("POST", url, form={"file": table(sheet), "options": options}, expect=200).body["rows"]
        == 3
    )
    assert api.get(study)["is_complete"]


def test_a_replacement_keeps_the_kind_and_heeds_the_etag(api):
    study = created(api, document := example("road_network"))
    tag = api("GET", study)["ETag"]
    api("PUT", study, document | {"name": "Other"}, expect=200, If_Match=tag)
    api("PUT", study, document, expect=412, If_Match=tag)
    assert api.pointers("PUT", study, example("rockfall_frequency")) == {
        "#/kind": "kind_cannot_change"
    }
    api("DELETE", study, expect=204)
    assert [event["type"] for event in api.get("events/")["results"]] == [
        "study.created",
        "study.deleted",
    ]


def test_a_fit_that_the_data_cannot_bear_fails_with_its_reason(api):
    evidence = {"experts": [{"volume_m3": 1, "mean": 1, "variation": 1}]}
    started = api.post(
        f"{created(api, example('rockfall_frequency', evidence=evidence))}runs/", expect=202
    )
    work()
    assert api.get(f"runs/{started['id']}/")["status"] == "failed"
    assert api.pointers("GET", f"runs/{started['id']}/study/", None, 409) == {
        "#/inputs/evidence/prior": "law_not_supported"
    }


@pytest.mark.usefixtures("_no_typesetting")
def test_its_report_is_reviewed_like_a_projects(api, agency, director, examiner):
    save_rules(
        director.user,
        agency,
        {"is_agency": True, "fixed": {"interest_rate": 0}},
        agency.review_rules.version,
    )
    study = created(api, example("road_network"))
    report = api.post(f"{study}reports/", expect=202)["report"]
    work()
    submitted = api.post(f"{study}submissions/", {"report": report, "agency": agency.pk})
    work()
    reviewer, path = Api(examiner.user), f"submissions/{submitted['id']}/"
    findings = reviewer.get(f"{path}findings/")
    # Without interest, 3.5 million over 30 years and 50,000 a year.
    benefit = submitted["headline"]["risk"] - submitted["headline"]["risk_with_variant"]
    assert findings["ratio_with_all_defaults"] == pytest.approx(benefit / (3.5e6 / 30 + 50_000))
    assert submitted["kind"] == "road_network"
    assert submitted["departs_from_fixed"] is True
    assert len(findings["departures"]) == 1

    values = {
        "submission_id": submitted["id"],
        "kind": "pdf",
        "table": "results",
        "suffix": "csv",
        "map_id": 1,
    }
    for operation in OPERATIONS:
        if operation.method == "get" and operation.path.startswith("submissions/<"):
            url = re.sub(r"<\w+:(\w+)>", lambda found: str(values[found[1]]), operation.path)
            assert api("GET", url).status_code < 500, url
    assert reviewer.post(f"{path}decision/", {"decision": "approved"}, 200)["state"] == "approved"
    api("DELETE", study, expect=409)
