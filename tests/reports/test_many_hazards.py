"""A report on hundreds of hazards stays short, and says how far it has come."""

import re

import pytest

from benchmarks.synthetic import valley
from riskweb.cli.progress import Progress
from riskweb.reports.files import write_files
from riskweb.reports.tables import results
from simulations.site import load_project
from simulations.site.risk.model import build_model
from tests.support.cases import house, project, row
from tests.support.reports import dossier_of


def test_many_hazards_are_listed_only_where_they_reach():
    """A house of 1,000 is destroyed once in ten years: a risk of 100."""
    document = project([house(f"b{n}", value=1000) for n in range(30)])
    (cliff,), reached = document["hazards"], row("b0", "high")
    document["hazards"] = [cliff | {"id": f"h{n}"} for n in range(30)]
    document["intensities"] = [reached | {"object": f"b{n}", "hazard": f"h{n}"} for n in range(30)]
    for kind in document["object_types"]:
        kind["vulnerability"] = {"rockfall": {"low": 1, "medium": 1, "high": 1}}
    listing = results.objects_by_hazard(dossier_of(document))
    assert sorted(listing.rows) == sorted([f"b{n}", f"h{n}", pytest.approx(100)] for n in range(30))
    assert listing.total[-1] == pytest.approx(3000)


def test_a_variant_shares_the_hazards_that_it_leaves_alone():
    today, first, second = build_model(load_project(valley(2, 2, 2))).situations
    shared = [
        [a is b for a, b in zip(s.impacts, today.impacts, strict=True)] for s in (first, second)
    ]
    assert shared == [[False, True], [True, False]]


def test_writing_the_files_reports_rising_shares():
    shares = []
    write_files(dossier_of(valley(2, 2, 2)), progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, pytest.approx(0.9))


def test_only_a_long_command_prints_its_progress(capsys):
    with Progress("Short") as progress:
        progress(0.5)
    with Progress("Long", is_long=True):
        pass
    assert re.fullmatch(r"Long: 0 % after \d+ s\n", capsys.readouterr().err)
