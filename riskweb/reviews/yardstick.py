"""What an agency measures a submission by: its catalogue and its fixed settings."""

from riskweb.catalogue.entries import SCHEMAS, MeasureTypeEntry, ObjectTypeEntry, SpatialEntry
from riskweb.catalogue.lookup import Catalogue
from riskweb.catalogue.services import same_kind
from riskweb.reviews.models import Rules, Submission
from riskweb.ui.value_text import field_text, value_text
from simulations.places import Json, Place
from simulations.schema import Schema
from simulations.site import Project
from simulations.site.defaults import MeasureDefaults, ScenarioDefaults, TypeDefaults
from simulations.site.departure_list import (
    Departed,
    departed_settings,
    departed_values,
    residual_values,
    with_changes,
)
from simulations.site.project import ObjectType
from simulations.site.vocabulary import TABLE_NAMES


def fixed_by(agency_id: int) -> Json:
    rules = Rules.objects.filter(organisation=agency_id).first()
    return rules.fixed if rules else {}


def catalogue_for(submission: Submission) -> Json:
    catalogue = Catalogue(submission.agency_id)
    return {
        table: {entry.key: entry.as_entry() for entry in catalogue.table(schema)}
        for table, schema in SCHEMAS.items()
    }


def has_other_currency(currency: str, fixed: Json) -> bool:
    return fixed.get("currency", currency) != currency


def settings_departed(settings: Json, currency: str, fixed: Json) -> list[Departed]:
    """A value of life in another currency cannot be compared."""
    skipped = ("currency", "value_of_life" if has_other_currency(currency, fixed) else "")
    return departed_settings(
        settings, {k: v for k, v in fixed.items() if k in settings and k not in skipped}
    )


def fixed_and_used(summary: Json, fixed: Json) -> list[tuple[str, str, str]]:
    """In words: each setting of a report that departs, the fixed value, and the one used."""
    currency = summary["currency"]
    departed = [
        (
            field_text(found.key),
            value_text(found.key[0], found.default),
            value_text(found.key[0], found.used),
        )
        for found in settings_departed(summary["settings"], currency, fixed)
    ]
    if has_other_currency(currency, fixed):
        departed.append((field_text(("currency",)), fixed["currency"], currency))
    return departed


def departs_from_fixed(summary: Json, fixed: Json) -> bool:
    return bool(fixed_and_used(summary, fixed))


class Yardstick:
    """`project` has the agency's defaults in place of the office's own copies."""

    def __init__(self, submitted: Project, catalogue: Json, fixed: Json) -> None:
        self._catalogue, self.fixed = catalogue, fixed
        used = {item.type for item in submitted.objects}
        self._processes = {hazard.process for hazard in submitted.hazards}
        self.unknown_types: list[ObjectType] = []
        changes: list[tuple[Place, Schema]] = []
        for index, entry in enumerate(submitted.object_types):
            defaults = self._of_type(entry) if entry.id in used else TypeDefaults()
            changes.append((("object_types", index, "defaults"), defaults))
        for index, hazard in enumerate(submitted.hazards):
            for number, scenario in enumerate(hazard.scenarios):
                key = SpatialEntry(process=hazard.process, return_period=scenario.return_period).key
                own = ScenarioDefaults.model_validate(self._defaults(SpatialEntry.table, key))
                changes.append((("hazards", index, "scenarios", number, "defaults"), own))
        for index, variant in enumerate(submitted.variants):
            for number, measure in enumerate(variant.measures):
                found = self._defaults(MeasureTypeEntry.table, measure.type)
                place = ("variants", index, "measures", number, "defaults")
                changes.append((place, MeasureDefaults.model_validate(found)))
        self.project = with_changes(submitted, changes)

    def departed(self) -> list[Departed]:
        project = self.project
        settings = settings_departed(project.settings.model_dump(), project.currency, self.fixed)
        return [*settings, *departed_values(project), *residual_values(project)]

    def _defaults(self, table: str, key: str | None) -> Json:
        return self._catalogue[table].get(key, {}).get("defaults", {})

    def _of_type(self, entry: ObjectType) -> TypeDefaults:
        details = self._catalogue[ObjectTypeEntry.table].get(entry.id)
        known = ObjectTypeEntry.model_validate(details) if details else None
        if known is None or known.shape != entry.shape:
            self.unknown_types.append(entry)
            return TypeDefaults()
        defaults = known.defaults
        kept: Json = {
            name: {p: table for p, table in getattr(defaults, name).items() if p in self._processes}
            for name in TABLE_NAMES
        }
        if not same_kind(known, entry):
            kept |= {"unit_price": None, "occupants": None}
        return defaults.model_copy(update=kept)


def key_of(found: Departed) -> str:
    """Names a departure within one frozen input."""
    return "/".join(map(str, (found.kind, *found.entry, *found.key)))
