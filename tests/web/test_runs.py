"""The life of a run. The worker's function is called directly; tests/processes has real workers."""

from datetime import timedelta

import pytest
from django.utils import timezone

from riskweb.results import source, views
from riskweb.runs import services, tasks
from riskweb.runs.models import Run, Snapshot
from riskweb.runs.worker import dispatch, lease
from tests.support.cases import CHARDONNE, read, result_of


def start(site, **typed):
    page = site.page("results/").submit(".run-form", **({"draws": "5000"} | typed))
    return page, Run.objects.first()


def test_a_run_is_frozen_with_its_input_and_goes_out_of_date(chardonne):
    waiting, run = start(chardonne, seed="7")
    assert "No worker is running" in waiting.text("#progress")
    chardonne.page("objects/").follow("Edit Individual house, plot 3572").submit(occupants="0")
    tasks.execute_run(run.pk)

    current = chardonne.page("results/")
    assert current.has("#out-of-date")
    assert not current.has("#probability")
    frozen = current.follow("Open")
    assert "Out of date" in frozen.text("#frozen")
    assert frozen.text("#risk-before") == "260,019.47"
    assert "260,019.47" in frozen.follow("risk-before").text("h1")
    expected = result_of(read(CHARDONNE), draws=5000, seed=7)
    assert frozen.follow("Download its result").json() == expected
    assert result_of(frozen.follow("Download its input").json(), draws=5000, seed=7) == expected

    chardonne.page("objects/").follow("Edit Individual house, plot 3572").submit(occupants="5")
    assert "above the point estimate" in chardonne.page("results/").text("#mean-shift")


def test_another_engine_makes_a_run_out_of_date(chardonne, monkeypatch):
    tasks.execute_run(start(chardonne)[1].pk)
    for module in (views, source):
        monkeypatch.setattr(module, "__version__", "99")
    assert "the engine has changed" in chardonne.page("results/").follow("Open").text("#frozen")
    assert chardonne.page("results/").has("#out-of-date")


def test_faulty_options_are_named(mixed):
    page, run = start(mixed, draws="1.5", seed="-1")
    assert (list(page.faults), run) == (["draws", "seed"], None)
    assert "at most 6,666,666 draws" in start(mixed, draws="1e7")[0].faults["draws"]


def test_one_user_cannot_fill_the_queue(mixed):
    for _ in range(services.MAX_ACTIVE_RUNS):
        services.start(mixed.visitor.user, mixed.project, {"draws": 1})
    assert "runs under way" in start(mixed)[0].text(".notice.error")


def test_a_cancelled_run_is_not_started(chardonne):
    page, run = start(chardonne)
    assert "Cancelled" in page.submit("#progress form").text("#runs")
    tasks.execute_run(run.pk)
    assert Run.objects.get().attempt == 0


def during_the_run(monkeypatch, action):
    calculate = tasks.assess

    def interrupted(*args, **options):
        action()
        return calculate(*args, **options)

    monkeypatch.setattr(tasks, "assess", interrupted)


def test_a_worker_given_up_for_dead_cannot_write(chardonne, monkeypatch):
    _, run = start(chardonne)
    during_the_run(monkeypatch, lambda: Run.objects.update(attempt=2))
    tasks.execute_run(run.pk)
    assert Run.objects.get().result_text == ""


def test_a_run_past_its_deadline_fails_in_plain_words(chardonne, monkeypatch):
    monkeypatch.setattr(lease, "DEADLINE_SECONDS", -1)
    tasks.execute_run(start(chardonne)[1].pk)
    assert "took longer than" in chardonne.page("results/").text(".notice.error")


def test_a_second_message_does_not_run_it_again(chardonne):
    _, run = start(chardonne)
    tasks.execute_run(run.pk)
    tasks.execute_run(run.pk)
    assert (Run.objects.get().status, Run.objects.get().attempt) == ("done", 1)


@pytest.mark.parametrize(
    ("minutes", "losses", "status"), [(9, 0, "running"), (11, 1, "queued"), (11, 2, "failed")]
)
def test_a_silent_run_is_queued_again_but_not_for_ever(chardonne, minutes, losses, status):
    start(chardonne)
    Run.objects.update(
        status="running", losses=losses, heard_at=timezone.now() - timedelta(minutes=minutes)
    )
    dispatch.recover_lost_runs()
    assert Run.objects.get().status == status


def test_runs_share_a_snapshot_until_the_last_is_deleted(chardonne):
    runs = [start(chardonne)[1] for _ in range(2)]
    for run, left in zip(runs, (1, 0), strict=True):
        assert Snapshot.objects.count() == 1
        chardonne.page(f"results/runs/{run.pk}/delete/").submit()
        assert Snapshot.objects.count() == left
