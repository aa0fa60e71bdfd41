"""Starting, cancelling and deleting runs."""

import logging
from collections.abc import Sequence
from typing import Any, TypeVar

from django.db import transaction
from django.http import Http404

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.config import logs
from riskweb.exchange.files.project_file import project_text
from riskweb.projects.models import Project
from riskweb.projects.storage import serialize
from riskweb.runs.models import ACTIVE, Run, Snapshot, Status
from riskweb.runs.worker import dispatch
from simulations import site
from simulations.site.analyses.sensitivity import SensitivityAnalysis, SensitivityOptions
from simulations.site.monte_carlo.run import MonteCarloOptions, MonteCarloRun, RunOptions
from simulations.site.result import build_validated_model
from simulations.validation.faults import Fault, InvalidInput, merge_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Schema, validate_partial

MAX_ACTIVE_RUNS = 10
"""The most queued and running runs of one user."""
KEPT_RUNS = 10
"""How many ended runs are kept of a project's sensitivity analysis, or of a study."""

Options = TypeVar("Options", bound=RunOptions | SensitivityOptions)

logger = logging.getLogger(__name__)


def quota_faults(user: User) -> list[Fault]:
    """A fault if the user may start no further run."""
    is_crowded = Run.objects.filter(created_by=user, status__in=ACTIVE).count() >= MAX_ACTIVE_RUNS
    return [Fault("too_many_runs", (), {"limit": MAX_ACTIVE_RUNS})] if is_crowded else []


def queue(user: User, organisation_id: int, kind: str, options: JsonDict, **links: Any) -> Run:
    """Create a queued run within the caller's transaction, and wake a worker on commit.

    `links` are further fields of the run, such as its project and snapshot.
    """
    # Under the lock, requests at the same moment cannot all pass the limit.
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if kind != "effects" and (faults := quota_faults(user)):
        raise InvalidInput(faults)
    run = Run.objects.create(
        organisation_id=organisation_id,
        created_by=user,
        kind=kind,
        options=options,
        request_id=logs.CONTEXT.get().get("request_id", ""),
        **links,
    )
    logger.info("A run is queued", extra={"fields": {"run_id": run.pk, "kind": kind}})
    transaction.on_commit(dispatch.notify_workers)
    return run


def frozen_input(
    user: User,
    project: Project,
    schema: type[Options],
    given: JsonDict,
    prior_faults: Sequence[Fault] = (),
) -> tuple[site.Project, Options]:
    """The project's present data and the validated options of a run on it.

    Raises `InvalidInput` with the faults that stand in the way of the run.
    """
    require_permission(user, Permission.EDIT, project.organisation_id)
    options, faults = validate_partial(schema, given)
    faults += quota_faults(user)
    if faults := merge_faults(list(prior_faults), faults):
        raise InvalidInput(faults)
    project_data = serialize.load_from_db(project)
    # Refuse a run that would be too large now, and not once a worker has it.
    if isinstance(options, SensitivityOptions):
        SensitivityAnalysis(build_validated_model(project_data)).check(options)
    else:
        MonteCarloRun(build_validated_model(project_data), options)
    return project_data, options


def start(user: User, project: Project, given: JsonDict, prior_faults: Sequence[Fault] = ()) -> Run:
    """Freeze the project as it is now, and queue a Monte Carlo run of it."""
    return _start(
        user,
        project,
        "monte_carlo",
        *frozen_input(user, project, MonteCarloOptions, given, prior_faults),
    )


def start_sensitivity(
    user: User, project: Project, given: JsonDict, prior_faults: Sequence[Fault] = ()
) -> Run:
    """Freeze the project, queue a sensitivity run of it, and delete the oldest ones."""
    run = _start(
        user,
        project,
        "sensitivity",
        *frozen_input(user, project, SensitivityOptions, given, prior_faults),
    )
    delete_old_runs(user, project, "sensitivity")
    return run


def delete_old_runs(user: User, project: Project, kind: str) -> None:
    """Delete the project's ended runs of this kind, except the newest `KEPT_RUNS`."""
    ended = project.runs.filter(kind=kind).exclude(status__in=ACTIVE).defer("result_text")
    for old in ended[KEPT_RUNS:]:
        delete(user, old)


def _start(
    user: User, project: Project, kind: str, project_data: site.Project, options: Schema
) -> Run:
    frozen = (
        project_data.fingerprint(),
        project_text(project_data),
        project_data.fingerprint(of_calculation=True),
    )
    return queue_frozen(user, project, kind, options.model_dump(), *frozen)


@transaction.atomic
def queue_frozen(
    user: User,
    project: Project,
    kind: str,
    options: JsonDict,
    fingerprint: str,
    text: str,
    calculation_hash: str = "",
) -> Run:
    """Queue a run of `text`, which is stored as a snapshot unless the project has that one."""
    lock(project.pk)
    snapshot, _ = project.snapshots.get_or_create(
        fingerprint=fingerprint, defaults={"text": text, "calculation_hash": calculation_hash}
    )
    return queue(user, project.organisation_id, kind, options, project=project, snapshot=snapshot)


def cancel(user: User, run: Run) -> None:
    """Mark the run as cancelled. Its worker stops when it next reports progress."""
    is_own_check = run.kind == "recalculation" and run.created_by_id == user.pk
    require_permission(
        user, Permission.COMMENT if is_own_check else Permission.EDIT, run.organisation_id
    )
    Run.objects.filter(pk=run.pk, status__in=ACTIVE).finish(Status.CANCELLED)


@transaction.atomic
def delete(user: User, run: Run) -> None:
    """Delete the run, and its snapshot if no other run uses that."""
    require_permission(user, Permission.EDIT, run.organisation_id)
    lock(run.project_id)
    Run.objects.filter(pk=run.pk).discard()
    Snapshot.objects.filter(pk=run.snapshot_id or 0, runs=None).delete()


def lock(project_id: int | None) -> None:
    """Lock the project's row until the transaction ends, or raise `Http404` if it is gone."""
    if not Project.objects.select_for_update().filter(pk=project_id or 0).values_list("pk"):
        raise Http404
