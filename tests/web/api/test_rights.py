"""Every route, tried by everybody who may not use it."""

import re

import pytest
from django.db import transaction
from django.urls import get_resolver

from riskweb.accounts.models import Role
from riskweb.api.endpoints import OPERATIONS
from riskweb.api.routing import ROOT
from riskweb.reviews.models import Submission
from tests.web.api.conftest import Api, World
from tests.web.conftest import member

PUBLIC = ["openapi.json", "docs/", ""]
# They name nothing of any organisation.
ANYBODYS = {
    "list_projects",
    "list_runs",
    "list_studies",
    "read_study_example",
    "list_submissions",
    "list_events",
    "list_agencies",
    "read_me",
    "assess_file",
    "preview_distribution",
}
IN_ONES_OWN = {"create_project", "import_project", "create_study"}
NOT_FOR_A_VIEWER = {"read_upload", "list_invitations"}
MANAGING = re.compile(
    r"(create|replace|delete)_catalogue|catalogue$|_organisation|replace_review|logo|member$|invitation"
)


pytestmark = pytest.mark.usefixtures("_no_decision_record")


@pytest.fixture(scope="module")
def world(shared):
    return World(shared.site, shared.admin, shared.office, shared.agency)


def statuses(world, client):
    found = {}
    for operation in OPERATIONS:
        with transaction.atomic():
            found[operation.name] = world.send(client, operation).status_code
            transaction.set_rollback(True)
    return found


def test_every_route_is_one_of_the_operations_walked_here():
    (api,) = (
        inner
        for outer in get_resolver().url_patterns
        for inner in getattr(outer, "url_patterns", ())
        if str(inner.pattern) == ROOT
    )
    routes = {str(route.pattern): route.callback for route in api.url_patterns}
    served = {
        (path, method)
        for path, view in routes.items()
        if path not in PUBLIC
        for method in ("get", "post", "put", "patch", "delete")
        if hasattr(view.cls, method)
    }
    assert served == {(operation.path, operation.method) for operation in OPERATIONS}


def test_an_administrator_is_refused_only_what_the_state_forbids(world, admin):
    """So the refusals in the tests below are due to rights, and not to a faulty request."""
    refused = {
        name: status for name, status in statuses(world, Api(admin.user)).items() if status >= 400
    }
    assert refused == {
        "delete_project": 409,
        "submit": 409,
        "download_decision": 409,
        "download_study_map": 409,
    }


def test_without_a_token_everything_is_401(world, admin):
    client = Api(admin.user)
    client.client.defaults.pop("HTTP_AUTHORIZATION")
    client.client.force_login(admin.user)
    assert set(statuses(world, client).values()) == {401}


def test_an_outsider_finds_nothing(world, outsider):
    client = Api(outsider.user)
    for name, status in statuses(world, client).items():
        assert status == (200 if name in ANYBODYS else 201 if name in IN_ONES_OWN else 404), name
    for path in ("projects/", "studies/", "runs/", "submissions/", "events/"):
        assert client.get(path)["results"] == []


def test_a_viewer_only_reads(world, viewer):
    found = statuses(world, Api(viewer.user))
    for operation in OPERATIONS:
        is_barred = operation.writes or operation.name in NOT_FOR_A_VIEWER
        assert found[operation.name] in ((403,) if is_barred else (200, 409)), operation.name


def test_a_read_only_token_only_reads_even_for_an_administrator(world, admin):
    found = statuses(world, Api(admin.user, may_write=False))
    for operation in OPERATIONS:
        assert found[operation.name] in ((403,) if operation.writes else (200, 409)), operation.name


def test_an_engineer_neither_manages_nor_decides(world, api):
    barred = {name for name, status in statuses(world, api).items() if status == 403}
    managing = {op.name for op in OPERATIONS if MANAGING.search(op.name)} - {"download_catalogue"}
    assert barred == managing | {"decide", "check_again"}


def test_an_agency_reaches_the_submission_and_nothing_else(world, agency, examiner):
    Submission.objects.update(agency=agency)
    client = Api(examiner.user)
    found = statuses(world, client)
    for operation in OPERATIONS:
        if operation.name in ("compare", "withdraw", "restore"):
            assert found[operation.name] in (403, 404), operation.name
        elif operation.path.startswith("submissions/"):
            assert found[operation.name] not in (403, 404), operation.name
        elif operation.name not in ANYBODYS | IN_ONES_OWN:
            assert found[operation.name] == 404, operation.name
    assert {run["kind"] for run in client.get("runs/")["results"]} == {"effects", "recalculation"}
    assert all(event["submission"] for event in client.get("events/")["results"])
    clerk = Api(member("clerk", agency, Role.ENGINEER).user)
    assert [clerk.get(path)["results"] for path in ("submissions/", "runs/", "events/")] == [[]] * 3


def test_another_organisations_things_are_404_inside_a_body(world, outsider, office):
    client = Api(outsider.user)
    head = {"name": "Mine", "currency": "CHF", "settings": {"value_of_life": 1, "interest_rate": 0}}
    assert client.pointers("POST", "projects/", head | {"organisation": office.pk}, 404) == {
        "#/organisation": "not_found"
    }
    client.post(f"projects/import/?organisation={office.pk}", world.site.exported(), 404)
    own = client.post("projects/", head)
    handover = {"report": world.values["report_id"], "agency": office.pk}
    assert set(client.pointers("POST", f"projects/{own['id']}/submissions/", handover, 404)) == {
        "#/report",
        "#/agency",
    }
    client("GET", f"projects/{own['id']}/objects/{world.entries['objects']}/", expect=404)
    assert not client.get(f"projects/?organisation={office.pk}")["results"]
