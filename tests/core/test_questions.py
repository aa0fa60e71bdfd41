"""Break-even, the choice between variants, and present values."""

import json
from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulations.site import assess, load_project
from simulations.site.analyses.break_even import RatioBasis, WhatIf, break_evens, what_if
from simulations.site.analyses.choice import choice
from simulations.site.analyses.outlook import outlook
from tests.support import cases, strategies
from tests.support.cases import CHARDONNE, house, read, result_of, row


def asked(question, document, *more, **options):
    project = load_project(document)
    answer = question(project, assess(project, **options), *more)
    json.dumps(answer, allow_nan=False)
    return answer


def changed(document, index, investment=1, lifetime=1, frequency=1, **settings):
    """The project file with the same changes typed in."""
    document = deepcopy(document)
    document["settings"] |= settings
    for measure in document["variants"][index]["measures"]:
        measure["investment"] *= investment
        measure["lifetime_years"] *= lifetime
    for holder in (document, *document["variants"]):
        for cell in holder.get("intensities", ()):
            cell["return_period"] /= frequency
    for hazard in document["hazards"]:
        for scenario in hazard["scenarios"]:
            scenario["return_period"] /= frequency
    return document


def test_chardonnes_break_even_by_hand():
    """The annuity factor at 2 % over 50 years is 0.0318232; maintenance is 43,200."""
    (nets,) = asked(break_evens, read(CHARDONNE))
    assert nets["investment"] == pytest.approx((259_932.54 - 43_200) / 0.0318232, rel=1e-6)
    assert nets["value_of_life"] == pytest.approx(
        5e6 * (111_938.13 - 53_528.83) / 206_403.70, rel=1e-6
    )
    assert nets["frequency_factor"] == pytest.approx(111_938.13 / 259_932.54, rel=1e-6)
    # −ln(1 − 43,200 / 216,732.54) / ln 1.02
    assert nets["lifetime_years"] == pytest.approx(11.226, abs=0.001)


@settings(max_examples=40)
@given(strategies.projects())
def test_each_break_even_value_put_back_in_gives_a_ratio_of_one(document):
    for index, found in enumerate(asked(break_evens, document)):
        for key in ("investment_factor", "lifetime_factor", "frequency_factor", "value_of_life"):
            # Beyond these, the changed file would break its own bounds.
            if found[key] is not None and (key == "value_of_life" or 1e-5 < found[key] < 1e5):
                other = changed(document, index, **{key.removesuffix("_factor"): found[key]})
                assert result_of(other)["variants"][index]["benefit_cost_ratio"] == pytest.approx(
                    1, rel=1e-5
                ), key


def spared(*variants, **settings):
    """A house loses 80 a year."""
    return cases.project([house()], [row("a", "high")], variants=variants, **settings)


def clearing(key="v", share=1.0, **measure):
    cell = row("a", "high", spatial_probability=1 - share)
    return {"id": key, "measures": [{"lifetime_years": 1} | measure], "intensities": [cell]}


def test_no_value_breaks_even_where_the_running_costs_exceed_the_benefit():
    (found,) = asked(break_evens, spared(clearing(investment=10, repair_cost=90)))
    assert [found[key] for key in ("investment", "lifetime_years", "value_of_life")] == [None] * 3
    assert found["frequency_factor"] == pytest.approx(1.25)


@pytest.mark.parametrize("rule", ["step", "linear", "power_law", "log_linear"])
def test_a_what_if_is_the_project_with_those_inputs(rule):
    document = read(cases.MIXED)
    document["settings"]["integration"] = rule
    project, own = load_project(document), {"value_of_life": 7e6, "interest_rate": 0.05}
    changes = WhatIf(investment_factor=1.5, lifetime_factor=0.5, frequency_factor=2, **own)
    expected = result_of(changed(document, 0, 1.5, 0.5, 2, **own))["variants"][0]
    found = what_if(RatioBasis.from_result(project, assess(project), 0), changes)
    assert found == pytest.approx({key: expected[key] for key in found})


def test_the_frontier_and_its_marginal_ratios_by_hand():
    """Benefits of 40, 44, 72, 60 and 80, for 4, 14, 20, 30 and 36."""
    sizes = {
        "small": (0.5, 4),
        "between": (0.55, 14),
        "large": (0.9, 20),
        "poor": (0.75, 30),
        "all": (1, 36),
    }
    document = spared(
        *(clearing(key, share, investment=cost) for key, (share, cost) in sizes.items())
    )
    found = asked(choice, document)
    options = {option["id"]: option for option in found["options"]}
    steps = {key: o["marginal_ratio"] for key, o in options.items() if key and o["is_on_frontier"]}
    assert steps == pytest.approx({"small": 10, "large": 2, "all": 0.5})
    assert (options["poor"]["beaten_by"], options["between"]["beaten_by"]) == (
        [{"id": "large"}],
        [],
    )
    assert (found["best_ratio"], found["best_net_benefit"]) == ({"id": "small"}, {"id": "large"})
    assert asked(choice, document, 15)["best_net_benefit"] == {"id": "small"}
    assert asked(choice, document, 3)["best_net_benefit"] == {"id": None}


@given(st.lists(st.tuples(st.integers(0, 10), st.integers(0, 60)), max_size=6))
def test_following_the_frontier_while_it_pays_ends_at_the_greatest_net_benefit(sizes):
    found = asked(
        choice, spared(*(clearing(str(n), s / 10, investment=c) for n, (s, c) in enumerate(sizes)))
    )
    frontier = sorted(
        (o for o in found["options"] if o["is_on_frontier"]), key=lambda o: o["annual_cost"]
    )
    last = [frontier[0], *(o for o in frontier[1:] if o["marginal_ratio"] >= 1)][-1]
    assert last["net_benefit"] == pytest.approx(max([0, *(8 * s - c for s, c in sizes)]), abs=1e-9)


def test_chardonnes_cost_per_life_limit_and_probability_of_being_best():
    document = read(CHARDONNE)
    found = asked(choice, document, draws=20_000)
    nothing, nets = found["options"]
    lives = 206_403.70 / 5e6
    assert nets["cost_per_life_saved"] == pytest.approx(111_938.13 / lives, rel=1e-6)
    assert nets["net_cost_per_life_saved"] == pytest.approx(
        (111_938.13 - 53_528.83) / lives, rel=1e-6
    )
    assert (nothing["above_limit"], found["cheapest_within_limit"]) == (23, {"id": "nets"})
    assert (nothing["probability_best"], nets["probability_best"]) == pytest.approx(
        (0.05, 0.95), abs=0.005
    )
    document["variants"].append(document["variants"][0] | {"id": "twin"})
    shares = [o["probability_best"] for o in asked(choice, document, draws=20_000)["options"]]
    assert shares == pytest.approx(
        [nothing["probability_best"], *[nets["probability_best"] / 2] * 2]
    )


def test_over_one_lifetime_chardonnes_present_values_give_the_annuitys_ratio():
    found = asked(outlook, read(CHARDONNE))
    (nets,) = found["variants"]
    assert found["horizon_years"] == 50
    assert nets["present_value_ratio"] == pytest.approx(259_932.54 / 111_938.13, rel=1e-7)
    # The break-even lifetime is 11.2 years, and 216,732.54 a year repays 2,160,000 at 9.946 %.
    assert (nets["payback_years"], *nets["internal_rates"]) == pytest.approx(
        (12, 0.09946), abs=1e-5
    )


@settings(max_examples=40)
@given(strategies.projects(), st.integers(1, 500), st.floats(0, 0.9))
def test_without_growth_any_horizon_gives_the_annuitys_ratio(document, horizon, residual):
    for entry in document["variants"]:
        entry["measures"][0]["residual_value"] = residual * entry["measures"][0]["investment"]
    found = asked(outlook, document | {"outlook": {"horizon_years": horizon}})
    for own, expected in zip(found["variants"], result_of(document)["variants"], strict=True):
        noise = 1e-9 * expected["risk"] / (expected["annual_cost"] or 1)
        ratio = expected["benefit_cost_ratio"]
        close = None if ratio is None else pytest.approx(ratio, rel=1e-7, abs=noise + 1e-12)
        assert own["present_value_ratio"] == close


def test_replacement_growth_and_climate_by_hand():
    document = spared(clearing(investment=100, lifetime_years=2, residual_value=20, repair_cost=5))
    given = {
        "horizon_years": 3.0,
        "value_growth": 0.1,
        "frequency_factors": {"rockfall": 2, "avalanche": 9},
        "climate_years": 2,
    }
    (found,) = asked(outlook, document | {"outlook": given})["variants"]
    assert found["benefits"] == pytest.approx([0, 80 * 1.5 * 1.1, 80 * 2 * 1.21, 80 * 2 * 1.331])
    assert found["costs"] == [100, 5, 85, 5]
    assert (found["remaining_value"], found["present_cost"], found["payback_years"]) == (60, 135, 1)


def test_a_variant_that_never_pays_back_has_a_negative_rate_and_a_free_one_none():
    dear, free = asked(
        outlook, spared(clearing("dear", investment=100), clearing("free", investment=0))
    )["variants"]
    assert (dear["payback_years"], dear["internal_rates"]) == (None, pytest.approx([-0.2]))
    assert (free["internal_rates"], free["present_value_ratio"]) == ([], None)


@pytest.mark.parametrize(("interest", "horizon"), [(0.02, 1), (0.06, 2), (0, 80)])
def test_the_internal_rate_hangs_on_neither_interest_nor_horizon(interest, horizon):
    """80 / 1.25 + 80 / 1.25² = 115.2."""
    document = spared(clearing(investment=115.2, lifetime_years=2), interest_rate=interest)
    (found,) = asked(outlook, document | {"outlook": {"horizon_years": horizon}})["variants"]
    assert found["internal_rates"] == pytest.approx([0.25])


def test_no_investment_breaks_even_below_its_residual_value():
    """The interest on the residual value alone is 90."""
    document = spared(clearing(investment=1000, residual_value=900), interest_rate=0.1)
    assert asked(break_evens, document)[0]["investment"] is None
