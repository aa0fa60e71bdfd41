"""A client that holds every answer against the OpenAPI document."""

import json
import re
from contextlib import nullcontext
from functools import cache
from types import SimpleNamespace

import pytest
from django.core.cache import cache as request_counts
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import resolve
from jsonschema import Draft202012Validator

from riskweb.accounts import services as accounts
from riskweb.api import openapi, tokens
from riskweb.api.endpoints import OPERATIONS
from riskweb.api.routing import ROOT
from riskweb.exchange.options import Options
from riskweb.imports import services as imports
from riskweb.imports.models import Import
from riskweb.projects.editors.registry import ENTRY_TYPES
from riskweb.projects.models import Project
from riskweb.projects.services.projects import import_project
from riskweb.reports.render import RenderedPdf
from riskweb.reviews import services as reviews
from riskweb.reviews.models import Submission
from riskweb.runs import services as runs
from riskweb.studies import runs as study_runs
from riskweb.studies import services as studies
from simulations.site import load_project
from tests.support import cases
from tests.support.reports import picture
from tests.support.studies import example
from tests.web.conftest import with_map, work


@cache
def document():
    return json.loads(openapi.document_text())


def described(route, method):
    path = "/" + re.sub(r"<\w+:(\w+)>", r"{\1}", route)
    return document()["paths"].get(path, {}).get(method.lower())


def check(value, schema):
    Draft202012Validator(schema | {"components": document()["components"]}).validate(value)


def _refuse(constant):
    raise AssertionError(f"{constant} is no JSON")


class Api:
    def __init__(self, user, may_write=True):
        self.user = user
        self.secret = tokens.issue(user, {"name": "Test", "may_write": may_write})
        self.client = Client(
            enforce_csrf_checks=True, headers={"Authorization": f"Token {self.secret}"}
        )

    def __call__(self, method, path, body=None, *, form=None, expect=None, **headers):
        url = path if path.startswith(("/", "http")) else f"/{ROOT}{path}"
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if form is not None:
            response = self.client.post(url, form, headers=headers)
        else:
            content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
            kind = headers.pop("Content-Type", "application/json")
            response = self.client.generic(method, url, content, kind, headers=headers)
        is_json = "json" in response.get("Content-Type", "") and response.content
        response.body = json.loads(response.content, parse_constant=_refuse) if is_json else None
        assert expect in (None, response.status_code), (method, url, response.body)
        if operation := described(resolve(response.request["PATH_INFO"]).route, method):
            self._hold_against(operation["responses"], response)
        return response

    def _hold_against(self, responses, response):
        promised = responses[str(response.status_code)]
        if "$ref" in promised:
            promised = document()["components"]["responses"][promised["$ref"].split("/")[-1]]
        if response.content:
            schema = promised["content"][response["Content-Type"].split(";")[0]]["schema"]
            if schema.get("format") != "binary":
                check(response.body, schema)

    def get(self, path):
        return self("GET", path, expect=200).body

    def post(self, path, body=None, expect=201):
        return self("POST", path, body, expect=expect).body

    def pointers(self, method, path, body, expect=400):
        errors = self(method, path, body, expect=expect).body["errors"]
        return {error["pointer"]: error["code"] for error in errors}


@pytest.fixture(autouse=True)
def _fresh_counts():
    request_counts.clear()


@pytest.fixture
def api(engineer):
    return Api(engineer.user)


def at(site, path=""):
    return f"projects/{site.project.pk}/{path}"


def table(text="id,value\nhouse,1"):
    return SimpleUploadedFile("table.csv", text.encode())


_IN_THE_WORLD = {"object": "house", "variant": "dam"}


class World:
    """One of everything, so that every route has something to act on."""

    def __init__(self, site, admin, office, agency):
        project, user = site.project, admin.user
        with_map(project)
        site.submit(office)
        submission = Submission.objects.get()
        reviews.recalculate(user, submission)
        reviews.comment(user, submission, {"text": "Why?"})
        site.report()
        run = runs.start(user, project, {"draws": 10})
        self.sensitivity = runs.start_sensitivity(user, project, {"draws": 128})
        accounts.invite(user, office, "Somebody", "viewer")
        upload = imports.start(user, office.pk, project, "objects", [table()], Options())
        self.studies = {
            kind: studies.create(user, office.pk, example(kind)).pk
            for kind in ("road_network", "rockfall_frequency", "structure_reliability")
        }
        network = Project.objects.get(pk=self.studies["road_network"])
        self.study_run, self.study_report = (
            study_runs.start(user, network),
            study_runs.start_report(user, network),
        )
        work()
        self.rockfall = import_project(user, office.pk, load_project(cases.project()))
        self.reader = Api(user)
        self.site, self.agency, self.submission = site, agency, submission
        self.values = {
            "project_id": project.pk,
            "study_id": network.pk,
            "organisation_id": office.pk,
            "run_id": run.pk,
            "upload_id": upload.pk,
            "report_id": project.reports.get().pk,
            "submission_id": submission.pk,
            "map_id": submission.report.maps.get().pk,
            "member_id": site.visitor.user.memberships.get().pk,
            "invitation_id": office.invitations.get().pk,
            "table": "results",
            "suffix": "csv",
            "kind": "input",
        }
        self.entries = {name: kind.model.objects.first().pk for name, kind in ENTRY_TYPES.items()}
        self.keys = {
            "object-types": "house",
            "spatial-probabilities": "rockfall:30",
            "measure-types": "rockfall_net",
            "tables": "diversions",
        }

    def values_for(self, operation):
        """A parameter that is not known here fails the test, so no new route goes untried."""
        values = dict(self.values)
        if operation.name == "read_run_sensitivity":
            values["run_id"] = self.sensitivity.pk
        values |= {
            "read_run_study": {"run_id": self.study_run.pk},
            "read_study_example": {"kind": "road_network"},
            "take_study_frequency": {"study_id": self.studies["structure_reliability"]},
            "take_study_return_periods": {"study_id": self.studies["rockfall_frequency"]},
        }.get(operation.name, {})
        if found := re.search(r"([\w-]+)/<\w+:(pk|key)>", operation.path):
            values[found[2]] = (self.entries if found[2] == "pk" else self.keys)[found[1]]
        return {name: values[name] for name in re.findall(r"<\w+:(\w+)>", operation.path)}

    def _body(self, operation, path):
        if operation.method == "put" and "<" in operation.path.split("/", 2)[-1]:
            return self.reader.get(path)
        own = {
            "apply_upload": {"run": Import.objects.values_list("run", flat=True).first()},
            "submit": {"report": self.values["report_id"], "agency": self.agency.pk},
            "submit_study": {"report": self.study_report.pk, "agency": self.agency.pk},
            "take_study_frequency": {"study": self.studies["rockfall_frequency"]},
            "take_study_return_periods": {"project": self.rockfall.pk},
        }
        return own.get(operation.name, operation.example)

    def send(self, client, operation, as_it_is=False):
        values = self.values_for(operation)
        path = re.sub(r"<\w+:(\w+)>", lambda found: str(values[found[1]]), operation.path)
        needed = {
            name for name, field in operation.query.model_fields.items() if field.is_required()
        }
        path += "".join(f"?{key}={value}" for key, value in _IN_THE_WORLD.items() if key in needed)
        if not operation.is_upload:
            return client(
                operation.method.upper(),
                path,
                operation.example if as_it_is else self._body(operation, path),
            )
        file = SimpleUploadedFile("logo.png", picture()) if "logo" in path else table()
        file = table("closed,share\nR1,1") if path.startswith("studies") else file
        return client(
            "POST", path, form={"file": file} | ({"kind": "objects"} if "projects" in path else {})
        )


@pytest.fixture
def _no_decision_record(monkeypatch):
    unset = SimpleNamespace(result=lambda: RenderedPdf(b"%PDF stand-in", ""))
    monkeypatch.setattr("riskweb.reports.pdf.document.start_render", lambda *_: nullcontext(unset))


@pytest.fixture
def world(mixed, admin, office, agency, _no_typesetting, _no_decision_record):
    assert len({operation.name for operation in OPERATIONS}) == len(OPERATIONS)
    return World(mixed, admin, office, agency)
