"""What a worker does with a run."""

import json
import logging
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist
from django.db import close_old_connections
from django.http import Http404
from django.utils import timezone
from django.utils.module_loading import import_string

from riskweb.celery import app
from riskweb.runs.models import Failure, Run, Snapshot, Status
from simulations import __version__
from simulations.site import assess
from simulations.site.questions.sensitivity import Sensitivity, SensitivityOptions
from simulations.site.result import checked_model

DEADLINE_SECONDS = 3600
REPORT_EVERY_SECONDS = 0.25

logger = logging.getLogger(__name__)


class _Stop(Exception):
    """The run was cancelled, deleted, or given to another worker."""


class _Claim:
    """One attempt at a run. Its writes count only while the run is still its own."""

    def __init__(self, run: Run) -> None:
        self._row = Run.objects.filter(pk=run.pk, attempt=run.attempt + 1, status=Status.RUNNING)
        self._started = self._reported = time.monotonic()

    def report(self, share_done: float) -> None:
        now = time.monotonic()
        if now - self._started > DEADLINE_SECONDS:
            raise TimeoutError
        if now - self._reported >= REPORT_EVERY_SECONDS:
            self._reported = now
            if not self._row.update(progress=share_done, heard_at=timezone.now()):
                raise _Stop

    def finish(self, status: Status, **fields: Any) -> None:
        self._row.end(status, **fields)


def monte_carlo(run: Run, report: Callable[[float], None]) -> dict[str, Any]:
    content, draws = Snapshot.objects.get(runs=run).content(), run.options["draws"]
    return assess(content, **run.options, progress=lambda done: report(done / draws))


def sensitivity(run: Run, report: Callable[[float], None]) -> dict[str, Any]:
    snapshot = Snapshot.objects.get(runs=run)
    analysis = Sensitivity(checked_model(snapshot.content()))
    return {
        "engine_version": __version__,
        "input_hash": snapshot.fingerprint,
        "sensitivity": analysis.run(SensitivityOptions(**run.options), report),
    }


def perform(run_id: int) -> None:
    queued = Run.objects.filter(pk=run_id, status=Status.QUEUED)
    run = queued.first()
    if run is None or not queued.filter(attempt=run.attempt).update(
        status=Status.RUNNING, attempt=run.attempt + 1, heard_at=timezone.now()
    ):
        return
    claim = _Claim(run)
    try:
        result = import_string(settings.RUN_KINDS[run.kind])(run, claim.report)
        claim.finish(Status.DONE, progress=1, result_text=json.dumps(result, allow_nan=False))
    except (_Stop, ObjectDoesNotExist, Http404):
        # What the run was for may have been deleted meanwhile.
        claim.finish(Status.CANCELLED)
    except TimeoutError:
        claim.finish(Status.FAILED, failure=Failure.DEADLINE)
    except MemoryError:
        claim.finish(Status.FAILED, failure=Failure.MEMORY)
    except Exception:
        logger.exception("Run %s failed", run_id)
        claim.finish(Status.FAILED, failure=Failure.INTERNAL)


@app.task(name="riskweb.run")
def execute(run_id: int) -> None:
    close_old_connections()
    perform(run_id)
