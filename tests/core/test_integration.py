import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from simulations.site.risk.integration import band_risks, scenario_weights
from tests.support.cases import house, project, result_of, row

FREQUENCY = 1 / np.array([1.0, 2, 5, 25, 50, 100])
DAMAGE = np.array([5.0, 10, 50, 300, 1200, 3000])


@pytest.mark.parametrize(
    ("rule", "risk"),
    [("step", 61.5), ("linear", 106.75), ("power_law", 88.368), ("log_linear", 98.493)],
)
def test_reference_values(rule, risk):
    assert band_risks(rule, FREQUENCY, DAMAGE).sum() == pytest.approx(risk, abs=5e-4)
    if rule != "power_law":
        assert scenario_weights(rule, FREQUENCY) @ DAMAGE == pytest.approx(risk, abs=5e-4)


@pytest.mark.parametrize("nudge", [0, 1e-15, 1e-10])
def test_power_law_at_exponent_one_is_a_logarithm(nudge):
    risks = band_risks("power_law", np.array([0.1, 0.01]), np.array([10, 100 * (1 + nudge)]))
    assert risks[0] == pytest.approx(math.log(10), rel=1e-9)


@pytest.mark.parametrize("damage", [(0.0, 5.0), (5.0, 0.0), (0.0, 0.0)])
def test_power_law_band_is_zero_where_either_end_is(damage):
    assert band_risks("power_law", np.array([0.1, 0.01]), np.array(damage))[0] == 0


@pytest.mark.parametrize("rule", ["step", "linear", "power_law", "log_linear"])
def test_scenarios_drawn_onto_one_frequency_leave_an_empty_band(rule):
    assert band_risks(rule, np.array([0.1, 0.1]), np.array([1.0, 5.0])).tolist() == [0, 0.5]


@given(st.floats(1.01, 100), st.floats(0.1, 1e4), st.floats(0.1, 1e4))
def test_curved_rules_equal_numerical_integration(factor, first, second):
    rare = 1 / factor
    position = lambda f: math.log(f) / math.log(rare)  # noqa: E731
    curves = {
        "power_law": lambda f: first * (second / first) ** position(f),
        "log_linear": lambda f: first + (second - first) * position(f),
    }
    for rule, curve in curves.items():
        band = band_risks(rule, np.array([1, rare]), np.array([first, second]))[0]
        assert band == pytest.approx(quad(curve, rare, 1)[0], rel=1e-6)


def test_a_scenario_that_reaches_nothing_marks_where_damage_begins():
    document = project(
        [house()], [row("a", "high", 100)], [(100, 1), (10, 1)], integration="linear"
    )
    assert result_of(document)["baseline"]["risk"] == pytest.approx(0.09 * 400 + 0.01 * 800)


def test_events_may_come_several_times_a_year():
    document = project([house()], [row("a", "low", 0.25)], [(0.25, 1)])
    assert result_of(document)["baseline"]["risk"] == pytest.approx(4 * 100)


def test_hazards_of_one_process_are_integrated_apart():
    document = project([house()], [row("a", "low"), row("a", "high", 100, hazard="g")])
    scenario = {"return_period": 100, "spatial_probability": 1}
    document["hazards"].append({"id": "g", "process": "rockfall", "scenarios": [scenario]})
    baseline = result_of(document)["baseline"]
    assert [hazard["risk"] for hazard in baseline["hazards"]] == pytest.approx([10, 8])
    assert baseline["loss_curve"] == [
        pytest.approx({"loss": 100, "frequency": 0.11}),
        pytest.approx({"loss": 800, "frequency": 0.01}),
    ]
