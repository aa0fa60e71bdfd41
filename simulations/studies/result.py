"""Running a study, and putting a price on what its kind finds."""

import json
import math
from collections.abc import Callable

import numpy as np

from simulations import __version__
from simulations.site.risk.costs import benefit_cost_ratio, has_ratio, measure_cost
from simulations.studies.registry import KINDS
from simulations.studies.schema import Study, StudyVariant
from simulations.study_kind import Economics, Extrapolation, Money, RunContext, SituationLosses
from simulations.validation.faults import Fault, InvalidInput, format_number
from simulations.validation.paths import JsonDict
from simulations.verdicts import LEAST_RATIO, crosses_one, reaches_one

_NOTICEABLY_EXTRAPOLATED = 0.1


def run_study(
    study: Study, seed: int | None = None, progress: Callable[[float], None] = lambda _share: None
) -> JsonDict:
    """`seed` replaces the file's. Raises `InvalidInput` if the data cannot bear a fit."""
    kind, economics = KINDS[study.kind], study.inputs.economics
    job = RunContext(study.seed if seed is None else seed, progress)
    changes = [kind.changes(), *(variant.changes for variant in study.variants)]
    try:
        # Far tails underflow by design. What overflows is refused below.
        with np.errstate(all="ignore"):
            outcome = kind.calculate(study.inputs, changes, job)
    except InvalidInput as error:
        raise InvalidInput(_placed(fault) for fault in error.faults) from None
    warnings = [_placed(warning) for warning in job.warnings]

    today, *others = outcome.situations
    baseline, variants = _valued(today, economics), []
    for index, (variant, situation) in enumerate(zip(study.variants, others, strict=True)):
        own: JsonDict = {"id": variant.id, "name": variant.label} | _valued(situation, economics)
        own |= appraisal(variant, baseline, own, economics)
        own["probability_efficient"] = _odds(today, situation, own["annual_cost"], economics)
        variants.append(own)
        named = ("variants", index), {"variant": variant.label}
        if own["benefit_cost_ratio"] is None:
            warnings.append(Fault("variant_costs_nothing", *named))
        if own["benefit"] <= 0:
            warnings.append(Fault("variant_raises_risk" if own["benefit"] else "no_effect", *named))

    extrapolation = outcome.extrapolation and _extrapolated(study, outcome.extrapolation, baseline)
    if extrapolation and _is_doubtful(extrapolation, variants):
        volume, percent = format_number(extrapolation["below_m3"]), 100 * extrapolation["share"]
        warnings.append(
            Fault("blocks_extrapolated", (), {"volume": volume, "percent": round(percent)})
        )

    best = leading_variant(variants)
    result = {
        "kind": study.kind,
        "name": study.name,
        "engine_version": __version__,
        "input_hash": study.fingerprint(),
        "seed": job.seed,
        "currency": economics.currency,
        "summary": outcome.summary
        | {"risk": baseline["risk"], "benefit_cost_ratio": best and best["benefit_cost_ratio"]},
        "baseline": baseline,
        "variants": variants,
        "details": outcome.details | ({"extrapolation": extrapolation} if extrapolation else {}),
        "warnings": [warning.as_dict() for warning in warnings],
    }
    try:
        # Also makes plain numbers of NumPy's.
        return json.loads(json.dumps(result, allow_nan=False, default=lambda held: held.tolist()))
    except ValueError:
        raise InvalidInput([Fault("figures_overflow")]) from None


def appraisal(variant: StudyVariant, today: JsonDict, own: JsonDict, economics: Money) -> JsonDict:
    """From the losses alone, so that a result can be priced again with another's values."""
    saved = today["fatalities"] - own["fatalities"], today["material"] - own["material"]
    benefit = saved[0] * _value_of_life(economics) + saved[1]
    cost = math.fsum(measure_cost(measure, economics) for measure in variant.measures)
    return {
        "benefit": benefit,
        "investment": math.fsum(measure.investment for measure in variant.measures),
        "annual_cost": cost,
        "net_benefit": benefit - cost,
        "benefit_cost_ratio": benefit_cost_ratio(benefit, cost),
    }


def leading_variant(variants: list[JsonDict]) -> JsonDict | None:
    """Of those that pay, the greatest net benefit; if none does, the nearest to paying."""
    priced = [variant for variant in variants if variant["benefit_cost_ratio"] is not None]
    if paying := [variant for variant in priced if reaches_one(variant["benefit_cost_ratio"])]:
        return max(paying, key=lambda variant: variant["net_benefit"])
    return max(priced, key=lambda variant: variant["benefit_cost_ratio"], default=None)


def _extrapolated(study: Study, found: Extrapolation, baseline: JsonDict) -> JsonDict:
    """The share of today's risk that is extrapolated, and the ratios without it."""
    economics = study.inputs.economics
    today, *others = (_valued(situation, economics) for situation in found.without)
    # Where a life is given no value, the deaths still have a share.
    key = "risk" if baseline["risk"] else "fatalities"
    return {
        "below_m3": found.below_m3,
        "share": max(0.0, 1 - today[key] / baseline[key]) if baseline[key] else 0.0,
        "ratios_without": {
            variant.id: appraisal(variant, today, own, economics)["benefit_cost_ratio"]
            for variant, own in zip(study.variants, others, strict=True)
        },
    }


def _is_doubtful(extrapolation: JsonDict, variants: list[JsonDict]) -> bool:
    return extrapolation["share"] >= _NOTICEABLY_EXTRAPOLATED or any(
        crosses_one([own["benefit_cost_ratio"], extrapolation["ratios_without"][own["id"]]])
        for own in variants
    )


def _value_of_life(economics: Money) -> float:
    return economics.value_of_life if isinstance(economics, Economics) else 0.0


def _placed(fault: Fault) -> Fault:
    return fault.within("inputs") if fault.place else fault


def _valued(situation: SituationLosses, economics: Money) -> JsonDict:
    human = situation.fatalities * _value_of_life(economics)
    return {
        "fatalities": situation.fatalities,
        "human": human,
        "material": situation.material,
        "risk": human + situation.material,
    } | situation.figures


def _odds(
    today: SituationLosses, own: SituationLosses, cost: float, economics: Money
) -> float | None:
    """That the ratio reaches 1, given what is not known about the parameters."""
    before, after = today.possibilities, own.possibilities
    if before is None or after is None or before.weights.size < 2 or not has_ratio(cost):
        return None
    benefit = (before.fatalities - after.fatalities) * _value_of_life(economics)
    benefit = benefit + before.material - after.material
    if (benefit >= LEAST_RATIO * cost).all():
        return 1.0
    return min(float(before.weights @ (benefit >= cost)), 1.0)
