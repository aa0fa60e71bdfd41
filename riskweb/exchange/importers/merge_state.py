"""A project's content while a file is merged into it, with a record of what has changed."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from riskweb.exchange.issues import FileIssue, file_error, format_names
from simulations.site.checks import entry_rules
from simulations.site.checks.project_rules import count_faults
from simulations.site.schema import project as project_schema
from simulations.site.schema.choices import Shape
from simulations.site.schema.geometry import anchor
from simulations.site.schema.intensity import Cell
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored

_ROW_KEYS = ("object", "hazard", "return_period")
KEPT_WITH_A_CELL = ("spatial_probability", "event_width_m")


class ScenarioKey(NamedTuple):
    """One scenario of one hazard in one situation. `variant` is None for the baseline."""

    variant: str | None
    hazard: str
    return_period: float

    def as_entry(self) -> JsonDict:
        """The key as it is stored in an object's "stale" list."""
        return {key: value for key, value in self._asdict().items() if value is not None}


class MergeState:
    """A project document indexed by id, which importers change in memory.

    `objects_before` and `cells_before` keep the original of what has changed (None if it is new),
    so that only the changes need saving. An entry is therefore replaced rather than edited.
    `marked` lists the objects whose "mapped_at" and "stale" were updated, and `notes` the warnings.
    """

    def __init__(self, document: JsonDict) -> None:
        self._document = document
        self.currency: str = document["currency"]
        self.crs: str | None = document.get("crs")
        self.types: dict[str, JsonDict] = {entry["id"]: entry for entry in document["object_types"]}
        self.objects: dict[str, JsonDict] = {entry["id"]: entry for entry in document["objects"]}
        self.hazards: dict[str, JsonDict] = {entry["id"]: entry for entry in document["hazards"]}
        self.variants: dict[str, JsonDict] = {entry["id"]: entry for entry in document["variants"]}
        self.cells: dict[ScenarioKey, dict[str, JsonDict]] = {}
        for variant, holder in [(None, document), *self.variants.items()]:
            for row in holder.get("intensities", ()):
                scope = ScenarioKey(variant, row["hazard"], row["return_period"])
                cell = {key: value for key, value in row.items() if key not in _ROW_KEYS}
                self.cells.setdefault(scope, {})[row["object"]] = cell
        self.new_types: list[str] = []
        self.new_hazards: list[str] = []
        self.objects_before: dict[str, JsonDict | None] = {}
        self.marked: list[str] = []
        self.cells_before: dict[ScenarioKey, dict[str, JsonDict | None]] = {}
        self.notes: list[FileIssue] = []

    def shape_of(self, object_id: str) -> Shape:
        return self.types[self.objects[object_id]["type"]]["shape"]

    def hazard(self, hazard_id: str) -> project_schema.Hazard:
        return from_stored(project_schema.Hazard, self.hazards[hazard_id])

    def chosen_hazard(self, hazard_id: str | None) -> project_schema.Hazard:
        """The hazard with that id, or the only one with scenarios. Raises `InvalidInput`."""
        usable = [key for key, entry in self.hazards.items() if entry.get("scenarios")]
        if hazard_id is not None and hazard_id not in self.hazards:
            raise file_error("unknown_hazard", "hazard", id=hazard_id)
        if not usable or (hazard_id is not None and hazard_id not in usable):
            raise file_error("no_hazard_yet")
        if hazard_id is None and len(usable) > 1:
            raise file_error("hazard_needed", "hazard", names=format_names(usable))
        return self.hazard(hazard_id or usable[0])

    def chosen_variant(self, variant_id: str | None) -> str | None:
        """The id, checked to be a variant's. None stands for the baseline."""
        if variant_id is not None and variant_id not in self.variants:
            raise file_error("unknown_variant", "variant", id=variant_id)
        return variant_id

    def add_type(self, entry: JsonDict) -> None:
        self.types[entry["id"]] = entry
        self.new_types.append(entry["id"])

    def add_hazard(self, entry: JsonDict) -> None:
        self.hazards[entry["id"]] = entry
        self.new_hazards.append(entry["id"])

    def put_object(self, entry: JsonDict) -> None:
        before = self.objects.get(entry["id"])
        if entry != before:
            self.objects_before.setdefault(entry["id"], before)
            self.objects[entry["id"]] = entry

    def put_checked(
        self, item: project_schema.SiteObject, geometry: JsonDict | None, unread: list[JsonDict]
    ) -> bool:
        """Stores a validated object, and returns whether it now needs the maps read again.

        That is so if it has moved, or if it is new and has a geometry while there are `unread`
        scenarios.
        """
        # Sharing the geometry spares copying every vertex.
        stored = item.model_dump(exclude_defaults=True, exclude={"geometry"})
        if geometry:
            stored["geometry"] = geometry
        before = self.objects.get(item.id)
        is_moved = bool(before and "geometry" in before and before["geometry"] != geometry)
        is_unread = bool(not before and geometry and unread)
        stored = (
            self._marked_stale(stored)
            if is_moved
            else stored | ({"stale": unread} if is_unread else {})
        )
        self.put_object(stored)
        return (is_moved or is_unread) and "stale" in stored

    def unread_scopes(self) -> list[JsonDict]:
        """The scenarios to mark as stale on a new object; none if no map was ever read."""
        is_mapped = any("mapped_at" in entry for entry in self.objects.values())
        return self.scopes_in_use() if is_mapped else []

    @cached_property
    def _protections(self) -> dict[str, list[tuple[str, project_schema.Protection]]]:
        by_object: dict[str, list[tuple[str, project_schema.Protection]]] = {}
        for key, variant in self.variants.items():
            for entry in variant.get("protections", ()):
                by_object.setdefault(entry["object"], []).append(
                    (key, from_stored(project_schema.Protection, entry))
                )
        return by_object

    def dependent_faults(self, item: project_schema.SiteObject, before: JsonDict) -> list[Fault]:
        """What a change to an object would break in the rows that refer to it."""
        shape, old_shape = (self.types[key]["shape"] for key in (item.type, before["type"]))
        protections = self._protections.get(item.id, [])
        if shape == old_shape and item.size_m2 == before.get("size_m2") and not protections:
            return []
        cells = [from_stored(Cell, c[item.id]) for c in self.cells.values() if item.id in c]
        return list(entry_rules.dependent_faults(item, shape, old_shape, cells, protections))

    def cell(self, scope: ScenarioKey, object_id: str) -> JsonDict | None:
        return self.cells.get(scope, {}).get(object_id)

    def put_cell(self, scope: ScenarioKey, object_id: str, cell: JsonDict | None) -> None:
        """Sets a cell, keeping its spatial probability or width unless the new one has either."""
        before = self.cell(scope, object_id)
        if before and not (cell and any(key in cell for key in KEPT_WITH_A_CELL)):
            kept = {key: before[key] for key in KEPT_WITH_A_CELL if key in before}
            if kept and (cell or scope.variant is None):
                cell = (cell or {"intensity": "none"}) | kept
        if not (cell is None and scope.variant is None and before == {"intensity": "none"}):
            self.replace_cell(scope, object_id, cell)

    def replace_cell(self, scope: ScenarioKey, object_id: str, cell: JsonDict | None) -> None:
        """Sets a cell exactly as given, or removes it for None, and records what it was."""
        cells = self.cells.setdefault(scope, {})
        if (before := cells.get(object_id)) == cell:
            return
        self.cells_before.setdefault(scope, {}).setdefault(object_id, before)
        if cell is None:
            del cells[object_id]
        else:
            cells[object_id] = cell

    def scopes_in_use(self) -> list[JsonDict]:
        """The scenarios that have intensities, and so must be read again for a moved object."""
        return [scope.as_entry() for scope, cells in self.cells.items() if cells]

    def _marked_stale(self, entry: JsonDict) -> JsonDict:
        """A copy of a moved object's entry, marked as stale in every scenario in use."""
        stale = self.scopes_in_use()
        marked = {key: value for key, value in entry.items() if key not in ("stale", "mapped_at")}
        return marked | ({"stale": stale} if stale else {})

    def mark_as_read(self, object_id: str, scopes: list[JsonDict]) -> bool:
        """Records that those scenarios were read for the object; True if others stay stale."""
        entry = self.objects[object_id]
        here = anchor(entry["geometry"])
        if entry.get("mapped_at") == here and "stale" not in entry:
            return False
        was_moved = entry.get("mapped_at") not in (None, here)
        in_use = self.scopes_in_use() if was_moved or "stale" in entry else []
        stale = [
            s
            for s in (in_use if was_moved else entry.get("stale", ()))
            if s in in_use and s not in scopes
        ]
        # In place, since a copy of every object would double the memory for mere bookkeeping.
        entry.pop("stale", None)
        entry.update({"mapped_at": here} | ({"stale": stale} if stale else {}))
        self.marked.append(object_id)
        return bool(stale)

    def size_faults(self) -> list[FileIssue]:
        """A fault for each limit on the project's size that the merge has exceeded."""
        scenarios = sum(len(hazard.get("scenarios", ())) for hazard in self.hazards.values())
        faults = [
            FileIssue.of(f) for f in count_faults(len(self.objects), scenarios, len(self.variants))
        ]
        for entries, limit in (
            (self.types, project_schema.MAX_OBJECT_TYPES),
            (self.hazards, project_schema.MAX_HAZARDS),
        ):
            if len(entries) > limit:
                faults.append(FileIssue("too_many", params={"limit": limit}))
        return faults

    def document(self) -> JsonDict:
        """The project document with all changes merged in."""
        head = {key: value for key, value in self._document.items() if not isinstance(value, list)}
        return (head | ({"crs": self.crs} if self.crs else {})) | {
            "object_types": list(self.types.values()),
            "objects": list(self.objects.values()),
            "hazards": list(self.hazards.values()),
            "intensities": list(self._rows(None)),
            "variants": [
                entry | {"intensities": list(self._rows(key))}
                for key, entry in self.variants.items()
            ],
        }

    def _rows(self, variant: str | None) -> Iterator[JsonDict]:
        for scope, cells in self.cells.items():
            if scope.variant == variant:
                for key, cell in cells.items():
                    yield {
                        "object": key,
                        "hazard": scope.hazard,
                        "return_period": scope.return_period,
                        **cell,
                    }
