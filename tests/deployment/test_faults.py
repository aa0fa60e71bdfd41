"""Real faults. After each, every accepted write is there, and every run has ended once."""

import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException

import pytest
import redis

from benchmarks.synthetic import village
from tests.deployment.conftest import (
    LARGE_RUN,
    endings,
    large_result,
    number_of,
    wait_for_a_part,
)
from tests.support.cases import CHARDONNE, read, result_of
from tests.support.servers import on_a_small_disk, wait_for

SMALL_RUN = {"draws": 10_000, "seed": 2}


@pytest.fixture(scope="module")
def small(api):
    return api.add_project(read(CHARDONNE))


def ends_well(api, run, expected=None):
    assert api.result(run) == (expected or result_of(read(CHARDONNE), **SMALL_RUN))
    assert endings(api, run) == ["done"]


def column(agency, run, name):
    return agency.sql(f"SELECT {name} FROM runs_run WHERE id = %s", number_of(run))[0][0]


def test_a_worker_is_killed_mid_run(agency, api, large, start_worker):
    first, run = start_worker(), api.start(large, **LARGE_RUN)
    wait_for_a_part(agency, run)
    first.kill()
    assert api.when(run, lambda state: state["lacks_worker"])["status"] == "running"

    second = start_worker()
    ends_well(api, run, large_result())
    assert column(agency, run, "losses") == 1
    # What the first had finished was not done again.
    lines = wait_for(lambda: agency.log(second, outcome="done"))
    assert lines[0]["parts"] < column(agency, run, "part_count")
    assert not agency.sql("SELECT 1 FROM runs_part")


def test_a_run_that_keeps_killing_its_worker_is_given_up(agency, api, large, small, start_worker):
    start_worker()
    run = api.start(large, draws=10_000_000)
    for attempt in (1, 2, 3):
        wait_for(lambda attempt=attempt: column(agency, run, "attempt") == attempt)
        # As the kernel does when memory runs out.
        os.kill(column(agency, run, "process"), signal.SIGKILL)
    assert "three times. Start it again" in api.ended(run)["failure"]

    ends_well(api, api.start(small, **SMALL_RUN))
    assert (endings(api, run), column(agency, run, "attempt")) == (["failed"], 3)


def test_redis_is_stopped_and_emptied_with_runs_queued(agency, api, small, start_worker):
    runs = [api.start(small, **SMALL_RUN) for _ in range(2)]
    assert redis.Redis(port=agency.ports["6379"]).llen("celery") >= 2
    agency.redis.kill()
    runs.append(api.start(small, **SMALL_RUN))
    agency.start_redis()
    assert not redis.Redis(port=agency.ports["6379"]).exists("celery")
    start_worker()
    for run in runs:
        ends_well(api, run)

    # And under a worker that is running.
    agency.redis.kill()
    run = api.start(small, **SMALL_RUN)
    api.when(run, lambda state: state["lacks_worker"])
    assert agency.probe("ready").json()["status"] == "degraded"
    agency.start_redis()
    ends_well(api, run)


def test_a_run_ends_while_redis_is_away(agency, api, small, start_worker):
    """The worker cannot acknowledge that run's message, and must take the next all the same."""
    redis.Redis(port=agency.ports["6379"]).flushall()
    first = api.start(small, **SMALL_RUN)
    with agency.connect() as blocker:
        # The run cannot end without writing its event.
        blocker.cursor().execute("LOCK events_event IN SHARE MODE")
        start_worker()
        wait_for(lambda: agency.sql("SELECT 1 FROM runs_worker WHERE busy = 1"))
        agency.redis.kill()
    ends_well(api, first)
    wait_for(lambda: agency.sql("SELECT 1 FROM runs_worker WHERE busy = 0"))

    agency.start_redis()
    ends_well(api, api.start(small, **SMALL_RUN))


def test_a_task_is_delivered_twice(agency, api, small, start_worker):
    queue = redis.Redis(port=agency.ports["6379"])
    queue.flushall()
    run = api.start(small, **SMALL_RUN)
    message = queue.lindex("celery", 0)
    queue.lpush("celery", message)
    start_worker(slots=2)
    ends_well(api, run)
    finished = api.ask(run)

    queue.lpush("celery", message)
    ends_well(api, api.start(small, **SMALL_RUN))
    assert not queue.llen("celery")
    assert (api.ask(run), endings(api, run)) == (finished, ["done"])
    assert len(agency.log(message="A run is taken up", run_id=number_of(run))) == 1


def test_the_database_drops_its_connections_and_then_crashes(agency, api, large, start_worker):
    project, answers, is_over = api.add_project(read(CHARDONNE)), {}, []
    kind = read(CHARDONNE)["object_types"][0]["id"]

    def keep_writing():
        while not is_over:
            pair = [{"id": f"new {len(answers)} {side}", "type": kind, "value": 1} for side in "ab"]
            answers[len(answers)] = api.call(f"{project}bulk/", {"objects": pair})[0]

    start_worker()
    run = api.start(large, **LARGE_RUN)
    with ThreadPoolExecutor() as pool:
        writer = pool.submit(keep_writing)
        try:
            wait_for_a_part(agency, run)
            for _ in range(10):
                sent = len(answers)
                others = "FROM pg_stat_activity WHERE datname = 'riskweb'"
                agency.sql(f"SELECT pg_terminate_backend(pid) {others}", database="postgres")
                wait_for(lambda sent=sent: len(answers) > sent)
            agency.stop_postgres()
            assert (agency.probe("health").status, agency.probe("ready").status) == (200, 503)
            page = agency.visitor().get(f"{api.url}/invitations/synthetic/")
            assert page.status == 503
            assert "database" in page.text()
            sent = len(answers)
            wait_for(lambda: len(answers) > sent + 1)
            agency.start_postgres()
            wait_for(lambda: answers[len(answers) - 1] == 200)
        finally:
            is_over.append(True)
        writer.result()

    assert set(answers.values()) == {200, 503}
    stored = {item["id"] for item in api.ask(f"{project}export/")["objects"]}
    for number, status in answers.items():
        halves = sum(f"new {number} {side}" in stored for side in "ab")
        # The answer to a write that was kept can be what is lost.
        assert halves in ((2,) if status == 200 else (0, 2))
    ends_well(api, run, large_result())


def killed_half_way(agency, request, table):
    """The request has written to other tables, and waits for this one, when its server dies."""
    with agency.connect() as blocker, ThreadPoolExecutor() as pool:
        blocker.cursor().execute(f"LOCK {table} IN SHARE MODE")
        sent = pool.submit(request)
        waiting = "wait_event_type = 'Lock' AND backend_xid IS NOT NULL"
        wait_for(lambda: agency.sql(f"SELECT 1 FROM pg_stat_activity WHERE {waiting}"))
        agency.web.kill()
        with suppress(OSError, HTTPException):
            pytest.fail(f"It was answered: {sent.result()}")
    agency.start_web()


def test_the_server_is_killed_during_an_import(agency, api, start_worker):
    document, projects = village(50), api.ask("projects/")["count"]
    killed_half_way(agency, lambda: api.add_project(document), "projects_intensity")
    assert api.ask("projects/")["count"] == projects
    project = api.add_project(document)
    before = api.ask(f"{project}export/")

    start_worker()
    run = api.upload(project, b"id,occupants\nb0,77\nb1,78\n")[1]
    assert api.ended(f"runs/{run['id']}/")["status"] == "done"

    def apply():
        return api.ask(f"uploads/{run['upload']}/apply/", {"run": run["id"]})

    killed_half_way(agency, apply, "imports_import")
    assert api.ask(f"{project}export/") == before
    apply()
    assert [item["occupants"] for item in api.ask(f"{project}export/")["objects"][:2]] == [77, 78]


def test_the_upload_folder_is_full(agency, api, small):
    env = agency.environment("web")
    agency.web.kill()
    agency.start_web(*on_a_small_disk(env["RISKWEB_DATA"], megabytes=5), env=env)
    files = agency.sql("SELECT id FROM projects_storedfile")

    status, problem, _headers = api.upload(small, b"id\n" + b"synthetic\n" * 600_000)
    assert status == 507
    assert "disk is full" in json.dumps(problem)
    assert agency.sql("SELECT id FROM projects_storedfile") == files
    # Nothing of it is left in the folder either.
    assert api.upload(small, b"id\n" + b"synthetic\n" * 450_000)[0] == 202
