"""Several workers on one run, and several users on one worker."""

import pytest

from simulations.site import load_project
from simulations.site.analyses.sensitivity import SensitivityAnalysis, SensitivityOptions
from simulations.site.result import build_validated_model
from tests.deployment.conftest import (
    LARGE,
    LARGE_RUN,
    endings,
    large_result,
    number_of,
    wait_for_a_part,
)
from tests.support.cases import CHARDONNE, read, result_of
from tests.support.servers import wait_for


def shares(agency, run, workers):
    """Whether each of them has worked out a part."""
    lines = (agency.log(worker, run_id=number_of(run)) for worker in workers)
    return all(any(line.get("parts") for line in own) for own in lines)


def test_two_workers_share_a_run_and_give_the_figures_of_one(agency, api, large, start_worker):
    workers = [start_worker(), start_worker()]
    run = api.start(large, **LARGE_RUN)
    assert api.result(run) == large_result()
    wait_for(lambda: shares(agency, run, workers), 10)


def test_workers_that_are_stopped_hand_over_what_they_have(agency, api, large, start_worker):
    workers = [start_worker(), start_worker()]
    run = api.start(large, **LARGE_RUN)
    wait_for_a_part(agency, run)
    for worker in workers:
        worker.stop()
        assert worker.popen.returncode == 0
    if api.ask(run)["status"] != "done":
        start_worker()
    assert (api.result(run), endings(api, run)) == (large_result(), ["done"])
    assert agency.sql("SELECT losses FROM runs_run WHERE id = %s", number_of(run)) == [(0,)]


def test_one_users_huge_runs_do_not_starve_anothers(agency, api, large, start_worker):
    other = agency.api("colleague")
    small = other.add_project(read(CHARDONNE))
    start_worker()
    huge = [api.start(large, draws=10_000_000, seed=seed) for seed in range(3)]
    wait_for_a_part(agency, huge[0])
    for seed in range(2):
        run = other.start(small, draws=10_000, seed=seed)
        assert other.result(run) == result_of(read(CHARDONNE), draws=10_000, seed=seed)
    states = [api.ask(f"{run}cancel/", method="POST") for run in huge]
    assert [state["status"] for state in states] == ["cancelled"] * 3
    assert sum(state["progress"] for state in states) < 1


@pytest.mark.thorough
def test_a_shared_sensitivity_run_gives_the_figures_of_one_process(
    agency, api, large, start_worker
):
    workers, options = [start_worker(), start_worker()], {"draws": 524_288, "precision": None}
    run = api.start(large, "sensitivity-runs", **options)
    shared = api.result(run, "sensitivity")["sensitivity"]
    wait_for(lambda: shares(agency, run, workers), 10)
    assert shared == SensitivityAnalysis(build_validated_model(load_project(LARGE))).run(
        SensitivityOptions(**options)
    )


def test_workers_assess_drafts_ahead_of_the_overview(agency, api, start_worker):
    number = int(api.add_project(read(CHARDONNE)).split("/")[1])
    agency.sql("UPDATE projects_project SET updated_at = now() - interval '1 minute'")
    start_worker()
    query = "SELECT figures FROM overview_digest WHERE project_id = %s"
    ((figures,),) = wait_for(lambda: agency.sql(query, number))
    assert figures["risk"] == pytest.approx(260_019.47, abs=0.005)
