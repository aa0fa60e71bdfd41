"""Distributions on any input, variants that may fail, Sobol points and stopping at a precision."""

import math
from copy import deepcopy
from typing import get_args
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simulations.sampling.distributions import quantiles
from simulations.sampling.sources import RandomSource, SobolPoints
from simulations.sampling.streams import keyed_uniforms, stream_keys
from simulations.site import InvalidInput, load_project
from simulations.site.monte_carlo import accumulators
from simulations.site.monte_carlo.evaluator import Evaluator
from simulations.site.risk.model import build_model
from simulations.site.schema.uncertainty import SCOPES, Input
from tests.support.cases import (
    CHARDONNE,
    MIXED,
    house,
    only_varying,
    project,
    protection,
    read,
    result_of,
    road,
    row,
    uniform,
    variant,
    warning_codes,
)
from tests.support.strategies import projects

LEVELS = np.linspace(0.001, 0.999, 400)


@pytest.mark.parametrize(
    ("family", "reference"),
    [
        ("uniform", stats.uniform(0.5, 1.5)),
        ("triangular", stats.triang(1 / 3, 0.5, 1.5)),
        ("pert", stats.beta(1 + 4 / 3, 1 + 8 / 3, 0.5, 1.5)),
        ("normal", stats.truncnorm(-0.5 / 0.4, 1 / 0.4, 1, 0.4)),
    ],
)
def test_distributions_are_scipys(family, reference):
    drawn = quantiles(family, 0.5, 2.0, 1.0, 0.4)(LEVELS)
    assert drawn == pytest.approx(reference.ppf(LEVELS), rel=2e-5)


def test_the_lognormal_is_scipys():
    drawn = quantiles("lognormal", 0.001, 1000.0, 1.2, 0.4)(LEVELS)
    assert drawn == pytest.approx(stats.lognorm(0.4, scale=1.2).ppf(LEVELS))


def test_streams_per_object_are_splitmix64_and_independent():
    """The algorithm's reference outputs for the seed 1234567."""
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    (drawn,) = keyed_uniforms(1234567, np.zeros(1, np.uint64), range(3))
    assert drawn == pytest.approx([number / 2**64 for number in published], abs=2e-16)
    streams = keyed_uniforms(1, stream_keys(map(str, range(50))), range(20_000))
    assert stats.kstest(streams.ravel(), "uniform").pvalue > 0.001
    assert np.abs(np.corrcoef(streams) - np.eye(50)).max() < 5 / math.sqrt(20_000)


def test_each_replicate_of_the_sobol_points_is_a_net_and_can_be_read_from_anywhere():
    points = SobolPoints(1, [("a",), ("b",)], 2**16)
    a, b = (points.along(name, range(2**16)) for name in [("a",), ("b",)])
    for replicate in (0, 15):
        assert (np.histogram2d(a[replicate::16], b[replicate::16], 64, [[0, 1]] * 2)[0] == 1).all()
    assert np.array_equal(points.along(("b",), range(16_001, 40_003)), b[16_001:40_003])


class KnownDraws(RandomSource):
    def shared(self, name, draws):
        return np.full(len(draws), 0.9)

    def each(self, name, keys, draws):
        return np.repeat((keys % 100 / 100)[:, np.newaxis], len(draws), axis=1)


def typed_in(document, drawn):
    """The project file with the factors of `KnownDraws` applied by hand."""
    document = deepcopy(document)
    objects = {item["id"]: item for item in document["objects"]}

    def factor(name, unit=""):
        if name not in drawn:
            return 1
        if item := objects.get(unit):
            is_of_route = "route" in item and name not in ("value", "presence")
            unit = f"route {item['route']}" if is_of_route else f"object {unit}"
        return 0.5 + 2 * (int(stream_keys([unit])[0]) % 100 / 100 if drawn[name] == "each" else 0.9)

    def scale(entry, key, times, most=math.inf):
        if key in entry:
            entry[key] = min(entry[key] * times, most)

    variants = document["variants"]
    for entry in [*document["objects"], *(p for v in variants for p in v["protections"])]:
        key, traffic = entry.get("id") or entry["object"], entry.get("traffic", {})
        for name in ("value", "unit_value"):
            scale(entry, name, factor("value", key))
        scale(entry, "occupants", factor("occupants", key))
        scale(entry, "presence", factor("presence", key), 1)
        scale(traffic, "persons_per_vehicle", factor("occupants", key))
        scale(traffic, "vehicles_per_day", factor("traffic", key))
        scale(traffic, "speed_kmh", factor("speed", key))
    for own in variants:
        for number, measure in enumerate(own["measures"]):
            for name, key in (("investment", "investment"), ("lifetime", "lifetime_years")):
                scale(measure, key, factor(name, f"measure {number} of {own['id']}"))
            scale(
                measure, "repair_cost", factor("running_cost", f"measure {number} of {own['id']}")
            )
    for name in ("interest_rate", "value_of_life"):
        scale(document["settings"], name, factor(name))

    def place(cell):
        return cell["object"], cell["hazard"], cell["return_period"]

    usual = {
        (hazard["id"], scenario["return_period"]): scenario["spatial_probability"]
        for hazard in document["hazards"]
        for scenario in hazard["scenarios"]
    }
    today, keys = (
        {place(c): dict(c) for c in document["intensities"]},
        {"spatial_probability", "event_width_m"},
    )
    for cell in [*document["intensities"], *(c for v in variants for c in v["intensities"])]:
        if not keys & cell.keys():
            cell |= {k: v for k, v in today.get(place(cell), {}).items() if k in keys}
        if not keys & cell.keys():
            cell["spatial_probability"] = usual[place(cell)[1:]]
        if "event_width_m" in cell:
            cell["spatial_probability"] = min(
                cell.pop("event_width_m") / sum(cell["extent"].values()), 1
            )
        scale(cell, "spatial_probability", factor("spatial_probability", cell["object"]), 1)
    return document


@pytest.mark.parametrize("few", [0, 32])
@given(
    projects(),
    st.dictionaries(
        st.sampled_from(get_args(Input)), st.sampled_from(["shared", "each"]), min_size=5
    ),
)
def test_a_draw_is_the_project_with_its_factors_typed_in(few, document, drawn):
    drawn = {name: way if SCOPES[name] else "shared" for name, way in drawn.items()}
    for own in document["variants"]:
        own["measures"].append({"investment": 500, "lifetime_years": 7, "repair_cost": 30})
    expected = result_of(typed_in(document, drawn))
    entries = [uniform(name, 0.5, 2.5, drawn=way) for name, way in drawn.items()]
    with patch.object(accumulators, "_FEW_MULTIPLIERS", few):
        evaluator = Evaluator(build_model(load_project(only_varying(document, *entries))))
    totals, sums = evaluator.totals_and_sums(
        dict.fromkeys(evaluator.groups, KnownDraws(0)), range(2)
    )
    means = evaluator.sums_by_object(sums / 2)
    for index, situation in enumerate([expected["baseline"], *expected["variants"]]):
        assert totals.risk[index, 1] == pytest.approx(situation["risk"], rel=1e-9, abs=1e-9)
        assert totals.cost[index, -1] == pytest.approx(situation.get("annual_cost", 0), rel=1e-9)
        for kind, by_object in means[index].items():
            assert by_object == pytest.approx(
                [o[kind] for o in situation["objects"]], rel=1e-9, abs=1e-15
            )


def spread(document, *entries, draws=40_000):
    """The standard deviation of today's risk."""
    drawn = result_of(only_varying(document, *entries), draws=draws)["simulation"]
    return drawn["baseline"]["risk"]["standard_error"] * math.sqrt(draws)


def test_draws_per_object_average_out_and_shared_ones_do_not():
    """100 houses with a risk of 40 each; a uniform of width 1 has the deviation 1 / √12."""
    keys = list(map(str, range(100)))
    document = project([house(key) for key in keys], [row(key, "medium") for key in keys])
    assert spread(document, uniform("value")) == pytest.approx(4000 / 12**0.5, rel=0.02)
    assert spread(document, uniform("value", drawn="each")) == pytest.approx(
        400 / 12**0.5, rel=0.02
    )


def test_the_narrower_input_counts_and_a_group_moves_together():
    document = project([house(), house("b")], [row("a", "medium"), row("b", "medium")])
    wide, own = uniform("value"), uniform("value", 0, 2, object="b")
    assert spread(document, own, wide) == pytest.approx(40 * (5 / 12) ** 0.5, rel=0.02)
    grouped = (entry | {"group": "prices"} for entry in (wide, own))
    assert spread(document, *grouped) == pytest.approx(120 / 12**0.5, rel=0.02)


def test_cutting_a_route_leaves_its_uncertainty():
    entry = uniform("traffic", drawn="each")
    whole = project([road(route="x")], [row("r", {"medium": 100})])
    cut = project(
        [road(key, route="x") for key in "rs"], [row(key, {"medium": 50}) for key in "rs"]
    )
    assert spread(cut, entry, draws=500) == pytest.approx(spread(whole, entry, draws=500))


def test_an_uncertain_cost_decides_the_chance_to_pay():
    """A benefit of 40 against a cost between 16 and 48."""
    cleared = variant(cost=32, intensities=[row("a", "none")])
    document = only_varying(
        project([house()], [row("a", "medium")], variants=[cleared]), uniform("investment")
    )
    (drawn,) = result_of(document, draws=4096, sampling="sobol")["simulation"]["variants"]
    assert (drawn["probability_efficient"], drawn["probability_best"]) == (0.75, 0.75)
    assert drawn["benefit_cost_ratio"]["mean"] == pytest.approx(40 / 32 * math.log(3), rel=1e-3)


def test_uncertain_inputs_leave_the_point_estimate_and_the_other_draws():
    plain = read(MIXED)
    uncertain = plain | {"uncertainty": {"inputs": [uniform("investment"), uniform("occupants")]}}
    before, after = (result_of(document, draws=500) for document in (plain, uncertain))
    assert (after["baseline"], after["variants"]) == (before["baseline"], before["variants"])
    assert (
        after["simulation"]["baseline"]["material"] == before["simulation"]["baseline"]["material"]
    )


def test_an_input_that_varies_nothing_is_named():
    document = project([house()], [row("a", "medium")])
    for entry in (uniform("traffic"), uniform("interest_rate"), uniform("investment")):
        assert warning_codes(result_of(only_varying(document, entry), draws=5)) == [
            "uncertain_input_without_effect"
        ]


def test_all_faults_of_uncertain_inputs_at_once():
    entries = [
        uniform("value", 2, 1),
        uniform("lifetime", 0, 2, hazard="cliff"),
        {"input": "presence", "distribution": "pert", "low": 80, "high": 120, "deviation": 1},
        {"input": "speed", "distribution": "lognormal", "type": "road", "object": "nowhere"},
        uniform("value", group="g"),
        uniform("traffic", group="g", drawn="each"),
        {"input": "weather", "distribution": "beta"},
    ]
    with pytest.raises(InvalidInput) as caught:
        load_project(only_varying(read(MIXED), *entries))
    assert sorted((*fault.place[2:], fault.code) for fault in caught.value.faults) == [
        (0, "high", "range_is_empty"),
        (1, "hazard", "not_for_input"),
        (1, "low", "too_small"),
        (2, "centre", "centre_outside_range"),
        (2, "deviation", "not_for_distribution"),
        (3, "deviation", "required"),
        (3, "object", "type_and_object"),
        (4, "input", "duplicate_uncertain_input"),
        (5, "drawn", "group_drawn_unlike"),
        (6, "distribution", "not_a_choice"),
        (6, "input", "not_a_choice"),
    ]


def failing(document, *probabilities):
    for scenario, probability in zip(
        document["hazards"][0]["scenarios"], probabilities, strict=True
    ):
        scenario["failure_probability"] = {"v": probability}
    return document


def test_a_variant_that_fails_leaves_todays_consequences():
    """Today 0.09 × 100 + 0.01 × 800. Of that, 10 % and 50 % stay, and half of 0.01 × 100."""
    rows = [row("a", "low"), row("a", "high", 100)]
    nets = variant(intensities=[row("a", "none"), row("a", "low", 100)])
    document = failing(project([house()], rows, [(10, 1), (100, 1)], [nets]), 0.1, 0.5)
    result = result_of(only_varying(document), draws=3)
    assert result["variants"][0]["risk"] == pytest.approx(0.9 + 4 + 0.5)
    assert result["simulation"]["variants"][0]["risk"]["mean"] == pytest.approx(5.4)
    assert result_of(failing(document, 1, 1))["variants"][0]["benefit"] == 0


def test_an_evacuation_that_fails_leaves_people_above_the_limit():
    emptied = variant(protections=[protection("a", occupants=0)])
    document = project([house(occupants=2, presence=1)], [row("a", "high")], variants=[emptied])
    verdicts = [
        result_of(failing(document, p))["variants"][0]["objects"][0]["above_limit"]
        for p in (0, 1e-4, 3e-4)
    ]
    # 0.1 × 0.5 × the failure probability, against 1e-5.
    assert verdicts == [False, False, True]


def test_sobol_points_converge_faster_and_know_their_error():
    """The mean is that of test_monte_carlo's closed form."""
    a = math.log(2.5)
    exact = 0.1 * 2 * (math.cosh(a) - 1) / a**2 * 1000 * (0.1 + 0.4 + 0.8) / 3
    document, missed = project([house()], [row("a", "medium")]), {}
    for sampling in ("random", "sobol"):
        runs = [result_of(document, draws=8192, seed=n, sampling=sampling) for n in range(30)]
        risks = [run["simulation"]["baseline"]["risk"] for run in runs]
        missed[sampling] = math.sqrt(np.mean([(risk["mean"] - exact) ** 2 for risk in risks]))
        assert np.mean([risk["standard_error"] for risk in risks]) == pytest.approx(
            missed[sampling], rel=0.4
        )
    assert missed["sobol"] < missed["random"] / 5


def test_a_run_stops_at_its_precision_and_is_then_a_run_of_that_length():
    document = read(CHARDONNE)
    stopped = result_of(document, draws=10**6, precision=0.001)["simulation"]
    assert stopped["draws"] < 40_000
    assert stopped["baseline"]["risk"]["mean"] == pytest.approx(339_400, rel=0.002)
    same = result_of(document, draws=stopped["draws"], sampling="sobol")["simulation"]
    assert same["baseline"]["risk"]["p95"] == pytest.approx(stopped["baseline"]["risk"]["p95"])
    half = result_of(document, draws=stopped["draws"] // 2, precision=0.001)["simulation"]
    assert stopped["precision"] <= 0.001 < half["precision"]
