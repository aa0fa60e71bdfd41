import json
import math

import numpy as np
import pytest
from hypothesis import given, settings

from simulations.site import InvalidInput, load_project
from simulations.site.analyses.sensitivity import SensitivityAnalysis, SensitivityOptions
from simulations.site.risk.model import build_model
from tests.support.cases import CHARDONNE, house, only_varying, project, read, row, uniform, variant
from tests.support.strategies import projects

RANGES = {"value": (0, 2), "spatial_probability": (0.2, 1.8), "investment": (0.5, 1.5)}
PRODUCT = only_varying(
    project(
        [house()], [row("a", "medium")], [(10, 0.5)], [variant(intensities=[row("a", "none")])]
    ),
    *(uniform(name, *ends) for name, ends in RANGES.items()),
)


def analysed(document, **options):
    return SensitivityAnalysis(build_model(load_project(document))).run(
        SensitivityOptions(**options)
    )


def of_product(variations):
    """With c the squared coefficients of variation, the variance is Π (1 + c) − 1 mean squares."""
    whole = math.prod(1 + c for c in variations)
    return [(c / (whole - 1), c / (1 + c) * whole / (whole - 1)) for c in variations]


# For a uniform, width² / 12. For 1 / U on (a, b), E = ln(b / a) / (b − a) and E[·²] = 1 / (a b).
EXACT = of_product([4 / 12, 1.6**2 / 12, 4 / 3 / math.log(3) ** 2 - 1])


def indices(output, key="value"):
    return np.array([(own["first_order"][key], own["total"][key]) for own in output["inputs"]])


def test_indices_match_the_closed_form_for_a_product_of_independent_factors():
    found = analysed(PRODUCT, precision=0.001)
    assert [own["input"] for own in found["baseline"]["inputs"]] == list(RANGES)
    assert indices(found["variants"][0]) == pytest.approx(np.array(EXACT), abs=0.002)
    of_risk = [*of_product([4 / 12, 1.6**2 / 12]), (0, 0)]
    assert indices(found["baseline"]) == pytest.approx(np.array(of_risk), abs=0.002)
    assert found["precision"] <= 0.001


def test_the_intervals_hold_the_true_value_95_times_in_a_hundred():
    runs = [analysed(PRODUCT, draws=1024, seed=n)["variants"][0] for n in range(60)]
    held = [(indices(run, "low") <= EXACT) & (indices(run, "high") >= EXACT) for run in runs]
    assert 0.9 < np.mean(held) < 0.99


def test_a_looser_precision_stops_sooner():
    draws = [analysed(PRODUCT, precision=p)["draws"] for p in (0.05, 0.002, None)]
    assert draws[0] == 1024 < draws[1] < draws[2] == 65_536


def test_the_tornado_varies_one_group_and_leaves_the_rest_as_entered():
    (found,) = analysed(PRODUCT)["variants"]
    assert (found["figure"], found["as_entered"]) == ("ratio", pytest.approx(2))
    ends = [(own["low"], own["high"]) for own in found["inputs"]]
    expected = [(2 * 0.1, 2 * 1.9), (2 * 0.28, 2 * 1.72), (2 / 1.45, 2 / 0.55)]
    assert np.array(ends) == pytest.approx(np.array(expected), rel=0.005)


def test_a_named_group_is_one_input_and_draws_per_object_count_as_one():
    entries = (
        uniform("value", drawn="each", group="size"),
        uniform("spatial_probability", drawn="each", group="size"),
    )
    (own,) = analysed(only_varying(PRODUCT, *entries))["baseline"]["inputs"]
    assert (own["group"], own["total"]["value"]) == ("size", pytest.approx(1, abs=0.02))


def test_what_does_not_vary_has_no_indices():
    found = analysed(only_varying(PRODUCT, uniform("investment")))
    assert found["baseline"]["inputs"][0]["total"] is None
    assert analysed(only_varying(PRODUCT))["variants"][0]["inputs"] == []


def test_too_many_draws_are_refused_with_the_limit():
    document = read(CHARDONNE)
    document["objects"] += [
        item | {"id": f"{item['id']} {n}"} for n in range(100) for item in document["objects"]
    ]
    document["intensities"] += [
        cell | {"object": f"{cell['object']} {n}"}
        for n in range(100)
        for cell in document["intensities"]
    ]
    with pytest.raises(InvalidInput, match="at most"):
        analysed(
            document | {"uncertainty": {"inputs": [uniform("value", drawn="each")]}}, draws=2**20
        )


@settings(max_examples=25)
@given(projects())
def test_any_project_gives_finite_figures(document):
    inputs = [uniform(name, drawn="each") for name in ("spatial_probability", "lifetime")]
    found = analysed(document | {"uncertainty": {"inputs": inputs}}, draws=130)
    json.dumps(found, allow_nan=False)
    assert found["draws"] == 128
