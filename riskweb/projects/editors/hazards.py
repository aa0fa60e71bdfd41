"""Hazards and their scenarios."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from riskweb.catalogue.entries import SpatialEntry
from riskweb.projects.editors.base import Editor, Offer, copy_rows
from riskweb.projects.models import Hazard, Intensity, Scenario
from simulations.faults import Fault, InvalidInput, plain_number
from simulations.places import Json
from simulations.site import entry_rules
from simulations.site import project as file
from simulations.site.departures import Proposals, scenario_proposals


class HazardEditor(Editor[Hazard, file.Hazard]):
    schema = file.Hazard
    limit = file.MAX_HAZARDS

    process_changed = False

    def prepare(self, data: Json, typed: file.Hazard, previous: Hazard | None) -> None:
        self.process_changed = previous is not None and previous.process != typed.process
        self.old_limits = previous and file.Hazard.model_validate(previous.entry()).limits

    def faults(self, entry: file.Hazard) -> Iterator[Fault]:
        return entry_rules.hazard_faults(entry)

    def after_saving(self, entry: file.Hazard) -> None:
        self._renew_defaults()
        self._class_again()

    def _class_again(self) -> None:
        """Measured intensities follow the limits."""
        limits = file.Hazard.model_validate(self.row.entry()).limits
        if limits == self.old_limits:
            return
        rows = Intensity.objects.filter(
            scenario__hazard=self.row, details__has_any_keys=["magnitude", "magnitudes"]
        )
        changed = []
        for row in rows:
            if limits is None:
                raise InvalidInput([Fault("class_limits_needed", ("class_limits",))])
            cell = file.Cell.model_validate(row.details)
            if (details := cell.model_copy(update=cell.classed(limits)).as_entry()) != row.details:
                row.details, row.version = details, row.version + 1
                row.updated_at = timezone.now()
                changed.append(row)
        Intensity.objects.bulk_update(changed, ["details", "version", "updated_at"], batch_size=200)

    def copy_children(self, original: Hazard) -> None:
        for scenario in original.scenarios.all():
            copy = self.row.scenarios.create(
                project=self.project, return_period=scenario.return_period, details=scenario.details
            )
            copy_rows(scenario.intensities.all(), scenario=copy)
        self._renew_defaults()
        self._class_again()

    def _renew_defaults(self) -> None:
        """A spatial probability for one process is no default for another."""
        for scenario in self.row.scenarios.all() if self.process_changed else ():
            entry = {key: value for key, value in scenario.entry().items() if key != "defaults"}
            if new := self.edit.catalogue.scenario_defaults(
                self.row.process, scenario.return_period
            ):
                entry["defaults"] = new
            self.edit.store(scenario, entry)


class ScenarioEditor(Editor[Scenario, file.Scenario]):
    schema = file.Scenario
    limit = file.MAX_SCENARIOS

    def siblings(self) -> QuerySet[Any]:
        return super().siblings().filter(hazard=self.row.hazard)

    def prepare(self, data: Json, typed: file.Scenario, previous: Scenario | None) -> None:
        if previous and previous.return_period == typed.return_period:
            data["defaults"] = previous.details.get("defaults", {})
        elif typed.return_period:
            process = self.row.hazard.process
            data["defaults"] = self.edit.catalogue.scenario_defaults(process, typed.return_period)

    def proposals(self, entry: file.Scenario) -> Proposals:
        return scenario_proposals(entry)

    def faults(self, entry: file.Scenario) -> Iterator[Fault]:
        if self.siblings().filter(return_period=entry.return_period).exists():
            params = {"return_period": plain_number(entry.return_period)}
            yield Fault("duplicate_return_period", ("return_period",), params)
        known = set(self.project.variant_set.values_list("key", flat=True))
        for name in entry.failure_probability.keys() - known:
            yield Fault(
                "assumption_of_unknown_variant", ("failure_probability", name), {"id": name}
            )

    def columns(self, entry: file.Scenario) -> dict[str, Any]:
        return {"return_period": entry.return_period}

    def offer(self, entry: file.Scenario, names: list[str]) -> Offer:
        head = {"process": self.row.hazard.process, "return_period": entry.return_period}
        value = {"value": entry.spatial_probability}
        return Offer(SpatialEntry.table, head, {("spatial_probability",): value})

    def copy_children(self, original: Scenario) -> None:
        copy_rows(original.intensities.all(), scenario=self.row)
