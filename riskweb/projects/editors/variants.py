"""The editors of variants, their measures and their protections."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from riskweb.catalogue.entries import MeasureTypeEntry
from riskweb.projects.editors.base import CatalogueValues, Editor, copy_rows, per_unit
from riskweb.projects.models import Measure, Protection, SiteObject, Variant
from simulations.site.checks import entry_rules
from simulations.site.departures.compare import RUNNING_COST_SHARES, Proposals, measure_proposals
from simulations.site.schema import project as project_schema
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, KeyPath
from simulations.validation.stored import from_stored


class VariantEditor(Editor[Variant, project_schema.Variant]):
    schema = project_schema.Variant
    limit = project_schema.MAX_VARIANTS

    def copy_children(self, original: Variant) -> None:
        if (
            self.project.measure_set.count() + original.measures.count()
            > project_schema.MAX_MEASURES
        ):
            raise InvalidInput(
                [Fault("too_many_measures", (), {"limit": project_schema.MAX_MEASURES})]
            )
        for rows in (original.measures, original.protections, original.intensities):
            copy_rows(rows.all(), variant=self.row)


class MeasureEditor(Editor[Measure, project_schema.Measure]):
    schema = project_schema.Measure
    limit = project_schema.MAX_MEASURES

    def prepare(
        self, data: JsonDict, submitted: project_schema.Measure, previous: Measure | None
    ) -> None:
        if previous and previous.details.get("type") == submitted.type:
            data["defaults"] = previous.details.get("defaults", {})
        else:
            data["defaults"] = self.edit.catalogue.defaults(MeasureTypeEntry.table, submitted.type)

    def proposals(self, entry: project_schema.Measure) -> Proposals:
        return measure_proposals(entry)

    def faults(self, entry: project_schema.Measure) -> Iterator[Fault]:
        return entry_rules.measure_faults(entry)

    def catalogue_values(self, entry: project_schema.Measure, names: list[str]) -> CatalogueValues:
        candidates = {"lifetime_years": entry.lifetime_years} | {
            share: per_unit(getattr(entry, cost), entry.investment)
            for cost, share in RUNNING_COST_SHARES.items()
        }
        values: dict[KeyPath, JsonDict] = {
            (n,): {"value": candidates[n]} for n in names if n in candidates
        }
        # A measure with no type creates one under its own name.
        head = {"id": entry.type} if entry.type else {"id": entry.name, "name": entry.name}
        return CatalogueValues(MeasureTypeEntry.table, head, values)

    def update_defaults(self, entry: JsonDict, defaults: JsonDict) -> None:
        super().update_defaults(entry, defaults)
        entry.setdefault("type", entry.get("name"))


class ProtectionEditor(Editor[Protection, project_schema.Protection]):
    schema = project_schema.Protection

    target: SiteObject | None = None

    def save(
        self,
        data: JsonDict,
        version: int,
        prior_faults: Sequence[Fault] = (),
        original: Protection | None = None,
    ) -> Protection:
        """Save a protection. A new one may name several `objects`, and each gets what fits it."""
        if self.row.pk or not data.get("objects"):
            single = {key: value for key, value in data.items() if key != "objects"}
            return super().save(single, version, prior_faults, original)
        shared = {key: value for key, value in data.items() if key != "objects"}
        rows = self.project.siteobject_set.select_related("type")
        selected = set(data["objects"])
        shapes = {row.key: row.type.shape for row in rows if row.key in selected}
        if shared.get("value") and len(set(shapes.values())) > 1:
            prior_faults = [*prior_faults, Fault("value_for_mixed_shapes", ("value",))]
        unfitting = [
            set(entry_rules.PROTECTION_KEYS_NOT_FOR[shape]) for shape in set(shapes.values())
        ]
        fits_none = set.intersection(*unfitting) if unfitting else set()
        objects_by_fault: dict[str, tuple[Fault, list[str]]] = {}
        for key in data["objects"]:
            self.row = Protection(project=self.project, variant=self.row.variant)
            misfits = (
                set(entry_rules.PROTECTION_KEYS_NOT_FOR.get(shapes.get(key, ""), ())) - fits_none
            )
            fitting = {name: value for name, value in shared.items() if name not in misfits}
            try:
                super().save(fitting | {"object": key}, version, prior_faults)
            except InvalidInput as error:
                for fault in error.faults:
                    objects_by_fault.setdefault(str(fault), (fault, []))[1].append(key)
        if objects_by_fault:
            raise InvalidInput(
                fault
                if len(keys) == len(data["objects"])
                else replace(fault, item=", ".join(keys[:5]))
                for fault, keys in objects_by_fault.values()
            )
        return self.row

    def prepare(
        self, data: JsonDict, submitted: project_schema.Protection, previous: Protection | None
    ) -> None:
        self.target = self.project.siteobject_set.filter(key=submitted.object).first()

    def faults(self, entry: project_schema.Protection) -> Iterator[Fault]:
        if self.target is None:
            yield Fault("unknown_object", ("object",), {"id": entry.object})
            return
        twins = self.siblings().filter(variant=self.row.variant, site_object=self.target)
        if twins.filter(process=entry.process).exists():
            yield Fault("duplicate_protection", ("process",), {"object": entry.object})
        if entry.model_fields_set <= {"object", "process"}:
            yield Fault("protection_changes_nothing")
        target = from_stored(project_schema.SiteObject, self.target.entry())
        yield from entry_rules.protection_faults(entry, target, self.target.type.shape)

    def columns(self, entry: project_schema.Protection) -> dict[str, Any]:
        return {"site_object": self.target, "process": entry.process}
