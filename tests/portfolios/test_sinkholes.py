import numpy as np
import pytest
from scipy import stats

from benchmarks.plain_portfolios import sinkhole_year
from tests.support.portfolios import (
    areas,
    assert_means_meet,
    assert_same_tail,
    between,
    box,
    periods,
    placed,
)
from tests.support.studies import refusals, run, small, variant, warned

FACTORS = {"factor": 1.5, "factor_range": between(0.5, 5)}
RATIOS = {"total_loss_share": 1 / 14, "shape": 0.5, "scale": 0.05, "sample_size": 13}
VALUES = [200_000, 500_000, 800_000, 4_500_000]
TYPED = {
    "buildings": {"value": VALUES, "group": ["a", "a", "b", "b"]},
    "frequency": {"source": "typed", "per_year": 2.67, **FACTORS},
    "ratios": {"source": "typed", "roof": 1e6, **RATIOS},
}


def study(variants=(), **inputs):
    return small("sinkhole_portfolio", list(variants), **TYPED | inputs)


def test_the_mean_is_rate_times_factor_times_loss():
    """With a shape of 0.5, the area under (1 + 10 r)^−2 up to 1 is 1 / 11."""
    rows = run(study(years=200_000))["details"]["combinations"]
    assert rows[0]["mean"] == pytest.approx(2.67 * 1.5 * 1_500_000 * (1 / 14 + 13 / 14 / 11))
    for fixed, ranged in zip(rows[:4], rows[4:], strict=True):
        assert ranged["mean"] / fixed["mean"] == pytest.approx(2.75 / 1.5)
        assert ranged["simulated_mean"] / fixed["simulated_mean"] == pytest.approx(
            0.966 / 0.528, rel=0.02
        )
    for row in rows:
        assert row["simulated_mean"] == pytest.approx(row["mean"], abs=4 * row["standard_error"])
    assert [row["roof"] for row in rows] == ["without", "with"] * 4


def test_years_are_those_of_the_plain_simulation():
    terms, roofed = (
        {"deductible": 5000, "limit": 700_000},
        {"factor": "range", "parameters": "uncertain", "roof": "with"},
    )
    changed = variant(damage_factor=0.5, loss_factor=0.6, deductible=0)
    variants = [changed, variant("b", group="B", banned_share=0.7, limit=50_000)]
    result = run(
        study(
            variants,
            terms=terms,
            combination=roofed,
            years=100_000,
            return_periods=periods(2, 10, 200),
        )
    )
    rng = np.random.default_rng(1)
    years = [
        np.minimum(sinkhole_year(rng, np.array(VALUES), 2.67, between(0.5, 5), RATIOS), 1e6)
        for _ in range(30_000)
    ]
    assert_same_tail(
        result["baseline"], np.array([(own - 5000).clip(0, 700_000).sum() for own in years])
    )
    assert_same_tail(
        result["variants"][0], np.array([0.6 * own @ (rng.random(own.size) < 0.5) for own in years])
    )
    assert_means_meet(result)


def test_an_uneven_inventory_is_corrected_for_growth():
    """A: 4 events in 10 years, with 2 buildings throughout and 2 for 4 years. B: 1 in 2 × 5."""
    zones, built = (
        ["A"] * 5 + ["B", "B", "C", "A"],
        [1900, 1950, 2007, 2007, 2015, 1900, 1900, 1900, 1900],
    )
    document = study(
        buildings=placed([10] * 8 + [500], range(1, 10), value=[1e5] * 9, zone=zones, built=built),
        susceptible=areas(("", box(0, 0, 100, 100))),
        frequency={"source": "inventory", **FACTORS},
        archives=[
            {"municipality": "a", "first_year": 2001, "last_year": 2010},
            {"municipality": "B", "first_year": 2006, "last_year": 2010},
        ],
        events=[{"municipality": name} for name in "AAAAB"],
    )
    result = run(document)
    assert result["summary"]["frequency"] == pytest.approx(4 / 28 * 8)
    observed = [row["observed"] for row in result["details"]["archives"]]
    assert observed == pytest.approx([0.4 * 10 * 4 / 28, 0.2])
    document["inputs"]["events"] += [{"municipality": "D"}, {"municipality": "B", "year": 2001}]
    assert refusals(document) == {
        "events[5].municipality": "source_needed",
        "events[6].year": "outside_archive",
    }


def test_losses_are_indexed_and_the_fit_recovers_its_parameters():
    ratios = np.append(
        stats.genpareto.ppf((np.arange(1300) + 0.5) / 1300, 0.2, scale=0.03), [1.2] * 100
    )
    events = [
        {"year": 1990, "valued_in": 2015, "value": 1e6, "loss": own * 1e6 * 0.8}
        for own in ratios.tolist()
    ]
    fitted = {"ratios": {"source": "inventory", "roof": 1e6}, "events": events}
    prices = [{"year": 1990, "index": 80}, {"year": 2015, "index": 100}]
    found = run(study(prices=prices, **fitted))["details"]["ratios"]
    assert [found[key] for key in RATIOS] == pytest.approx([1 / 14, 0.2, 0.03, 1300], rel=0.02)
    assert refusals(study(prices=prices[:1], **fitted)) == {"prices": "index_needed"}
    assert refusals(study(prices=prices, **fitted | {"events": events[:4]})) == {
        "events": "too_few_losses"
    }


def test_the_parameters_errors_are_the_scatter_of_repeated_fits():
    samples = stats.genpareto.rvs(0.5, scale=0.05, size=(150, 400), random_state=1)
    shapes, _at, scales = np.array(
        [stats.genpareto.fit(own, 0.5, floc=0, scale=0.05) for own in samples]
    ).T
    found = run(study(ratios=TYPED["ratios"] | {"sample_size": 400}))["details"]["ratios"]
    assert (found["shape_error"], found["log_scale_error"]) == pytest.approx(
        (shapes.std(), np.log(scales).std()), rel=0.15
    )


def test_the_chance_of_paying_follows_the_factor():
    """A ban pays from a factor of 2 up, which is 3 / 4.5 of the range."""
    at_one = 2.67 * 1_500_000 * (1 / 14 + 13 / 14 / 11)
    combination = {"factor": "range", "parameters": "best_fit", "roof": "without"}
    result = run(study([variant(cost=2 * at_one, banned_share=1)], combination=combination))
    assert result["variants"][0]["probability_efficient"] == pytest.approx(2 / 3, abs=0.02)
    assert warned(result) == {"tail_is_rough"}


def test_a_year_too_large_for_memory_is_refused():
    frequency = TYPED["frequency"] | {"per_year": 1e5, "factor": 1000}
    assert refusals(study(frequency=frequency, years=100)) == {"frequency.factor": "too_large"}
