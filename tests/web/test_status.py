"""The status page, turns, and answers when the server is in trouble."""

import errno
import uuid
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.test import Client
from django.utils import timezone

from riskweb.accounts.models import Role, User
from riskweb.runs import services, tasks
from riskweb.runs.models import Run, Worker
from riskweb.runs.worker import scheduling
from tests.web.conftest import member, work


def worker(host, silent_for):
    seen = timezone.now() - timedelta(seconds=silent_for)
    about = {"slots": 2, "busy": 1, "state": "ready", "seen_at": seen}
    return Worker.objects.create(id=uuid.uuid4(), host=host, **about)


def start(user, site):
    return services.start(user, site.project, {"draws": 10})


def test_the_page_shows_workers_queue_and_own_failures(admin, outsider, mixed, monkeypatch):
    start(admin.user, mixed)
    monkeypatch.setattr(tasks, "assess", None)
    work()
    start(admin.user, mixed)
    worker("gone", 31)
    assert "No worker is running" in admin.get("/status/").text(".notice.error")
    assert mixed.page("results/").has("#no-worker")

    worker("here", 5)
    assert "Waiting for a worker" in mixed.page("results/").text("#progress")
    page = admin.get("/status/")
    assert [row[:3] for row in page.rows("#workers")] == [
        ["gone", "Gone", "–"],
        ["here", "Ready", "1 / 2"],
    ]
    assert [page.text(f"#{key}") for key in ("slots", "waiting", "failed-count")] == ["2", "1", "1"]
    assert "The calculation failed" in page.text("#failed")

    assert "Office" not in outsider.get("/status/").text()
    User.objects.filter(pk=outsider.user.pk).update(is_superuser=True)
    assert "Office" in outsider.get("/status/").text("#failed")


def test_users_take_turns(engineer, office, mixed):
    other = member("other", office, Role.ENGINEER)
    for user in (engineer, engineer, engineer, other, other):
        start(user.user, mixed)
    served = []
    while run := scheduling.queued_in_fair_order().first():
        tasks.execute_run(run.pk)
        served.append(run.created_by.username)
    assert served == ["engineer", "other", "engineer", "other", "engineer"]


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OSError(errno.ENOSPC, "synthetic"), 507, "disk is full"),
        (OperationalError("synthetic"), 503, "database"),
        (ZeroDivisionError("synthetic"), 500, "Something went wrong"),
    ],
)
def test_trouble_is_told_in_words_with_the_requests_id(mixed, monkeypatch, error, status, words):
    def fail(*_arguments, **_options):
        raise error

    monkeypatch.setattr(services.logger, "info", fail)
    mixed.visitor.client.raise_request_exception = False
    page = mixed.page("results/").submit(".run-form", headers={"X-Request-ID": "from-the-proxy"})
    assert page.status == status
    assert words in page.text()
    assert "from-the-proxy" in page.text()
    assert "synthetic" not in page.text()
    assert not Run.objects.exists()


def test_an_open_status_page_tells_of_an_outage_and_keeps_asking(admin, monkeypatch):
    def fail():
        raise OperationalError("synthetic")

    assert "As of 20" in admin.get("/status/").text("#status")
    monkeypatch.setattr("riskweb.operations.status.has_worker", fail)
    admin.client.raise_request_exception = False
    assert admin.get("/status/").status == 503
    admin.client.defaults["HTTP_HX_REQUEST"] = "true"
    polled = admin.get("/status/")
    assert polled.status == 200
    assert "The database is not answering" in polled.text("#status[hx-get='/status/']")


def test_a_request_id_is_taken_over_only_if_it_is_harmless():
    answer = Client().get("/sign-in/", headers={"X-Request-ID": '"><b>synthetic'})
    assert uuid.UUID(answer["X-Request-ID"])
