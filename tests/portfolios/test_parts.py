"""The pieces that all portfolio studies share."""

import base64
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from simulations.parallel import chunks
from simulations.portfolios import pareto
from simulations.portfolios.data import encoding
from simulations.portfolios.hail.event_set.years import yearly_curve
from simulations.portfolios.tails import tail_losses
from simulations.portfolios.thinning import sample_hits
from tests.support.portfolios import placed
from tests.support.studies import refusals, run, small, variant, warned

PORTFOLIOS = {
    "sinkhole_portfolio": {"years": 60_000},
    "landslide_event": {"runs": 200_000},
    "hail_event": {"runs": 5000},
    "hail_annual_risk": {"runs": 100},
    "hail_event_set": {"events": 9000},
}


@pytest.mark.parametrize("chance", [0.001, 0.2, 0.6, 0.9])
def test_the_struck_are_those_of_a_coin_for_each_member(chance):
    groups = 200_000
    group, place = sample_hits(
        np.full(groups, 4), np.full(groups, chance), np.random.default_rng(1)
    )
    assert np.unique(group * 4 + place).size == group.size
    patterns = np.bincount(np.bincount(group, 2**place, groups).astype(int), minlength=16)
    hits = np.array([pattern.bit_count() for pattern in range(16)])
    expected = groups * chance**hits * (1 - chance) ** (4 - hits)
    assert (np.abs(patterns - expected) < 4 * np.sqrt(expected) + 3).all()


@given(
    st.lists(st.tuples(st.integers(0, 30), st.sampled_from([0, 1e-300, 0.3, 0.7, 1])), max_size=12)
)
def test_certain_groups_are_struck_whole_and_safe_ones_never(groups):
    counts, chances = (
        np.array([n for n, _ in groups], dtype=int),
        np.array([p for _, p in groups], dtype=float),
    )
    group, place = sample_hits(counts, chances, np.random.default_rng(2))
    found = np.bincount(group, minlength=counts.size)
    assert ((place >= 0) & (place < counts[group])).all()
    assert (found[chances == 1] == counts[chances == 1]).all()
    assert not found[chances < 1e-200].any()


@pytest.mark.parametrize("shape", [-0.4, 0, 0.3, 1, 2.5])
@pytest.mark.parametrize("cap", [0.05, 1, 7])
def test_a_limited_mean_is_the_area_under_the_survival_curve(shape, cap):
    area = integrate.quad(stats.genpareto(shape, scale=0.1).sf, 0, min(cap, 1))[0]
    assert pareto.limited_mean(np.array(cap), shape, 0.1) == pytest.approx(area, rel=1e-6)


def test_the_pareto_fit_is_scipys():
    sample = stats.genpareto.rvs(0.2, scale=0.02, size=300, random_state=1)
    shape, _at, scale = stats.genpareto.fit(sample, floc=0)
    assert pareto.fit(sample) == pytest.approx((shape, scale, 0), rel=5e-3)


def test_a_fit_counts_total_losses_as_censored():
    rng = np.random.default_rng(1)
    sizes = rng.uniform(1, 5, 40_000)
    sample = np.minimum(stats.genpareto.rvs(0.8, scale=0.1 + 0.05 * sizes, random_state=rng), 1)
    assert np.mean(sample == 1) > 0.1
    assert pareto.fit(sample, sizes) == pytest.approx((0.8, 0.1, 0.05), rel=0.08)


def test_tails_and_their_errors_are_those_of_the_exponential():
    """Its loss at T is ln T, with an error of √((T − 1) / n), and its tail mean is 1 more."""
    draws = np.random.default_rng(1).standard_exponential((60, 20_000, 1))
    rows = [tail_losses(own, np.ones(1), [100, 1e5])["tail"] for own in draws]
    found = {key: np.array([row[0][key] for row in rows]) for key in rows[0][0]}
    assert (found["loss"].mean(), found["tail_mean"].mean()) == pytest.approx(
        (4.605, 5.605), abs=0.04
    )
    assert found["loss_error"].mean() == pytest.approx(np.sqrt(99 / 20_000), rel=0.15)
    assert found["tail_mean_error"].mean() == pytest.approx(np.sqrt(199 / 20_000), rel=0.15)
    assert rows[0][1]["loss"] is None


def test_a_year_of_equal_storms_is_poisson():
    levels = np.array([0.5, 0.1, 0.01, 1e-4])
    curve = yearly_curve(np.array([[1000.0], [0.0]]), np.array([6.0]))
    assert curve.at(levels)[0] == pytest.approx(1000 * stats.poisson.isf(levels, 3), rel=1e-3)
    assert curve.losses @ curve.frequencies == pytest.approx(3000)


@given(
    st.lists(
        st.one_of(st.floats(-1e15, 1e15), st.integers(0, 70_000), st.just(np.nan)), min_size=1
    ),
    st.integers(1, 600),
)
def test_packed_numbers_come_back_exactly(numbers, times):
    column = np.array(numbers * times, dtype=float)
    np.testing.assert_array_equal(encoding.unpack_numbers(encoding.pack_numbers(column)), column)


def test_every_fault_of_a_dataset_is_named():
    buildings = placed([1, 2, 3], [1, 2], value=[5, -1, np.nan]) | {
        "zone": ["a", 7, "b"],
        "built": "f8:AAAA",
    }
    assert refusals(small("hail_annual_risk", buildings=buildings)) == {
        "buildings.y": "column_too_short",
        "buildings.value[1]": "too_small",
        "buildings.value[2]": "cell_empty",
        "buildings.zone[1]": "not_text",
        "buildings.built": "not_a_column",
    }


def test_a_column_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(encoding, "_MAX_BYTES", 1000)
    huge = "u1:" + base64.b64encode(zlib.compress(bytes(5000))).decode()
    assert (
        refusals(small("sinkhole_portfolio", buildings={"value": huge, "zone": ["West"]}))[
            "buildings.value"
        ]
        == "too_many"
    )


def test_data_in_two_systems_are_not_laid_over_each_other():
    buildings = placed([1], [1], value=[1]) | {"crs": "EPSG:21781"}
    assert refusals(small("hail_event", buildings=buildings))["hail"] == "crs_differs"


@pytest.mark.parametrize("kind", PORTFOLIOS)
def test_a_result_does_not_hang_on_who_works_out_which_part(kind, monkeypatch):
    document, shared = small(kind, **PORTFOLIOS[kind]), []
    if kind == "hail_event_set":
        document["inputs"]["storms"]["length_km"]["high"] = 4
    alone = run(document)

    def backwards(work, every, heard):
        shared.append(len(every))
        return reversed([work(part, heard) for part in reversed(every)])

    for name, value in (("_PART_WORK", 1), ("_WORK_TO_SEND_A_NUMBER", 0)):
        monkeypatch.setattr(chunks, name, value)
    with chunks.use_executor(backwards):
        apart = run(document)
    assert min(shared) >= 3
    assert (apart["baseline"], apart["variants"]) == (alone["baseline"], alone["variants"])


@pytest.mark.parametrize("kind", PORTFOLIOS)
def test_variants_meet_todays_damage(kind):
    variants = [variant("same"), variant("gone", banned_share=1), variant("half", loss_factor=0.5)]
    result = run(small(kind, variants, terms=None))
    today, (same, gone, half) = result["baseline"], result["variants"]
    assert (same["tail"], same["benefit"], gone["risk"]) == (today["tail"], 0, 0)
    assert (half["risk"], half["simulated_mean"]) == pytest.approx(
        (today["risk"] / 2, today["simulated_mean"] / 2)
    )
    assert gone["benefit_cost_ratio"] == pytest.approx(today["risk"] / 1000)
    assert run(small(kind, [], terms=None))["baseline"] == today
    assert run(small(kind, [], terms=None), seed=2)["baseline"] != today
    assert sum(result["details"]["map"]["values"]) == pytest.approx(today["risk"], rel=1e-4)
    assert "synthetic_data" in warned(result)


def test_a_variant_for_buildings_that_are_not_there_is_refused():
    assert refusals(small("hail_event", [variant(group="oldd")])) == {
        "buildings": "no_such_buildings"
    }
