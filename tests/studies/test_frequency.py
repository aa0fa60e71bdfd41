"""rockfall_frequency, against an independent recomputation and conjugate closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.studies import example, refusals, run, variant, warned

PAPER = example("rockfall_frequency")["inputs"]["evidence"]


def study(evidence, variants=(), **inputs):
    return example("rockfall_frequency", list(variants), evidence=evidence, **inputs)


def inventory(volumes, threshold, years, share=1, key="i"):
    entry = {"id": key, "threshold_m3": threshold, "years": years, "share": share}
    return {"inventories": [entry], "blocks": [{"volume_m3": v, "inventory": key} for v in volumes]}


def test_the_recomputed_stages():
    result = run(study(PAPER))
    found = [[*s["blocks_per_year"], s["fatalities"]] for s in result["details"]["stages"]]
    table = [["8.97", "1.200", "0.114"], ["4.45", "1.109", "0.0666"], ["6.62", "0.959", "0.0854"]]
    for row, printed in zip(found, table, strict=True):
        assert [f"{x:.{len(text) - 2}f}" for x, text in zip(row, printed, strict=True)] == printed
    assert result["summary"]["annual_risk"] == pytest.approx(0.0854, abs=5e-5)


@pytest.mark.parametrize("cut", [3, 6, 10])
def test_the_priors_mean_hangs_on_where_b_is_cut(cut):
    """A lognormal b has no finite E[10^b]: the recomputed 8.97 is that of a cut at 6."""
    b = stats.lognorm(math.log(1 + (3 / 7) ** 2) ** 0.5, scale=0.7 / (1 + (3 / 7) ** 2) ** 0.5)
    mean = 1.2 * integrate.quad(lambda x: 10**x * b.pdf(x), 0, cut, limit=200)[0] / b.cdf(cut)
    result = run(study({"prior": PAPER["prior"], "largest_b": cut}))
    assert result["details"]["stages"][0]["blocks_per_year"][0] == pytest.approx(mean, rel=1e-3)
    assert ("mean_hangs_on_tail" in warned(result)) == (cut > 3)


def test_the_priors_band_at_one_cubic_metre_is_that_of_a():
    curve = run(study({"prior": PAPER["prior"]}))["details"]["stages"][0]["curve"]
    at, a = (
        curve["volumes_m3"].index(1),
        stats.lognorm(math.log(1.25) ** 0.5, scale=1.2 / 1.25**0.5),
    )
    assert [curve[k][at] for k in ("p05", "p50", "p95")] == pytest.approx(
        a.ppf([0.05, 0.5, 0.95]), rel=0.005
    )


@pytest.mark.parametrize("count", [12, 100_000])
def test_an_inventory_alone_gives_two_gamma_distributions(count):
    """However narrow: the rate above the threshold is Γ(n, years), and b is Γ(n + 1, Σ ln v/v0)."""
    volumes = np.minimum(0.001 * np.random.default_rng(2).random(count) ** (-1 / 0.8), 1e9)
    rows = [{"from_m3": 0.001, "deaths": 1}]
    result = run(study(inventory(volumes.tolist(), 0.001, 10, 0.5), consequences=rows))
    rate, b = (
        stats.gamma(count, scale=1 / 5),
        stats.gamma(count + 1, scale=1 / np.log(volumes / 0.001).sum()),
    )
    (stage,) = result["details"]["stages"]
    assert (stage["b"], stage["covariance"][1][1]) == pytest.approx((b.mean(), b.var()), rel=1e-5)
    assert result["summary"]["annual_risk"] == pytest.approx(rate.mean(), rel=1e-6)
    band = result["baseline"]["fatalities_band"]
    assert [band["p05"], band["p95"]] == pytest.approx(
        rate.ppf([0.05, 0.95]), abs=0.03 * rate.std()
    )


def test_two_inventories_are_one_over_both_periods():
    first, second = inventory([1, 2, 5], 1, 4), inventory([1.5, 30, 3], 1, 12, 0.5, "j")
    both = {key: first[key] + second[key] for key in first}
    one = run(study(inventory([1, 2, 5, 1.5, 30, 3], 1, 10) | {"prior": PAPER["prior"]}))
    assert run(study(both | {"prior": PAPER["prior"]}))["summary"] == pytest.approx(one["summary"])


def test_volumes_variants_and_their_odds_for_a_known_b():
    prior = {"a_mean": 2, "a_deviation": 1, "b_mean": 0.5, "b_deviation": 1e-6}
    rows = [{"from_m3": 1, "deaths": 0.01, "damage": 1000}]
    variants = [
        variant("net", 51_000, stops_up_to_m3=4),
        variant("less", frequency_factor=0.5, deaths_factor=0.1),
    ]
    result = run(
        study({"prior": prior}, variants, consequences=rows, return_periods=[{"years": 30}])
    )
    net, less = result["variants"]
    assert result["details"]["volumes"][0]["volume_m3"] == pytest.approx((2 * 30) ** 2, rel=1e-4)
    assert (net["fatalities"], net["material"], net["benefit_cost_ratio"]) == pytest.approx(
        (0.01, 1000, 1)
    )
    assert (less["fatalities"], less["material"]) == pytest.approx((0.001, 1000))
    # It pays if a exceeds its mean.
    assert net["probability_efficient"] == pytest.approx(
        stats.norm.sf(math.log(1.25) ** 0.5 / 2), abs=0.003
    )


@pytest.mark.parametrize(
    "evidence",
    [{"experts": PAPER["experts"]}, {"counts": PAPER["counts"][1:]}, inventory([], 1, 10)],
)
def test_evidence_that_leaves_the_law_open_needs_a_prior(evidence):
    assert refusals(study(evidence)) == {"evidence.prior": "law_not_supported"}
    assert run(study(evidence | {"prior": PAPER["prior"]}))["summary"]["annual_risk"] > 0


def test_faults_of_the_evidence():
    count = PAPER["counts"][0] | {"to_m3": 0.1}
    expert = PAPER["experts"][0] | {"log_mean": 1}
    evidence = inventory([1], 1, 1) | {"counts": [count], "experts": [expert, {"volume_m3": 1}]}
    evidence["blocks"][0]["inventory"] = "other"
    assert refusals(study(evidence, consequences=[])) == {
        "evidence.counts[0].to_m3": "must_exceed",
        "evidence.experts[0].mean": "mean_and_logarithm",
        "evidence.experts[1].mean": "required",
        "evidence.experts[1].variation": "required",
        "evidence.blocks[0].inventory": "unknown_inventory",
        "consequences": "rows_needed",
    }


def test_evidence_that_larger_blocks_are_more_frequent_is_doubted():
    experts = [{"volume_m3": v, "mean": mean, "variation": 0.3} for v, mean in ((0.1, 1), (10, 20))]
    assert "law_is_flat" in warned(run(study({"experts": experts})))
