"""Gaps: what a valid project may still lack. It can then be stored, but not calculated."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import compress

import numpy as np

from simulations.arrays import distinct_rows
from simulations.site.checks.references import broken_references
from simulations.site.schema.choices import TABLE_NAMES, Process, TableName
from simulations.site.schema.intensity_table import IntensityTable
from simulations.site.schema.project import Hazard, Project, Protection, SiteObject
from simulations.validation.faults import Fault, format_first_names

_Need = tuple[str, TableName, Process]


def missing_inputs(project: Project) -> Iterator[Fault]:
    """Every gap that stops the project from being calculated."""
    types = {entry.id: (index, entry) for index, entry in enumerate(project.object_types)}
    for (type_id, name, process), objects in missing_tables(project).items():
        index, object_type = types[type_id]
        if not object_type.skips(name, process):
            params = {"type": type_id, "process": process, "objects": format_first_names(objects)}
            yield Fault(f"{name}_missing", ("object_types", index, name, process), params)
    yield from _missing_event_motion(project)
    yield from _missing_magnitudes(project)
    yield from broken_references(project)


def missing_tables(project: Project) -> dict[_Need, list[str]]:
    """The ids of the exposed objects that lack a table, by type id, table name and process."""
    types = {entry.id: entry for entry in project.object_types}
    lacking: dict[_Need, dict[str, None]] = defaultdict(dict)
    processes = {hazard.process for hazard in project.hazards}
    if all(e.table(name, p) for e in types.values() for name in TABLE_NAMES for p in processes):
        return {}
    for item, hazard, protection in _exposed_objects(project):
        if (object_type := types.get(item.type)) is None:
            continue
        for name in TABLE_NAMES:
            if object_type.table(name, hazard.process) or (
                name == "lethality" and not item.has_people
            ):
                continue
            replaced = protection and protection.table(name)
            if not replaced or object_type.skips(name, hazard.process):
                lacking[item.type, name, hazard.process][item.id] = None
    return {need: list(objects) for need, objects in lacking.items()}


def _missing_event_motion(project: Project) -> Iterator[Fault]:
    """The hazards that lack the length or speed which "side_and_front" traffic needs."""
    holders: list[SiteObject | Protection] = [
        *project.objects,
        *(p for v in project.variants for p in v.protections),
    ]
    if not any(h.traffic and h.traffic.impact_method == "side_and_front" for h in holders):
        return
    users: dict[str, dict[str, None]] = defaultdict(dict)
    for item, hazard, _ in _exposed_objects(project):
        if item.traffic and item.traffic.impact_method == "side_and_front":
            users[hazard.id][item.id] = None
    for index, hazard in enumerate(project.hazards):
        keys = [k for k in ("event_length_m", "event_speed_kmh") if getattr(hazard, k) is None]
        if keys and hazard.id in users:
            params = {"hazard": hazard.id, "objects": format_first_names(list(users[hazard.id]))}
            yield Fault("event_motion_missing", ("hazards", index, keys[0]), params)


def _missing_magnitudes(project: Project) -> Iterator[Fault]:
    """The hazards that give only a class where an object's curve needs a magnitude."""
    types = {entry.id: entry for entry in project.object_types}
    tables = [t for e in project.object_types for n in TABLE_NAMES for t in getattr(e, n).values()]
    tables += [p.table(n) for v in project.variants for p in v.protections for n in TABLE_NAMES]
    if not any(table and table.curve for table in tables):
        return
    type_of = {item.id: types.get(item.type) for item in project.objects}
    hazards = {hazard.id: (index, hazard.process) for index, hazard in enumerate(project.hazards)}
    lacking: dict[str, dict[str, None]] = defaultdict(dict)
    baseline = _has_only_classes(project.intensities)
    for variant in (None, *project.variants):
        changes = {(p.object, p.process): p for p in (variant.protections if variant else ())}
        restated = _has_only_classes(variant.intensities) if variant else {}
        rows = restated if variant and not changes else baseline | restated
        for object_id, hazard, _ in compress(rows, rows.values()):
            if (object_type := type_of.get(object_id)) and hazard in hazards:
                process = hazards[hazard][1]
                used = (
                    object_type.table_under(changes.get((object_id, process)), n, process)
                    for n in TABLE_NAMES
                )
                if any(table and table.curve for table in used):
                    lacking[hazard][object_id] = None
    for hazard, objects in lacking.items():
        params = {"hazard": hazard, "objects": format_first_names(list(objects))}
        yield Fault("magnitude_missing", ("hazards", hazards[hazard][0]), params)


def _has_only_classes(table: IntensityTable) -> dict[tuple[str, str, float], bool]:
    """By object, hazard and return period: whether it is reached, with no magnitude given."""
    return dict(
        zip(table.row_keys(), (table.is_reached & ~table.is_measured).tolist(), strict=True)
    )


def _exposed_objects(project: Project) -> Iterator[tuple[SiteObject, Hazard, Protection | None]]:
    """Each object with each hazard that reaches it, as the baseline and the variants have it."""
    objects = {entry.id: entry for entry in project.objects if entry.id}
    hazards = {entry.id: entry for entry in project.hazards if entry.process}

    def reached(table: IntensityTable) -> dict[tuple[str, str], None]:
        rows = np.flatnonzero(table.is_reached)
        keys = [table.columns[key] for key in ("object", "hazard")]
        first, _ = distinct_rows((column.codes[rows] for column in keys), rows.size)
        pairs = zip(*(column.take(rows[np.sort(first)]).tolist() for column in keys), strict=True)
        return {pair: None for pair in pairs if pair[0] in objects and pair[1] in hazards}

    baseline = reached(project.intensities)
    for object_id, hazard_id in baseline:
        yield objects[object_id], hazards[hazard_id], None
    for variant in project.variants:
        protections = {(entry.object, entry.process): entry for entry in variant.protections}
        protected = {
            (object_id, hazard.id): None
            for object_id, process in protections
            for hazard in hazards.values()
            if hazard.process == process and (object_id, hazard.id) in baseline
        }
        for object_id, hazard_id in reached(variant.intensities) | protected:
            item, hazard = objects[object_id], hazards[hazard_id]
            protection = protections.get((object_id, hazard.process))
            yield protection.applied_to(item) if protection else item, hazard, protection
