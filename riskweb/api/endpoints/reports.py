"""Endpoints that start, list and download reports."""

from typing import cast

from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from riskweb.accounts.permissions import Permission, organisations_for
from riskweb.api.endpoints import runs
from riskweb.api.endpoints.projects import PROJECT
from riskweb.api.pagination import ListSpec, changed_since
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas import review as schemas
from riskweb.api.schemas.common import page_schema
from riskweb.exceptions import InvalidState
from riskweb.projects.permissions import get_project
from riskweb.reports import services
from riskweb.reports.calculation import DEFAULT_DRAWS
from riskweb.reports.downloads import DOWNLOADS, file_response
from riskweb.reports.files import FILE_TYPES
from riskweb.reports.models import Report
from simulations.site.monte_carlo.run import RunOptions
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict

route = Router(
    "Reports",
    "A report freezes a project with its maps and result, as a PDF and a workbook. Its client, "
    "author, recommendation and commentary are settings of the project.",
)

REPORT = "reports/<int:report_id>/"
FILES: JsonDict = {
    "choices": {"kind": DOWNLOADS},
    "files": [*FILE_TYPES.values(), "application/json"],
}


def headline(report: Report) -> schemas.Headline:
    """The recommended variant's figures, from a finished report's summary."""
    keys = schemas.Headline.__annotations__
    return cast(schemas.Headline, {key: report.summary[key] for key in keys})


def _is_superseded(report: Report) -> bool:
    if report.project is None:
        return False
    # The reports of a list share their project, so this asks once.
    prefetch_related_objects([report.project], "submissions")
    return report.revision != services.next_revision(report.project)


def represent(report: Report) -> schemas.Report:
    return {
        "id": report.pk,
        "project": report.project_id,
        "run": report.run_id,
        "name": report.name,
        "kind": report.kind,
        "revision": report.revision,
        "input_hash": report.input_hash,
        "created_at": report.created_at,
        "finished_at": report.finished_at,
        "draws": report.options["draws"],
        "seed": report.options["seed"],
        "is_superseded": _is_superseded(report),
        "headline": headline(report) if report.finished_at else None,
        "unprintable": report.summary.get("unprintable", ""),
    }


def get_report(call: ApiRequest, report_id: int) -> Report:
    return get_object_or_404(Report, pk=report_id, organisation__in=organisations_for(call.user))


@route(
    "POST",
    f"{PROJECT}reports/",
    "Start a report",
    body=RunOptions,
    example={"draws": DEFAULT_DRAWS},
    **runs.STARTED,
)
def start_report(call: ApiRequest, project_id: int) -> runs.Run:
    """The run names its `report`. A project keeps its latest five that were not submitted."""
    project = get_project(call.user, project_id, Permission.EDIT)
    with runs.run_options(call) as options:
        return runs.represent_by_id(call, services.start(call.user, project, options).run_id)


REPORTS = ListSpec({"id": "pk"}, changed_since=changed_since("created_at", "finished_at"))


@route(
    "GET",
    f"{PROJECT}reports/",
    "List a project's unsubmitted reports",
    returns=page_schema(schemas.Report),
    query=REPORTS.query,
)
def list_reports(call: ApiRequest, project_id: int) -> JsonDict:
    return REPORTS.page(call, get_project(call.user, project_id).reports.all(), represent)


@route("GET", REPORT, "Read a report's details")
def read_report(call: ApiRequest, report_id: int) -> schemas.Report:
    return represent(get_report(call, report_id))


@route("GET", f"{REPORT}files/<slug:kind>/", "Download a report's file", **FILES)
def download_report(call: ApiRequest, report_id: int, kind: str) -> HttpResponse:
    report = get_report(call, report_id)
    if report.finished_at is None:
        raise InvalidState([Fault("report_unfinished")])
    return file_response(report, kind)
