"""Endpoints that start, poll, cancel and read background runs."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, Literal

from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from typing_extensions import TypedDict

from riskweb.accounts.permissions import Permission, organisations_for
from riskweb.api.endpoints.projects import PROJECT
from riskweb.api.pagination import Filter, ListSpec, changed_since
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import page_schema
from riskweb.exceptions import InvalidState
from riskweb.projects.permissions import get_project
from riskweb.reviews.permissions import visible_to
from riskweb.runs import models, services
from riskweb.runs.worker.heartbeat import has_worker
from riskweb.ui.query import RowId
from simulations import site
from simulations.site.analyses.sensitivity import SensitivityOptions
from simulations.site.monte_carlo.run import MonteCarloOptions, RunOptions
from simulations.site.result_types import Result, Sensitivity
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Schema, validate_or_raise

route = Router("Runs", "Work in the background: Monte Carlo runs, reports, uploads and checks.")

RUN = "runs/<int:run_id>/"
RunKind = Literal[
    "monte_carlo",
    "sensitivity",
    "report",
    "import",
    "effects",
    "recalculation",
    "study",
    "study_report",
]
RunStatus = Literal["queued", "running", "done", "failed", "cancelled"]


class WhatMatters(TypedDict):
    sensitivity: Sensitivity | None
    """Null until a run of this very input has finished."""


class Run(TypedDict):
    id: int
    kind: RunKind
    status: RunStatus
    progress: float
    """From 0 to 1."""
    failure: str | None
    lacks_worker: bool
    """It has not ended, and no worker is running."""
    project: int | None
    """Or the study: the two share one numbering."""
    report: int | None
    upload: int | None
    submission: int | None
    draws: int | None
    """This and the next two are of a Monte Carlo or sensitivity run."""
    seed: int | None
    input_hash: str | None
    created_at: datetime
    finished_at: datetime | None


STARTED: JsonDict = {"status": 202, "location": "runs/{id}/"}


def _runs(call: ApiRequest) -> QuerySet[Any]:
    """The runs that the user may see. A submission's are for all who see that submission."""
    in_organisation = Q(submissions=None, organisation__in=organisations_for(call.user))
    return (
        models.Run.objects.filter(in_organisation | visible_to(call.user, "submissions__"))
        .defer("result_text", "options")
        .annotate(
            project_pk=models.PROJECT_ID,
            report_pk=F("report"),
            upload_pk=F("prepared_import"),
            submission_pk=F("submissions"),
            draws=F("options__draws"),
            seed=F("options__seed"),
            input_hash=F("snapshot__fingerprint"),
        )
    )


def _represent(run: Any) -> Run:
    return {
        "id": run.pk,
        "kind": run.kind,
        "status": run.status,
        "progress": run.progress,
        "draws": run.draws,
        "seed": run.seed,
        "input_hash": run.input_hash,
        "created_at": run.created_at,
        "finished_at": run.finished_at,
        "project": run.project_pk,
        "report": run.report_pk,
        "upload": run.upload_pk,
        "submission": run.submission_pk,
        "failure": run.get_failure_display() or None,
        "lacks_worker": run.is_active and not has_worker(),
    }


def represent_by_id(call: ApiRequest, run_id: int | None) -> Run:
    return _represent(get_object_or_404(_runs(call), pk=run_id))


@contextmanager
def run_options(call: ApiRequest, schema: type[Schema] = RunOptions) -> Iterator[JsonDict]:
    """Yield the body's options. If starting fails, answer 409, or 400 for too many draws."""
    options = validate_or_raise(schema, *call.body()).model_dump()
    try:
        yield options
    except InvalidInput as error:
        is_too_much = any(fault.place == ("draws",) for fault in error.faults)
        raise (error if is_too_much else InvalidState(error.faults)) from None


@route(
    "POST",
    f"{PROJECT}runs/",
    "Start a Monte Carlo run",
    body=MonteCarloOptions,
    example={"draws": 1000, "seed": 1},
    **STARTED,
)
def start_run(call: ApiRequest, project_id: int) -> Run:
    """The project is frozen with it, so later changes do not alter its result."""
    project = get_project(call.user, project_id, Permission.EDIT)
    with run_options(call, MonteCarloOptions) as options:
        return represent_by_id(call, services.start(call.user, project, options).pk)


@route(
    "POST",
    f"{PROJECT}sensitivity-runs/",
    "Start a sensitivity run",
    body=SensitivityOptions,
    example={"draws": 4096, "precision": 0.02},
    **STARTED,
)
def start_sensitivity_run(call: ApiRequest, project_id: int) -> Run:
    """It finds the tornado ranges and the Sobol indices. The ten before it are kept."""
    project = get_project(call.user, project_id, Permission.EDIT)
    with run_options(call, SensitivityOptions) as options:
        return represent_by_id(call, services.start_sensitivity(call.user, project, options).pk)


_RUNS = ListSpec(
    {"id": "pk"},
    project=Filter(RowId, "Only this project's, or this study's.", ["project_pk"]),
    kind=Filter(RunKind, "Only of this kind.", ["kind"]),
    status=Filter(RunStatus, "Only in this state.", ["status"]),
    changed_since=changed_since("heard_at", "finished_at"),
)


@route("GET", "runs/", "List runs", returns=page_schema(Run), query=_RUNS.query)
def list_runs(call: ApiRequest) -> JsonDict:
    return _RUNS.page(call, _runs(call), _represent)


@route("GET", RUN, "Poll a run")
def read_run(call: ApiRequest, run_id: int) -> Run:
    return represent_by_id(call, run_id)


@route("POST", f"{RUN}cancel/", "Cancel a run")
def cancel_run(call: ApiRequest, run_id: int) -> Run:
    """A run that has already ended stays as it is."""
    run = get_object_or_404(_runs(call), pk=run_id)
    if (
        run.kind == "effects"
        or not organisations_for(call.user).filter(pk=run.organisation_id).exists()
    ):
        raise InvalidState([Fault("run_is_needed")])
    services.cancel(call.user, run)
    return represent_by_id(call, run_id)


def get_run(call: ApiRequest, run_id: int, *kinds: RunKind) -> models.Run:
    """The run, if the user may see it. Answers 409 unless it is of one of these kinds."""
    run = get_object_or_404(_runs(call), pk=run_id)
    if run.kind not in kinds:
        raise InvalidState([Fault("run_is_needed")])
    return run


@route("DELETE", RUN, "Delete a Monte Carlo or sensitivity run", status=204)
def delete_run(call: ApiRequest, run_id: int) -> None:
    services.delete(call.user, get_run(call, run_id, "monte_carlo", "sensitivity"))


def result_text(run: models.Run) -> str:
    """The run's result as JSON text. Answers 409 unless the run is done."""
    if run.status != models.Status.DONE:
        raise InvalidState([Fault("run_has_no_result", (), {"status": run.status})])
    return run.result_text


@route("GET", f"{RUN}result/", "Read a Monte Carlo run's result", returns=Result)
def read_run_result(call: ApiRequest, run_id: int) -> HttpResponse:
    return HttpResponse(result_text(get_run(call, run_id, "monte_carlo")), "application/json")


@route("GET", f"{RUN}sensitivity/", "Read a sensitivity run's result")
def read_run_sensitivity(call: ApiRequest, run_id: int) -> WhatMatters:
    result = json.loads(result_text(get_run(call, run_id, "sensitivity")))
    return {"sensitivity": result["sensitivity"]}


@route(
    "GET", f"{RUN}input/", "Read the project file that a run was made from", returns=site.Project
)
def read_run_input(call: ApiRequest, run_id: int) -> JsonDict:
    return json.loads(
        models.Snapshot.objects.get(runs=get_run(call, run_id, "monte_carlo", "sensitivity")).text
    )
