"""Faults of `riskweb serve` on SQLite. tests/deployment has those of a server."""

import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.synthetic import village
from tests.deployment.conftest import LARGE, LARGE_RUN, endings, large_result
from tests.support.api import Api
from tests.support.cases import CHARDONNE, read
from tests.support.servers import TOKEN, wait_for


def is_in_a_long_write(installation):
    path = Path(installation.env["RISKWEB_DATA"]) / "riskweb.sqlite3"
    with closing(sqlite3.connect(path, timeout=0.2)) as database:
        try:
            database.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


def test_the_server_is_killed_mid_run_and_then_during_an_import(installation):
    installation.env["DATABASE_URL"] = ""
    token, first = installation.run(*TOKEN), installation.serve()
    api = Api(first.url, token)
    run = api.start(api.add_project(LARGE), **LARGE_RUN)
    assert api.when(run, lambda state: state["progress"] > 0)["status"] == "running"
    first.kill()

    second = installation.serve()
    api = Api(second.url, token)
    assert (api.result(run), endings(api, run)) == (large_result(), ["done"])

    with ThreadPoolExecutor() as pool:
        sent = pool.submit(api.add_project, village(10_000))
        wait_for(lambda: is_in_a_long_write(installation))
        second.kill()
        with pytest.raises(ConnectionError):
            sent.result()
    projects = Api(installation.serve().url, token).ask("projects/")["results"]
    assert [project["name"] for project in projects] == [LARGE["name"]]


def test_the_data_folder_is_full(installation):
    server = installation.serve_on_a_small_disk(megabytes=12)
    api = Api(server.url, server.token)
    project = api.add_project(read(CHARDONNE))
    before = api.ask(f"{project}export/")

    # The first does not fit into the upload folder, and the second not into the database too.
    for megabytes in (13, 6):
        status, problem, _headers = api.upload(
            project, b"id\n" + b"synthetic " * 100_000 * megabytes
        )
        assert status == 507
        assert "disk is full" in json.dumps(problem)
    assert (api.ask(f"{project}export/"), api.ask("runs/")["count"]) == (before, 0)
    assert api.ask(project, {"name": "Saved"}, "PATCH")["name"] == "Saved"
