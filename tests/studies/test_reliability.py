"""structure_reliability, against an independent recomputation and closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.studies import example, refusals, run, variant, warned

# Energy 100 kJ a m³ and capacity 2,000 kJ, with these variations.
OF_ENERGY, OF_CAPACITY = math.log(1 + 0.6**2), math.log(1 + 0.3**2)
CRITICAL = 2000 * math.exp(-OF_CAPACITY / 2) / (100 * math.exp(-OF_ENERGY / 2))
SPREAD = math.sqrt(OF_ENERGY + OF_CAPACITY)


def study(a=1e-4, variants=(), **inputs):
    own = {
        "frequency": {"source": "typed", "blocks_per_year": a, "volume_m3": 1, "exponent": 1.2},
        "energy": {
            "source": "distributions",
            "distributions": [{"volume_m3": 1, "mean_kj": 100, "variation": 0.6}],
        },
        "capacity": {"distribution": "lognormal", "mean_kj": 2000, "variation": 0.3},
    }
    return example("structure_reliability", list(variants), **own | inputs)


def probability(document):
    return run(document)["summary"]["annual_failure_probability"]


def rare(a=1e-4, b=1.2):
    """The volume that breaks it is lognormal, and for rare blocks P = E[a · V^−b]."""
    return a * CRITICAL**-b * math.exp((b * SPREAD) ** 2 / 2)


def test_the_recomputed_fit():
    fitted = run(example("structure_reliability"))["details"]["frequency"]
    assert (fitted["a"], fitted["b"]) == pytest.approx((0.300, 1.229), abs=5e-4)
    # The exact inverse Hessian has 9.080e-3, which the next test shows by finite differences.
    assert fitted["covariance"][0] == pytest.approx([9.09e-3, 3.32e-3], rel=0.0015)
    assert fitted["covariance"][1] == pytest.approx([3.32e-3, 1.71e-2], abs=5e-5)


def test_the_covariance_is_the_inverse_hessian_of_eq_17():
    document = example("structure_reliability")
    fitted, experts = (
        run(document)["details"]["frequency"],
        document["inputs"]["frequency"]["experts"],
    )
    volumes, centres, spreads = np.array([list(expert.values()) for expert in experts]).T

    def at(shift):
        a, b = fitted["a"] + shift[0], fitted["b"] + shift[1]
        return -stats.lognorm.logpdf(a * volumes**-b, spreads, scale=np.exp(centres)).sum()

    steps = 1e-4 * np.eye(2)
    hessian = [
        [(at(x + y) - at(x - y) - at(y - x) + at(-x - y)) / 4e-8 for x in steps] for y in steps
    ]
    assert [at(x) - at(-x) for x in steps] == pytest.approx([0, 0], abs=1e-8)
    assert np.array(fitted["covariance"]) == pytest.approx(np.linalg.inv(hessian), rel=1e-5)


def test_lognormal_energy_and_capacity_meet_the_closed_form():
    result = run(study())
    assert result["summary"]["annual_failure_probability"] == pytest.approx(rare(), rel=2e-4)
    volumes = np.array(result["details"]["volumes_m3"])
    expected = stats.norm.cdf(np.log(volumes / CRITICAL) / SPREAD)
    assert result["baseline"]["fragility"] == pytest.approx(expected, abs=1e-4)


def test_frequent_blocks_count_by_the_years_largest():
    def breaking(z):
        return stats.norm.pdf(z) * -math.expm1(-30 * (CRITICAL * math.exp(SPREAD * z)) ** -1.2)

    result = run(study(30))
    assert result["summary"]["annual_failure_probability"] == pytest.approx(
        integrate.quad(breaking, -9, 9)[0], rel=2e-4
    )
    assert result["details"]["failure_probability_any_block"] == pytest.approx(
        -math.expm1(-rare(30)), rel=2e-4
    )
    assert "smaller_blocks_matter" in warned(result)


def test_uncertain_parameters_raise_the_probability_as_in_closed_form():
    """With b known, the mean is linear in a; with a known, it is the mean over b."""
    prior = {"a_mean": 1e-4, "a_deviation": 1e-4, "b_mean": 1.2, "b_deviation": 0.2}
    result = run(study(frequency={"source": "posterior", "evidence": {"prior": prior}}))
    variance = math.log(1 + 1 / 36)
    b = stats.lognorm(variance**0.5, scale=1.2 * math.exp(-variance / 2))
    mean = integrate.quad(lambda x: b.pdf(x) * rare(b=x), 0.2, 6)[0]
    assert result["summary"]["annual_failure_probability"] == pytest.approx(mean, rel=1e-3)
    assert result["summary"]["annual_failure_probability_best"] == pytest.approx(rare(), rel=1e-3)


def test_the_examples_uncertainty_meets_a_plain_simulation():
    result = run(
        example(
            "structure_reliability", [], **{k: study()["inputs"][k] for k in ("energy", "capacity")}
        )
    )
    random = np.random.default_rng(1)
    a, b = random.multivariate_normal(
        [0.3, 1.229], [[9.09e-3, 3.32e-3], [3.32e-3, 1.71e-2]], 10**6
    ).T
    breaking = CRITICAL * random.lognormal(0, SPREAD, a.size)
    drawn = -np.expm1(-a * breaking**-b)[a > 0]
    assert result["summary"]["annual_failure_probability"] == pytest.approx(drawn.mean(), rel=0.006)


@pytest.mark.parametrize("has_own_volumes", [False, True])
def test_samples_give_what_their_distribution_gives(has_own_volumes):
    random = np.random.default_rng(1)
    volumes = (
        10 ** random.uniform(0, 2, 60_000) if has_own_volumes else np.repeat([1, 10, 100], 20_000)
    )
    energies = volumes * 100 * random.lognormal(-OF_ENERGY / 2, OF_ENERGY**0.5, volumes.size)
    # A quarter stop short.
    energies[::4] = 0
    samples = [
        {"volume_m3": v, "energy_kj": e}
        for v, e in zip(volumes.tolist(), energies.tolist(), strict=True)
    ]
    assert probability(study(energy={"source": "samples", "samples": samples})) == pytest.approx(
        0.75 * rare(), rel=0.025
    )


def test_a_normal_capacity_and_one_that_grows_with_the_volume():
    energy = {"source": "samples", "samples": [{"volume_m3": 1, "energy_kj": 100}]}
    normal = {"distribution": "normal", "mean_kj": 2000, "variation": 0.1}
    expected = integrate.quad(lambda v: stats.norm.pdf(v, 20, 2) * 1e-4 * v**-1.2, 5, 40)[0]
    assert probability(study(energy=energy, capacity=normal)) == pytest.approx(expected, rel=1e-3)
    # 100 v = 2000 √v at 400 m³; a step is placed to within 1 % of its volume.
    growing = normal | {"variation": 0, "volume_exponent": 0.5}
    assert probability(study(energy=energy, capacity=growing)) == pytest.approx(
        1e-4 * 400**-1.2, rel=0.012
    )


def test_strengthening_against_the_consequences():
    changes = [{"capacity_kj": 4000}, {"energy_factor": 0.5}, {"frequency_factor": 0.2}]
    result = run(study(variants=[variant(str(n), 10, **own) for n, own in enumerate(changes)]))
    loss = 0.3 * 5e6 + 2e6 + 20 * 150_000
    assert result["baseline"]["risk"] == pytest.approx(rare() * loss, rel=2e-4)
    removed = np.array([1 - 2**-1.2, 1 - 2**-1.2, 0.8])
    assert [v["benefit_cost_ratio"] for v in result["variants"]] == pytest.approx(
        removed * rare() * loss / 10, rel=3e-4
    )
    assert "energies_extrapolated" in warned(result)


@pytest.mark.parametrize(
    ("second", "code"), [(1, "experts_at_one_volume"), (0.1, "experts_contradict")]
)
def test_experts_who_fix_no_law(second, code):
    experts = [
        {"volume_m3": v, "mean": mean, "variation": 0.5} for v, mean in ((1, 2), (second, 1))
    ]
    assert refusals(study(frequency={"source": "experts", "experts": experts})) == {
        "frequency.experts": code
    }
