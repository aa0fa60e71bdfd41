import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simulations.sampling.distributions import correlated_uniforms, triangular
from simulations.sampling.sources import RandomSource
from simulations.sampling.streams import uniforms
from simulations.sampling.summaries import summarise
from simulations.site.risk.class_values import class_triangles


def test_a_stream_can_be_read_from_any_position():
    whole = uniforms(7, ("a",), range(100))
    assert np.array_equal(uniforms(7, ("a",), range(37, 90)), whole[37:90])
    assert not np.any(whole == uniforms(8, ("a",), range(100)))
    assert not np.any(whole == uniforms(7, ("b",), range(100)))


@pytest.mark.parametrize("mode", [2.0, 2.5, 7.0])
def test_triangular_is_scipys(mode):
    levels = np.linspace(0, 1, 101)
    expected = stats.triang.ppf(levels, (mode - 2) / 5, loc=2, scale=5)
    assert triangular(levels, 2.0, mode, 7.0) == pytest.approx(expected)


@pytest.mark.parametrize("weight", [0, 1e-300, 0.2, 0.5, 0.9, 1])
def test_correlated_draws_stay_uniform(weight):
    for member in correlated_uniforms(RandomSource(1), ("g",), ["a", "b"], weight, range(50_000)):
        assert stats.kstest(member, "uniform").pvalue > 0.001


@pytest.mark.parametrize("weight", [0, 0.3, 0.5, 0.9, 1])
def test_the_weight_mixes_as_in_the_source(weight):
    """Undoing the trapezoid leaves α U0 + (1 − α) Ui, whose correlation has a closed form."""
    corner = min(weight, 1 - weight)
    drawn = correlated_uniforms(RandomSource(1), ("g",), ["a", "b"], weight, range(100_000))
    mixed = stats.trapezoid.ppf(drawn, corner, 1 - corner)
    expected = weight**2 / (weight**2 + (1 - weight) ** 2)
    assert np.corrcoef(mixed)[0, 1] == pytest.approx(expected, abs=0.01)


def test_class_ranges_of_a_house():
    corners = np.stack(class_triangles(np.array([[0.03, 0.3, 0.6]])), axis=-1)[0]
    assert corners == pytest.approx(
        np.array(
            [
                [0, 0.015, 0.165],
                [0, 0.03, 0.3],
                [0.015, 0.165, 0.45],
                [0.03, 0.3, 0.6],
                [0.165, 0.45, 0.8],
                [0.3, 0.6, 1],
                [0.45, 0.8, 1],
            ]
        )
    )


def test_a_table_that_falls_is_bounded_by_its_extremes():
    lower, mode, upper = class_triangles(np.array([[0.5, 0.1, 0.3]]))
    assert (lower[0, 3], mode[0, 3], upper[0, 3]) == (0.1, 0.1, 0.5)


def test_summary():
    summary = summarise(np.arange(101.0))
    assert [summary[key] for key in ("mean", "p05", "p50", "p95")] == [50, 5, 50, 95]
    assert summary["standard_error"] == pytest.approx(stats.sem(np.arange(101.0)))
    assert summarise(np.array([3.0]))["standard_error"] is None


@given(st.lists(st.floats(-1e30, 1e30) | st.sampled_from([0.0, 1.0, 5e-324]), min_size=1))
def test_percentiles_are_numpys_however_the_draws_lie(values):
    summary = summarise(np.array(values), with_histogram=True)
    found = [summary[key] for key in ("p05", "p25", "p50", "p75", "p95")]
    scale = max(map(abs, values))
    assert found == pytest.approx(
        np.percentile(values, [5, 25, 50, 75, 95]), abs=1e-14 * scale + 1e-300
    )
    assert sum(summary["histogram"]["shares"]) == pytest.approx(1)


def test_the_histogram_is_numpys():
    draws = np.random.default_rng(1).lognormal(size=10_000)
    found = summarise(draws, with_histogram=True)["histogram"]
    counts, edges = np.histogram(draws, 50)
    assert (found["edges"], found["shares"]) == (
        pytest.approx(edges),
        pytest.approx(counts / 10_000),
    )
