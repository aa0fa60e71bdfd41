import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simulations.sampling import counts
from simulations.site import InvalidInput, assess, load_project
from simulations.site.analyses.societal.risk import societal_risk
from simulations.site.risk.model import build_model
from tests.support.cases import (
    CARS,
    CHARDONNE,
    house,
    project,
    protection,
    read,
    result_of,
    road,
    row,
    table,
    variant,
    warning_codes,
)
from tests.support.strategies import projects

COUPLE = house(occupants=2, presence=0.5)


def societal(document, **given):
    content = load_project(document | {"societal": given})
    return societal_risk(build_model(content), assess(content))


def curve(situation):
    return [point["frequency"] for point in situation["curve"]]


def test_the_area_under_chardonnes_curve_is_the_published_human_risk():
    found = societal(read(CHARDONNE))
    assert sum(curve(found["baseline"])) * 5e6 == pytest.approx(206_405.33, abs=0.005)
    assert sum(curve(found["variants"][0])) * 5e6 == pytest.approx(1.625)


@given(projects(), st.sampled_from(["independent", "together"]))
def test_the_area_is_the_expected_deaths_under_the_step_rule(document, hits):
    for holder in (
        *document["objects"],
        *(p for v in document["variants"] for p in v["protections"]),
    ):
        if "traffic" in holder:
            holder["traffic"] = holder["traffic"] | {"speed_kmh": 50, "vehicles_per_day": 2000}
    found = societal(document, hits=hits, aversion_exponent=1.5)
    json.dumps(found, allow_nan=False)
    document["settings"]["integration"] = "step"
    step = result_of(document)
    for own, point in zip(
        [found["baseline"], *found["variants"]], [step["baseline"], *step["variants"]], strict=True
    ):
        expected = pytest.approx(point["fatalities"], rel=1e-8, abs=1e-12)
        assert own["fatalities"] == expected
        assert own["fatalities_as_entered"] == expected
        if not own["curve"] or own["curve"][-1]["deaths"] == len(own["curve"]):
            assert sum(curve(own)) == expected


def test_one_house_by_hand():
    """0.1 a year, at home half of the time; each of two dies with 0.5."""
    found = societal(project([COUPLE], [row("a", "high")]))
    assert curve(found["baseline"]) == pytest.approx([0.05 * 0.75, 0.05 * 0.25])


def test_two_houses_are_hit_independently_or_together():
    houses = [house(key, occupants=1, presence=1) for key in "ab"]
    document = project(
        houses, [row("a", "high", spatial_probability=0.2), row("b", "high")], [(10, 0.4)]
    )
    assert curve(societal(document)["baseline"])[1] == pytest.approx(0.1 * 0.2 * 0.4 * 0.25)
    assert curve(societal(document, hits="together")["baseline"])[1] == pytest.approx(
        0.1 * 0.2 * 0.25
    )


def test_deaths_on_a_road_with_lone_drivers_are_poisson():
    document = project(
        [road(traffic=CARS | {"persons_per_vehicle": 1})], [row("r", {"high": 995.5})]
    )
    mean = 5000 * 1000 / (24000 * 80) * 0.5
    assert curve(societal(document)["baseline"])[:8] == pytest.approx(
        0.1 * stats.poisson.sf(range(8), mean)
    )


def test_large_sums_are_scipys():
    many = counts.sum_of_rows(counts.deaths_among(np.full(1001, 3.0), np.full(1001, 0.01)))
    assert many[:70] == pytest.approx(stats.binom.pmf(range(70), 3003, 0.01), rel=1e-9)
    halls = counts.sum_of_rows(counts.deaths_among(np.full(2, 40_000.0), np.full(2, 0.5)))
    assert halls == pytest.approx(stats.binom.pmf(range(halls.size), 80_000, 0.5), abs=1e-11)
    busy = counts.poisson_sum(np.array([0, 500.0]))
    assert busy == pytest.approx(stats.poisson.pmf(range(busy.size), 500), abs=1e-12)


def test_acceptance_lines():
    lines = [
        {"name": "flat", "frequency": 0.05, "slope": 1},
        {"name": "steep", "frequency": 0.04, "slope": 2},
    ]
    flat, steep = societal(project([COUPLE], [row("a", "high")]), acceptance_lines=lines)[
        "baseline"
    ]["lines"]
    assert flat["is_exceeded"] is False
    assert flat["factor"] == pytest.approx(0.75)
    assert flat["deaths"] == 1
    assert steep["is_exceeded"] is True
    assert steep["factor"] == pytest.approx(1.25)
    assert steep["deaths"] == 2


def test_a_full_hall_moves_deaths_into_rare_large_accidents():
    """2 people half of the time have the mean of 100 people 1 % of the time."""
    halved = variant(protections=[protection("a", presence=0.25)])
    situations = [
        {
            "name": "full",
            "share": 0.01,
            "occupancy": [{"object": "a", "occupants": 100, "presence": 1}],
        },
        {"name": "shut", "share": 0.99, "occupancy": [{"type": "point", "presence": 0}]},
    ]
    found = societal(
        project([COUPLE], [row("a", "high")], variants=[halved]), situations=situations
    )
    assert found["baseline"]["fatalities"] == pytest.approx(
        found["baseline"]["fatalities_as_entered"]
    )
    assert curve(found["baseline"])[49] == pytest.approx(0.001 * stats.binom.sf(49, 100, 0.5))
    assert found["variants"][0]["fatalities"] == pytest.approx(0.025)


def test_the_time_outside_the_situations_is_as_entered():
    rush = {"name": "rush", "share": 0.25, "occupancy": [{"object": "r", "traffic_factor": 3}]}
    found = societal(project([road()], [row("r", {"high": 10})]), situations=[rush])["baseline"]
    assert found["fatalities"] == pytest.approx(1.5 * found["fatalities_as_entered"])


def test_aversion_and_closures_are_off_by_default_and_stay_out_of_the_ratio():
    cleared = variant(
        cost=1000, intensities=[row("a", "none"), row("r", {"low": 5}), row("s", "none")]
    )
    objects = [
        COUPLE,
        *({"id": key, "type": "line", "unit_value": 0, "route": "x"} for key in "rs"),
    ]
    rows = [row("a", "high"), row("r", {"low": 5}), row("s", {"low": 5, "medium_high": 1})]
    document = project(objects, rows, [(10, 0.5)], [cleared])
    ratio = result_of(document)["variants"][0]["benefit_cost_ratio"]
    assert societal(document)["variants"][0]["extended_ratio"] == ratio

    days = {"low": 1, "medium": 4, "high": 10}
    given = {
        "aversion_exponent": 2,
        "closures": [{"object": key, "cost_per_day": 100, "days": days} for key in "ar"],
    }
    found = societal(document, **given)
    # Two deaths, 0.025 × 0.25 times a year, weigh four. The house shuts in half of the events.
    aversion, today, after = 0.025 * 0.25 * 2 * 1e6, 0.1 * 100 * (0.5 * 10 + 7), 0.1 * 100 * 1
    assert (found["baseline"]["aversion"], found["baseline"]["indirect"]) == pytest.approx(
        (aversion, today)
    )
    assert found["variants"][0]["extended_ratio"] == pytest.approx(
        ratio + (aversion + today - after) / 1000
    )
    assert result_of(document | {"societal": given})["variants"][0]["benefit_cost_ratio"] == ratio


def test_a_failure_keeps_the_large_accident_at_a_lower_frequency():
    document = project(
        [COUPLE], [row("a", "high")], variants=[variant(intensities=[row("a", "none")])]
    )
    document["hazards"][0]["scenarios"][0]["failure_probability"] = {"v": 0.2}
    assert curve(societal(document)["variants"][0]) == pytest.approx([0.01 * 0.75, 0.01 * 0.25])


def test_faults_of_situations_and_closures():
    days = {"low": 1, "medium": 1, "high": 1}
    given = {
        "situations": [
            {
                "name": "day",
                "share": 0.7,
                "occupancy": [{"object": "b", "occupants": 9}, {"type": "point"}],
            },
            {
                "name": "day",
                "share": 0.4,
                "occupancy": [{"presence": 1}, {"object": "a", "traffic_factor": 2}],
            },
        ],
        "closures": [{"object": key, "cost_per_day": 1, "days": days} for key in "rsz"],
    }
    with pytest.raises(InvalidInput) as caught:
        societal(project([COUPLE, house("b"), road(route="x"), road("s", route="x")]), **given)
    assert sorted(fault.code for fault in caught.value.faults) == [
        "assumption_of_unknown_object",
        "listed_twice",
        "occupancy_changes_nothing",
        "situations_overlap",
        "type_or_object",
    ]


def test_an_entry_without_effect_is_a_warning():
    rows = [{"object": "b", "occupants": 5, "presence": 1}]
    closures = [{"object": key, "cost_per_day": 1, "days": table(1, 1, 1)} for key in "rs"]
    given = {"situations": [{"name": "x", "share": 1, "occupancy": rows}], "closures": closures}
    document = project([house("b"), road(route="x"), road("s", route="x")], [row("b", "low")])
    codes = warning_codes(result_of(document | {"societal": given}))
    assert (codes.count("occupancy_without_people"), codes.count("route_closed_twice")) == (1, 1)


def test_a_section_in_a_situation_stands_for_its_route():
    document = project([road(route="x"), road("s", route="x")], [row("s", {"high": 10})])
    busy = {"name": "x", "share": 1, "occupancy": [{"object": "r", "traffic_factor": 5}]}
    found = societal(document, situations=[busy])["baseline"]
    assert found["fatalities"] == pytest.approx(5 * found["fatalities_as_entered"])


def test_a_crowd_beyond_the_limit_is_refused_and_a_large_one_is_thinned():
    with pytest.raises(InvalidInput, match="2000000 people"):
        societal(project([house(occupants=1e12, presence=1)], [row("a", "high")]))
    found = societal(project([house(occupants=1e5, presence=1)], [row("a", "high")]))["baseline"]
    assert len(found["curve"]) <= 400
    assert math.isclose(found["fatalities"], 5000)
