"""Many objects and intensities in one change, named by the user's own ids. All or nothing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from pydantic import Field
from typing_extensions import TypedDict

from riskweb.exchange.importers.merge_state import MergeState, ScenarioKey
from riskweb.exchange.parsing.cell_text import validate_cell
from riskweb.projects.editors.geometry_rules import geometry_faults
from riskweb.projects.editors.objects import KEPT_IF_LEFT_OUT
from riskweb.projects.history.removals import removed_with
from riskweb.projects.models import SiteObject
from riskweb.projects.services import changeset
from riskweb.projects.services.edit import Edit
from riskweb.projects.services.references import cascade_deletions
from riskweb.projects.storage import serialize
from riskweb.projects.storage.bulk_insert import batches
from simulations.site.checks import entry_rules
from simulations.site.departures.compare import object_proposals, reason_faults
from simulations.site.schema import project as project_schema
from simulations.site.schema.intensity import Cell
from simulations.validation.faults import Fault, InvalidInput, format_number, merge_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Positive, Schema, validate_partial
from simulations.validation.stored import from_stored


class IntensityKey(Schema):
    object: Id
    hazard: Id
    return_period: Positive
    variant: Id | None = Field(None, description="Left out for today's situation.")


class IntensityEntry(Cell, IntensityKey):
    pass


class BulkWrite(Schema):
    """Deletions come first, then objects, then intensities."""

    objects: list[project_schema.SiteObject] = Field(
        default_factory=list, description="Each is added, or replaces the one with its id."
    )
    intensities: list[IntensityEntry] = Field(default_factory=list)
    delete_objects: list[Id] = Field(
        default_factory=list, description="Their intensities and protections go with them."
    )
    delete_intensities: list[IntensityKey] = Field(default_factory=list)


class Counts(TypedDict):
    added: int
    changed: int
    deleted: int


class BulkOutcome(TypedDict):
    """How many entries a bulk write added, changed and deleted."""

    objects: Counts
    intensities: Counts


def write(edit: Edit, data: JsonDict, prior_faults: Sequence[Fault] = ()) -> BulkOutcome:
    """Apply a `BulkWrite`, and return the numbers of entries added, changed and deleted."""
    given, faults = validate_partial(BulkWrite, data)
    placed = {index: item.geometry for index, item in enumerate(given.objects) if item.geometry}
    faults += [
        f.within("objects", n) for n, f in geometry_faults(edit.project.details.get("crs"), placed)
    ]
    faults = merge_faults(list(prior_faults), faults)
    invalid = {fault.place[:2] for fault in faults}
    missing = _delete_objects(edit, given.delete_objects)
    writer = _Writer(edit, MergeState(serialize.load_document(edit.project)[0]))
    others = [
        *missing,
        *_each("delete_intensities", given.delete_intensities, invalid, writer.delete_cell),
        *_each("objects", given.objects, invalid, writer.put_object),
        *_each("intensities", given.intensities, invalid, writer.put_cell),
        *(Fault(f.code, ("objects",), f.params) for f in writer.state.size_faults()),
    ]
    if faults := merge_faults(faults, others):
        raise InvalidInput(faults)
    state = writer.state
    changeset.apply(edit, changeset.build_steps(state))
    objects = [(before, True) for before in state.objects_before.values()]
    cells = [
        (before, state.cell(scenario, key))
        for scenario, originals in state.cells_before.items()
        for key, before in originals.items()
    ]
    deleted = len(set(given.delete_objects))
    return {"objects": _counts(objects) | {"deleted": deleted}, "intensities": _counts(cells)}


def _counts(pairs: Sequence[tuple[Any, Any]]) -> Counts:
    return {
        "added": sum(bool(after and not before) for before, after in pairs),
        "changed": sum(bool(before and after) for before, after in pairs),
        "deleted": sum(bool(before and not after) for before, after in pairs),
    }


def _each(name: str, entries: Sequence[Any], invalid: set[Any], step: Any) -> Iterator[Fault]:
    """Apply `step` to each entry, and yield its faults with their places in the request.

    `step` is told whether the entry met its schema, since the rules are skipped if it did not.
    """
    for index, entry in enumerate(entries):
        item = getattr(entry, "id", None) or getattr(entry, "object", None)
        for fault in step(entry, (name, index) not in invalid):
            yield replace(fault.within(name, index), item=item)


def _delete_objects(edit: Edit, keys: list[str]) -> list[Fault]:
    known = serialize.ids_by_key(SiteObject, edit.project.pk) if keys else {}
    for batch in batches(dict.fromkeys(known[key] for key in keys if key in known)):
        rows = SiteObject.objects.filter(pk__in=batch)
        before = [row.entry() for row in rows.select_related("type")]
        removed = list(removed_with(SiteObject, list(batch)))
        with cascade_deletions(edit):
            rows.delete()
        edit.emit_deleted(edit.log(SiteObject(), {"rows": before}, {"rows": []}, removed=removed))
    return [
        Fault("unknown_object", ("delete_objects", index), {"id": key})
        for index, key in enumerate(keys)
        if key not in known
    ]


class _Writer:
    """Checks each entry of a bulk write, and applies the valid ones to a `MergeState`."""

    def __init__(self, edit: Edit, state: MergeState) -> None:
        self.state, self._catalogue, self._unread = state, edit.catalogue, state.unread_scopes()
        self._types: dict[str, project_schema.ObjectType] = {}
        self._hazards = {key: state.hazard(key) for key in state.hazards}
        self._periods = {
            (k, s.return_period) for k, h in self._hazards.items() for s in h.scenarios
        }
        self._seen: set[Any] = set()
        self._refused: set[str] = set()

    def put_object(self, given: project_schema.SiteObject, is_valid: bool) -> list[Fault]:
        faults = list(self._try_put_object(given)) if is_valid else []
        if faults or not is_valid:
            self._refused.add(given.id)
        return faults

    def _try_put_object(self, given: project_schema.SiteObject) -> Iterator[Fault]:
        """Put the object into the state, or yield its faults.

        As in the form, what is left out takes the catalogue's value.
        """
        if given.id in self._seen:
            yield Fault("duplicate_id", ("id",), {"id": given.id})
            return
        self._seen.add(given.id)
        if (object_type := self._type(given.type)) is None:
            yield Fault("unknown_type", ("type",), {"id": given.type})
            return
        before = self.state.objects.get(given.id)
        proposals = object_proposals(object_type, given.quantity, self.state.currency)
        filled = {
            str(key): proposal.value
            for (key,), proposal in proposals.items()
            if key not in given.model_fields_set or getattr(given, str(key)) is None
        }
        if before and "occupants" not in before:
            # Stored entries leave out a 0, which must not turn into the catalogue's value.
            filled.pop("occupants", None)
        if kept := {k: before[k] for k in KEPT_IF_LEFT_OUT if before and k in before}:
            filled |= {key: kept[key] for key in kept.keys() - given.model_fields_set}
        item, faults = given, list[Fault]()
        if filled:
            item, faults = validate_partial(project_schema.SiteObject, given.as_entry() | filled)
        faults = merge_faults(faults, entry_rules.object_faults(item, object_type.shape))
        faults += reason_faults(item, proposals)
        if before and not faults:
            faults = self.state.dependent_faults(item, before)
        if not faults:
            self.state.put_checked(item, item.geometry, self._unread)
        yield from faults

    def _type(self, key: str) -> project_schema.ObjectType | None:
        if key not in self._types:
            if key not in self.state.types:
                if (copy := self._catalogue.project_type(key)) is None:
                    return None
                self.state.add_type(copy)
            self._types[key] = from_stored(project_schema.ObjectType, self.state.types[key])
        return self._types[key]

    def delete_cell(self, key: IntensityKey, is_valid: bool) -> Iterable[Fault]:
        scenario = ScenarioKey(key.variant, key.hazard, key.return_period)
        if is_valid and self.state.cell(scenario, key.object) is None:
            return [Fault("no_such_intensity")]
        if is_valid:
            self.state.replace_cell(scenario, key.object, None)
        return ()

    def put_cell(self, row: IntensityEntry, is_valid: bool) -> Iterable[Fault]:
        if not is_valid or row.object in self._refused:
            return ()
        scenario, state = ScenarioKey(row.variant, row.hazard, row.return_period), self.state
        if faults := list(self._reference_faults(row)):
            return faults
        if (scenario, row.object) in self._seen:
            return [Fault("duplicate_intensity")]
        self._seen.add((scenario, row.object))
        data = row.model_dump(exclude=set(IntensityKey.model_fields), exclude_none=True)
        size, limits = state.objects[row.object].get("size_m2"), self._hazards[row.hazard].limits
        try:
            cell = validate_cell(data, state.shape_of(row.object), size, limits)
        except InvalidInput as error:
            return error.faults
        state.replace_cell(scenario, row.object, cell)
        return ()

    def _reference_faults(self, row: IntensityKey) -> Iterator[Fault]:
        if row.object not in self.state.objects:
            yield Fault("unknown_object", ("object",), {"id": row.object})
        if row.variant is not None and row.variant not in self.state.variants:
            yield Fault("unknown_variant_id", ("variant",), {"id": row.variant})
        if row.hazard not in self._hazards:
            yield Fault("unknown_hazard", ("hazard",), {"id": row.hazard})
        elif (row.hazard, row.return_period) not in self._periods:
            params = {"hazard": row.hazard, "return_period": format_number(row.return_period)}
            yield Fault("unknown_scenario", ("return_period",), params)
