"""An agency at work, or with `sqlite` ten hurried writers on `riskweb serve`. Linux only.

The baseline is one user, with no run under way. Server and users share this computer.
"""

import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.crowd import MAKE_USERS, PASSWORD, Tally, User
from benchmarks.synthetic import demanding_village, village
from tests.support.api import Api
from tests.support.cases import ROOT
from tests.support.compose import URL, deployment
from tests.support.pages import HttpVisitor
from tests.support.servers import Installation, Process, wait_for

PROJECTS_BY_OBJECTS = {20: 600, 50: 300, 200: 90, 2000: 10}
PAUSE_SECONDS = (2.0, 10.0)
SECONDS = float(os.environ.get("RISKWEB_LOAD_SECONDS", "300"))


def _make_users(number: int) -> list[str]:
    script = MAKE_USERS.format(password=PASSWORD, count=number)
    return [sys.executable, str(ROOT / "manage.py"), "shell", "-c", script]


def _crowd(
    users: list[User],
    projects: list[str],
    pause: tuple[float, float],
    seconds: float,
    meanwhile: Callable[[threading.Event], None] = lambda _is_over: None,
) -> Tally:
    tally, is_over = Tally(), threading.Event()
    with ThreadPoolExecutor(len(users) + 1) as pool:
        beside = pool.submit(meanwhile, is_over)
        for user in users:
            user.tally = tally
        try:
            list(pool.map(lambda user: user.act(projects, pause, seconds), users))
        finally:
            is_over.set()
        beside.result()
    return tally


def _print(title: str, tally: Tally, api: Any) -> None:
    pages = [each for name, times in tally.seconds.items() if name != "Progress" for each in times]
    print(f"\n{title}\n{'':14}{'count':>7}{'median':>8}{'95 %':>8}{'worst':>8}  (ms)")
    for name, times in [*sorted(tally.seconds.items()), ("All pages", pages)]:
        marks = "".join(f"{1000 * mark:8.0f}" for mark in np.percentile(times, [50, 95, 100]))
        print(f"{name:14}{len(times):7}{marks}")
    print(
        f"{len(tally.errors)} errors, {len(tally.saves)} saves, {tally.lost_writes(api)} lost, "
        f"{len(tally.conflicts)} told of another's change",
        *tally.errors[:5],
        sep="\n",
    )
    runs = {s: api.ask(f"runs/?status={s}")["count"] for s in ("done", "failed", "queued")}
    print(f"Runs so far: {runs}")


def _core_seconds(process: Any) -> float:
    """Of a process and its children."""
    pid = process.popen.pid
    pids = [pid, *Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
    ticks = (Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split() for each in pids)
    return sum(int(tick) for own in ticks for tick in own[11:15]) / os.sysconf("SC_CLK_TCK")


def agency_at_work() -> None:
    # Or the worker's low priority would not count, which stands in for the file's `cpu_shares`.
    Process.has_own_session = False
    with deployment(RISKWEB_API_RATE="1000000") as agency, ThreadPoolExecutor(2) as pool:
        api, worker = agency.api("benchmark"), agency.start_worker(slots=2)
        agency.run(*_make_users(50), check=True)
        sizes = [size for size, number in PROJECTS_BY_OBJECTS.items() for _ in range(number)]
        projects = list(pool.map(lambda size: api.add_project(village(size)), sizes))
        users = list(pool.map(lambda number: User(number, agency.visitor(), URL), range(50)))
        demanding = api.add_project(demanding_village())
        # As for projects that were not all made a minute ago.
        wait_for(lambda: agency.sql("SELECT count(*) FROM overview_digest")[0][0] > len(sizes), 600)
        agency.sql("ANALYZE")
        _print("One user", _crowd(users[:1], projects, (0.1, 0.2), SECONDS / 10), api)

        def keep_workers_busy(is_over: threading.Event) -> None:
            for seed in count():
                run = api.start(demanding, draws=10_000_000, seed=seed)
                while not api.ask(run)["finished_at"]:
                    if is_over.wait(0.5):
                        api.ask(f"{run}cancel/", method="POST")
                        return

        parts = {"web": agency.web, "PostgreSQL": agency.postgres, "Redis": agency.redis}
        before, start = (
            {n: _core_seconds(p) for n, p in (parts | {"worker": worker}).items()},
            time.monotonic(),
        )
        tally = _crowd(users, projects, PAUSE_SECONDS, SECONDS, keep_workers_busy)
        for name, process in (parts | {"worker": worker}).items():
            cores = (_core_seconds(process) - before[name]) / (time.monotonic() - start)
            print(f"{name} used {cores:.3f} cores")
        _print("50 users, and a large run always under way", tally, api)
        size = agency.sql("SELECT pg_database_size('riskweb') / 1000000")[0][0]
        print(f"Database: {size} MB. Errors in the logs: {len(agency.log(level='ERROR'))}")


def writers_on_sqlite() -> None:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        place = Installation(Path(folder), stack)
        token = place.run("token", "benchmark", "--organisation", "Office", "--role", "engineer")
        place.start(*_make_users(10)).popen.wait()
        server = place.serve()
        api, users = Api(server.url, token), [User(n, HttpVisitor(), server.url) for n in range(10)]
        projects = [api.add_project(village(50)) for _ in range(5)]
        _print("One writer", _crowd(users[:1], projects, (0, 0), SECONDS / 30), api)

        def keep_importing(is_over: threading.Event) -> None:
            while not is_over.wait(5):
                api.add_project(village(5000))

        tally = _crowd(users, projects, (0, 0), SECONDS / 5, keep_importing)
        _print("Ten writers with no pause, and imports of 5,000 objects", tally, api)
        print(f'"database is locked" in the log: {server.output.count("database is locked")}')


if __name__ == "__main__":
    writers_on_sqlite() if sys.argv[1:] == ["sqlite"] else agency_at_work()
