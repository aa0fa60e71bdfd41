"""road_rockfall, against Jaboyedoff et al., an independent recomputation and closed forms."""

import numpy as np
import pytest

from simulations.parallel.chunks import use_executor
from tests.support.studies import example, refusals, run, variant, warned

ONE_OR_TWO = {"distribution": "whole_numbers", "low": 1, "high": 2}


def fixed(value):
    return {"distribution": "fixed", "centre": value}


def law(count, volume=0.001, exponent=0.434):
    return {"source": "typed", "blocks_per_year": count, "volume_m3": volume, "exponent": exponent}


def plain(variants=(), **inputs):
    """Each block kills 2400 · 10 / (24,000 · 100) = 0.01 people."""
    certain = {"linear": 0, "constant": 1}
    alike = {
        "vehicles_per_day": fixed(2400),
        "speed_kmh": fixed(100),
        "vehicle_length_m": fixed(10),
    }
    alike |= {"width_factor": fixed(0), "impact": certain, "lethality": certain, "classes": None}
    alike |= {"frequency": law(4, 1, 1), "smallest_m3": 1, "largest_m3": 1e9, "years": 200_000}
    return example("road_rockfall", list(variants), **alike | inputs)


def test_the_classes_of_table_1():
    result = run(example("road_rockfall", [], years=100))
    rows = result["details"]["classes"]
    assert result["summary"]["class_based_risk"] == pytest.approx(0.106, abs=5e-4)
    blocks = [63.187, 23.261, 8.563, 3.152, 1.160, 0.427, 0.157, 0.092]
    assert [row["blocks_per_year"] for row in rows] == pytest.approx(blocks, abs=6e-4)
    exposed = [0.0146, 0.0154, 0.0167, 0.0193, 0.0271, 0.0401, 0.0922, 0.1443]
    assert [row["exposure"] for row in rows] == pytest.approx(exposed, abs=6e-5)


@pytest.mark.parametrize(
    ("count", "occupants", "periods"),
    [
        (100, fixed(1), [16.7, 49.9, 20.9, 7.3, 6.0]),
        (130, fixed(1), [12.9, 34.7, 15.3, 6.0, 5.1]),
        (100, ONE_OR_TWO, [11.2, 34.0, 14.1, 4.8, 3.9]),
        (130, ONE_OR_TWO, [8.6, 23.5, 10.4, 3.9, 3.3]),
    ],
    ids="ABCD",
)
def test_the_recomputed_return_periods(count, occupants, periods):
    """Within 1 % for the sampling of both sides, and their rounding to 0.1 year."""
    today = run(example("road_rockfall", [], frequency=law(count), occupants=occupants))["baseline"]
    found = [today["fatalities"], *(today["years"][k] for k in ("p025", "p50", "p95", "p975"))]
    for deaths, years in zip(found, periods, strict=True):
        assert 1 / deaths == pytest.approx(years, abs=0.05 + 0.01 * years)


def test_the_mean_without_the_floor():
    result = run(example("road_rockfall", [], impact={"linear": 0.18, "constant": 0.46}))
    assert result["summary"]["mean_annual_risk"] == pytest.approx(0.0545, abs=4e-4)


def test_equal_blocks_give_a_poisson_distribution():
    today = run(plain())["baseline"]
    assert today["years"]["standard_error"] == pytest.approx(0.02 / 200_000**0.5, rel=0.01)
    assert today["fatalities"] == pytest.approx(0.04, abs=4 * today["years"]["standard_error"])
    # Poisson(4): P(N ≤ 3) = 0.43, P(N ≤ 4) = 0.63, P(N ≤ 7) = 0.949, P(N ≤ 8) = 0.979.
    assert (today["years"]["p50"], today["years"]["p975"]) == pytest.approx((0.04, 0.08))


def test_what_variants_change():
    changes = [
        {"stops_up_to_m3": 4},
        {"stops_up_to_m3": 4, "stopped_share": 0.5},
        {"speed_kmh": 50},
        {"vehicles_per_day": 600},
        {"vehicles_per_day": 0},
    ]
    classes = [{"width_m": 0, "impact_probability": 1, "lethality": 1}]
    result = run(
        plain([variant(str(n), 50_000, **own) for n, own in enumerate(changes)], classes=classes)
    )
    left, today = [0.25, 0.625, 2, 0.25, 0], result["baseline"]["fatalities"]
    assert [own["fatalities"] / today for own in result["variants"]] == pytest.approx(
        left, abs=0.002
    )
    assert [own["class_based_risk"] / 0.04 for own in result["variants"]] == pytest.approx(left)
    assert result["variants"][0]["benefit_cost_ratio"] == pytest.approx(
        0.03 * 5e6 / 50_000, rel=0.005
    )
    assert {"speed_only_exposes", "variant_raises_risk"} <= warned(result)


@pytest.mark.parametrize(
    ("spread", "mean"),
    [
        ({"distribution": "triangular", "low": 1, "centre": 1, "high": 4}, 2),
        ({"distribution": "pert", "low": 0, "centre": 1, "high": 8}, 2),
        ({"distribution": "normal", "low": 0, "centre": 0, "high": 99, "deviation": 1}, 0.79788),
        (
            {"distribution": "lognormal", "low": 1e-3, "centre": 1, "high": 99, "deviation": 0.5},
            1.13315,
        ),
    ],
)
def test_every_distribution_has_its_mean(spread, mean):
    assert run(plain(occupants=spread))["baseline"]["fatalities"] == pytest.approx(
        0.04 * mean, rel=0.01
    )


@pytest.mark.thorough
def test_a_seed_gives_one_result_however_the_years_are_shared():
    def backwards(work, parts, heard):
        shared.append(len(parts))
        return reversed([work(part, heard) for part in reversed(parts)])

    shared, document = [], example("road_rockfall", years=610_000)
    with use_executor(backwards):
        apart = run(document)
    assert (apart, shared) == (run(document), [3])
    assert run(plain(years=1000), 2)["summary"] != run(plain(years=1000))["summary"]


def inventory(volumes, threshold=0.1, years=10):
    blocks = [{"volume_m3": volume} for volume in volumes]
    return {"source": "inventory", "threshold_m3": threshold, "years": years, "blocks": blocks}


def test_an_inventory_gives_back_its_law():
    volumes = 0.1 * np.random.default_rng(1).random(4000) ** (-1 / 0.7)
    frequency = inventory([*volumes.tolist(), 0.05], years=400)
    result = run(plain(frequency=frequency, smallest_m3=0.1, years=20_000))
    fitted = result["details"]["frequency"]
    assert fitted["b"] == pytest.approx(0.7, abs=3 * 0.7 / 4000**0.5)
    assert fitted["a"] * 0.1 ** -fitted["b"] == pytest.approx(10)
    assert fitted["covariance"][1][1] ** 0.5 == pytest.approx(fitted["b"] / 4000**0.5, rel=0.01)
    assert result["baseline"]["fatalities"] == pytest.approx(0.1, rel=0.01)
    assert warned(result) == {"blocks_below_threshold"}


def test_an_inventory_that_is_no_power_law_says_so():
    even = np.linspace(1, 10, 200).tolist()
    assert "inventory_not_power_law" in warned(run(plain(frequency=inventory(even), years=100)))
    for poor in ([1, 2, 3], [2] * 20):
        assert refusals(plain(frequency=inventory(poor))) == {
            "frequency.blocks": "inventory_too_poor"
        }


def test_a_posterior_gives_its_mean_frequency():
    evidence = example("rockfall_frequency")["inputs"]["evidence"]
    frequency = {"source": "posterior", "evidence": evidence, "share": 0.5}
    result = run(plain(frequency=frequency, smallest_m3=0.1))
    assert result["baseline"]["fatalities"] == pytest.approx(0.01 * 0.5 * 6.62, rel=0.007)


def test_all_faults_come_at_once_and_too_much_work_is_refused():
    classes = [{"up_to_m3": 1, "width_m": 1, "impact_probability": 1, "lethality": 1}]
    speed, occupants = {"distribution": "uniform", "low": 0, "high": 9}, ONE_OR_TWO | {"low": 3}
    assert refusals(plain(speed_kmh=speed, occupants=occupants, largest_m3=1, classes=classes)) == {
        "speed_kmh.low": "too_small",
        "occupants.high": "must_exceed",
        "largest_m3": "must_exceed",
        "classes": "one_open_class",
    }
    assert refusals(plain(smallest_m3=1e-6)) == {"smallest_m3": "too_many_blocks"}
    assert refusals(plain(smallest_m3=1e-3, years=10**7)) == {"years": "too_many_years"}
