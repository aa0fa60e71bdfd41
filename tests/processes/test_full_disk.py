"""A real disk that is full. Only the process under test and its children see it."""

import json
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from benchmarks.synthetic import village
from tests.deployment.conftest import LARGE, LARGE_RUN, endings, large_result
from tests.support.api import Api
from tests.support.pages import HttpVisitor
from tests.support.servers import UNFORKED_RISKWEB, on_a_small_disk, wait_for


@pytest.mark.parametrize(
    ("unbuffered", "arguments"),
    [
        ("1", "import project.json --objects objects.csv"),
        ("", "import project.json --objects objects.csv"),
        ("1", "assess project.json --json"),
    ],
)
def test_output_that_is_cut_short_is_an_error(installation, unbuffered, arguments):
    folder = installation.folder
    (folder / "project.json").write_text(json.dumps(village(300)))
    (folder / "objects.csv").write_text("id,occupants\nb0,7\n")
    script = f'head -c 1020k /dev/zero > disk/filler; exec "$@" {arguments} > disk/output'
    small = on_a_small_disk(folder / "disk", megabytes=1)
    done = subprocess.run(
        [*small, "sh", "-c", script, "sh", *UNFORKED_RISKWEB],
        cwd=folder,
        env=installation.env | {"PYTHONUNBUFFERED": unbuffered},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert done.stderr.endswith("The disk is full. Any output is incomplete: do not use it.\n")


@pytest.fixture
def server(installation):
    data = installation.env["RISKWEB_DATA"]
    started = installation.serve_on_a_small_disk(megabytes=200)
    started.api = Api(started.url, started.token)
    started.filler = Path(f"/proc/{started.popen.pid}/root{data}/filler")
    return started


def run_into_a_full_disk(server):
    run = server.api.start(server.api.add_project(LARGE), **LARGE_RUN)
    server.api.when(run, lambda state: state["status"] == "running")
    with suppress(OSError):
        server.filler.write_bytes(bytes(210_000_000))
    server.wait_for_output("Waiting for the database: database or disk is full")
    return run


def readiness(server):
    answer = HttpVisitor().get(f"{server.url}/ready/")
    return answer.status, answer.json()["room"]


def test_a_run_outlasts_a_disk_that_is_full_for_a_moment_and_the_probe_tells(server):
    assert readiness(server) == (200, True)
    run = run_into_a_full_disk(server)
    wait_for(lambda: readiness(server) == (503, False), 10)
    server.filler.unlink()
    assert (server.api.result(run), endings(server.api, run)) == (large_result(), ["done"])
    wait_for(lambda: readiness(server) == (200, True), 10)


def test_a_run_that_a_full_disk_has_stopped_says_so_once_there_is_room(server):
    run = run_into_a_full_disk(server)
    server.wait_for_output(r"(?s)A run failed.*Waiting for the database")
    server.filler.unlink()
    assert "disk is full" in server.api.ended(run, 20)["failure"]
    assert endings(server.api, run) == ["failed"]
