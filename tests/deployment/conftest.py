"""One private deployment for each file. A test starts the workers that it needs."""

import pickle

import pytest

from benchmarks.synthetic import demanding_village
from tests.support.cases import result_of
from tests.support.compose import deployment
from tests.support.scratch import made_once
from tests.support.servers import wait_for

LARGE = demanding_village()
LARGE_RUN = {"draws": 1_200_000, "seed": 5}
"""Three parts of a second or more, and a short one."""
PASSWORD = "synthetic pass phrase"


def large_result():
    """From one process, with no parts sent anywhere."""

    def calculate(folder):
        (folder / "result").write_bytes(pickle.dumps(result_of(LARGE, **LARGE_RUN)))

    return pickle.loads((made_once("large run", calculate) / "result").read_bytes())


@pytest.fixture(scope="module")
def agency():
    with deployment(quick=True, RISKWEB_WORKER_SILENCE="3", RISKWEB_API_RATE="100000") as made:
        yield made


@pytest.fixture(scope="module")
def api(agency):
    return agency.api("engineer")


@pytest.fixture(scope="module")
def large(api):
    return api.add_project(LARGE)


@pytest.fixture
def start_worker(agency):
    started = []

    def start(**options):
        started.append(agency.start_worker(**options))
        return started[-1]

    yield start
    for worker in started:
        worker.kill()
    agency.sql("DELETE FROM runs_worker")


def number_of(run):
    return int(run.split("/")[1])


def endings(api, run):
    """As the feed of events tells them."""
    events = api.ask("events/?type=run.finished")["results"]
    return [event["status"] for event in events if event["run"] == number_of(run)]


def wait_for_a_part(agency, run):
    query = "SELECT 1 FROM runs_part WHERE run_id = %s"
    wait_for(lambda: agency.sql(query, number_of(run)))
