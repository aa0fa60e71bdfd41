"""What a worker does when it is woken."""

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
from riskweb.outages import Outage, outage_behind
from riskweb.runs.fields import TooLarge
from riskweb.runs.models import Failure, Run, Snapshot, Status
from riskweb.runs.worker import dispatch, scheduling
from riskweb.runs.worker.identity import WORKER_ID
from riskweb.runs.worker.lease import Lead, Leave, Shift, Stop, exiting, patiently
from riskweb.runs.worker.parallel import Sharing
from simulations import __version__
from simulations.parallel.chunks import shared_by
from simulations.site import assess
from simulations.site.analyses.sensitivity import Sensitivity, SensitivityOptions
from simulations.site.result import checked_model
from simulations.validation.faults import InvalidInput

_RUNS_TRIED = 20
_MOST_FAULTS = 200

logger = logging.getLogger(__name__)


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


def perform(run_id: int, worker: uuid.UUID | None = None) -> bool:
    """Leads the run until it ends or must make way. False if it was not there to take."""
    if (lead := Lead.claim(run_id, worker)) is None:
        return False
    with logs.about(run_id=run_id, request_id=lead.run.request_id):
        logger.info("A run is taken up", extra={"fields": {"kind": lead.run.kind}})
        sharing = Sharing(lead)
        with lead.heartbeat():
            outcome = _lead(lead, sharing)
        fields = {
            "outcome": outcome,
            "seconds": round(lead.seconds, 3),
            "parts": sharing.parts_done,
        }
        logger.info("A run is laid down", extra={"fields": fields})
    return True


def _calculate(shift: Shift, sharing: Sharing) -> Any:
    with shared_by(sharing):
        return import_string(settings.RUN_KINDS[shift.run.kind])(shift.run, shift.report)


def _lead(lead: Lead, sharing: Sharing) -> str:
    def end(status: Status, **fields: Any) -> str:
        if exiting.is_set():
            # Ctrl+C also kills the processes that a run has started, so its outcome may be false.
            lead.lay_down()
            return "made way"
        # A result may never fit. The word that the run has failed must, or it stays "running".
        for_ever = status != Status.DONE
        has_ended = patiently(lambda: lead.row.end(status, **fields), for_ever=for_ever)
        return status.value if has_ended else "given up"

    try:
        text = json.dumps(_calculate(lead, sharing), allow_nan=False)
        return end(Status.DONE, progress=1, result_text=text)
    except Leave:
        lead.lay_down()
        return "made way"
    except (Stop, ObjectDoesNotExist, Http404):
        # What the run was for may have been deleted meanwhile.
        return end(Status.CANCELLED)
    except InvalidInput as error:
        faults = json.dumps([fault.as_dict() for fault in error.faults[:_MOST_FAULTS]])
        return end(Status.FAILED, failure=Failure.REFUSED, result_text=faults)
    except TimeoutError:
        failure = Failure.DEADLINE
    except MemoryError:
        failure = Failure.MEMORY
    except TooLarge:
        failure = Failure.TOO_LARGE
    except Exception as error:
        logger.exception("A run failed")
        outage = outage_behind(error)
        if outage is Outage.DATABASE:
            patiently(lambda: dispatch.give_up_on(lead.run.pk, lead.run.attempt), for_ever=True)
            return "interrupted"
        failure = Failure.NO_ROOM if outage else Failure.INTERNAL
    return end(Status.FAILED, failure=failure)


def _help(run: Run) -> None:
    """What goes wrong here is for the leader to meet, and to report."""
    row, sharing = Run.objects.filter(pk=run.pk), Sharing(shift := Shift(run))
    row.update(helpers=F("helpers") + 1)
    with logs.about(run_id=run.pk, request_id=run.request_id):
        try:
            _calculate(shift, sharing)
        except (Leave, Stop, ObjectDoesNotExist, InvalidInput):
            logger.info("A helper leaves", extra={"fields": {"parts": sharing.parts_done}})
        except Exception:
            logger.exception("A helper failed")
        # One who could do nothing stays counted too, or it would be sent here for ever.
        if sharing.parts_done:
            patiently(lambda: row.filter(helpers__gt=0).update(helpers=F("helpers") - 1))


@app.task(name=dispatch.TASK)
def execute() -> None:
    """Any message stands for "there is work". Whose turn it is, the database decides."""
    close_old_connections()
    due = patiently(lambda: list(scheduling.waiting().values_list("pk", flat=True)[:_RUNS_TRIED]))
    if not any(perform(pk, WORKER_ID) for pk in due):
        if (run := scheduling.open_to_help().first()) is None:
            return
        _help(run)
    if patiently(scheduling.has_work):
        dispatch.wake()
