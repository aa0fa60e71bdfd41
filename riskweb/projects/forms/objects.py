"""Object types and objects."""

from typing import Any

from django.utils.translation import gettext as _

from riskweb.catalogue.default_sources import merge_defaults
from riskweb.catalogue.entries import ObjectTypeEntry
from riskweb.formatting import decimal_mark, editable, significant
from riskweb.projects.editors.objects import newer_tables
from riskweb.projects.forms.base import RowForm
from riskweb.projects.forms.traffic import traffic_rows
from riskweb.projects.models import ObjectType, SiteObject
from riskweb.ui import labels
from riskweb.ui.fields import CHOOSE, Checkbox, Choice, Money, Number, Text
from riskweb.ui.table_fields import table_fields, tables_intro
from riskweb.ui.value_text import field_text
from simulations.site.departures.compare import object_proposals
from simulations.site.schema import project as project_schema
from simulations.site.schema.choices import MAIN_CLASSES
from simulations.validation.faults import Fault
from simulations.validation.paths import value_at
from simulations.validation.stored import from_stored


class ObjectTypeForm(RowForm[ObjectType]):
    def build_fields(self) -> None:
        self.naming_row(_("barn"))
        self.row(
            shape=Choice(
                _("Shape"),
                labels.SHAPES,
                _("A building is a point, a road a line, a field an area."),
                needed=True,
            ),
            priced_per=Choice(
                _("Catalogue price per"),
                labels.PRICED_PER,
                _("For points. Lines are priced per m, and areas per m²."),
            ),
        )
        self.section(_("Vulnerability and lethality"), tables_intro())
        defaults = self._defaults()
        in_project = {hazard.process for hazard in self.project.hazard_set.all()}
        for process in sorted(labels.PROCESSES, key=lambda process: process not in in_project):
            self.section(labels.PROCESSES[process], folded=process not in in_project)
            for name in labels.TABLES:
                self._table_row(name, process, value_at(defaults, (name, process)))
        self.holes["tables"] = _("The vulnerabilities and lethalities that it lacks")
        self.catalogue_section()

    def _defaults(self) -> dict[str, Any]:
        """The type's own copy, and the catalogue's newer tables once they are asked for."""
        kept: dict[str, Any] = self.stored.get("defaults", {})
        if not self.stored:
            return kept
        stored = from_stored(project_schema.ObjectType, {"id": "-", **self.stored})
        if not (newer := newer_tables(self.catalogue, stored)):
            return kept
        lacking = (field_text((name, process)) for name in newer for process in newer[name])
        hint = _("The catalogue has what this type lacks: %(tables)s.")
        offer = Checkbox(
            _("Take the catalogue's newer tables"),
            hint % {"tables": "; ".join(lacking)},
            size="full",
            refreshes=True,
        )
        self.row(take_newer_tables=offer)
        return merge_defaults(newer, kept) if self.current("take_newer_tables") else kept

    def _table_row(self, name: str, process: str, default: Any) -> None:
        fields, note = table_fields(f"{name}__{process}"), ""
        if default:
            self.has_defaults = True
            for field, level in zip(fields.values(), (*MAIN_CLASSES, "curve"), strict=True):
                if level in default:
                    field.show_default(default[level])
            note = _("Catalogue: %(values)s. %(source)s.") % {
                "values": " / ".join(significant(default[k]) for k in MAIN_CLASSES if k in default)
                or _("a curve"),
                "source": default["source"].removesuffix("."),
            }
        skip = f"skip__{process}__{name}"
        self.row(
            labels.TABLES[name],
            note,
            **fields,
            **{skip: Checkbox(_("Not assessed"), size="narrow")},
        )
        self.initial[skip] = name in (value_at(self.stored, ("not_assessed", process)) or ())

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        entry["not_assessed"] = {
            process: [name for name, ticked in tables.items() if ticked]
            for process, tables in entry.pop("skip").items()
            if any(tables.values())
        }
        return entry, faults


class ObjectForm(RowForm[SiteObject]):
    def build_fields(self) -> None:
        in_project = {row.key: row for row in self.project.objecttype_set.all()}
        offered = [e for e in self.catalogue.table(ObjectTypeEntry) if e.id not in in_project]
        groups = [
            (_("In this project"), [(key, str(row)) for key, row in in_project.items()]),
            (_("From the catalogue"), [(entry.id, entry.name or entry.id) for entry in offered]),
        ]
        type_field = Choice(
            _("Type"),
            [group for group in groups if group[1]],
            _("The type sets the shape, the vulnerability and the lethality."),
            blank=CHOOSE,
            needed=True,
            size="wide",
            refreshes=True,
        )
        self.row(type=type_field)
        self.naming_row(_("a plot number"))

        key = self.current("type")
        chosen = in_project[key].entry() if key in in_project else self.catalogue.project_type(key)
        if chosen is None:
            return
        self.object_type = from_stored(project_schema.ObjectType, chosen)
        {"point": self._point, "line": self._line, "area": self._area}[self.object_type.shape]()
        self._location()
        self.catalogue_section()
        if self.stored.get("id") is not None and not self.is_bound:
            item = from_stored(project_schema.SiteObject, {**self.stored, "id": "-"})
            self.initial.setdefault("occupants", "0")
            self.blank_defaults(
                item, object_proposals(self.object_type, item.quantity, self.project.currency)
            )

    def _location(self) -> None:
        """Add a point's coordinates. Footprints and lines are moved on the map instead."""
        geometry, crs = self.stored.get("geometry"), self.project.details.get("crs")
        if (
            crs
            and self.object_type.shape == "point"
            and (not geometry or geometry["type"] == "Point")
        ):
            self.section(_("Location"), _("In %(crs)s. Needed only for maps.") % {"crs": crs[:40]})
            self.row(
                location__x=Number(_("Easting"), size="medium"),
                location__y=Number(_("Northing"), size="medium"),
            )
            for name, number in zip(
                "xy", geometry["coordinates"] if geometry else (), strict=False
            ):
                self.initial[f"location__{name}"] = editable(number, 0, decimal_mark())

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        if location := entry.pop("location", None):
            faults += [
                Fault("required", ("location", name)) for name in "xy" if name not in location
            ]
            xy = list(location.values())
            if (
                not any(fault.place[0] == "location" for fault in faults)
                and xy != (value_at(self.stored, ("geometry", "coordinates")) or [])[:2]
            ):
                entry["geometry"] = {"type": "Point", "coordinates": xy}
        return entry, faults

    def _price(self, label: str, hint: str, unit: str, times: str = "") -> Number:
        price = self.object_type.defaults.unit_price
        field = Money(label, hint, unit=unit, needed=True, size="medium")
        if price and price.currency != self.project.currency:
            field.catalogue_note = _(
                "The catalogue's price is in %(currency)s, so it is not used."
            ) % {"currency": price.currency}
            return field
        return self.with_default(field, "unit_price", price, times)

    def _presence(self) -> Number:
        hint = _("Share of the time that they are there: 18 hours a day is 0.75.")
        field = Number(_("Presence"), hint, unit="0–1", size="medium")
        return self.with_default(field, "presence", self.object_type.defaults.presence)

    def _point(self) -> None:
        self.section(_("Value"))
        units = {"object": "", "dwelling": _("dwellings"), "m3": _("m³")}[
            self.object_type.priced_per
        ]
        size = (
            {
                "quantity": Number(
                    _("Size"), _("Needed for the catalogue's values."), unit=units, size="medium"
                )
            }
            if units
            else {}
        )
        hint = _("What it would cost to rebuild.")
        self.row(**size, value=self._price(_("Value"), hint, self.project.currency, units))
        self.section(_("People"))
        occupants = Number(
            _("Occupants"),
            _("0 if nobody is ever there."),
            unit=_("persons"),
            needed=True,
            size="medium",
        )
        self.row(
            occupants=self.with_default(
                occupants, "occupants", self.object_type.defaults.occupants, units
            ),
            presence=self._presence(),
        )

    def _line(self) -> None:
        self.section(_("Value"))
        hint = _("The length that is reached is entered with the intensities.")
        self.row(
            unit_value=self._price(_("Value per metre"), hint, f"{self.project.currency}/m"),
            route=Text(
                _("Route"),
                _(
                    "Give the sections of one road the same route, or each counts the "
                    "vehicle's length again."
                ),
                size="wide",
            ),
        )
        self.section(_("Traffic"), _("Leave all of it empty for a line that nobody travels on."))
        traffic_rows(self, blank_method=_("Vehicle length and event width (default)"), usual="both")

    def _area(self) -> None:
        self.section(_("Value"))
        hint = _("The area that is reached is entered with the intensities.")
        self.row(unit_value=self._price(_("Value per m²"), hint, f"{self.project.currency}/m²"))
        self.section(_("People"), _("For a campsite or a playground. They are spread evenly."))
        self.row(
            occupants=Number(_("Occupants"), unit=_("persons"), size="medium"),
            presence=self._presence(),
            size_m2=Number(
                _("Whole size"), _("Needed where there are people."), unit="m²", size="medium"
            ),
        )
