"""Running costs that follow the investment, and ratios at or next to 1."""

import pytest

from riskweb.formatting import ratio
from simulations.site import assess, load_project
from simulations.site.analyses.break_even import RatioBasis, WhatIf, break_evens, what_if
from simulations.site.analyses.choice import choice
from tests.support import cases
from tests.support.cases import house, row

SHARE = {"maintenance_share": {"value": 0.02, "source": "Synthetic"}}
ANNUITY = 0.02 / (1 - 1.02**-50)


def netted(benefit=13_024.31, uncertainty=None, **measure):
    """The net removes all of a house's risk, which is 0.08 of its value a year."""
    net = {"investment": 150_000, "lifetime_years": 50, "maintenance_cost": 3000} | measure
    variant = {"id": "net", "measures": [net], "intensities": [row("a", "none")]}
    houses = [house(value=benefit / 0.08)]
    document = cases.project(houses, [row("a", "high")], variants=[variant], interest_rate=0.02)
    certain = {"return_period_spread": 1, "vary_vulnerability": False}
    return load_project(document | {"uncertainty": certain | (uncertainty or {})})


def break_even_investment(project):
    return break_evens(project, assess(project))[0]["investment"]


def test_a_running_cost_that_is_a_share_follows_the_break_even_investment():
    """13,024.31 / (0.0318232 + 0.02)"""
    assert break_even_investment(netted(defaults=SHARE)) == pytest.approx(251_322, abs=1)


@pytest.mark.parametrize(
    ("measure", "running"), [({}, 3000), ({"defaults": SHARE, "maintenance_cost": 2000}, 2000)]
)
def test_an_amount_of_its_own_stays(measure, running):
    expected = (13_024.31 - running) / ANNUITY
    assert break_even_investment(netted(**measure)) == pytest.approx(expected)


def test_a_what_if_scales_the_share_and_not_the_amount_beside_it():
    project = netted(defaults=SHARE, repair_cost=500)
    found = what_if(
        RatioBasis.from_result(project, assess(project), 0), WhatIf(investment_factor=2)
    )
    assert found["annual_cost"] == pytest.approx(300_000 * (ANNUITY + 0.02) + 500)


def test_the_share_follows_an_uncertain_investment():
    doubled = {"input": "investment", "distribution": "uniform", "low": 1.999, "high": 2.001}
    project = netted(defaults=SHARE, repair_cost=500, uncertainty={"inputs": [doubled]})
    cost = assess(project, draws=200)["simulation"]["variants"][0]["annual_cost"]["mean"]
    assert cost == pytest.approx(300_000 * (ANNUITY + 0.02) + 500, rel=1e-3)


@pytest.mark.parametrize(
    ("share", "shown", "reaches"), [(0.99999997, "1.00", True), (0.9999, "0.9999", False)]
)
def test_all_that_is_decided_on_a_ratio_agrees_with_how_it_reads(share, shown, reaches):
    project = netted(share * (150_000 * ANNUITY + 3000))
    result = assess(project, draws=100)
    assert ratio(result["variants"][0]["benefit_cost_ratio"]) == shown
    assert result["simulation"]["variants"][0]["probability_efficient"] == reaches
    assert choice(project, result)["best_ratio"] == ({"id": "net"} if reaches else None)
