"""Runs a study, and values the losses that its kind calculates."""

import json
import math
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from simulations import __version__
from simulations.site.result_types import Totals
from simulations.site.risk.costs import benefit_cost_ratio, has_ratio, measure_cost
from simulations.studies.registry import KINDS
from simulations.studies.result_types import (
    ExtrapolatedShare,
    StudyAppraisal,
    StudyResult,
    StudySituation,
    StudyVariantResult,
)
from simulations.studies.schema import Study, StudyVariant
from simulations.study_kind import Economics, Extrapolation, Money, RunContext, SituationLosses
from simulations.validation.faults import Fault, InvalidInput, format_number
from simulations.verdicts import LEAST_RATIO, crosses_one, reaches_one

_NOTICEABLY_EXTRAPOLATED = 0.1


def run_study(
    study: Study, seed: int | None = None, progress: Callable[[float], None] = lambda _share: None
) -> StudyResult:
    """The losses, costs and ratios of a study from `load_study`.

    `seed` replaces the file's. `progress` is called with the share done, and may raise to stop the
    run. Raises `InvalidInput` if the data cannot bear a fit.
    """
    kind, economics = KINDS[study.kind], study.inputs.economics
    context = RunContext(study.seed if seed is None else seed, progress)
    changes = [kind.changes(), *(variant.changes for variant in study.variants)]
    try:
        # Far tails underflow by design. What overflows is refused below.
        with np.errstate(all="ignore"):
            outcome = kind.calculate(study.inputs, changes, context)
    except InvalidInput as error:
        raise InvalidInput(_under_inputs(fault) for fault in error.faults) from None
    warnings = [_under_inputs(warning) for warning in context.warnings]

    before, *others = outcome.situations
    baseline = _situation(before, economics)
    variants: list[StudyVariantResult] = []
    for index, (variant, after) in enumerate(zip(study.variants, others, strict=True)):
        situation = _situation(after, economics)
        figures = appraisal(variant, baseline, situation, economics)
        probability = _probability_efficient(before, after, figures["annual_cost"], economics)
        variants.append(
            {
                "id": variant.id,
                "name": variant.label,
                **situation,
                **figures,
                "probability_efficient": probability,
            }
        )
        about = ("variants", index), {"variant": variant.label}
        if figures["benefit_cost_ratio"] is None:
            warnings.append(Fault("variant_costs_nothing", *about))
        if figures["benefit"] <= 0:
            code = "variant_raises_risk" if figures["benefit"] else "no_effect"
            warnings.append(Fault(code, *about))

    extrapolation = outcome.extrapolation and _extrapolated(study, outcome.extrapolation, baseline)
    if extrapolation and _is_doubtful(extrapolation, variants):
        volume, percent = format_number(extrapolation["below_m3"]), 100 * extrapolation["share"]
        warnings.append(
            Fault("blocks_extrapolated", (), {"volume": volume, "percent": round(percent)})
        )

    best = leading_variant(variants)
    ratio = best["benefit_cost_ratio"] if best else None
    result: StudyResult = {
        "kind": study.kind,
        "name": study.name,
        "engine_version": __version__,
        "input_hash": study.fingerprint(),
        "seed": context.seed,
        "currency": economics.currency,
        "summary": outcome.summary | {"risk": baseline["risk"], "benefit_cost_ratio": ratio},
        "baseline": baseline,
        "variants": variants,
        "details": outcome.details | ({"extrapolation": extrapolation} if extrapolation else {}),
        "warnings": [dict(warning.as_dict()) for warning in warnings],
    }
    return _through_json(result)


def appraisal(
    variant: StudyVariant, baseline: Totals, after: Totals, economics: Money
) -> StudyAppraisal:
    """A variant's benefit, cost and ratio.

    It reads only the deaths and the damage, so that a stored result can be priced again with an
    agency's values.
    """
    lives = baseline["fatalities"] - after["fatalities"]
    benefit = lives * _value_of_life(economics) + (baseline["material"] - after["material"])
    cost = math.fsum(measure_cost(measure, economics) for measure in variant.measures)
    return {
        "benefit": benefit,
        "investment": math.fsum(measure.investment for measure in variant.measures),
        "annual_cost": cost,
        "net_benefit": benefit - cost,
        "benefit_cost_ratio": benefit_cost_ratio(benefit, cost),
    }


def leading_variant(variants: list[StudyVariantResult]) -> StudyVariantResult | None:
    """The paying variant with the greatest net benefit, or else the one nearest to paying."""
    priced = [variant for variant in variants if variant["benefit_cost_ratio"] is not None]
    if paying := [variant for variant in priced if reaches_one(variant["benefit_cost_ratio"])]:
        return max(paying, key=lambda variant: variant["net_benefit"])
    return max(priced, key=lambda variant: variant["benefit_cost_ratio"] or 0, default=None)


def _extrapolated(
    study: Study, extrapolation: Extrapolation, baseline: Totals
) -> ExtrapolatedShare:
    economics = study.inputs.economics
    before, *others = (_totals(losses, economics) for losses in extrapolation.without)
    # Where a life is given no value, the deaths still have a share.
    key: Literal["risk", "fatalities"] = "risk" if baseline["risk"] else "fatalities"
    return {
        "below_m3": extrapolation.below_m3,
        "share": max(0.0, 1 - before[key] / baseline[key]) if baseline[key] else 0.0,
        "ratios_without": {
            variant.id: appraisal(variant, before, after, economics)["benefit_cost_ratio"]
            for variant, after in zip(study.variants, others, strict=True)
        },
    }


def _is_doubtful(extrapolation: ExtrapolatedShare, variants: list[StudyVariantResult]) -> bool:
    """Whether the extrapolated blocks make much of the risk, or decide whether a variant pays."""
    return extrapolation["share"] >= _NOTICEABLY_EXTRAPOLATED or any(
        crosses_one([row["benefit_cost_ratio"], extrapolation["ratios_without"][row["id"]]])
        for row in variants
    )


def _value_of_life(economics: Money) -> float:
    return economics.value_of_life if isinstance(economics, Economics) else 0.0


def _under_inputs(fault: Fault) -> Fault:
    return fault.within("inputs") if fault.place else fault


def _totals(losses: SituationLosses, economics: Money) -> Totals:
    human = losses.fatalities * _value_of_life(economics)
    return {
        "fatalities": losses.fatalities,
        "human": human,
        "material": losses.material,
        "risk": human + losses.material,
    }


def _situation(losses: SituationLosses, economics: Money) -> StudySituation:
    """The totals, followed by the kind's own figures."""
    return _through_json({**_totals(losses, economics), **losses.figures})


def _through_json(figures: object) -> Any:
    """A copy with plain numbers and lists for NumPy's. Raises `InvalidInput` if one overflowed."""
    try:
        return json.loads(json.dumps(figures, allow_nan=False, default=lambda a: a.tolist()))
    except ValueError:
        raise InvalidInput([Fault("figures_overflow")]) from None


def _probability_efficient(
    baseline: SituationLosses, variant: SituationLosses, cost: float, economics: Money
) -> float | None:
    """The probability that the ratio reaches 1, over the sets of uncertain parameters."""
    before, after = baseline.possibilities, variant.possibilities
    if before is None or after is None or before.weights.size < 2 or not has_ratio(cost):
        return None
    benefit = (before.fatalities - after.fatalities) * _value_of_life(economics)
    benefit = benefit + before.material - after.material
    if (benefit >= LEAST_RATIO * cost).all():
        return 1.0
    return min(float(before.weights @ (benefit >= cost)), 1.0)
