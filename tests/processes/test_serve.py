"""`riskweb serve` and `riskweb worker` as real processes."""

import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.cases import CHARDONNE, read, result_of
from tests.support.pages import HttpVisitor
from tests.support.servers import POSTGRESQL, RISKWEB, wait_for


def open_chardonne(server):
    return HttpVisitor().get(server.link).follow("Chardonne, En Courlaz")


def when(page, selector):
    def reloaded():
        again = page.visitor.get(page.url)
        return again if again.has(selector) else None

    return wait_for(reloaded)


def test_a_restart_keeps_the_data_and_finishes_an_interrupted_run(installation):
    first = installation.serve()
    when(open_chardonne(first).submit(".run-form", draws="3000000"), "progress[value]")
    first.kill()

    second = installation.serve()
    assert HttpVisitor().get(first.link.replace(first.url, second.url)).status == 404
    finished = when(open_chardonne(second), "#probability")
    assert finished.text("#probability") == "95.0 %"
    assert len(finished.follow("Projects").rows("table")) == 3
    assert "Traceback" not in second.output


def test_a_run_goes_through_redis_to_a_separate_worker(installation):
    installation.start_redis()
    server = installation.serve("--no-worker")
    waiting = open_chardonne(server).submit(".run-form", draws="100000", seed="3")
    assert "No worker is running" in waiting.text("#progress")

    worker = installation.start(*RISKWEB, "worker", "--concurrency", "1")
    result = when(waiting, "#probability").follow("Open").follow("Download its result").json()
    assert result == result_of(read(CHARDONNE), draws=100_000, seed=3)
    worker.wait_for_output("A run is laid down.* run_id=1 .*outcome='done'")


def test_a_run_is_accepted_while_redis_is_down(installation):
    installation.start_redis().stop()
    page = open_chardonne(installation.serve("--no-worker")).submit(".run-form")
    assert "No worker is running" in page.text("#progress")


def test_of_eight_saves_of_one_form_at_once_one_wins(installation):
    results = open_chardonne(installation.serve())
    objects = results.visitor.get(results.url.replace("results", "objects"))
    form = objects.follow("Edit Individual house, plot 2294")
    with ThreadPoolExecutor(8) as pool:
        statuses = list(pool.map(lambda n: form.submit(occupants=str(10 + n)).status, range(8)))
    assert sorted(statuses) == [200] + [409] * 7


def test_the_data_goes_to_postgresql_when_it_is_named(installation):
    if not POSTGRESQL:
        pytest.skip("needs PostgreSQL: set RISKWEB_TEST_DATABASE_URL to run the whole suite on it")
    assert open_chardonne(installation.serve()).text("#ratio") == "2.32"
    assert not list(installation.folder.rglob("*.sqlite3"))


def test_start_up_failures_are_put_in_plain_words(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert "choose another with --port" in installation.run("serve", "--port", port, status=1)
    assert "needs REDIS_URL" in installation.run("worker", status=2)
    installation.env["DATABASE_URL"] = f"postgresql://nobody@127.0.0.1:{port}/nothing"
    assert "DATABASE_URL cannot be opened" in installation.run("serve", status=1)
    installation.env["DATABASE_URL"] = "nonsense"
    assert "DATABASE_URL cannot be opened" in installation.run("serve", status=1)
