"""Stopping and starting servers and workers, none of which may cost a run anything."""

import os
import signal
import sys

import pytest

from benchmarks.synthetic import demanding_village
from tests.support.api import Api
from tests.support.pages import HttpVisitor
from tests.support.servers import TOKEN

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


def is_running(state):
    assert state["status"] in ("queued", "running"), state
    return state["status"] == "running"


def test_a_second_server_on_the_same_data_is_refused(installation):
    first = installation.serve()
    assert "already running" in installation.run("serve", "--port", "0", status=1)
    assert HttpVisitor().get(first.link).follow("Chardonne, En Courlaz").text("#ratio") == "2.32"


@pytest.fixture
def signals_heeded():
    """Under `nohup` or in a shell's background, servers would inherit that these are ignored."""
    numbers = (signal.SIGINT, signal.SIGHUP)
    before = [signal.signal(number, signal.default_int_handler) for number in numbers]
    yield
    for number, handler in zip(numbers, before, strict=True):
        signal.signal(number, handler)


def test_three_clean_restarts_fail_no_run(installation, signals_heeded):
    token, server = installation.run(*TOKEN), installation.serve()
    api = Api(server.url, token)
    run = api.start(api.add_project(demanding_village(1000)), draws=1_000_000)
    api.when(run, is_running)

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        os.killpg(server.popen.pid, number)
        assert server.popen.wait(30) == 0
        assert "lost its worker" not in server.output
        assert "Traceback" not in server.output
        server = installation.serve()
        Api(server.url, token).when(run, is_running)
    assert "lost its worker" not in server.output


def test_a_worker_whose_processes_are_spawned_keeps_its_runs(installation):
    as_on_macos = "import billiard, runpy; billiard.set_start_method('spawn'); "
    as_on_macos += "runpy.run_module('riskweb', run_name='__main__', alter_sys=True)"
    installation.start_redis()
    installation.env["RISKWEB_WORKER_SILENCE"] = "2"
    token = installation.run(*TOKEN)
    api = Api(installation.serve("--no-worker").url, token)
    worker = installation.start(sys.executable, "-c", as_on_macos, "worker", "--concurrency", "1")

    run = api.start(api.add_project(demanding_village()), draws=1_200_000)
    assert api.ended(run)["status"] == "done"
    worker.wait_for_output("A run is laid down")
    assert worker.output.count("A run is taken up") == 1
