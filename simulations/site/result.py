"""A site's result: risks, costs, ratios and warnings as plain data, ready for `json.dumps`."""

from collections.abc import Iterator

import numpy as np

from simulations import __version__
from simulations.arrays import Flags, sum_by
from simulations.site.checks.completeness import missing_inputs
from simulations.site.checks.project_rules import size_faults
from simulations.site.checks.warnings import input_warnings
from simulations.site.monte_carlo.run import DEFAULT_SEED, MonteCarloOptions, Progress, Sampling
from simulations.site.monte_carlo.summary import summarise_run
from simulations.site.result_types import (
    HazardRisk,
    LossPoint,
    Result,
    RouteRisk,
    ScenarioRisk,
    SituationRisk,
    Totals,
    UnderRule,
    VariantRisk,
)
from simulations.site.risk.costs import benefit_cost_ratio, measure_cost, variant_cost
from simulations.site.risk.integration import band_frequencies
from simulations.site.risk.loss_curve import exceedance
from simulations.site.risk.model import SiteModel, Situation, build_model
from simulations.site.risk.object_rows import object_risks
from simulations.site.risk.point_estimate import (
    SituationArrays,
    assess_situation,
    individual_risk_by_route,
    risk_by_rule,
)
from simulations.site.schema.project import Project, Variant
from simulations.validation.faults import Fault, InvalidInput, format_first_names
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_or_raise

_NOTICEABLE_RISE = 1.001


def assess(
    project: Project,
    *,
    draws: int | None = None,
    seed: int = DEFAULT_SEED,
    precision: float | None = None,
    sampling: Sampling | None = None,
    chunk_draws: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Risk, costs and ratios of a project from `load_project`; with `draws`, their uncertainty.

    With a `precision`, `draws` is the most that are made. `chunk_draws` is how many a thread
    takes at a time, and never changes the result. `progress` is called with the number of draws
    done, and may raise to stop the run.
    """
    drawn = None
    model = build_validated_model(project)
    if draws is not None:
        given = {"draws": draws, "seed": seed, "precision": precision, "sampling": sampling}
        drawn = summarise_run(model, run_options(given), progress, chunk_draws)
    result = point_estimate(model)
    return result if drawn is None else result | {"simulation": drawn}


def build_validated_model(project: Project) -> SiteModel:
    """The project as arrays. Raises `InvalidInput` if it is too large or has gaps."""
    if faults := [*size_faults(project), *missing_inputs(project)]:
        raise InvalidInput(faults)
    return build_model(project)


def run_options(given: JsonDict) -> MonteCarloOptions:
    """The options of a Monte Carlo run, checked. Raises `InvalidInput`."""
    return validate_or_raise(MonteCarloOptions, given, [])


def point_estimate(model: SiteModel, *, with_hash: bool = True) -> Result:
    """The result with every input as entered, and no draws.

    Without `with_hash`, `input_hash` stays empty. For a large project it takes longer than the
    figures do.
    """
    project = model.project
    risks = [assess_situation(model, situation) for situation in model.situations]
    baseline, *others = (
        _situation(model, situation, risk)
        for situation, risk in zip(model.situations, risks, strict=True)
    )
    variants = [
        _variant(project, variant, baseline, after)
        for variant, after in zip(project.variants, others, strict=True)
    ]
    warnings = [*input_warnings(model), *_outcome_warnings(baseline, variants)]
    return {
        "engine_version": __version__,
        "input_hash": project.fingerprint() if with_hash else "",
        "currency": project.currency,
        "baseline": baseline,
        "variants": variants,
        "integration_rules": _under_each_rule(model, variants),
        "warnings": [warning.as_dict() for warning in warnings],
    }


def _totals(project: Project, material: float, fatalities: float) -> Totals:
    human = float(fatalities) * project.settings.value_of_life
    return {
        "risk": float(material) + human,
        "material": float(material),
        "human": human,
        "fatalities": float(fatalities),
    }


def _situation(model: SiteModel, situation: Situation, risk: SituationArrays) -> SituationRisk:
    project, by_object = model.project, risk.by_object
    above_limit = individual_risk_by_route(model, risk) > project.settings.individual_risk_limit
    hazards = list(_hazards(project, situation, risk))
    return {
        **_totals(project, by_object["material"].sum(), by_object["fatalities"].sum()),
        "individual_risk_sum": float(by_object["individual_risk"].sum()),
        "objects": object_risks(project, risk, above_limit),
        "routes": _routes(model, risk, above_limit),
        "hazards": hazards,
        "loss_curve": _loss_curve([row for hazard in hazards for row in hazard["scenarios"]]),
    }


def _routes(model: SiteModel, risk: SituationArrays, above_limit: Flags) -> list[RouteRisk]:
    """Each route's figures stand at the index of its first section."""
    along_route = sum_by(model.routes, risk.by_object["individual_risk"], model.routes.size)
    travelled = sum_by(model.routes, risk.has_people.astype(float), model.routes.size) > 0
    left_out = sum_by(model.routes, risk.not_assessed[:, 1].astype(float), model.routes.size) > 0
    return [
        {
            "id": route,
            "individual_risk": float(along_route[first]),
            "has_people": bool(travelled[first]),
            "above_limit": bool(above_limit[first]),
            "deaths_assessed": not left_out[first],
        }
        for first in np.unique(model.routes).tolist()
        if (route := model.project.objects[first].route) is not None
    ]


def _loss_curve(scenarios: list[ScenarioRisk]) -> list[LossPoint]:
    losses, frequencies = exceedance(
        np.array([row["event_loss"] for row in scenarios]),
        np.array([row["band_frequency"] for row in scenarios]),
    )
    points = zip(losses.tolist(), frequencies.tolist(), strict=True)
    return [{"loss": loss, "frequency": frequency} for loss, frequency in points]


def _hazards(project: Project, situation: Situation, risk: SituationArrays) -> Iterator[HazardRisk]:
    for impact, totals in zip(situation.impacts, risk.by_hazard, strict=True):
        year, event = totals.per_year, totals.per_event
        frequency = band_frequencies(impact.frequency)
        scenarios: list[ScenarioRisk] = []
        for j, scenario in enumerate(impact.hazard.sorted_scenarios):
            in_event = _totals(project, event["material"][j], event["fatalities"][j])
            scenarios.append(
                {
                    "return_period": scenario.return_period,
                    "band_frequency": float(frequency[j]),
                    **_totals(project, year["material"][j], year["fatalities"][j]),
                    "event_loss": in_event["risk"],
                    "event_fatalities": in_event["fatalities"],
                }
            )
        yield {
            "id": impact.hazard.id,
            **_totals(project, year["material"].sum(), year["fatalities"].sum()),
            "is_complete": totals.is_complete,
            "scenarios": scenarios,
        }


def _variant(
    project: Project, variant: Variant, before: SituationRisk, after: SituationRisk
) -> VariantRisk:
    cost, benefit = variant_cost(variant, project.settings), before["risk"] - after["risk"]
    return {
        "id": variant.id,
        **after,
        "measures": [
            {"name": measure.name, "annual_cost": measure_cost(measure, project.settings)}
            for measure in variant.measures
        ],
        "annual_cost": cost,
        "benefit": benefit,
        "net_benefit": benefit - cost,
        "benefit_cost_ratio": benefit_cost_ratio(benefit, cost),
    }


def _under_each_rule(model: SiteModel, variants: list[VariantRisk]) -> dict[str, UnderRule]:
    risks = [risk_by_rule(model, situation) for situation in model.situations]
    return {
        rule: {
            "risk": before,
            "variants": [
                {
                    "id": variant["id"],
                    "risk": after[rule],
                    "benefit_cost_ratio": benefit_cost_ratio(
                        before - after[rule], variant["annual_cost"]
                    ),
                }
                for variant, after in zip(variants, risks[1:], strict=True)
            ],
        }
        for rule, before in risks[0].items()
    }


def _outcome_warnings(baseline: SituationRisk, variants: list[VariantRisk]) -> Iterator[Fault]:
    for index, variant in enumerate(variants):
        params = {"variant": variant["id"]}
        if variant["benefit"] < -1e-12 * variant["risk"]:
            yield Fault("variant_raises_risk", ("variants", index), params)
        elif harmed := [
            new["id"]
            for old, new in zip(baseline["objects"], variant["objects"], strict=True)
            if new["material"] + new["human"] > _NOTICEABLE_RISE * (old["material"] + old["human"])
        ]:
            listed = {"objects": format_first_names(harmed), "count": len(harmed)}
            yield Fault("variant_harms_objects", ("variants", index), params | listed)
        if variant["benefit_cost_ratio"] is None:
            yield Fault("variant_costs_nothing", ("variants", index), params)
