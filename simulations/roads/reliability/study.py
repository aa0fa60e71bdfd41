"""The yearly probability of failure: the fragility, integrated over a year's largest volume."""

from collections.abc import Sequence

import numpy as np

from simulations.arrays import Floats
from simulations.roads.blocks.frequency import fit
from simulations.roads.blocks.law import LARGEST_M3, SMALLEST_M3, PowerLaw, decades
from simulations.roads.reliability.fragility import Load, fragility, loads
from simulations.roads.reliability.inputs import ReliabilityChanges, ReliabilityInputs
from simulations.study_kind import (
    Extrapolation,
    Outcome,
    ParameterDraws,
    RunContext,
    SituationLosses,
)
from simulations.validation.faults import format_number

_EDGES = decades(SMALLEST_M3, LARGEST_M3, 120)
_MIDDLES = np.append(np.sqrt(_EDGES[:-1] * _EDGES[1:]), LARGEST_M3)
"""The middle of each step of volume, in m³. The last stands for all larger volumes."""
_EDGES_AT_ONCE = 100
_NOTICEABLE = 0.1
_MIN_SAMPLES = 30


def _failure_probability(law: PowerLaw, failing: Floats, factor: float) -> Floats:
    """The yearly probability of failure (eq. 20), shape (fragilities, pairs of parameters).

    `failing` is (fragilities, volumes) at `_MIDDLES`, and `factor` scales the frequency H. The
    integral is summed by parts: each rise in fragility is weighted by 1 − exp(−H(v)), the
    probability that the year's largest block exceeds that volume.
    """
    rises, total = np.diff(failing, prepend=0), np.zeros((len(failing), law.weights.size))
    steps = np.flatnonzero((abs(rises) > 1e-16).any(axis=0))
    for start in range(0, steps.size, _EDGES_AT_ONCE):
        batch = steps[start : start + _EDGES_AT_ONCE]
        total += rises[:, batch] @ -np.expm1(-factor * law.exceedance(_EDGES[batch]))
    return np.clip(total, 0, 1)


def _fragility(inputs: ReliabilityInputs, given: list[Load], changes: ReliabilityChanges) -> Floats:
    changed = {"mean_kj": changes.capacity_kj, "variation": changes.capacity_variation}
    capacity = inputs.capacity.model_copy(
        update={key: value for key, value in changed.items() if value is not None}
    )
    return fragility(given, capacity, changes.energy_factor, _MIDDLES)


def calculate(
    inputs: ReliabilityInputs, changes: Sequence[ReliabilityChanges], context: RunContext
) -> Outcome:
    """Each situation's yearly probability of failure and losses (Straub and Schubert 2008)."""
    fitted, given, loss = fit(inputs.frequency, context), loads(inputs.energy), inputs.failure
    law, best = fitted.law, PowerLaw.certain(*fitted.law.best)
    damage = loss.repair_cost + loss.closure_days * loss.closure_cost_per_day
    known = inputs.frequency.known_from_m3 or 0.0
    fragilities = [_fragility(inputs, given, change) for change in changes]

    # What each step in volume adds to the baseline's probability, with the best parameters.
    blocks = -np.diff(np.append(best.exceedance(_EDGES)[:, 0], 0))
    added = fragilities[0] * -np.diff(np.append(-np.expm1(-best.exceedance(_EDGES)[:, 0]), 0))
    ends = given[0].volume_m3, given[-1].volume_m3
    relevant = _MIDDLES[added > 0.01 * added.max()]
    charted = decades(min([ends[0], *relevant]), max([ends[1], *relevant]), 10)

    situations, without = [], []
    for number, (change, failing) in enumerate(zip(changes, fragilities, strict=True)):
        context.progress(number / len(changes))
        by_all_and_known = np.array([failing, failing * (known <= _MIDDLES)])
        each, by_known = _failure_probability(law, by_all_and_known, change.frequency_factor)
        mean, mean_by_known = float(each @ law.weights), float(by_known @ law.weights)
        without.append(SituationLosses(mean_by_known * loss.deaths, mean_by_known * damage))
        at_best = _failure_probability(best, failing[np.newaxis], change.frequency_factor).item()
        figures = {
            "failure_probability": mean,
            "failure_probability_best": at_best,
            "failure_band": dict(zip(("p05", "p50", "p95"), law.band(each), strict=True)),
            "fragility": np.interp(np.log(charted), np.log(_MIDDLES), failing),
        }
        possibilities = ParameterDraws(law.weights, each * loss.deaths, each * damage)
        situations.append(
            SituationLosses(mean * loss.deaths, mean * damage, figures, possibilities)
        )

    baseline = situations[0].figures
    by_any_block = float(-np.expm1(-(fragilities[0] @ blocks)))
    if by_any_block > (1 + _NOTICEABLE) * baseline["failure_probability_best"]:
        context.warn("smaller_blocks_matter", probability=f"{by_any_block:.2g}")
    outside = added[(ends[0] > _MIDDLES) | (ends[1] < _MIDDLES)].sum()
    if not added.any():
        context.warn("never_fails", "energy")
    elif outside > _NOTICEABLE * added.sum():
        low, high = (format_number(float(f"{end:.3g}")) for end in ends)
        percent = round(100 * outside / added.sum())
        context.warn("energies_extrapolated", "energy", low=low, high=high, percent=percent)
    if any((load.samples or _MIN_SAMPLES) < _MIN_SAMPLES for load in given):
        context.warn("few_samples", "energy", "samples", least=_MIN_SAMPLES)
    return Outcome(
        situations,
        {
            "a": fitted.details["a"],
            "b": fitted.details["b"],
            "annual_failure_probability": baseline["failure_probability"],
            "annual_failure_probability_best": baseline["failure_probability_best"],
        },
        {
            "frequency": fitted.details,
            "law": law.curve(decades(charted[0], charted[-1])),
            "volumes_m3": charted,
            "failure_probability_any_block": by_any_block,
            "damage_of_a_failure": damage,
            "deaths_of_a_failure": loss.deaths,
        },
        Extrapolation(known, without) if known else None,
    )
