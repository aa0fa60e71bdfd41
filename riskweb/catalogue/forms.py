"""One form for each of the catalogue's tables. Every value has its source beside it."""

from collections.abc import Mapping
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _

from riskweb.catalogue.entries import MeasureTypeEntry, ObjectTypeEntry, SpatialEntry
from riskweb.ui import labels
from riskweb.ui.fields import CHOOSE, Choice, EntryField, Money, Number, Percent, Text
from riskweb.ui.forms import EntryForm
from riskweb.ui.layout import under
from riskweb.ui.table_fields import table_fields, tables_intro
from simulations.validation.faults import Fault


class CatalogueForm(EntryForm):
    """What identifies an entry cannot change once it exists."""

    fixed_keys: tuple[str, ...] = ("id",)

    def __init__(self, data: QueryDict | None, stored: Mapping[str, Any], *, is_new: bool) -> None:
        self.is_new = is_new
        super().__init__(data, stored)

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        if not self.is_new:
            entry |= {key: self.stored[key] for key in self.fixed_keys if key in self.stored}
        return entry, faults

    def naming_row(self) -> None:
        key = Text(_("Id"), _("Short and unique. Project files refer to it."), needed=True)
        self.row(**({"id": key} if self.is_new else {}), name=Text(_("Name"), size="wide"))

    def sourced_row(self, name: str, value: EntryField, **more: EntryField) -> None:
        source = Text(_("Source"), size="grow")
        self.row(**under(f"defaults__{name}", value=value, **more, source=source))


class ObjectTypeForm(CatalogueForm):
    fixed_keys = ("id", "shape", "priced_per")

    def build_fields(self) -> None:
        self.naming_row()
        if self.is_new:
            self.row(
                shape=Choice(_("Shape"), labels.SHAPES, needed=True),
                priced_per=Choice(
                    _("Price and occupants per"),
                    labels.PRICED_PER,
                    _("For points. Lines are priced per m, and areas per m²."),
                ),
            )
        self.section(_("Value and occupancy"), _("Leave empty what you have no source for."))
        self.sourced_row(
            "unit_price", Money(_("Unit price")), currency=Text(_("Currency"), size="narrow")
        )
        shape = None if self.is_new else self.stored["shape"]
        if shape in (None, "point"):
            self.sourced_row("occupants", Number(_("Occupants per unit"), unit=_("persons")))
        if shape != "line":
            self.sourced_row("presence", Number(_("Presence"), unit="0–1"))
        self.section(_("Vulnerability and lethality"), tables_intro())
        for process, title in labels.PROCESSES.items():
            self.section(title, folded=True)
            for name in labels.TABLES:
                at, source = f"defaults__{name}__{process}", Text(_("Source"), size="grow")
                self.row(labels.TABLES[name], **table_fields(at), **under(at, source=source))


class SpatialForm(CatalogueForm):
    fixed_keys = ("process", "return_period")

    def build_fields(self) -> None:
        if self.is_new:
            self.row(
                process=Choice(_("Process"), labels.PROCESSES, blank=CHOOSE, needed=True),
                return_period=Number(_("Return period"), unit=_("years"), needed=True),
            )
        self.sourced_row(
            "spatial_probability", Number(_("Spatial probability"), unit="0–1", needed=True)
        )


class MeasureTypeForm(CatalogueForm):
    def build_fields(self) -> None:
        self.naming_row()
        self.section(
            _("Lifetime and running costs"), _("Running costs are yearly shares of the investment.")
        )
        self.sourced_row("lifetime_years", Number(_("Lifetime"), unit=_("years")))
        self.sourced_row("operation_share", Percent(_("Operation")))
        self.sourced_row("maintenance_share", Percent(_("Maintenance")))
        self.sourced_row("repair_share", Percent(_("Repair")))


FORMS: dict[str, type[CatalogueForm]] = {
    ObjectTypeEntry.table: ObjectTypeForm,
    SpatialEntry.table: SpatialForm,
    MeasureTypeEntry.table: MeasureTypeForm,
}
