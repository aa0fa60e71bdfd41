"""Endpoints for studies: their files, tables, runs, reports and submission."""

from dataclasses import replace
from typing import Literal

from django.http import Http404, HttpResponse
from pydantic import Field

from riskweb.accounts.permissions import Permission
from riskweb.api.endpoints import reports, runs, submissions
from riskweb.api.endpoints.projects import (
    SETTINGS_EXAMPLE,
    Owner,
    choose_organisation,
    lock_if_unchanged,
)
from riskweb.api.pagination import Filter, ListSpec, changed_since
from riskweb.api.request import LARGE_BODY_MB, ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas import review
from riskweb.api.schemas import studies as schemas
from riskweb.api.schemas.common import File, page_schema
from riskweb.exceptions import InvalidState
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.imports.layout import table_layout
from riskweb.projects.models import Project
from riskweb.projects.permissions import get_project, get_study, studies_for
from riskweb.projects.services import projects
from riskweb.reviews.schemas import Handover
from riskweb.runs.models import Run
from riskweb.studies import examples, services, tables, uploads
from riskweb.studies import runs as study_runs
from riskweb.studies.report import write_map
from riskweb.studies.summaries import count_rows
from riskweb.ui.downloads import download
from riskweb.ui.query import RowId
from simulations.studies.registry import KINDS
from simulations.studies.result_types import StudyResult
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Name, Schema, validate_or_raise

route = Router(
    "Studies",
    "A published model, applied to your own road or buildings. A study is one file: send it, fill "
    "its tables, run it, and report and submit it as you would a project.",
)

STUDY = "studies/<int:study_id>/"
_ROAD = {"vehicles_per_day": 1000, "annual_risk": 0.001, "closure_probability": 0.1}
_EXAMPLE = {
    "format": "riskweb-study",
    "version": 1,
    "kind": "road_network",
    "name": "Synthetic example",
    "inputs": {
        "economics": {"currency": "CHF", **SETTINGS_EXAMPLE},
        "roads": [{"id": key, **_ROAD, "closure_days": 10, "detour_cost": 5000} for key in "AB"],
        "unlisted": "by_traffic",
    },
    "variants": [
        {
            "id": "net",
            "measures": [{"investment": 100_000, "lifetime_years": 50}],
            "changes": {"roads": [{"road": "A", "stopped_share": 0.9}]},
        }
    ],
}
_WITH_FILE: JsonDict = {
    "body": schemas.StudyFile,
    "example": _EXAMPLE,
    "body_limit_mb": LARGE_BODY_MB,
}
_CREATED: JsonDict = {"has_etag": True, "status": 201, "location": "studies/{id}/"}


class TableOptions(RecordOptions):
    preview: bool = False


class TableUpload(Schema):
    file: File = Field(description="CSV, XLSX, XLS, ODS, a GIS layer or a raster.")
    options: str | None = Field(
        None,
        description="JSON text with any of sheet, encoding, decimal, columns, skip_rows, "
        "keep_rows, date_order, absent_hours, crs, swap_axes, band, nodata, nodata_means, unit, "
        "units, ignore, where, hidden_rows and append. With `preview` true, nothing is stored.",
    )


class StudyToTakeFrom(Schema):
    study: RowId = Field(description="A rockfall_frequency study.")


class ProjectToTakeFrom(Schema):
    project: RowId = Field(description="A site project with rockfall scenarios.")


def _represent(study: Project) -> schemas.StoredStudy:
    return {
        "id": study.pk,
        "organisation": study.organisation_id,
        "is_complete": study.details["input_hash"] is not None,
        "input_hash": study.details["input_hash"],
        "kind": study.kind,
        "name": study.name,
        "edit_count": study.edit_count,
        "updated_at": study.updated_at,
    }


def _get_editable(call: ApiRequest, study_id: int) -> Project:
    return get_study(call.user, study_id, Permission.EDIT)


_STUDIES = ListSpec(
    {"id": "pk", "name": "name", "updated_at": "updated_at"},
    organisation=Filter(RowId, "Only this organisation's.", ["organisation"]),
    kind=Filter(Literal[tuple(KINDS)], "Only of this kind.", ["kind"]),
    search=Filter(Name, "Part of the name.", ["name__icontains"]),
    changed_since=changed_since("updated_at"),
)


@route(
    "GET",
    "studies/",
    "List studies",
    returns=page_schema(schemas.StoredStudy),
    query=_STUDIES.query,
)
def list_studies(call: ApiRequest) -> JsonDict:
    return _STUDIES.page(call, studies_for(call.user), _represent)


@route(
    "POST", "studies/", "Create a study from a study file", query=Owner, **_WITH_FILE, **_CREATED
)
def create_study(call: ApiRequest) -> schemas.StoredStudy:
    """Its inputs may still lack values and rows."""
    owner = choose_organisation(call, call.query.organisation, "parameter")
    return _represent(services.create(call.user, owner, *call.body()))


@route(
    "GET",
    "study-examples/<slug:kind>/",
    "Read a kind's example",
    returns=schemas.ExportedStudy,
    choices={"kind": list(KINDS)},
)
def read_study_example(call: ApiRequest, kind: str) -> JsonDict:
    return examples.example_study(kind)


@route("GET", STUDY, "Read a study's details", has_etag=True)
def read_study(call: ApiRequest, study_id: int) -> schemas.StoredStudy:
    return _represent(get_study(call.user, study_id))


@route("PUT", STUDY, "Replace a study's file", takes_if_match=True, **_WITH_FILE, has_etag=True)
def replace_study(call: ApiRequest, study_id: int) -> schemas.StoredStudy:
    study = _get_editable(call, study_id)
    document, faults = call.body()
    with lock_if_unchanged(call, study, _represent):
        services.change(call.user, study, lambda _old: document, prior_faults=faults)
        return _represent(study)


@route("DELETE", STUDY, "Delete a study", status=204, takes_if_match=True)
def delete_study(call: ApiRequest, study_id: int) -> None:
    """Refused while one of its revisions is approved or under review."""
    with lock_if_unchanged(call, study := _get_editable(call, study_id), _represent):
        projects.delete(call.user, study)


@route("GET", f"{STUDY}export/", "Export the study file", returns=schemas.ExportedStudy)
def export_study(call: ApiRequest, study_id: int) -> JsonDict:
    return services.load_document(get_study(call.user, study_id))


@route("POST", f"{STUDY}copies/", "Duplicate a study", **_CREATED)
def duplicate_study(call: ApiRequest, study_id: int) -> schemas.StoredStudy:
    return _represent(services.duplicate(call.user, _get_editable(call, study_id)))


@route("GET", f"{STUDY}tables/", "List a study's tables")
def read_study_tables(call: ApiRequest, study_id: int) -> schemas.StudyTables:
    document = services.load_document(get_study(call.user, study_id))
    rows: list[schemas.StudyTable] = [
        {
            "key": key,
            "title": str(table.title),
            "fields": list(table.columns)
            if table.is_dataset
            else tables.header_and_rows(document, table)[0],
            "rows": count_rows(table, table.content(document)),
        }
        for key, table in tables.tables_in(document).items()
    ]
    return {"tables": rows}


@route(
    "GET",
    f"{STUDY}tables/<slug:key>/",
    "Download a study's table",
    files=["text/csv", "image/tiff"],
)
def download_study_table(call: ApiRequest, study_id: int, key: str) -> HttpResponse:
    """A raster comes as a GeoTIFF."""
    if (file := tables.as_file(*uploads.get_table(get_study(call.user, study_id), key))) is None:
        raise Http404
    return download(file[0], key, *file[1:])


@route(
    "POST",
    f"{STUDY}tables/<slug:key>/",
    "Replace a study's table by a file",
    body=TableUpload,
    is_upload=True,
    body_limit_mb=LARGE_BODY_MB,
)
def upload_study_table(call: ApiRequest, study_id: int, key: str) -> schemas.ReplacedTable:
    """All or nothing. A fault's `item` has its row and column, and its pointer any option."""
    document, table = uploads.get_table(study := _get_editable(call, study_id), key)
    files = call.uploads("file")
    options = call.form(TableUpload, TableOptions)[1]
    try:
        name, sheet = uploads.open_upload(document, table, files, options)
        if options.preview:
            changed, notes = tables.merge_table(document, table, name, sheet, options)
            count = count_rows(table, table.content(changed))
        else:
            count, notes = uploads.replace_table(call.user, study, key, name, sheet, options)
    except InvalidInput as error:
        raise InvalidInput(_issue_as_fault(FileIssue.of(fault)) for fault in error.faults) from None
    return {
        "rows": count,
        "warnings": [str(replace(note, option="")) for note in notes],
        "columns": table_layout(sheet, ())["columns"] if isinstance(sheet, Columns) else [],
    }


def _issue_as_fault(issue: FileIssue) -> Fault:
    """The issue as a fault of the request, with its row and column as the `item`."""
    steps = [issue.row and f"row {issue.row}", issue.column and f"column {issue.column}"]
    place = ("options", issue.option) if issue.option else ("file",)
    return Fault(issue.code, place, issue.params, ", ".join(str(s) for s in steps if s) or None)


@route(
    "POST",
    f"{STUDY}frequency/",
    "Take the posterior of a frequency study",
    body=StudyToTakeFrom,
    example={"study": 1},
    has_etag=True,
)
def take_study_frequency(call: ApiRequest, study_id: int) -> schemas.StoredStudy:
    """Its evidence is copied into `inputs.frequency`."""
    study, source = _get_editable(call, study_id), validate_or_raise(StudyToTakeFrom, *call.body())
    uploads.take_frequency(call.user, study, get_study(call.user, source.study))
    return _represent(study)


@route(
    "POST",
    f"{STUDY}return-periods/",
    "Take the return periods of a site project",
    body=ProjectToTakeFrom,
    example={"project": 1},
    has_etag=True,
)
def take_study_return_periods(call: ApiRequest, study_id: int) -> schemas.StoredStudy:
    study = _get_editable(call, study_id)
    source = validate_or_raise(ProjectToTakeFrom, *call.body())
    uploads.take_return_periods(call.user, study, get_project(call.user, source.project))
    return _represent(study)


@route("POST", f"{STUDY}runs/", "Start a study's run", **runs.STARTED)
def start_study_run(call: ApiRequest, study_id: int) -> runs.Run:
    """409 names what is still missing. A study keeps its newest run, and ten before it."""
    return runs.represent_by_id(call, study_runs.start(call.user, _get_editable(call, study_id)).pk)


def _result(run: Run) -> HttpResponse:
    if faults := run.refusal():
        raise InvalidState(faults)
    return HttpResponse(runs.result_text(run), "application/json")


@route("GET", f"{runs.RUN}study/", "Read the result of a study's run", returns=StudyResult)
def read_run_study(call: ApiRequest, run_id: int) -> HttpResponse:
    """If it failed because the data bear no fit, 409 says why."""
    return _result(runs.get_run(call, run_id, "study"))


def _current_run(study: Project) -> Run:
    if (run := study_runs.latest_result(study)) is None or not study_runs.is_current(run, study):
        raise InvalidState([Fault("no_current_result")])
    return run


@route("GET", f"{STUDY}result/", "Read a study's present result", returns=StudyResult)
def read_study_result(call: ApiRequest, study_id: int) -> HttpResponse:
    """409 unless it has been run as it is now."""
    return _result(_current_run(get_study(call.user, study_id)))


@route("GET", f"{STUDY}result/map/", "Download a study's map of losses", files=["image/tiff"])
def download_study_map(call: ApiRequest, study_id: int) -> HttpResponse:
    """Today's mean yearly loss by cell. 409 for a study without geography."""
    if (content := write_map(_current_run(get_study(call.user, study_id)).outcome())) is None:
        raise InvalidState([Fault("study_without_map")])
    return download(content, "losses", ".tif", "image/tiff")


@route("POST", f"{STUDY}reports/", "Start a study's report", **runs.STARTED)
def start_study_report(call: ApiRequest, study_id: int) -> runs.Run:
    return runs.represent_by_id(
        call, study_runs.start_report(call.user, _get_editable(call, study_id)).run_id
    )


@route(
    "GET",
    f"{STUDY}reports/",
    "List a study's unsubmitted reports",
    returns=page_schema(review.Report),
    query=reports.REPORTS.query,
)
def list_study_reports(call: ApiRequest, study_id: int) -> JsonDict:
    return reports.REPORTS.page(
        call, get_study(call.user, study_id).reports.all(), reports.represent
    )


@route(
    "POST",
    f"{STUDY}submissions/",
    "Submit a study's finished report",
    body=Handover,
    example={"report": 1, "agency": 2},
    status=201,
    location="submissions/{id}/",
)
def submit_study(call: ApiRequest, study_id: int) -> review.Submission:
    """It is reviewed like a project's, but has no tables, maps, factors or questions."""
    return submissions.submit_report(call, _get_editable(call, study_id))
