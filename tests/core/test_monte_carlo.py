import math
import tracemalloc

import pytest

from simulations.sampling.sources import RandomSource
from simulations.site import InvalidInput, load_project
from simulations.site.monte_carlo.periods_and_tables import draw_frequencies
from simulations.site.risk.model import build_model
from tests.support.cases import (
    CHARDONNE,
    MIXED,
    house,
    project,
    protection,
    read,
    result_of,
    row,
    table,
    variant,
)


def simulated(document, draws=20_000, **options):
    return result_of(document, draws=draws, **options)["simulation"]


@pytest.mark.parametrize(
    ("periods", "tables", "risk", "ratio", "efficient"),
    [
        (0.9, 0.9, (339_400, 112_000, 301_300, 699_500), (1.00, 2.69, 6.24), 0.950),
        (0.9, 0, (339_500, 133_600, 307_600, 657_900), (1.19, 2.75, 5.87), 0.976),
        (0, 0.9, (339_700, 120_500, 308_300, 668_700), (1.07, 2.75, 5.97), 0.961),
    ],
)
def test_chardonne_meets_an_independent_implementation(periods, tables, risk, ratio, efficient):
    document = read(CHARDONNE)
    document["uncertainty"] |= {
        "return_period_correlation": periods,
        "vulnerability_correlation": tables,
    }
    simulation = simulated(document, 1_000_000)
    drawn, (nets,) = simulation["baseline"]["risk"], simulation["variants"]
    levels = ("p05", "p50", "p95")
    assert [drawn[key] for key in ("mean", *levels)] == pytest.approx(risk, rel=0.004)
    assert [nets["benefit_cost_ratio"][key] for key in levels] == pytest.approx(ratio, rel=0.007)
    assert nets["probability_efficient"] == pytest.approx(efficient, abs=0.0015)


@pytest.mark.parametrize("rule", ["step", "linear", "power_law", "log_linear"])
def test_the_mean_meets_its_closed_form(rule):
    """E[exp(−x)] = 2 (cosh a − 1) / a² for x triangular on ±a; a triangle's is its centroid."""
    a = math.log(2.5)
    expected = 0.1 * 2 * (math.cosh(a) - 1) / a**2 * 1000 * (0.1 + 0.4 + 0.8) / 3
    drawn = simulated(project([house()], [row("a", "medium")], integration=rule), 200_000)
    risk = drawn["baseline"]["risk"]
    assert risk["mean"] == pytest.approx(expected, abs=4 * risk["standard_error"])
    assert risk["standard_error"] < expected / 500


def test_return_periods_fill_the_sources_ranges_and_stay_in_order():
    content = load_project(read(CHARDONNE) | {"uncertainty": {"return_period_correlation": 0}})
    impact = build_model(content).situations[0].impacts[0]
    periods = 1 / draw_frequencies(impact, content.uncertainty, RandomSource(1), range(200_000))
    assert periods.min(axis=1)[[0, 1]] == pytest.approx([2, 12], rel=0.02)
    assert periods.max(axis=1)[[0, 3]] == pytest.approx([12.5, 750], rel=0.02)
    assert (periods[1:] >= periods[:-1]).all()


@pytest.mark.parametrize("rule", ["step", "power_law"])
@pytest.mark.parametrize("case", [CHARDONNE, MIXED])
def test_no_chunk_size_changes_a_single_bit(case, rule):
    document = read(case)
    document["settings"]["integration"] = rule
    first, *others = (simulated(document, 30_001, chunk_draws=n) for n in (None, 1, 9_000, 10**6))
    assert all(other == first for other in others)
    assert simulated(document, 30_001, seed=2)["baseline"] != first["baseline"]


def test_another_variant_leaves_the_figures_of_the_rest_alone():
    document = read(MIXED)
    both = simulated(document)
    del document["variants"][0]
    alone = simulated(document)
    for situation in (s for run in (both, alone) for s in (run["baseline"], *run["variants"])):
        del situation["probability_best"]
    assert (alone["baseline"], alone["variants"][0]) == (both["baseline"], both["variants"][1])


def test_objects_of_a_type_share_the_draw():
    one = simulated(project([house()], [row("a", "medium")]))["baseline"]["risk"]
    two = simulated(project([house(), house("b")], [row("a", "medium"), row("b", "medium")]))
    assert two["baseline"]["risk"]["p05"] == pytest.approx(2 * one["p05"])


def test_a_protected_object_meets_the_baselines_draws():
    """Halving a whole ladder halves every draw, so the benefit is the remaining risk."""
    halved = variant(protections=[protection("a", vulnerability=table(0.05, 0.2, 0.4))])
    (after,) = simulated(project([house()], [row("a", "medium")], variants=[halved]))["variants"]
    assert after["benefit"]["p05"] == pytest.approx(after["risk"]["p05"])


@pytest.mark.parametrize("rule", ["step", "power_law"])
def test_memory_does_not_grow_with_objects_times_draws(rule):
    """2,000 unlike objects × 2 scenarios × 10,000 draws would take 320 MB as one array."""
    keys = range(2000)
    rows = [row(str(n), "low", spatial_probability=(n + 1) / 2000) for n in keys]
    rows += [row(str(n), "high", 100) for n in keys]
    document = project([house(str(n)) for n in keys], rows, [(10, 1), (100, 1)], integration=rule)
    tracemalloc.start()
    simulated(document, 10_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6


def test_progress_is_reported_and_can_stop_the_run():
    heard = []

    def stop_halfway(done):
        heard.append(done)
        if done >= 200_000:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulated(read(CHARDONNE), 400_000, progress=stop_halfway)
    assert len(heard) > 5
    assert heard == sorted(heard)
    assert heard[-1] < 240_000


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"draws": 0}, "too_small"),
        ({"draws": 1.5}, "not_a_whole_number"),
        ({"draws": 10**7 + 1}, "too_large"),
        ({"draws": 10**7}, "too_many_draws"),
        ({"draws": 10, "seed": -1}, "too_small"),
    ],
)
def test_limits_on_a_run(options, code):
    with pytest.raises(InvalidInput) as caught:
        result_of(read(MIXED), **options)
    assert [fault.code for fault in caught.value.faults] == [code]
