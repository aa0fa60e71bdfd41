"""A step that reports nothing, and a worker that is stopped. The heartbeat is a real thread."""

import time
import uuid
from datetime import timedelta

import pytest
from django.utils import timezone

from riskweb.runs import tasks
from riskweb.runs.models import Run, Worker
from riskweb.runs.worker import dispatch, lease
from tests.support.servers import wait_for
from tests.web.test_runs import during_the_run, start


@pytest.mark.django_db(transaction=True)
def test_a_silent_step_is_not_started_again_while_it_works(chardonne, monkeypatch):
    monkeypatch.setattr(dispatch, "RUN_TIMEOUT", timedelta(seconds=1))

    def keep_silent():
        time.sleep(1.5)
        dispatch.recover_lost_runs()

    during_the_run(monkeypatch, keep_silent)
    tasks.execute_run(start(chardonne)[1].pk)
    assert Run.objects.values_list("status", "attempt", "losses").get() == ("done", 1, 0)


@pytest.mark.django_db(transaction=True)
def test_a_step_that_hangs_fails_at_the_deadline(chardonne, monkeypatch):
    monkeypatch.setattr(dispatch, "RUN_TIMEOUT", timedelta(seconds=1))
    monkeypatch.setattr(lease, "DEADLINE_SECONDS", 0)
    during_the_run(monkeypatch, lambda: wait_for(Run.objects.filter(status="failed").exists, 10))
    tasks.execute_run(start(chardonne)[1].pk)
    assert Run.objects.get().failure == "deadline"


@pytest.mark.parametrize(("state", "status"), [("stopping", "queued"), ("ready", "failed")])
def test_a_worker_killed_while_it_stops_counts_as_no_loss(chardonne, state, status):
    start(chardonne)
    seen_at = timezone.now() - timedelta(minutes=2)
    worker = Worker.objects.create(pk=uuid.uuid4(), slots=1, busy=1, state=state, seen_at=seen_at)
    Run.objects.update(status="running", worker=worker, losses=2)
    dispatch.recover_lost_runs()
    assert Run.objects.get().status == status
