"""Every route, tried by those who may not use it."""

import re

import pytest
from bs4 import BeautifulSoup
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver

from riskweb.accounts import services as accounts
from riskweb.accounts.models import User
from riskweb.analyses.registry import QUESTIONS
from riskweb.api.routing import ROOT
from riskweb.catalogue.services import save_entry
from riskweb.exchange.options import Options
from riskweb.imports import services as imports
from riskweb.imports.models import Import
from riskweb.projects.editors.registry import ENTRY_TYPES
from riskweb.projects.services import assumptions
from riskweb.reviews.models import Submission
from riskweb.runs import services as runs
from riskweb.runs.tasks import execute_run
from riskweb.ui.middleware import POLICY
from tests.support.cases import uniform
from tests.support.reports import picture
from tests.support.studies import example
from tests.web.conftest import Study, with_map

PUBLIC = {"sign-in", "sign-in-link", "sign-out", "invitation", "password-forgotten", "password-set"}
OF_THE_OWNER = {"users", "user-change"}
PERSONAL = {
    "home",
    "account",
    "organisations",
    "first-catalogue",
    "first-overview",
    "projects",
    "studies",
    "reviews",
    "tokens",
    "token-revoke",
    "notices",
    "what-if",
    "unsent-form",
}
MAKING = {"project-new", "project-import", "study-new", "study-import"}
OF_NO_ORGANISATION = PUBLIC | PERSONAL | OF_THE_OWNER | MAKING | {"status"}
READ = {
    "project",
    "project-settings",
    "project-export",
    "project-objects",
    "project-hazards",
    "project-intensities",
    "project-measures",
    "project-results",
    "entry-edit",
    "factors",
    "ratio-factors",
    "run",
    "run-progress",
    "run-input",
    "run-result",
    "members",
    "catalogue",
    "catalogue-table",
    "project-table",
    "project-map",
    "project-history",
    "question",
    "overview",
    "project-change",
    "project-report",
    "report-progress",
    "report-file",
    "logo",
    "review-rules",
    "study",
    *(f"study-{page}" for page in ("inputs", "variants", "variant", "results", "report")),
    *(f"study-{page}" for page in ("history", "export", "table-file", "result-file")),
}
# Tried with every role and state in test_review_rights.
OF_A_REVIEW = "submission"
MANAGE = {
    "status",
    "member-change",
    "organisation-rename",
    "invite",
    "logo-change",
    "review-rules",
    "invitation-withdraw",
    "catalogue-edit",
    "catalogue-import",
    "catalogue-delete",
}


def routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if str(pattern.pattern) == ROOT:
            # Walked in api/test_rights.
            continue
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield pattern.name, prefix + str(pattern.pattern)


@pytest.fixture(scope="module")
def addresses(shared):
    return make_addresses(shared.site, shared.office, shared.admin, shared.agency)


def make_addresses(mixed, office, admin, agency, study=None):
    """A working address for every route, and for every kind of entry."""
    study = study or Study(mixed.visitor, office, example("rockfall_frequency"))
    project = mixed.project
    assumptions.save_assumption(admin.user, project, "inputs", None, uniform("value"))
    with_map(project)
    mixed.submit(agency)
    mixed.report()
    submission = Submission.objects.get()
    accounts.set_logo(admin.user, office, picture())
    run = runs.start(admin.user, project, {"draws": 10})
    execute_run(run.pk)
    accounts.invite(admin.user, office, "Somebody", "viewer")
    save_entry(admin.user, office.pk, "measure-types", {"id": "dam"})
    study.calculated()
    common = {
        "study_id": study.project.pk,
        "number": 1,
        "what": "return-periods",
        "project_id": project.pk,
        "organisation_id": office.pk,
        "token": "x",
        "uidb64": "x",
        "table": "measure-types",
        "suffix": "csv",
        "question": "what-matters",
        "key": "inputs",
        "mark": next(iter(assumptions.entries_by_mark(project, "inputs"))),
        "run_id": submission.runs.get().pk,
        "map_id": submission.report.maps.get().pk,
    }
    upload = SimpleUploadedFile("o.csv", b"id,value\nhouse,1")
    pending = imports.start(admin.user, office.pk, project, "objects", [upload], Options())
    execute_run(Import.objects.get().run_id)
    own = {
        "import-new": {"kind": "objects"},
        "study-new": {"kind": "road_network"},
        "study-table": {"key": "counts"},
        "study-table-file": {"key": "counts"},
        "study-result-file": {"run_id": study.project.runs.get().pk, "suffix": "xlsx"},
        "project-table": {"table": "results"},
        "report-file": {"kind": "pdf"},
        "submission-file": {"kind": "pdf"},
    }
    pks = {
        "project-change": project.changes.first().pk,
        **{name: project.reports.get().pk for name, _ in routes() if name.startswith("report-")},
        **{name: submission.pk for name, _ in routes() if name.startswith(OF_A_REVIEW)},
        "user-change": admin.user.pk,
        "import": pending.pk,
        "import-progress": pending.pk,
        "member-change": office.memberships.first().pk,
        "invitation-withdraw": office.invitations.get().pk,
    }
    queries = {
        "ratio-factors": "?variant=dam",
        "submission-ratio-factors": "?variant=dam",
        "catalogue-delete": "?key=dam",
    }

    found = []
    for name, route in routes():
        for kind, about in ENTRY_TYPES.items() if name.startswith("entry-") else [(None, None)]:
            pk = about.model.objects.first().pk if about else pks.get(name, run.pk)
            values = common | {"kind": kind, "pk": pk} | own.get(name, {})
            url = re.sub(r"<\w+:(\w+)>", lambda match, values=values: str(values[match[1]]), route)
            if name == "entry-new" and about.parent:
                url += f"?parent={about.parent.objects.first().pk}"
            found.append((name, url + queries.get(name, "")))
    asked = f"{mixed.url}results/questions/"
    return found + [("question", f"{asked}{key}/") for key in QUESTIONS]


def test_the_administrator_reaches_every_address_under_the_policy(addresses, admin):
    User.objects.filter(pk=admin.user.pk).update(is_superuser=True)
    for name, url in addresses:
        # There is no record before a decision.
        if name not in PUBLIC | {"submission-record"}:
            response = admin.client.get(url)
            assert response.status_code in (200, 302, 405), url
            assert response["Content-Security-Policy"] == POLICY
            if response["Content-Type"].startswith("text/html"):
                assert not inline_code(response.content.decode()), url


def inline_code(html):
    """What the policy would block, and so break."""
    return [
        tag
        for tag in BeautifulSoup(html, "html.parser").find_all()
        if any(name.startswith(("on", "hx-on")) for name in tag.attrs)
        or (tag.name == "script" and not tag.get("src") and tag.get("type") != "application/json")
    ]


def test_only_an_owner_manages_accounts(addresses, admin, outsider):
    for name, url in addresses:
        for visitor in (admin, outsider) if name in OF_THE_OWNER else ():
            assert visitor.client.post(url, {"deactivate": ""}).status_code == 403


def test_strangers_are_sent_to_sign_in(addresses, stranger):
    for name, url in addresses:
        for send in (stranger.client.get, stranger.client.post) if name not in PUBLIC else ():
            assert send(url).url.startswith("/sign-in/?next="), url


def test_an_agency_sees_the_submission_and_nothing_else_of_the_office(addresses, director):
    for name, url in addresses:
        is_own = name in OF_NO_ORGANISATION
        if not is_own and not name.startswith(OF_A_REVIEW):
            assert director.client.get(url).status_code in (404, 405), url
            assert director.client.post(url).status_code == 404, url
        elif name not in PUBLIC:
            assert not re.search(rb"/(projects|studies)/\d", director.client.get(url).content), url


def test_another_organisations_things_do_not_exist(addresses, outsider):
    for name, url in addresses:
        if name not in OF_NO_ORGANISATION:
            assert outsider.client.get(url).status_code in (404, 405), url
            assert outsider.client.post(url).status_code == 404, url
    assert "Road" not in outsider.get("/projects/").text()
    assert "Office" not in outsider.get("/organisations/").text()


@pytest.mark.parametrize("role", ["viewer", "reviewer"])
def test_viewers_and_reviewers_only_read(addresses, shared, role, request):
    mixed = shared.site
    visitor, before = request.getfixturevalue(role), mixed.exported()
    for name, url in addresses:
        if name.startswith(OF_A_REVIEW):
            continue
        if name in READ:
            assert visitor.get(url).status == 200, url
        elif name not in PUBLIC | PERSONAL:
            assert visitor.client.get(url).status_code in (403, 405), url
        if name not in PUBLIC | PERSONAL | READ or name in (
            "project-settings",
            "project-results",
            "entry-edit",
            "project-report",
            "question",
            "review-rules",
            *("study-inputs", "study-variant", "study-results", "study-report"),
        ):
            assert visitor.client.post(url).status_code == 403, url
    assert mixed.exported() == before
    assert visitor.get(mixed.url + "settings/").has("fieldset[disabled]")


def test_engineers_manage_neither_members_nor_the_catalogue(addresses, engineer):
    for name, url in addresses:
        if name in MANAGE:
            assert engineer.client.post(url).status_code == 403, url


def test_a_row_cannot_be_reached_through_another_project(mixed, chardonne):
    foreign = mixed.project
    for path in (
        f"objects/{foreign.siteobject_set.first().pk}/edit/",
        f"scenarios/new/?parent={foreign.hazard_set.get().pk}",
        f"intensities/?variant={foreign.variant_set.first().pk}",
    ):
        assert chardonne.page(path).status == 404
    grid = chardonne.grid() | {"rows": mixed.grid()["rows"]}
    assert "deleted" in chardonne.type_cells(grid, ("house", 0, "high"))["faults"][0]["message"]


def test_no_project_is_made_in_another_organisation(outsider, office):
    values = outsider.get("/projects/new/").values() | {
        "name": "Intruder",
        "organisation": office.pk,
    }
    assert outsider.post("/projects/new/", values).status == 404
    assert not office.projects.filter(name="Intruder").exists()


@pytest.mark.parametrize(
    "junk", ["\0<b>", "9" * 30, "nan", pytest.param("-1", marks=pytest.mark.thorough)]
)
def test_junk_in_an_address_is_no_server_error(addresses, admin, junk):
    keys = (
        "q",
        "page",
        "variant",
        "hazard",
        "period",
        "parent",
        "type",
        "key",
        "run",
        "object",
        "people",
        "theme",
        "scenario",
        "base",
        "symbol",
        "x",
        "from",
        "runs",
        "with",
        "queue",
        "budget",
        "currency",
        "stage",
    )
    for name, url in addresses:
        for query in (
            (dict.fromkeys(keys[:2], junk), dict.fromkeys(keys, junk)) if name not in PUBLIC else ()
        ):
            assert admin.client.get(url.split("?")[0], query).status_code < 500, url
