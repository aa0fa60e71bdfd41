"""One storm, and the yearly risk."""

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.plain_portfolios import hail_losses, hail_slopes
from tests.support.portfolios import (
    RATIOS,
    areas,
    assert_means_meet,
    assert_same_tail,
    box,
    grid,
    periods,
    placed,
    vulnerability,
)
from tests.support.studies import refusals, run, small, variant, warned

AARGAU = {"id": "AG", "n0": 4.49, "decay": 1.52}
# With a shape of 0.5 and a scale of 0.05, the mean ratio is 1 / 11. No share nears 1.
MILD = vulnerability((0.2,), (0.001, 0.003), shape=0.5, scale=0.05, scale_per_cm=0)


def event(buildings, sizes, variants=(), **inputs):
    typed = {"fitted": "nothing", "claims": None, "terms": None, "return_period": 1}
    return small(
        "hail_event",
        list(variants),
        **typed | {"buildings": buildings, "hail": grid(sizes)} | inputs,
    )


def yearly(buildings, variants=(), **inputs):
    source = dict.fromkeys(("terms", "step_cm", "simulations"))
    return small(
        "hail_annual_risk",
        list(variants),
        **source | {"buildings": buildings, "zones": [AARGAU], "vulnerability": MILD} | inputs,
    )


def test_one_storms_mean_by_hand():
    houses = placed([1, 2, 1500, 2500, 9000], [1] * 5, value=[1e6, 2e6, 5e5, 1e9, 1e9])
    result = run(event(houses, [[2, 4, 0]], vulnerability=MILD, return_period=25))
    mean = 0.2 * 0.002 * (4 * 3e6 + 16 * 5e5) / 11
    assert (result["summary"]["mean_loss"], result["summary"]["risk"]) == pytest.approx(
        (mean, mean / 25)
    )
    assert "buildings_off_the_map" in warned(result)


def test_a_share_is_capped_at_one():
    result = run(
        event(placed([1], [1], value=[1]), [[6]], vulnerability=vulnerability((0.4,), (0.08,)))
    )
    area = integrate.quad(stats.gamma(2.4, scale=0.48).sf, 0, 1)[0]
    assert result["summary"]["mean_damaged"] == pytest.approx(area, rel=1e-4)


def test_a_storms_losses_are_those_of_the_plain_simulation():
    rng, sizes = np.random.default_rng(1), np.array([0.8, 2, 3.5, 6])
    cells, values = np.repeat(np.arange(4), [30, 12, 1, 7]), rng.lognormal(13, 1, 50)
    is_old = np.arange(50) % 3 == 0
    houses = placed(
        1000 * cells + 5, [5] * 50, value=values, group=np.where(is_old, "old", "new").tolist()
    )
    roofs, own = (
        variant(group="old", damage_factor=0.4, loss_factor=0.5, limit=30_000),
        vulnerability(),
    )
    inputs = {
        "terms": {"deductible": 2000, "limit": 300_000},
        "return_periods": periods(2, 10, 200),
    }
    result = run(event(houses, [sizes], [roofs], vulnerability=own, runs=150_000, **inputs))
    plain = np.array(
        [hail_losses(rng, values, cells, sizes, hail_slopes(rng, own), own) for _ in range(30_000)]
    )
    paid = (plain - 2000).clip(0, 300_000)
    assert_same_tail(result["baseline"], paid.sum(axis=1))
    mended = (0.5 * plain - 2000).clip(0, 30_000) * (rng.random(plain.shape) < 0.4)
    assert_same_tail(result["variants"][0], np.where(is_old, mended, paid).sum(axis=1))
    damaged = result["details"]["events"][0]["damaged"]
    assert [damaged["p50"], damaged["p99"]] == pytest.approx(
        np.quantile((plain > 0).sum(axis=1), [0.5, 0.99]), abs=1
    )
    assert_means_meet(result)


def test_claims_give_their_vulnerability_back():
    rng, count = np.random.default_rng(1), 120_000
    sizes, cells = rng.uniform(0.5, 6, 8000).round(1), (8000 * rng.random(count) ** 2).astype(int)
    values = rng.lognormal(13, 0.5, count)
    losses = hail_losses(rng, values, cells, sizes, (0.3, 0.06), RATIOS)
    ids, hit = [f"b{n}" for n in range(count)], np.flatnonzero(losses)
    # Each loss comes as two claims.
    claims = {
        "building": [ids[n] for n in hit] * 2 + ["gone"],
        "loss": [*(losses[hit] / 2).tolist() * 2, 5],
    }
    houses = placed(cells % 100 * 1000 + 5, cells // 100 * 1000 + 5, value=values, id=ids)
    result = run(event(houses, sizes.reshape(80, 100), fitted="all", claims=claims, runs=10))
    found = result["details"]["vulnerability"]
    assert (found["alpha_slope"]["low"], found["beta_slope"]["high"]) == pytest.approx(
        (0.3, 0.06), rel=0.08
    )
    assert (found["shape"], found["scale"] + 4 * found["scale_per_cm"]) == pytest.approx(
        (0.3, 0.09), rel=0.05
    )
    assert found["scale_per_cm"] == pytest.approx(0.02, rel=0.06)
    assert result["summary"]["mean_loss"] == pytest.approx(losses.sum(), rel=0.06)
    assert "claims_unmatched" in warned(result)


def test_aargaus_law_gives_the_sources_return_periods():
    steps = run(yearly(placed([1], [1], value=[1]), shortest_period=30, step_cm=0.8))["details"][
        "steps"
    ]
    # The source has 342, from a λ with more digits: 1.52 gives 341.4.
    assert [row["return_period"] for row in steps[:3]] == pytest.approx([30, 101, 342], abs=0.6)


def test_the_yearly_risk_is_the_sum_over_steps():
    sizes = np.log(4.49) / 1.52 + 0.1 * np.arange(47)
    frequencies = -np.diff(4.49 * np.exp(-1.52 * sizes), append=0)
    result = run(yearly(placed([1, 900], [1, 1], value=[1e6, 2e6])))
    assert result["summary"]["average_annual_loss"] == pytest.approx(
        frequencies @ sizes**2 * 0.2 * 0.002 * 3e6 / 11
    )


def test_yearly_runs_are_those_of_the_plain_simulation():
    """Two zones, of which the second is at its first step only every other year."""
    rng, own = np.random.default_rng(1), vulnerability()
    cells, values = np.repeat(np.arange(4), 10), rng.lognormal(13, 0.5, 40)
    zones = [{"id": "A", "n0": 8, "decay": np.log(2)}, {"id": "B", "n0": 0.5, "decay": np.log(2)}]
    inputs = {
        "step_cm": 1,
        "longest_period": 8,
        "simulations": 8,
        "runs": 700,
        "terms": {"deductible": 3000},
    }
    zone_map = areas(("A", box(0, 0, 2000, 50)), ("B", box(2000, 0, 4000, 50)))
    document = yearly(
        placed(1000 * cells + 5, [5] * 40, value=values),
        [variant(zone="A", limit=20_000)],
        zones=zones,
        zone_map=zone_map,
        vulnerability=own,
        return_periods=periods(2, 8),
        **inputs,
    )
    result = run(document)
    steps = np.array([[3, 3, 0, 0], [4, 4, 0, 0], [5, 5, 1, 1], [6, 6, 2, 2]])[
        rng.choice(4, 20_000, p=[0.5, 0.25, 0.125, 0.125])
    ]
    plain = [
        np.maximum(
            hail_losses(rng, values, cells, sizes, hail_slopes(rng, own), own) - 3000, 0
        ).sum()
        for sizes in steps
    ]
    assert_same_tail(result["baseline"], np.array(plain))
    assert_means_meet(result)
    assert sum(row["loss"] for row in result["details"]["zones"]) == pytest.approx(
        result["summary"]["risk"], rel=1e-4
    )


def test_every_building_needs_a_law():
    houses = placed([1, 2, 3], [1] * 3, value=[1] * 3, zone=["ag", "ZH", ""])
    assert refusals(yearly(houses)) == {
        "zones": "zones_without_law",
        "buildings": "buildings_without_zone",
    }
    assert refusals(yearly(houses, zones=[AARGAU | {"decay": 0.31}])) == {
        "zones[0].decay": "stones_too_large"
    }


def claimed(ratios):
    """Ten of fifty buildings in each of four cells, whatever the size of the stones."""
    ids = [str(n) for n in range(200)]
    houses = placed(np.arange(200) * 20 + 5, [5] * 200, value=[1e6] * 200, id=ids)
    claims = {"building": ids[::5], "loss": (1e6 * ratios).tolist()}
    return run(event(houses, [[1, 2, 3, 4]], fitted="all", claims=claims, runs=10))


def test_the_fit_meets_the_number_of_claims_where_it_cannot_meet_the_pairs():
    result = claimed(stats.expon.rvs(scale=0.01, size=40, random_state=1))
    assert result["summary"]["mean_damaged"] == pytest.approx(40, rel=0.005)


def test_claims_unlike_a_pareto_distribution_are_warned_of():
    """Uniform ratios have a shape of −1."""
    assert "shape_at_bound" in warned(claimed(np.linspace(0.01, 0.02, 40)))
