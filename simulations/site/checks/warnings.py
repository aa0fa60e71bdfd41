"""Warnings: what leaves a result usable but deserves a second look."""

from collections.abc import Iterator

import numpy as np

from simulations.arrays import Floats, Indices, sum_by
from simulations.site.checks.completeness import missing_tables
from simulations.site.checks.societal_warnings import societal_warnings
from simulations.site.departures.compare import departing_entries
from simulations.site.monte_carlo.input_factors import InputFactors
from simulations.site.risk.consequences import HazardImpact
from simulations.site.risk.intensities import is_less
from simulations.site.risk.model import SiteModel
from simulations.site.schema.choices import TABLE_NAMES
from simulations.site.schema.project import Project, Variant
from simulations.validation.faults import Fault, format_first_names, format_number

_LEAST_USUAL_INTEREST = 0.001
_LEAST_USUAL_PERIOD = 0.2


def input_warnings(model: SiteModel) -> Iterator[Fault]:
    """Every warning about a project's input, in the order in which results list them."""
    project = model.project
    yield from _empty_scenarios(model)
    yield from _without_effect(project)
    yield from _likely_typos(project)
    yield from _uncertain_input_warnings(model)
    yield from societal_warnings(project)
    if moved := [item.id for item in project.objects if item.is_stale]:
        yield Fault(
            "stale_intensities", (), {"objects": format_first_names(moved), "count": len(moved)}
        )
    for number, before in enumerate(model.situations[0].impacts):
        params = {"hazard": before.hazard.id}
        milder = _milder_objects(before)
        if milder.size:
            yield Fault(
                "milder_when_rarer", ("hazards", number), params | _object_params(project, milder)
            )
        for index, variant in enumerate(project.variants):
            after = model.situations[index + 1].impacts[number]
            if after is before:
                continue
            for code, objects in (
                ("milder_when_rarer_in_variant", np.setdiff1d(_milder_objects(after), milder)),
                ("shorter_stretch_deadlier", _deadlier_routes(model, variant, before, after)),
            ):
                if objects.size:
                    named = params | {"variant": variant.id} | _object_params(project, objects)
                    yield Fault(code, ("variants", index), named)
    if unexplained := [n for n, entry in departing_entries(project) if not entry.departure_reason]:
        counted = {
            "entries": format_first_names(list(dict.fromkeys(unexplained))),
            "count": len(unexplained),
        }
        yield Fault("departure_without_reason", (), counted)
    yield from _not_assessed(project)
    if any(impact.hits.parts.size for s in model.situations for impact in s.impacts):
        yield Fault("direct_hits_only")


def _object_params(project: Project, objects: Indices) -> dict[str, str | int]:
    return {
        "objects": format_first_names([project.objects[i].id for i in objects[:6]]),
        "count": objects.size,
    }


def _not_assessed(project: Project) -> Iterator[Fault]:
    if not any(entry.not_assessed for entry in project.object_types):
        return
    position = {entry.id: index for index, entry in enumerate(project.object_types)}
    merged: dict[tuple[str, str], tuple[int, list[str]]] = {}
    for (type_id, name, process), objects in missing_tables(project).items():
        merged.setdefault((name, process), (position[type_id], []))[1].extend(objects)
    for (table, hazard_process), (first_type, objects) in merged.items():
        params = {
            "process": hazard_process,
            "objects": format_first_names(objects),
            "count": len(objects),
        }
        yield Fault(
            f"{table}_not_assessed", ("object_types", first_type, table, hazard_process), params
        )


def _uncertain_input_warnings(model: SiteModel) -> Iterator[Fault]:
    inputs = model.project.uncertainty.inputs or ()
    idle = InputFactors(model).idle if inputs else ()
    for index, entry in enumerate(inputs):
        place, params = (
            ("uncertainty", "inputs", index),
            {"input": entry.input, "number": index + 1},
        )
        if index in idle:
            yield Fault("uncertain_input_without_effect", place, params)
        elif entry.is_far_from_one:
            yield Fault("factor_far_from_one", place, params | {"median": f"{entry.median:.3g}"})


def _empty_scenarios(model: SiteModel) -> Iterator[Fault]:
    """Warn of scenarios that reach nothing.

    Those before the first that reaches something are meant: they mark where damage begins.
    """
    for number, impact in enumerate(model.situations[0].impacts):
        reaching = set(np.flatnonzero(np.bincount(impact.intensities.scenario)).tolist())
        periods = [
            format_number(scenario.return_period)
            for j, scenario in enumerate(impact.hazard.sorted_scenarios)
            if j not in reaching and j >= min(reaching, default=0)
        ]
        if periods and model.project.objects:
            params = {"hazard": impact.hazard.id, "periods": ", ".join(periods)}
            yield Fault("scenario_reaches_nothing", ("hazards", number), params)


def _likely_typos(project: Project) -> Iterator[Fault]:
    """Legal values that are more often typing mistakes."""
    if 0 < project.settings.interest_rate < _LEAST_USUAL_INTEREST:
        percent = format_number(100 * project.settings.interest_rate)
        yield Fault("interest_very_low", ("settings", "interest_rate"), {"percent": percent})
    for index, hazard in enumerate(project.hazards):
        shortest = min((scenario.return_period for scenario in hazard.scenarios), default=1)
        if shortest < _LEAST_USUAL_PERIOD:
            params = {"hazard": hazard.id, "years": format_number(shortest)}
            yield Fault("period_looks_like_frequency", ("hazards", index), params)
    for index, entry in enumerate(project.object_types):
        for name in TABLE_NAMES:
            for process, table in getattr(entry, name).items():
                if list(table.class_values) != sorted(table.class_values):
                    place = ("object_types", index, name, process)
                    yield Fault("table_falls", place, {"type": entry.id, "process": process})
    travelled = {item.route for item in project.objects if item.traffic} - {None}
    if bare := [
        item.id for item in project.objects if item.route in travelled and not item.traffic
    ]:
        yield Fault(
            "route_section_without_traffic",
            (),
            {"objects": format_first_names(bare), "count": len(bare)},
        )


def _without_effect(project: Project) -> Iterator[Fault]:
    """Warn of hazards, variants and protections that cannot change the result."""
    for index, hazard in enumerate(project.hazards):
        if not hazard.scenarios:
            yield Fault("hazard_without_scenarios", ("hazards", index), {"hazard": hazard.id})
    present = {hazard.process for hazard in project.hazards}
    for index, variant in enumerate(project.variants):
        if variant.measures and not (variant.intensities or variant.protections):
            yield Fault("variant_changes_nothing", ("variants", index), {"variant": variant.id})
        for process in sorted({entry.process for entry in variant.protections} - present):
            params = {"variant": variant.id, "process": process}
            yield Fault("protection_without_hazard", ("variants", index), params)


def _milder_objects(impact: HazardImpact) -> Indices:
    return np.unique(impact.intensities.milder_when_rarer(impact.frequency.size)[0])


def _deadlier_routes(
    model: SiteModel, variant: Variant, before: HazardImpact, after: HazardImpact
) -> Indices:
    """First sections of the routes that some scenario reaches less, and yet kills more on."""
    if not after.hits.parts.size or not variant.intensities:
        return np.array([], dtype=np.intp)
    routes = np.unique(model.routes[after.intensities.object[after.hits.parts]])
    extents_before, deaths_before = _by_route(model, routes, before)
    extents_after, deaths_after = _by_route(model, routes, after)
    shrunk = is_less(extents_after[0], extents_before[0])
    grown = is_less(extents_before, extents_after).any(axis=0)
    return routes[(shrunk & ~grown & is_less(deaths_before, deaths_after)).any(axis=1)]


def _by_route(model: SiteModel, routes: Indices, impact: HazardImpact) -> tuple[Floats, Floats]:
    """Extents (classes, routes, scenarios) and deaths per event (routes, scenarios)."""
    scenarios = impact.frequency.size
    on_route = np.isin(model.routes[impact.intensities.object], routes)
    intensities = impact.intensities.select(on_route)
    slot = np.searchsorted(routes, model.routes[intensities.object])
    deaths = impact.per_part("fatalities")[on_route]
    return (
        np.stack(list(intensities.extents_from_each_class(slot, routes.size, scenarios))),
        sum_by(slot * scenarios + intensities.scenario, deaths, routes.size * scenarios).reshape(
            routes.size, scenarios
        ),
    )
