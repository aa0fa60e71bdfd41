"""Lists a project's departures from its defaults, each with the changes that undo it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from simulations.site.departures.compare import (
    Departure,
    are_close,
    departures,
    measure_proposals,
    object_proposals,
    scenario_proposals,
    type_proposals,
)
from simulations.site.schema.choices import TABLE_NAMES
from simulations.site.schema.class_limits import DEFAULT_LIMITS
from simulations.site.schema.defaults import ClassTable
from simulations.site.schema.intensity_table import IntensityTable
from simulations.site.schema.project import Named, Project
from simulations.validation.paths import KeyPath
from simulations.validation.schema import Schema

DepartureKind = Literal["setting", "table", "limits", "object", "scenario", "cells", "measure"]
_PROBABILITY: KeyPath = ("spatial_probability",)


@dataclass(frozen=True)
class DepartedValue:
    """One departure: where it is, its default, the value used and the reason given."""

    kind: DepartureKind
    entry: KeyPath
    """The place of the type, object, scenario or measure in the project file."""
    key: KeyPath
    default: Any
    """A number, a word or a whole table."""
    source: str
    """Empty where the default is not the catalogue's."""
    used: Any
    """As `default`; for cells, the least and the greatest of their probabilities."""
    reason: str | None
    undo: Mapping[KeyPath, Any]
    """The values that put the default back, by their place in the project."""
    objects: tuple[str, ...] = ()
    """For cells: the ids of their objects, with the variant in brackets."""


def departed_values(project: Project) -> list[DepartedValue]:
    """Every departure from the `defaults` that the entries carry, or from default class limits."""
    return [
        *_tables(project),
        *_limits(project),
        *_scenarios(project),
        *_measures(project),
        *_objects(project),
    ]


def departed_settings(used: Mapping[str, Any], fixed: Mapping[str, Any]) -> list[DepartedValue]:
    """The settings whose `used` value differs from the `fixed` one."""
    return [
        _departed_value("setting", ("settings",), None, Departure((key,), value, "", used[key]))
        for key, value in fixed.items()
        if used[key] != value and (isinstance(value, str) or not are_close(used[key], value))
    ]


def residual_values(project: Project) -> Iterator[DepartedValue]:
    """Each residual value as a departure from 0, since it lowers the cost and has no default."""
    for index, variant in enumerate(project.variants):
        for number, measure in enumerate(variant.measures):
            if measure.residual_value:
                departure = Departure(("residual_value",), 0.0, "", measure.residual_value)
                at = ("variants", index, "measures", number)
                yield _departed_value("measure", at, measure.departure_reason, departure)


def with_changes(project: Project, changes: Iterable[tuple[KeyPath, Any]]) -> Project:
    """A copy with these values at these places, which shares all else. No rule is checked."""
    return _changed(project, list(changes))


def _changed(node: Any, changes: list[tuple[KeyPath, Any]]) -> Any:
    if not changes:
        return node
    if changes[-1][0] == ():
        return changes[-1][1]
    if isinstance(node, IntensityTable):
        for key in {place[1] for place, _ in changes}:
            values = {place[0]: value for place, value in changes if place[1] == key}
            node = node.with_values(str(key), np.array(list(values)), list(values.values()))
        return node
    by_step: dict[Any, list[tuple[KeyPath, Any]]] = defaultdict(list)
    for place, value in changes:
        by_step[place[0]].append((place[1:], value))
    if isinstance(node, Schema):
        return node.model_copy(
            update={step: _changed(getattr(node, step), inner) for step, inner in by_step.items()}
        )
    copy = node.copy()
    for step, inner in by_step.items():
        copy[step] = _changed(node[step], inner)
    return copy


def _departed_value(
    kind: DepartureKind, at: KeyPath, reason: str | None, departure: Departure
) -> DepartedValue:
    key, default, source, used = departure
    return DepartedValue(kind, at, key, default, source, used, reason, {(*at, *key): default})


def _tables(project: Project) -> Iterator[DepartedValue]:
    """One departure for each table that differs, in however many classes."""
    for index, entry in enumerate(project.object_types):
        for key in dict.fromkeys(d.place[:2] for d in departures(entry, type_proposals(entry))):
            name, process = map(str, key)
            default = getattr(entry.defaults, name)[process]
            table = ClassTable(**default.model_dump(exclude={"source"}))
            departure = Departure(key, table, default.source, getattr(entry, name)[process])
            yield _departed_value(
                "table", ("object_types", index), entry.departure_reason, departure
            )


def _limits(project: Project) -> Iterator[DepartedValue]:
    for index, hazard in enumerate(project.hazards):
        limits, usual = hazard.class_limits, DEFAULT_LIMITS.get(hazard.process)
        if limits and usual and limits.model_copy(update={"unit": usual.unit}) != usual:
            departure = Departure(("class_limits",), usual, "", limits)
            yield _departed_value("limits", ("hazards", index), None, departure)


def _objects(project: Project) -> Iterator[DepartedValue]:
    types = {entry.id: entry for entry in project.object_types}
    for index, item in enumerate(project.objects):
        proposals = object_proposals(types[item.type], item.quantity, project.currency)
        for departure in departures(item, proposals):
            yield _departed_value("object", ("objects", index), item.departure_reason, departure)


def _measures(project: Project) -> Iterator[DepartedValue]:
    for index, variant in enumerate(project.variants):
        for number, measure in enumerate(variant.measures):
            at = ("variants", index, "measures", number)
            for departure in departures(measure, measure_proposals(measure)):
                yield _departed_value("measure", at, measure.departure_reason, departure)


def _scenarios(project: Project) -> Iterator[DepartedValue]:
    overrides = _rows_with_own_probability(project)
    for index, hazard in enumerate(project.hazards):
        for number, scenario in enumerate(hazard.scenarios):
            at, reason = ("hazards", index, "scenarios", number), scenario.departure_reason
            for departure in departures(scenario, scenario_proposals(scenario)):
                yield _departed_value("scenario", at, reason, departure)
            # Where the catalogue has none, a cell departs from its scenario.
            default, source = scenario_proposals(scenario).get(_PROBABILITY) or (
                scenario.spatial_probability,
                "",
            )
            cells = [
                (place, owner, probability)
                for place, owner, probability in overrides.get(
                    (hazard.id, scenario.return_period), ()
                )
                if not are_close(probability, default)
            ]
            if cells:
                places, objects, used = zip(*cells, strict=True)
                undo = {"spatial_probability": default, "event_width_m": None}
                yield DepartedValue(
                    "cells",
                    at,
                    _PROBABILITY,
                    default,
                    source,
                    (min(used), max(used)),
                    reason,
                    {(*place, key): value for place in places for key, value in undo.items()},
                    tuple(dict.fromkeys(objects)),
                )


def _rows_with_own_probability(
    project: Project,
) -> dict[tuple[str, float], list[tuple[KeyPath, str, float]]]:
    """The place, object and probability of each row that sets its own, by hazard and period.

    An event's width counts too, since it stands for the share of the length that is hit.
    """
    by_scenario = defaultdict(list)
    holders: list[tuple[KeyPath, str, IntensityTable]] = [((), "", project.intensities)]
    holders += [
        (("variants", n), f" ({v.id})", v.intensities) for n, v in enumerate(project.variants)
    ]
    for holder, variant, table in holders:
        overrides = (
            table.columns["spatial_probability"].given | table.columns["event_width_m"].given
        )
        rows = np.flatnonzero(overrides & table.is_reached)
        for index, row in zip(rows.tolist(), table.take(rows), strict=True):
            if (probability := row.spatial_probability) is None:
                probability = min(1.0, (row.event_width_m or 0) / sum(row.amounts.values()))
            place = (*holder, "intensities", index)
            by_scenario[row.hazard, row.return_period].append(
                (place, row.object + variant, probability)
            )
    return by_scenario


def without_defaults(project: Project) -> dict[str, list[Named]]:
    """By list: the entries in use that have values with no default to depart from."""
    used, processes = {o.type for o in project.objects}, {h.process for h in project.hazards}
    return {
        "object_types": [
            entry
            for entry in project.object_types
            if entry.id in used
            and any(
                processes & (getattr(entry, name).keys() - getattr(entry.defaults, name).keys())
                for name in TABLE_NAMES
            )
        ],
        "hazards": [h for h in project.hazards if not all(map(scenario_proposals, h.scenarios))],
        "variants": [v for v in project.variants if not all(map(measure_proposals, v.measures))],
    }


def objects_without_defaults(project: Project) -> dict[str, dict[str, list[int]]]:
    """By type and then by key: the objects whose value there has no default to depart from."""
    types = {entry.id: entry for entry in project.object_types}
    by_type: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, item in enumerate(project.objects):
        proposals = object_proposals(types[item.type], item.quantity, project.currency)
        people = ("occupants", "presence") if item.occupants else ()
        for key in ("value", "unit_value", *people, "traffic"):
            if getattr(item, key) and (key,) not in proposals:
                by_type[item.type][key].append(index)
    return by_type
