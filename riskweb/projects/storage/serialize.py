"""Converts between a project's database rows and its file."""

import json
from collections import defaultdict
from typing import Any

from django.db import transaction
from django.db.models import TextField
from django.db.models.functions import Cast
from django.http import Http404
from pydantic_core import from_json

from riskweb.projects.models import (
    Hazard,
    Intensity,
    KeyedEntryModel,
    Measure,
    ObjectType,
    Project,
    Protection,
    Scenario,
    SiteObject,
    Variant,
)
from riskweb.projects.storage.bulk_insert import insert
from simulations import site
from simulations.site.schema.choices import CLASSES
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored

_CLASS_ALONE = {json.dumps(entry := {"intensity": name}): entry for name in (*CLASSES, "none")}


def load_from_db(project: Project) -> site.Project:
    """The project's data from the database. It may have gaps."""
    return from_stored(site.Project, load_document(project)[0])


def load_document(project: Project) -> tuple[JsonDict, int]:
    """The project as a document, and its `edit_count` at the moment of reading."""
    rows = _fetch_consistent(project)
    return _assemble(rows), rows["project"].edit_count


def _fetch_consistent(project: Project) -> dict[str, Any]:
    """All rows of the project, fetched again under a lock if an edit came in between."""
    current = Project.objects.filter(pk=project.pk)
    rows = _fetch(project.pk)
    if not current.filter(edit_count=rows["project"].edit_count).exists():
        # Rare, so only now are writers made to wait.
        with transaction.atomic():
            current.select_for_update().first()
            rows = _fetch(project.pk)
    return rows


def _fetch(project_id: int) -> dict[str, Any]:
    def with_text(model: Any, *columns: str) -> list[tuple[Any, ...]]:
        query = model.objects.filter(project=project_id).order_by("pk")
        return list(query.values_list(*columns, Cast("details", TextField())))

    def rows(model: Any, *columns: str) -> list[tuple[Any, ...]]:
        listed = with_text(model, *columns)
        # Decoding them one by one takes five times as long.
        details = json.loads(f"[{','.join(row[-1] for row in listed)}]")
        return [(*row[:-1], decoded) for row, decoded in zip(listed, details, strict=True)]

    project = Project.objects.filter(pk=project_id).first()
    if project is None:
        raise Http404
    return {
        "project": project,
        "types": rows(ObjectType, "pk", "key"),
        "objects": rows(SiteObject, "pk", "key", "type"),
        "hazards": rows(Hazard, "pk", "key"),
        "scenarios": rows(Scenario, "pk", "hazard", "return_period"),
        "variants": rows(Variant, "pk", "key"),
        "measures": rows(Measure, "variant"),
        "protections": rows(Protection, "variant", "site_object", "process"),
        "intensities": with_text(Intensity, "variant", "site_object", "scenario"),
    }


def _keys(rows: list[tuple[Any, ...]]) -> dict[int, str]:
    return {row[0]: row[1] for row in rows}


def _intensities(rows: dict[str, Any]) -> dict[int | None, list[JsonDict]]:
    """The intensities as the file holds them, by the variant's primary key."""
    objects, hazards = _keys(rows["objects"]), _keys(rows["hazards"])
    scenarios = {pk: (hazards[hazard], period) for pk, hazard, period, _ in rows["scenarios"]}
    entries = defaultdict(list)
    for variant, item, scenario, text in rows["intensities"]:
        (hazard, period), cell = scenarios[scenario], _CLASS_ALONE.get(text) or from_json(text)
        entries[variant].append(
            {"object": objects[item], "hazard": hazard, "return_period": period, **cell}
        )
    return entries


def _assemble(rows: dict[str, Any]) -> JsonDict:
    intensities = _intensities(rows)
    keys = {name: _keys(rows[name]) for name in ("types", "objects")}
    scenarios, measures, protections = (defaultdict[Any, list[JsonDict]](list) for _ in range(3))
    for _pk, hazard, period, details in rows["scenarios"]:
        scenarios[hazard].append({"return_period": period, **details})
    for variant, details in rows["measures"]:
        measures[variant].append(details)
    for variant, item, process, details in rows["protections"]:
        protections[variant].append(
            {"object": keys["objects"][item], "process": process, **details}
        )
    return rows["project"].entry() | {
        "object_types": [{"id": key, **details} for _, key, details in rows["types"]],
        "objects": [
            {"id": key, "type": keys["types"][type_pk], **details}
            for _, key, type_pk, details in rows["objects"]
        ],
        "hazards": [
            {"id": key, **details, "scenarios": scenarios[pk]}
            for pk, key, details in rows["hazards"]
        ],
        "intensities": intensities.get(None, []),
        "variants": [
            {
                "id": key,
                **details,
                "measures": measures[pk],
                "intensities": intensities.get(pk, []),
                "protections": protections[pk],
            }
            for pk, key, details in rows["variants"]
        ],
    }


def ids_by_key(model: type[KeyedEntryModel], project_id: int) -> dict[str, int]:
    """The primary keys of a project's rows, by the user's id."""
    return dict(model._default_manager.filter(project=project_id).values_list("key", "pk"))


def scenario_ids(project_id: int) -> dict[tuple[str, float], int]:
    """The primary keys of a project's scenarios, by hazard id and return period."""
    rows = Scenario.objects.filter(project=project_id).values_list(
        "hazard__key", "return_period", "pk"
    )
    return {(hazard, years): pk for hazard, years, pk in rows}


def insert_hazards(project_id: int, hazards: list[JsonDict]) -> None:
    insert(Hazard, project_id, ["key"], ((entry, entry["id"]) for entry in hazards))
    ids = ids_by_key(Hazard, project_id)
    rows = ((s, ids[h["id"]], s["return_period"]) for h in hazards for s in h.get("scenarios", ()))
    insert(Scenario, project_id, ["hazard_id", "return_period"], rows)


def insert_rows(project: Project, document: JsonDict) -> None:
    """Fill a new, empty project with the entries of a checked document."""
    pk = project.pk
    insert(ObjectType, pk, ["key"], ((e, e["id"]) for e in document["object_types"]))
    insert(Variant, pk, ["key"], ((e, e["id"]) for e in document["variants"]))
    types, variants = ids_by_key(ObjectType, pk), ids_by_key(Variant, pk)
    insert(
        SiteObject,
        pk,
        ["key", "type_id"],
        ((e, e["id"], types[e["type"]]) for e in document["objects"]),
    )
    insert_hazards(pk, document["hazards"])
    objects, scenarios = ids_by_key(SiteObject, pk), scenario_ids(pk)

    for variant, holder in [
        (None, document),
        *((variants[v["id"]], v) for v in document["variants"]),
    ]:
        insert(Measure, pk, ["variant_id"], [(e, variant) for e in holder.get("measures", ())])
        protections = [
            (e, variant, objects[e["object"]], e["process"]) for e in holder.get("protections", ())
        ]
        insert(Protection, pk, ["variant_id", "site_object_id", "process"], protections)
        cells = [
            (e, variant, objects[e["object"]], scenarios[e["hazard"], e["return_period"]])
            for e in holder.get("intensities", ())
        ]
        insert(Intensity, pk, ["variant_id", "site_object_id", "scenario_id"], cells)
