"""The maps and files kept with a project."""

from collections.abc import Iterable
from typing import Any

from django.db import connection, transaction
from django.db.models.expressions import RawSQL

from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.projects.models import IntensityMap, Project, StoredFile, Variant
from riskweb.projects.storage.serialize import ids_by_key, scenario_ids
from simulations.validation.paths import JsonDict

_BYTES_AT_ONCE = 4_000_000


def maps_by_scope(project: Project, **only: Any) -> dict[ScenarioKey, IntensityMap]:
    """The project's maps by variant, hazard and return period. `only` filters the query."""
    rows = project.intensitymap_set.filter(**only).select_related("scenario__hazard", "variant")
    return {
        ScenarioKey(
            row.variant.key if row.variant else None,
            row.scenario.hazard.key,
            row.scenario.return_period,
        ): row
        for row in rows
    }


def add_maps(project: Project, maps: Iterable[tuple[ScenarioKey, int, JsonDict]]) -> None:
    """Add maps from (scenario key, file id, details). Those that fit no scenario are left out."""
    scenarios = scenario_ids(project.pk)
    variants: dict[str | None, int | None] = {None: None}
    variants |= ids_by_key(Variant, project.pk).items()
    for (variant, hazard, years), file_id, details in maps:
        if (hazard, years) in scenarios and variant in variants:
            project.intensitymap_set.create(
                scenario_id=scenarios[hazard, years],
                variant_id=variants[variant],
                file_id=file_id,
                details=details,
            )


def copy_maps(original: Project, copy: Project) -> None:
    maps = maps_by_scope(original).items()
    add_maps(copy, ((key, row.file_id, row.details) for key, row in maps))


@transaction.atomic
def store_file(organisation_id: int, file: InputFile) -> StoredFile:
    """Store an upload. On PostgreSQL, a large one is sent in pieces through a large object."""
    stored = StoredFile(organisation_id=organisation_id, name=file.name, content=file.content)
    if connection.vendor != "postgresql" or len(file.content) <= _BYTES_AT_ONCE:
        stored.save()
        return stored
    # Inside a query, the file would take eight times its size in memory.
    with connection.wrap_database_errors:
        large_object = connection.connection.lobject(mode="wb")
        for start in range(0, len(file.content), _BYTES_AT_ONCE):
            large_object.write(file.content[start : start + _BYTES_AT_ONCE])
        stored.content = RawSQL("lo_get(%s)", [large_object.oid])
        stored.save()
        large_object.unlink()
    return stored


def discard_unused_files(organisation_id: int) -> None:
    """Delete the organisation's stored files that no row refers to."""
    unused = {relation.name: None for relation in StoredFile._meta.related_objects}
    StoredFile.objects.filter(organisation=organisation_id, **unused).only("pk").delete()
