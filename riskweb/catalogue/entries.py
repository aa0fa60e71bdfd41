"""The schemas of the catalogue's tables: object types, spatial probabilities, measure types."""

from collections.abc import Iterator
from typing import Any, ClassVar

from riskweb.formatting import editable
from simulations.site.checks.entry_rules import pricing_faults, tables_faults
from simulations.site.schema.choices import TABLE_NAMES, PricedPer, Process, Shape
from simulations.site.schema.defaults import MeasureDefaults, ScenarioDefaults, TypeDefaults
from simulations.validation.faults import Fault, prefix_faults
from simulations.validation.schema import Id, Name, Positive, Schema


class ObjectTypeEntry(Schema):
    table: ClassVar[str] = "object-types"

    id: Id
    name: Name | None = None
    shape: Shape
    priced_per: PricedPer = "object"
    defaults: TypeDefaults = TypeDefaults()

    def for_project(self) -> dict[str, Any]:
        """The type as a project file holds it: its tables, and a copy of its defaults."""
        tables = {
            name: {
                process: table.model_dump(exclude={"source"}, exclude_none=True)
                for process, table in getattr(self.defaults, name).items()
            }
            for name in TABLE_NAMES
        }
        return self.as_entry() | {name: table for name, table in tables.items() if table}

    @property
    def key(self) -> str:
        return self.id


class SpatialEntry(Schema):
    """The default spatial probability of one process at one return period."""

    table: ClassVar[str] = "spatial-probabilities"

    process: Process
    return_period: Positive
    defaults: ScenarioDefaults = ScenarioDefaults()

    @property
    def key(self) -> str:
        return f"{self.process}:{editable(self.return_period)}"


class MeasureTypeEntry(Schema):
    table: ClassVar[str] = "measure-types"

    id: Id
    name: Name | None = None
    defaults: MeasureDefaults = MeasureDefaults()

    @property
    def key(self) -> str:
        return self.id


Entry = ObjectTypeEntry | SpatialEntry | MeasureTypeEntry
SCHEMAS: dict[str, type[Entry]] = {
    schema.table: schema for schema in (ObjectTypeEntry, SpatialEntry, MeasureTypeEntry)
}


def entry_faults(entry: Entry) -> Iterator[Fault]:
    """The faults in an entry beyond those that its schema finds."""
    if isinstance(entry, ObjectTypeEntry):
        yield from pricing_faults(entry.shape, entry.priced_per)
        yield from prefix_faults(tables_faults(entry.defaults), "defaults")
        for name in {"line": ("occupants", "presence"), "area": ("occupants",)}.get(
            entry.shape, ()
        ):
            if getattr(entry.defaults, name):
                yield Fault(f"not_for_{entry.shape}", ("defaults", name, "value"))
