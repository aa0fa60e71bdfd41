"""The Celery task that does runs, and the calculations of Monte Carlo and sensitivity runs."""

import json
import logging
import uuid
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist
from django.db import close_old_connections
from django.db.models import F
from django.http import Http404
from django.utils.module_loading import import_string

from riskweb.celery import app
from riskweb.config import logs
from riskweb.outages import Outage, find_outage
from riskweb.runs.fields import TooLarge
from riskweb.runs.models import Failure, Run, Snapshot, Status
from riskweb.runs.worker import dispatch, scheduling
from riskweb.runs.worker.identity import WORKER_ID
from riskweb.runs.worker.lease import (
    Lease,
    OwnerLease,
    RunCancelled,
    RunPreempted,
    exiting,
    retry_on_db_outage,
)
from riskweb.runs.worker.parallel import DistributedExecutor
from simulations import __version__
from simulations.parallel.chunks import use_executor
from simulations.site import assess
from simulations.site.analyses.sensitivity import SensitivityAnalysis, SensitivityOptions
from simulations.site.result import build_validated_model
from simulations.site.result_types import Result
from simulations.validation.faults import InvalidInput

_RUNS_TRIED = 20
_MAX_FAULTS = 200

logger = logging.getLogger(__name__)


def monte_carlo(run: Run, on_progress: Callable[[float], None]) -> Result:
    project_data, draws = Snapshot.objects.get(runs=run).project_data(), run.options["draws"]
    return assess(project_data, **run.options, progress=lambda done: on_progress(done / draws))


def sensitivity(run: Run, on_progress: Callable[[float], None]) -> dict[str, Any]:
    snapshot = Snapshot.objects.get(runs=run)
    analysis = SensitivityAnalysis(build_validated_model(snapshot.project_data()))
    return {
        "engine_version": __version__,
        "input_hash": snapshot.fingerprint,
        "sensitivity": analysis.run(SensitivityOptions(**run.options), on_progress),
    }


def execute_run(run_id: int, worker: uuid.UUID | None = None) -> bool:
    """Claim the run, and work on it until it ends or is preempted. False if the claim fails."""
    if (lease := OwnerLease.claim(run_id, worker)) is None:
        return False
    with logs.log_context(run_id=run_id, request_id=lease.run.request_id):
        logger.info("A run is taken up", extra={"fields": {"kind": lease.run.kind}})
        executor = DistributedExecutor(lease)
        with lease.heartbeat():
            outcome = _run_as_owner(lease, executor)
        fields = {
            "outcome": outcome,
            "seconds": round(lease.seconds, 3),
            "parts": executor.parts_done,
        }
        logger.info("A run is laid down", extra={"fields": fields})
    return True


def _calculate(lease: Lease, executor: DistributedExecutor) -> Any:
    with use_executor(executor):
        return import_string(settings.RUN_KINDS[lease.run.kind])(lease.run, lease.report_progress)


def _run_as_owner(lease: OwnerLease, executor: DistributedExecutor) -> str:
    """Calculate the run and store how it ended. Returns the outcome for the log."""

    def finish(status: Status, **fields: Any) -> str:
        if exiting.is_set():
            # Ctrl+C also kills the processes that a run has started, so its outcome may be false.
            lease.requeue()
            return "made way"
        # A result may never fit on the disk. A failure must be stored, or the run stays "running".
        forever = status != Status.DONE
        has_ended = retry_on_db_outage(lambda: lease.row.finish(status, **fields), forever=forever)
        return status.value if has_ended else "given up"

    try:
        text = json.dumps(_calculate(lease, executor), allow_nan=False)
        return finish(Status.DONE, progress=1, result_text=text)
    except RunPreempted:
        lease.requeue()
        return "made way"
    except (RunCancelled, ObjectDoesNotExist, Http404):
        # What the run was for may have been deleted meanwhile.
        return finish(Status.CANCELLED)
    except InvalidInput as error:
        faults = json.dumps([fault.as_dict() for fault in error.faults[:_MAX_FAULTS]])
        return finish(Status.FAILED, failure=Failure.REFUSED, result_text=faults)
    except TimeoutError:
        failure = Failure.DEADLINE
    except MemoryError:
        failure = Failure.MEMORY
    except TooLarge:
        failure = Failure.TOO_LARGE
    except Exception as error:
        logger.exception("A run failed")
        outage = find_outage(error)
        if outage is Outage.DATABASE:
            retry_on_db_outage(
                lambda: dispatch.requeue_or_fail(lease.run.pk, lease.run.attempt), forever=True
            )
            return "interrupted"
        failure = Failure.NO_ROOM if outage else Failure.INTERNAL
    return finish(Status.FAILED, failure=failure)


def _run_as_helper(run: Run) -> None:
    """Compute parts of another worker's run. Errors are only logged: the owner reports its own."""
    row, executor = Run.objects.filter(pk=run.pk), DistributedExecutor(lease := Lease(run))
    row.update(helpers=F("helpers") + 1)
    with logs.log_context(run_id=run.pk, request_id=run.request_id):
        try:
            _calculate(lease, executor)
        except (RunPreempted, RunCancelled, ObjectDoesNotExist, InvalidInput):
            logger.info("A helper leaves", extra={"fields": {"parts": executor.parts_done}})
        except Exception:
            logger.exception("A helper failed")
        # A helper that did nothing stays counted, or it would be sent back here without end.
        if executor.parts_done:
            retry_on_db_outage(lambda: row.filter(helpers__gt=0).update(helpers=F("helpers") - 1))


@app.task(name=dispatch.TASK)
def execute() -> None:
    """Claim the run whose turn it is, or else help with one. Every message just calls this."""
    close_old_connections()
    due = retry_on_db_outage(
        lambda: list(scheduling.queued_in_fair_order().values_list("pk", flat=True)[:_RUNS_TRIED])
    )
    if not any(execute_run(pk, WORKER_ID) for pk in due):
        if (run := scheduling.needing_helpers().first()) is None:
            return
        _run_as_helper(run)
    if retry_on_db_outage(scheduling.has_work):
        dispatch.notify_workers()
