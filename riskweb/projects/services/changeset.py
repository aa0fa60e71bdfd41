"""The changes of a merged file as steps, which can be stored until the user confirms them."""

import gzip
import io
import json
from collections.abc import Iterable, Iterator
from typing import Any

from riskweb.exchange.importers.merge_state import MergeState, ScenarioKey
from riskweb.projects.models import Intensity, ObjectType, SiteObject, StoredFile, Variant
from riskweb.projects.services.edit import Edit
from riskweb.projects.storage import bulk_insert
from riskweb.projects.storage.serialize import ids_by_key, insert_hazards, scenario_ids
from simulations.validation.paths import JsonDict

_STEP = 5000


def pack(steps: Iterable[JsonDict]) -> bytes:
    """The steps as gzipped JSON lines, so that applying holds only one step at a time."""
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1) as file:
        for step in steps:
            file.write(json.dumps(step, allow_nan=False).encode() + b"\n")
    return packed.getvalue()


def unpack(packed: bytes) -> Iterator[JsonDict]:
    """The steps that `pack` has stored, one at a time."""
    return map(json.loads, gzip.GzipFile(fileobj=io.BytesIO(packed)))


def build_steps(state: MergeState) -> Iterator[JsonDict]:
    """The changes in `state` as steps for `apply`, each of at most a few thousand entries."""
    yield {
        "kind": "head",
        "crs": state.crs,
        "types": [state.types[key] for key in state.new_types],
        "hazards": [state.hazards[key] for key in state.new_hazards],
    }
    for keys in bulk_insert.batches(state.objects_before, _STEP):
        before = [entry for key in keys if (entry := state.objects_before[key])]
        yield {"kind": "objects", "before": before, "after": [state.objects[key] for key in keys]}
    for keys in bulk_insert.batches(state.marked, _STEP):
        yield {"kind": "marks", "entries": [state.objects[key] for key in keys]}
    for scope, originals in state.cells_before.items():
        for keys in bulk_insert.batches(originals, _STEP):
            sides: JsonDict = {"before": originals, "after": state.cells[scope]}
            yield {"kind": "cells", "scope": scope} | {
                side: {key: cell for key in keys if (cell := cells.get(key))}
                for side, cells in sides.items()
            }


def apply(edit: Edit, steps: Iterable[JsonDict], file_id: int | None = None) -> None:
    """Write the steps to the project. `file_id` is the stored file that they came from."""
    applier = _Applier(edit, file_id)
    for step in steps:
        getattr(applier, step.pop("kind"))(**step)


class _Applier:
    """Has one method for each "kind" of step, which takes the step's other keys as arguments."""

    def __init__(self, edit: Edit, file_id: int | None) -> None:
        self._edit, self._project, self._file_id = edit, edit.project, file_id
        self._variants = ids_by_key(Variant, self._project.pk)
        self._objects: dict[str, int] | None = None

    def head(self, crs: str | None, types: list[JsonDict], hazards: list[JsonDict]) -> None:
        edit, project = self._edit, self._project
        if (
            name := StoredFile.objects.filter(pk=self._file_id or 0)
            .values_list("name", flat=True)
            .first()
        ):
            edit.about["file"] = name
            edit.log(project, None, {"imported": name, "hazards": hazards})
        if crs:
            edit.save_entry(project, project.entry() | {"crs": crs})
        for entry in types:
            edit.save_entry(ObjectType(project=project), entry, key=entry["id"])
        insert_hazards(project.pk, hazards)
        self._types, self._scenarios = ids_by_key(ObjectType, project.pk), scenario_ids(project.pk)

    def objects(self, before: list[JsonDict], after: list[JsonDict]) -> None:
        self.marks(after)
        self._edit.log(SiteObject(), {"rows": before}, {"rows": after})

    def marks(self, entries: list[JsonDict]) -> None:
        """Write objects without a line in the log."""
        rows = ((entry, entry["id"], self._types[entry["type"]]) for entry in entries)
        bulk_insert.insert(SiteObject, self._project.pk, ("key", "type_id"), rows, replacing="key")

    def cells(
        self, scope: list[Any], before: dict[str, JsonDict], after: dict[str, JsonDict]
    ) -> None:
        if self._objects is None:
            self._objects = ids_by_key(SiteObject, self._project.pk)
        owner, objects = self._owner(ScenarioKey(*scope)), self._objects
        for batch in bulk_insert.batches(objects[key] for key in before):
            Intensity.objects.filter(site_object__in=batch, **owner).delete()
        rows = ((cell, objects[key], *owner.values()) for key, cell in after.items())
        bulk_insert.insert(Intensity, self._project.pk, ("site_object_id", *owner), rows)
        variant, hazard, years = scope
        sides = (
            [{"object": key, "return_period": years, **cell} for key, cell in side.items()]
            for side in (before, after)
        )
        self._edit.log_cells(variant, hazard, *sides)

    def drawing(self, scope: list[Any], details: JsonDict) -> None:
        """Replace the map of one scenario in one situation."""
        owner = self._owner(ScenarioKey(*scope))
        self._project.intensitymap_set.filter(**owner).delete()
        self._project.intensitymap_set.create(file_id=self._file_id or 0, details=details, **owner)

    def _owner(self, scope: ScenarioKey) -> dict[str, Any]:
        return {
            "scenario_id": self._scenarios[scope.hazard, scope.return_period],
            "variant_id": None if scope.variant is None else self._variants[scope.variant],
        }
