"""The editors of object types and objects."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from pydantic import Field

from riskweb.catalogue.default_sources import merge_defaults
from riskweb.catalogue.entries import ObjectTypeEntry
from riskweb.catalogue.lookup import Catalogue
from riskweb.catalogue.services import are_compatible_types
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.projects.editors.base import CatalogueValues, Editor, copy_rows, per_unit
from riskweb.projects.models import ObjectType, Project, SiteObject
from simulations.site.checks import entry_rules
from simulations.site.departures.compare import Proposals, object_proposals, type_proposals
from simulations.site.schema import project as project_schema
from simulations.site.schema.choices import TABLE_NAMES
from simulations.site.schema.intensity import Cell
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, KeyPath, value_at
from simulations.validation.schema import Schema
from simulations.validation.stored import from_stored

KEPT_IF_LEFT_OUT = ("geometry", "mapped_at", "stale")


def scopes_in_use(project: Project) -> list[JsonDict]:
    """Each scenario and situation that has intensities. These go stale when an object moves."""
    columns = ("variant__key", "scenario__hazard__key", "scenario__return_period")
    rows = project.intensity_set.order_by(*columns).values_list(*columns).distinct()
    return [ScenarioKey(*row).as_entry() for row in rows]


def _catalogue_defaults(catalogue: Catalogue, object_type: Any) -> JsonDict:
    entry = catalogue.find(ObjectTypeEntry.table, object_type.id)
    return entry.defaults.as_entry() if entry and are_compatible_types(entry, object_type) else {}


def newer_tables(catalogue: Catalogue, stored: project_schema.ObjectType) -> JsonDict:
    """The catalogue's tables that a stored type has neither as its own nor in its copy."""
    offered = _catalogue_defaults(catalogue, stored)
    newer = {
        name: {
            process: table
            for process, table in offered.get(name, {}).items()
            if value_at(stored, (name, process)) is None
            and value_at(stored, ("defaults", name, process)) is None
        }
        for name in TABLE_NAMES
    }
    return {name: tables for name, tables in newer.items() if tables}


def _catalogue_head(object_type: project_schema.ObjectType) -> JsonDict:
    return object_type.model_dump(include={"id", "name", "shape", "priced_per"})


class TypeAnswers(Schema):
    """What the user decides while saving an object type."""

    take_newer_tables: bool = Field(
        False, description="Whether a stored type gains the catalogue's tables that it lacks."
    )


class ObjectTypeEditor(Editor[ObjectType, project_schema.ObjectType]):
    schema = project_schema.ObjectType
    answers_schema = TypeAnswers
    limit = project_schema.MAX_OBJECT_TYPES

    def prepare(
        self, data: JsonDict, submitted: project_schema.ObjectType, previous: ObjectType | None
    ) -> None:
        catalogue = self.edit.catalogue
        if previous is None:
            data["defaults"] = _catalogue_defaults(catalogue, submitted)
            return
        former = from_stored(project_schema.ObjectType, previous.entry())
        gained = newer_tables(catalogue, former) if self.answers.take_newer_tables else {}
        data["defaults"] = merge_defaults(gained, deepcopy(previous.details.get("defaults", {})))
        if not are_compatible_types(submitted, former):
            for per_old_unit in ("unit_price", "occupants"):
                data["defaults"].pop(per_old_unit, None)

    def proposals(self, entry: project_schema.ObjectType) -> Proposals:
        return {
            place: proposal
            for place, proposal in type_proposals(entry).items()
            if place[0] not in (value_at(entry.not_assessed, place[1:2]) or ())
        }

    def faults(self, entry: project_schema.ObjectType) -> Iterator[Fault]:
        yield from entry_rules.object_type_faults(entry)
        if self.row.pk and entry.shape != self.row.shape and self.row.siteobject_set.exists():
            yield Fault("shape_in_use", ("shape",))

    def catalogue_values(
        self, entry: project_schema.ObjectType, names: list[str]
    ) -> CatalogueValues:
        values: dict[KeyPath, JsonDict] = {
            (name, process): table.as_entry()
            for name, tables in (
                ("vulnerability", entry.vulnerability),
                ("lethality", entry.lethality),
            )
            for process, table in tables.items()
            if process not in getattr(entry.defaults, name)
        }
        return CatalogueValues(ObjectTypeEntry.table, _catalogue_head(entry), values)


class ObjectEditor(Editor[SiteObject, project_schema.SiteObject]):
    """Saves an object. A type that only the catalogue has is first copied into the project."""

    schema = project_schema.SiteObject
    limit = project_schema.MAX_OBJECTS

    type_row: ObjectType | None = None

    @property
    def object_type(self) -> project_schema.ObjectType | None:
        return (
            from_stored(project_schema.ObjectType, self.type_row.entry()) if self.type_row else None
        )

    def prepare(
        self, data: JsonDict, submitted: project_schema.SiteObject, previous: SiteObject | None
    ) -> None:
        stored = previous.details if previous else {}
        data |= {key: stored[key] for key in KEPT_IF_LEFT_OUT if key in stored and key not in data}
        mapped = self.project.siteobject_set.filter(details__has_key="mapped_at")
        if "geometry" in stored and data["geometry"] != stored["geometry"]:
            data.pop("mapped_at", None)
            data["stale"] = scopes_in_use(self.project)
        elif (
            previous is None
            and data.get("geometry")
            and "mapped_at" not in data
            and mapped.exists()
        ):
            # Otherwise a house placed inside a mapped zone would count as not reached.
            data["stale"] = scopes_in_use(self.project)
        self.type_row = self.project.objecttype_set.filter(key=submitted.type).first()
        if self.type_row is None and (copy := self.edit.catalogue.project_type(submitted.type)):
            editor = ObjectTypeEditor(self.edit, ObjectType(project=self.project))
            self.type_row = editor.save(copy, version=0)
        object_type = self.object_type
        if (
            "quantity" in stored
            and object_type
            and (object_type.shape, object_type.priced_per) == ("point", "object")
        ):
            data.setdefault("quantity", stored["quantity"])

    def proposals(self, entry: project_schema.SiteObject) -> Proposals:
        object_type = self.object_type
        if object_type is None:
            return {}
        return object_proposals(object_type, entry.quantity, self.project.currency)

    def faults(self, entry: project_schema.SiteObject) -> Iterator[Fault]:
        if self.type_row is None:
            yield Fault("unknown_type", ("type",), {"id": entry.type})
            return
        yield from entry_rules.object_faults(entry, self.type_row.shape)
        if self.row.pk:
            yield from self._dependent_faults(entry, self.type_row.shape)

    def _dependent_faults(self, entry: project_schema.SiteObject, shape: Any) -> Iterator[Fault]:
        """What the edit would break in the object's intensities and protections."""
        cells = [from_stored(Cell, row.details) for row in self.row.intensities.all()]
        protections = [
            (row.variant.key, from_stored(project_schema.Protection, row.entry()))
            for row in self.row.protections.all()
        ]
        return entry_rules.dependent_faults(entry, shape, self.row.type.shape, cells, protections)

    def columns(self, entry: project_schema.SiteObject) -> dict[str, Any]:
        return super().columns(entry) | {"type": self.type_row}

    def catalogue_values(
        self, entry: project_schema.SiteObject, names: list[str]
    ) -> CatalogueValues:
        object_type = self.object_type
        if object_type is None:
            raise InvalidInput([Fault("required", ("type",))])
        units = 1.0 if object_type.priced_per == "object" else entry.quantity
        price = entry.unit_value if entry.value is None else entry.value
        candidates: dict[str, JsonDict] = {
            "unit_price": {"value": per_unit(price, units), "currency": self.project.currency},
            "occupants": {"value": per_unit(entry.occupants, units)},
            "presence": {"value": entry.presence},
        }
        values: dict[KeyPath, JsonDict] = {(n,): candidates[n] for n in names if n in candidates}
        return CatalogueValues(ObjectTypeEntry.table, _catalogue_head(object_type), values)

    def update_defaults(self, entry: JsonDict, defaults: JsonDict) -> None:
        """Update the defaults of the object's type, since an object has none of its own."""
        if self.type_row:
            changed = self.type_row.entry()
            super().update_defaults(changed, defaults)
            self.edit.save_entry(self.type_row, changed)

    def copy_children(self, original: SiteObject) -> None:
        if original.type.shape != self.row.type.shape:
            return
        copy_rows(original.intensities.all(), site_object=self.row)
        copy_rows(original.protections.all(), site_object=self.row)
        saved = from_stored(project_schema.SiteObject, self.row.entry())
        if faults := list(self._dependent_faults(saved, self.row.type.shape)):
            raise InvalidInput(faults)
