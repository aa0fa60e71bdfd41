"""What keeps large projects within memory, and their results within a database's field."""

import gc
import json
import tracemalloc

import pytest
from django.db import connection

from benchmarks.synthetic import surveyed_village, valley, village
from riskweb.results import cache
from riskweb.results.memory_estimate import estimate_bytes
from riskweb.runs import fields, services
from riskweb.runs.models import Run, Snapshot
from tests.support.cases import CHARDONNE, read, result_of
from tests.support.servers import wait_for
from tests.web.conftest import work


def winding_village(vertices):
    document = surveyed_village(10)
    for item in document["objects"]:
        ring = item["geometry"]["coordinates"][0]
        (x, y), steps = ring[0], range(1, vertices)
        ring[1:1] = [[x + 15 * step / vertices, y - 0.5] for step in steps]
    return document


@pytest.fixture(autouse=True)
def _nothing_remembered():
    cache._kept.clear()


@pytest.mark.parametrize(
    "make",
    [lambda: surveyed_village(400), lambda: winding_village(3000), lambda: valley(200, 10, 20)],
)
def test_the_estimate_of_memory_is_near_what_python_measures(store, make):
    project = store(make()).project
    assert cache.cached_assessment(project).result
    cache._kept.clear()
    tracemalloc.start()
    found = cache.cached_assessment(project)
    assert found.result
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 0.8 * held < estimate_bytes(found.project_data) < 1.5 * held


def test_vertices_push_older_projects_out(store, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 4_000_000)
    # Each has 20,000 vertices, which take about 3 MB.
    older, newer = (store(winding_village(2000)).project for _ in range(2))
    first, second = cache.cached_assessment(older), cache.cached_assessment(newer)
    assert cache.cached_assessment(newer) is second
    assert cache.cached_assessment(older) is not first


def test_one_project_above_the_budget_is_kept_for_a_while(store, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 500_000)
    small, large, other = (store(village(count)).project for count in (2, 150, 150))
    kept = {project: cache.cached_assessment(project) for project in (small, large)}
    assert all(
        cache.cached_assessment(project) is kept[project] for project in (large, small, large)
    )

    monkeypatch.setattr(cache, "SECONDS_FOR_THE_LARGEST", 0.2)
    cache.cached_assessment(other)
    assert large.pk not in cache._kept
    wait_for(lambda: other.pk not in cache._kept, 10)
    assert cache.cached_assessment(small) is kept[small]


def test_a_long_result_is_stored_compressed_and_read_whole(chardonne, monkeypatch):
    monkeypatch.setattr(fields, "PLAIN_BYTES", 1000)
    services.start(chardonne.visitor.user, chardonne.project, {"draws": 100})
    work()
    text = chardonne.page("results/").follow("Open").follow("Download its result").json()
    assert text == result_of(read(CHARDONNE), draws=100)
    assert json.loads(Snapshot.objects.get().text)["name"] == read(CHARDONNE)["name"]
    with connection.cursor() as cursor:
        cursor.execute("SELECT length(result_text) FROM runs_run")
        assert cursor.fetchone()[0] < len(json.dumps(text)) / 2


def test_a_result_that_cannot_fit_fails_in_plain_words(chardonne, monkeypatch):
    services.start(chardonne.visitor.user, chardonne.project, {"draws": 100})
    monkeypatch.setattr(fields, "PLAIN_BYTES", 1000)
    monkeypatch.setattr(fields, "MAX_PACKED_BYTES", 1000)
    work()
    assert Run.objects.get().status == "failed"
    assert "too large to store" in chardonne.page("results/").text(".notice.error")
