"""An organisation's catalogue as its members see it: their own values over the shipped ones."""

import zlib
from typing import Any, TypeVar

from django.utils.translation import gettext

from riskweb.catalogue.default_sources import merge_defaults
from riskweb.catalogue.entries import SCHEMAS, Entry, ObjectTypeEntry, SpatialEntry
from riskweb.catalogue.models import OwnEntry
from riskweb.catalogue.shipped import SHIPPED
from simulations.validation.paths import JsonDict

E = TypeVar("E", bound=Entry)


def shipped_entry(table: str, key: str) -> Entry | None:
    return next((e for e in SHIPPED if (e.table, e.key) == (table, key)), None)


class Catalogue:
    """An organisation's entries merged over the shipped ones, as of when it was created.

    `own` has the organisation's rows, by table and key.
    """

    def __init__(self, organisation_id: int) -> None:
        rows = OwnEntry.objects.filter(organisation=organisation_id).order_by("pk")
        self.own = {(row.table, row.key): row for row in rows}
        self._entries: dict[tuple[str, str], JsonDict] = {}
        for entry in SHIPPED:
            details = entry.as_entry()
            if "name" in details:
                details["name"] = gettext(details["name"])
            self._entries[entry.table, entry.key] = details
        for address, row in self.own.items():
            shipped = self._entries.get(address, {}).get("defaults", {})
            merged = merge_defaults(shipped, row.details.get("defaults", {}))
            self._entries[address] = row.details | {"defaults": merged}

    @property
    def state(self) -> int:
        """A checksum that changes with any change to the organisation's entries."""
        return zlib.crc32(repr([(row.pk, row.version) for row in self.own.values()]).encode())

    def table(self, schema: type[E]) -> list[E]:
        """All entries of the table with this schema."""
        return [
            schema.model_validate(details)  # type: ignore[misc]
            for (table, _), details in self._entries.items()
            if table == schema.table
        ]

    def find(self, table: str, key: str | None) -> Entry | None:
        details = self._entries.get((table, key or ""))
        return SCHEMAS[table].model_validate(details) if details else None

    def defaults(self, table: str, key: str | None) -> JsonDict:
        """An entry's defaults as plain data. Empty if there is no such entry."""
        return dict(self._entries.get((table, key or ""), {}).get("defaults", {}))

    def scenario_defaults(self, process: Any, return_period: float) -> JsonDict:
        key = SpatialEntry(process=process, return_period=return_period).key
        return self.defaults(SpatialEntry.table, key)

    def project_type(self, key: str | None) -> JsonDict | None:
        """An object type as a project file holds it, or None."""
        entry = self.find(ObjectTypeEntry.table, key)
        return entry.for_project() if isinstance(entry, ObjectTypeEntry) else None
