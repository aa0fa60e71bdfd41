"""Finished runs outlast the changes that do not enter them."""

from importlib import import_module

import pytest
from django.apps import apps

from riskweb.projects.services import projects
from riskweb.runs import services
from riskweb.runs.models import Snapshot
from tests.support.cases import result_of
from tests.web.conftest import work

CHANGES = [
    {"outlook": {"horizon_years": 80}},
    {"outlook": {"frequency_factors": {"rockfall": 1.5}, "climate_years": 40}},
    {"societal": {"aversion_exponent": 1.5}},
    {"name": "Renamed", "commentary": "Synthetic", "report": {"client": "Synthetic"}},
]


@pytest.fixture
def site(chardonne):
    services.start(chardonne.visitor.user, chardonne.project, {"draws": 2000})
    services.start_sensitivity(chardonne.visitor.user, chardonne.project, {"draws": 128})
    work()
    return chardonne


def change(site, head):
    (project := site.project).refresh_from_db()
    projects.save_settings(site.visitor.user, project, project.entry() | head, project.version)


@pytest.mark.parametrize("head", CHANGES)
def test_a_run_is_kept_and_marked_and_its_figures_do_hold(site, head):
    before = site.page("results/")
    assert not before.has("#run-kept")
    change(site, head)

    after = site.page("results/")
    assert after.text("#probability") == before.text("#probability")
    assert "still holds" in after.text("#runs")
    frozen = after.follow("Open")
    assert "Out of date" not in frozen.text("#frozen")
    for page in (after, frozen, site.page("results/questions/what-matters/")):
        assert page.has("#run-kept")
        assert not page.has("#out-of-date")

    afresh = result_of(site.page("export/").json(), draws=2000)
    assert frozen.follow("Download its result").json()["simulation"] == afresh["simulation"]


def test_a_change_that_enters_the_run_still_outdates_it(site):
    settings = site.project.details["settings"] | {"interest_rate": 0.05}
    change(site, CHANGES[0] | {"settings": settings})
    results = site.page("results/")
    assert "out of date" in results.text("#runs")
    for page in (results, site.page("results/questions/what-matters/")):
        assert not page.has("#run-kept")
        assert page.has("#out-of-date")


def test_runs_of_an_earlier_release_are_kept_too(site):
    Snapshot.objects.update(calculation_hash="")
    migration = import_module("riskweb.runs.migrations.0004_calculation_hash_and_packing")
    migration.hash_snapshots(apps, None)
    change(site, CHANGES[0])
    assert site.page("results/").has("#run-kept")
