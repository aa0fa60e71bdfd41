"""Variants, their measures and their changes to objects."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from riskweb.catalogue.entries import MeasureTypeEntry
from riskweb.formatting import significant
from riskweb.projects.forms.base import RowForm
from riskweb.projects.forms.traffic import traffic_rows
from riskweb.projects.models import Measure, Protection, Variant
from riskweb.ui import labels
from riskweb.ui.fields import Choice, Choices, Money, Number, Text
from riskweb.ui.table_fields import table_fields
from simulations.site.departures.compare import RUNNING_COST_SHARES, measure_proposals
from simulations.site.schema import project as project_schema
from simulations.site.schema.defaults import MeasureDefaults
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored


class VariantForm(RowForm[Variant]):
    def build_fields(self) -> None:
        self.naming_row(_("nets"))


class MeasureForm(RowForm[Measure]):
    def build_fields(self) -> None:
        currency = self.project.currency
        types = {
            entry.id: entry.name or entry.id for entry in self.catalogue.table(MeasureTypeEntry)
        }
        if stored_type := self.stored.get("type"):
            types.setdefault(stored_type, stored_type)
        type_field = Choice(
            _("Type"),
            types,
            _("Brings the catalogue's lifetime and running costs."),
            blank=_("Other"),
            refreshes=True,
        )
        key = self.current("type")
        self.type_name = None if self.stored else types.get(key)
        name = Text(_("Name"), needed=not (self.stored or self.type_name), size="wide")
        if self.type_name:
            name.show_default(self.type_name)
        self.row(type=type_field, name=name)

        defaults = from_stored(
            MeasureDefaults,
            self.stored.get("defaults", {})
            if self.stored and key == stored_type
            else self.catalogue.defaults(MeasureTypeEntry.table, key),
        )
        self.section(_("Investment"))
        lifetime = Number(_("Lifetime"), unit=_("years"), needed=True, size="medium")
        self.row(
            investment=Money(
                _("Investment"),
                _("0 for pure upkeep, as of a protection forest."),
                unit=currency,
                needed=True,
                size="medium",
            ),
            lifetime_years=self.with_default(lifetime, "lifetime_years", defaults.lifetime_years),
            residual_value=Money(
                _("Residual value"), _("At the end of its life."), unit=currency, size="medium"
            ),
        )
        self.section(_("Running costs"), _("Empty means none, unless the catalogue has a share."))
        names = {
            "operation_cost": _("Operation"),
            "maintenance_cost": _("Maintenance"),
            "repair_cost": _("Repair"),
        }
        yearly = labels.a_year(currency)
        self.row(
            **{
                cost: self.with_default(
                    Money(names[cost], unit=yearly, size="medium"),
                    share,
                    getattr(defaults, share),
                    _("investment"),
                )
                for cost, share in RUNNING_COST_SHARES.items()
            }
        )
        if self.stored and key != stored_type:
            self._note_former_costs(yearly)
        self.catalogue_section()
        if self.stored:
            measure = from_stored(project_schema.Measure, self.stored)
            proposals = measure_proposals(measure)
            for (cost,) in proposals:
                # A cost of 0 is not stored, but must not be taken for the catalogue's.
                self.initial.setdefault(str(cost), "0")
            self.blank_defaults(measure, proposals)

    def _note_former_costs(self, unit: str) -> None:
        """Name the running costs that came from the former type, since they end with it."""
        for cost, share in RUNNING_COST_SHARES.items():
            if share in self.stored.get("defaults", {}) and not self.current(cost):
                self[cost].help_text = self.fields[cost].help_text = _(
                    "Until now %(amount)s %(unit)s. Enter it if it still applies."
                ) % {"amount": significant(self.stored.get(cost, 0)), "unit": unit}

    def read(self) -> tuple[JsonDict, list[Fault]]:
        entry, faults = super().read()
        return ({"name": self.type_name} if self.type_name else {}) | entry, faults


class ProtectionForm(RowForm[Protection]):
    """A variant's change to an object. A new one can be for several objects at once."""

    def build_fields(self) -> None:
        if self.target.pk:
            shapes = {self.target.site_object.type.shape}
        else:
            shapes = {row.shape for row in self.project.objecttype_set.exclude(siteobject=None)}
            objects = self.project.siteobject_set.values_list("key", "details")
            choices = [
                (key, f"{key} {details.get('name', '')}".strip()) for key, details in objects
            ]
            self.row(
                objects=Choices(
                    _("Objects"),
                    choices,
                    _("Each gets those of the changes below that apply to it."),
                    needed=True,
                )
            )
        used = {hazard.process for hazard in self.project.hazard_set.all()} | {
            self.stored.get("process")
        }
        processes = {key: name for key, name in labels.PROCESSES.items() if key in used}
        hint = _("The change counts for every hazard of this process, and for no other.")
        self.row(
            process=Choice(
                _("Process"), processes or labels.PROCESSES, hint, needed=True, size="wide"
            )
        )

        self.section(
            _("Strengthen the object"),
            _("New values in place of its type's. Whatever you leave empty stays as it is today."),
        )
        for name, title in labels.TABLES.items():
            self.row(title, **table_fields(name))
        self.section(
            _("Evacuate or relocate"),
            _("A warning system lowers the presence. Relocation sets value and occupants to 0."),
        )
        per_unit = _("Per m or m² for a line or an area.") if shapes - {"point"} else ""
        fields: dict[str, Number] = {
            "value": Money(_("Value"), per_unit, unit=self.project.currency, size="medium")
        }
        if shapes - {"line"}:
            fields["occupants"] = Number(_("Occupants"), unit=_("persons"), size="medium")
            fields["presence"] = Number(
                _("Presence"), _("When an event comes."), unit="0–1", size="medium"
            )
        self.row(**fields)
        if "line" in shapes:
            self.section(
                _("Close or slow the road"),
                _(
                    "The traffic still under way when an event comes: 0 if the road is closed. "
                    "The individual risk follows one person's passages."
                ),
            )
            traffic_rows(self, blank_method=_("As today"))

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        return entry | ({"object": self.stored["object"]} if self.target.pk else {}), faults

    def add_faults(self, faults: Iterable[Fault]) -> None:
        super().add_faults(
            replace(fault, place=("objects",)) if fault.place == ("object",) else fault
            for fault in faults
        )
