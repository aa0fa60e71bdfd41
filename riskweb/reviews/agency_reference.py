"""What an agency measures a submission by: its catalogue and its fixed settings."""

from django.utils.translation import gettext as _

from riskweb.catalogue.entries import SCHEMAS, MeasureTypeEntry, ObjectTypeEntry, SpatialEntry
from riskweb.catalogue.lookup import Catalogue
from riskweb.catalogue.services import are_compatible_types
from riskweb.catalogue.shipped import SHIPPED
from riskweb.reviews.models import Rules, Submission
from riskweb.runs.models import Run
from riskweb.ui.value_text import field_text, value_text
from simulations.site import Project
from simulations.site.departures.collect import (
    DepartedValue,
    departed_settings,
    departed_values,
    residual_values,
    with_changes,
)
from simulations.site.schema.choices import TABLE_NAMES
from simulations.site.schema.defaults import MeasureDefaults, ScenarioDefaults, TypeDefaults
from simulations.site.schema.project import ObjectType
from simulations.validation.paths import JsonDict, KeyPath
from simulations.validation.schema import Schema
from simulations.validation.stored import from_stored


def fixed_settings(agency_id: int) -> JsonDict:
    """The settings that the agency has fixed, as they are now."""
    rules = Rules.objects.filter(organisation=agency_id).first()
    return rules.fixed if rules else {}


def catalogue_for(submission: Submission) -> JsonDict:
    """A copy of the agency's catalogue as it is now, by table and key."""
    catalogue = Catalogue(submission.agency_id)
    return {
        table: {entry.key: entry.as_entry() for entry in catalogue.table(schema)}
        for table, schema in SCHEMAS.items()
    }


def _shipped_catalogue() -> JsonDict:
    return {table: {e.key: e.as_entry() for e in SHIPPED if e.table == table} for table in SCHEMAS}


def is_same(first: JsonDict, second: JsonDict) -> bool:
    """Whether the options of two checks have the same values.

    Names do not count, since they are in the language of whoever checked.
    """

    def values(options: JsonDict) -> JsonDict:
        return {
            table: {key: entry | {"name": None} for key, entry in entries.items()}
            for table, entries in options["catalogue"].items()
        }

    return (first["fixed"], values(first)) == (second["fixed"], values(second))


def later_check(submission: Submission) -> Run | None:
    """The latest check, if it used another catalogue or other rules than held at submission."""
    checks = submission.runs.filter(kind="effects")
    first, latest = checks.earliest("pk"), checks.latest("pk")
    if not submission.project_type.uses_catalogue:
        return latest if submission.has_later_rules else None
    return None if is_same(first.options, latest.options) else latest


def rules_changed(submission: Submission) -> list[tuple[str, str, str]]:
    """Each fixed setting that has changed since submission: its label, old and new value."""
    sides = submission.fixed_when_submitted, submission.fixed

    def text(key: str, side: JsonDict) -> str:
        return value_text(key, side[key]) if key in side else _("Free")

    return [
        (field_text((key,)), text(key, sides[0]), text(key, sides[1]))
        for key in sides[0] | sides[1]
        if sides[0].get(key) != sides[1].get(key)
    ]


def has_other_currency(currency: str, fixed: JsonDict) -> bool:
    """Whether the agency has fixed a currency other than this one."""
    return fixed.get("currency", currency) != currency


def departures_from_fixed(
    settings: JsonDict, currency: str, fixed: JsonDict
) -> list[DepartedValue]:
    """The settings that differ from those fixed, except a value of life in another currency."""
    skipped = ("currency", "value_of_life" if has_other_currency(currency, fixed) else "")
    return departed_settings(
        settings, {k: v for k, v in fixed.items() if k in settings and k not in skipped}
    )


def fixed_and_used(summary: JsonDict, fixed: JsonDict) -> list[tuple[str, str, str]]:
    """Each setting of a report that departs: its label, the fixed value and the one used."""
    currency = summary["currency"]
    departed = [
        (
            field_text(value.key),
            value_text(value.key[0], value.default),
            value_text(value.key[0], value.used),
        )
        for value in departures_from_fixed(summary["settings"], currency, fixed)
    ]
    if has_other_currency(currency, fixed):
        departed.append((field_text(("currency",)), fixed["currency"], currency))
    return departed


def departs_from_fixed(summary: JsonDict, fixed: JsonDict) -> bool:
    """Whether a report's settings differ from those that the agency has fixed."""
    return bool(fixed_and_used(summary, fixed))


class AgencyReference:
    """A submitted project as the agency sees it.

    `project` has the agency's defaults in place of the office's own copies.
    """

    def __init__(self, submitted: Project, catalogue: JsonDict, fixed: JsonDict) -> None:
        self._catalogue, self.fixed = catalogue, fixed
        used = {item.type for item in submitted.objects}
        self._processes = {hazard.process for hazard in submitted.hazards}
        self.unknown_types: list[ObjectType] = []
        changes: list[tuple[KeyPath, Schema]] = []
        for index, entry in enumerate(submitted.object_types):
            defaults = self._type_defaults(entry) if entry.id in used else TypeDefaults()
            changes.append((("object_types", index, "defaults"), defaults))
        for index, hazard in enumerate(submitted.hazards):
            for number, scenario in enumerate(hazard.scenarios):
                key = SpatialEntry(process=hazard.process, return_period=scenario.return_period).key
                spatial = from_stored(ScenarioDefaults, self._defaults(SpatialEntry.table, key))
                changes.append((("hazards", index, "scenarios", number, "defaults"), spatial))
        for index, variant in enumerate(submitted.variants):
            for number, measure in enumerate(variant.measures):
                of_type = self._defaults(MeasureTypeEntry.table, measure.type)
                place = ("variants", index, "measures", number, "defaults")
                changes.append((place, from_stored(MeasureDefaults, of_type)))
        self.project = with_changes(submitted, changes)

    def departed(self) -> list[DepartedValue]:
        """Every value that differs from the agency's rules or catalogue."""
        project = self.project
        settings = departures_from_fixed(
            project.settings.model_dump(), project.currency, self.fixed
        )
        return [*settings, *departed_values(project), *residual_values(project)]

    @classmethod
    def shipped(cls, submitted: Project) -> "AgencyReference":
        """The reference of an agency that has set nothing, and so has the shipped catalogue."""
        return cls(submitted, _shipped_catalogue(), {})

    def defaults_by_key(self) -> JsonDict:
        """The default that each departure is from, by `departure_key`."""
        return {departure_key(value): value.default for value in self.departed()}

    def _defaults(self, table: str, key: str | None) -> JsonDict:
        return self._catalogue[table].get(key, {}).get("defaults", {})

    def _type_defaults(self, entry: ObjectType) -> TypeDefaults:
        details = self._catalogue[ObjectTypeEntry.table].get(entry.id)
        known = from_stored(ObjectTypeEntry, details) if details else None
        if known is None or known.shape != entry.shape:
            self.unknown_types.append(entry)
            return TypeDefaults()
        defaults = known.defaults
        kept: JsonDict = {
            name: {p: table for p, table in getattr(defaults, name).items() if p in self._processes}
            for name in TABLE_NAMES
        }
        if not are_compatible_types(known, entry):
            kept |= {"unit_price": None, "occupants": None}
        return defaults.model_copy(update=kept)


def departure_key(departed: DepartedValue) -> str:
    """Names a departure within one frozen input."""
    return "/".join(map(str, (departed.kind, *departed.entry, *departed.key)))
