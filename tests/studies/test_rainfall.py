"""rainfall_slopes. The paper's data are not published: known parameters, and closed forms."""

import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, optimize, stats

from benchmarks import synthetic_roads as truth
from simulations.roads.rainfall import classes, fragility, gauge, iwai
from simulations.roads.rainfall.inputs import Rain
from simulations.validation.faults import InvalidInput
from tests.support.studies import example, refusals, run, variant, warned

LOSS = {
    **{"vehicles_per_day": 2400, "speed_kmh": 50, "vehicle_length_m": 5, "occupants": 2},
    **{
        "width_factor": 2,
        "hit_lethality": 0.4,
        "stopping_distance_m": 50,
        "collision_lethality": 0.1,
    },
    **{"restoration_cost": 1_361_600, "restoration_cost_per_m3": 9625, "removal_m3_per_day": 250},
    **{"detour_minutes": 30, "cost_per_minute": 50, "detour_km": 20, "cost_per_km": 25},
}
# For 1,000 m³: 0.002 vehicles a metre, 25 m hit and 50 m of stopping; four days of detours.
DEATHS, RESTORATION, DETOURS = 2 * 0.002 * (25 * 0.4 + 50 * 0.1), 10_986_600, 4 * 2400 * 2000
OF_A_FAILURE = DEATHS * 32_970_000 + RESTORATION + DETOURS


def typed(variants=(), **inputs):
    """With no records at all."""
    own = {
        **{"rain": None, "failures": None, "loss": LOSS},
        "rainfall_law": {"median_mm": 200, "log_deviation": 0.3},
        "slopes": [
            {"id": "a", "section": "N", "likelihood": "low", "volume_m3": 1000},
            {"id": "b", "section": "S", "likelihood": "high", "height_m": 10},
        ],
        "fragility": [
            {"likelihood": "low", "median_mm": 400, "log_deviation": 0.4},
            {"likelihood": "high", "median_mm": 200, "log_deviation": 0.4},
        ],
        "volume_curves": [{"factor_m3": 1000 / math.e, "growth_per_m": 0.1}],
    }
    return example("rainfall_slopes", list(variants), **own | inputs)


@cache
def many(half_life=48):
    return truth.slope_study(3000, 20, half_life)


def with_inputs(document, **inputs):
    return document | {"inputs": document["inputs"] | inputs}


@given(st.lists(st.floats(0, 500), min_size=1, max_size=600), st.sampled_from([0.5, 48, 2000]))
def test_effective_rainfall_is_the_papers_sum(mm, half_life):
    last = sum(0.5 ** (ago / half_life) * amount for ago, amount in enumerate(reversed(mm)))
    assert gauge.effective_rainfall(np.array(mm), half_life)[-1] == pytest.approx(
        last, rel=1e-9, abs=1e-9
    )


def test_hours_days_and_years_of_a_gauge():
    record = gauge.Gauge(Rain(start="2003-12-31T23:00", mm=[1.0, 7.0, None, 2.0]))
    assert record.hours_of("2003-12-31T23:30") == range(1, 2)
    assert record.hours_of("2004-01-01") == range(2, 26)
    # The hour that ends at midnight is the old year's; 2004 is a leap year.
    assert record.yearly(record.mm) == [
        (2003, 7, pytest.approx(1 - 2 / 8760)),
        (2004, 2, pytest.approx(1 - 1 / 8784)),
    ]


def test_iwais_fit_gives_back_the_quantiles():
    z = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    maxima = 60 + 140 * np.exp(0.4 * z)
    fitted = iwai.fit(maxima, iwai.iwai_shift(maxima))
    at = stats.norm.ppf([0.5, 0.9, 0.99])
    # The method takes the geometric mean for the median, which costs it up to 3 %.
    assert fitted.at(at) == pytest.approx(60 + 140 * np.exp(0.4 * at), rel=0.03)
    assert -60 < fitted.shift_mm < -30
    assert iwai.iwai_shift(500 - 100 * np.exp(0.3 * z)) is None


def test_the_scores_are_those_that_maximise_the_correlation_ratio():
    """Hayashi's own form: the leading eigenvector of the between- over the total scatter."""
    inputs = truth.slope_study()["inputs"]
    sheets, failing = (
        [slope["items"] for slope in inputs["slopes"]],
        {f["slope"] for f in inputs["failures"]},
    )
    failed = np.array([slope["id"] in failing for slope in inputs["slopes"]])
    dummies = np.array(
        [[s[n] == c for n, own in truth.ITEMS.items() for c in list(own)[1:]] for s in sheets],
        float,
    )
    dummies -= dummies.mean(axis=0)
    between = sum(
        own.sum() * np.outer(m := dummies[own].mean(axis=0), m) for own in (failed, ~failed)
    )
    ratios, vectors = linalg.eigh(between, dummies.T @ dummies)
    scores = dummies @ vectors[:, -1]
    found = classes.discriminant(sheets, failed.astype(int))
    assert found.correlation_ratio == pytest.approx(ratios[-1])
    assert found.scores == pytest.approx(
        scores / scores.std() * np.sign(scores[failed].mean()), abs=1e-7
    )
    ranges = {item["item"]: item["range"] for item in found.items}
    assert ranges["bedrock"] == pytest.approx(abs(vectors[2, -1]) / scores.std())


def test_the_classes_split_the_failures_and_rank_the_items():
    details = run(many())["details"]
    assert details["discriminants"]
    for own in details["discriminants"]:
        assert [item["item"] for item in own["items"]][2:] == ["spring water", "cover"]
        rows = {
            row["likelihood"]: row for row in details["classes"] if row["group"] == own["group"]
        }
        assert rows["small"]["failures"] == 0
        assert rows["large"]["failures"] == pytest.approx(rows["moderate"]["failures"], rel=0.2)
        assert rows["large"]["slopes"] < rows["moderate"]["slopes"]


def test_fragility_and_volumes_give_back_their_parameters():
    slopes = [
        {"id": s["id"], "height_m": s["height_m"], "likelihood": truth.true_class(s["items"])}
        for s in many()["inputs"]["slopes"]
    ]
    firm = [{"likelihood": "firm", "median_mm": 9000, "log_deviation": 0.55}]
    result = run(with_inputs(many(), slopes=slopes, fragility=firm))
    details, rainfall = result["details"], np.array(result["details"]["rainfall_mm"][5:13])
    for row in details["classes"]:
        median, deviation = truth.FRAGILITY[row["likelihood"]]
        assert row["log_deviation"] == pytest.approx(deviation, rel=0.15)
        assert row["failure_probability"][5:13] == pytest.approx(
            stats.norm.cdf(np.log(rainfall / median) / deviation), rel=0.3
        )
    (volumes,), (factor, growth, deviation) = details["volumes"], truth.VOLUME
    assert volumes["growth_per_m"] == pytest.approx(growth, abs=0.005)
    assert volumes["factor_m3"] == pytest.approx(factor * math.exp(deviation**2 / 2), rel=0.12)


def test_the_fit_is_the_maximum_of_the_likelihood():
    peaks, failed = np.array([60.0, 90, 150, 200, 320]), np.array([0.0, 1, 0, 4, 9])

    def unlikelihood(logs):
        return -stats.binom.logpmf(
            failed, 30, stats.norm.cdf((np.log(peaks) - logs[0]) / np.exp(logs[1]))
        ).sum()

    best = np.exp(optimize.minimize(unlikelihood, [6, 0], method="Nelder-Mead", tol=1e-10).x)
    assert fragility.fit(peaks, failed, 30)[:2] == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("half_life", [12, 96])
def test_the_half_life_that_best_explains_the_failures(half_life):
    result = run(with_inputs(many(half_life), half_life_hours=None))
    assert result["details"]["rain"]["half_life_hours"] == half_life


def test_typed_curves_meet_the_closed_form():
    variants = [
        variant("worst", 1e6, worst=1, prevented_share=0.8),
        variant("named", slopes=[{"slope": "a"}], prevented_share=1),
        variant("machines", removal_m3_per_day=1000),
    ]
    result = run(typed(variants))
    low = stats.norm.cdf(math.log(0.5) / 0.5)
    assert result["summary"]["average_annual_loss"] == pytest.approx((0.5 + low) * OF_A_FAILURE)
    assert result["baseline"]["fatalities"] == pytest.approx((0.5 + low) * DEATHS)
    benefits = [0.8 * 0.5 * OF_A_FAILURE, low * OF_A_FAILURE, 0.75 * (0.5 + low) * DETOURS]
    assert [own["benefit"] for own in result["variants"]] == pytest.approx(benefits)

    details = result["details"]
    at, rainfall = details["return_periods"].index(100), 200 * math.exp(0.3 * 2.326348)
    curves = [
        OF_A_FAILURE * stats.norm.cdf(math.log(rainfall / median) / 0.4) for median in (200, 400)
    ]
    assert [(s["id"], s["risk_curve"][at]) for s in details["slopes"]] == [
        ("b", pytest.approx(curves[0])),
        ("a", pytest.approx(curves[1])),
    ]
    assert [section["risk_curve"][at] for section in details["sections"]] == pytest.approx(
        curves[::-1]
    )
    assert result["baseline"]["risk_curve"][at] == pytest.approx(sum(curves))


@pytest.mark.parametrize(
    ("failed", "code"),
    [
        ([0, 0, 0], "no_failures_to_fit"),
        ([0, 5, 5], "perfect_separation"),
        ([0, 0, 2], "perfect_separation"),
        ([2, 1, 0], "failures_not_in_heavy_rain"),
    ],
)
def test_a_fit_that_the_data_cannot_bear(failed, code):
    with pytest.raises(InvalidInput) as caught:
        fragility.fit(np.array([60.0, 100, 200]), np.array(failed, float), 5)
    assert caught.value.faults[0].code == code


def test_a_class_is_one_in_any_language():
    slopes = [{"id": "a", "likelihood": "Gross", "volume_m3": 1000}]
    curves = [{"likelihood": "élevée", "median_mm": 200, "log_deviation": 0.4}]
    result = run(typed(slopes=slopes, fragility=curves))
    # With equal medians, half of the years see a failure.
    assert result["baseline"]["risk"] == pytest.approx(OF_A_FAILURE / 2, rel=1e-3)


def test_records_that_bear_no_fit_name_every_step():
    rain = example("rainfall_slopes")["inputs"]["rain"]
    short = rain | {"mm": rain["mm"][: 5 * 8766]}
    assert refusals(example("rainfall_slopes", failures=[], rain=short)) == {
        "rain": "too_few_years",
        "slopes": "no_failures_to_class",
        "volume_curves": "too_few_volumes",
    }
    assert refusals(example("rainfall_slopes", failures=[], half_life_hours=None)) == {
        "half_life_hours": "half_life_unknown"
    }
    assert refusals(typed(fragility=[])) == {"fragility": "no_rain_to_fit"}


def test_gaps_and_failures_without_rain_are_named():
    document = example("rainfall_slopes")
    inputs = document["inputs"]
    inputs["rain"]["mm"][:2000] = [None] * 2000
    inputs["rain"]["mm"][10_000:11_000] = [0] * 1000
    before = run(document)
    inputs["failures"] += [
        {"slope": inputs["failures"][-1]["slope"], "time": day}
        for day in ("2001-02-01", "1999-05-05", "2002-03-30")
    ]
    result = run(document)
    told = {warning["code"]: warning["params"] for warning in result["warnings"]}
    assert told["years_left_out"] == {"years": "2001"}
    assert told["rain_has_gaps"] == {
        "hours": 2000,
        "first": "2001-01-01T01:00",
        "last": "2001-03-25T08:00",
    }
    assert "1999-05-05" in told["failures_without_rain_record"]["failures"]
    assert "2002-03-30" in told["failures_outside_events"]["failures"]
    assert (
        result["details"]["rain"]["failures_counted"]
        == before["details"]["rain"]["failures_counted"]
    )
    assert "small_class_has_no_risk" in warned(result)


def test_the_day_of_a_failure_does_as_well_as_its_hour():
    document = example("rainfall_slopes")
    days = [row | {"time": row["time"][:10]} for row in document["inputs"]["failures"]]
    assert run(with_inputs(document, failures=days))["summary"] == run(document)["summary"]


def test_capitals_make_no_category_of_their_own():
    sheets = [{"angle": answer} for answer in ("steep", "Steep", "flat", "FLAT")]
    found = classes.discriminant(sheets, np.array([1, 1, 0, 0]))
    assert found.items[0]["scores"] == pytest.approx({"flat": -1, "steep": 1})


def test_a_typed_curve_that_meets_no_slope_is_named():
    stray = {"likelihood": "High", "median_mm": 100, "log_deviation": 0.4}
    (warning,) = run(typed(fragility=[*typed()["inputs"]["fragility"], stray]))["warnings"]
    assert (warning["code"], warning["item"]) == ("curve_unused", "High")


@pytest.mark.parametrize(("hourly", "told"), [(0.01, [88]), (0.2, []), (2, [17_532])])
def test_rain_in_inches_or_as_a_running_total_is_doubted(hourly, told):
    """A year has 8,766 hours."""
    warnings = run(typed(rain={"start": "2001-01-01T01:00", "mm": [hourly] * 8766}))["warnings"]
    assert [own["params"]["mm"] for own in warnings if own["code"] == "rain_unusual"] == told
