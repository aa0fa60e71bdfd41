"""The editors of hazards and their scenarios."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Literal

from django.db.models import QuerySet
from django.utils import timezone
from pydantic import Field

from riskweb.catalogue.entries import SpatialEntry
from riskweb.projects.editors.base import CatalogueValues, Editor, copy_rows
from riskweb.projects.models import ChangeSource, Hazard, Intensity, Scenario
from riskweb.projects.services.edit import CHANGE_SOURCE
from riskweb.projects.storage.bulk_insert import batches
from simulations.site.checks import entry_rules
from simulations.site.departures.compare import Proposals, scenario_proposals
from simulations.site.schema import project as project_schema
from simulations.site.schema.class_limits import ClassLimits
from simulations.site.schema.intensity import Cell
from simulations.validation.faults import Fault, InvalidInput, format_number
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Schema
from simulations.validation.stored import from_stored

_MEASURED = ["magnitude", "magnitudes"]


class ProcessAnswers(Schema):
    """What becomes of a hazard's values when its process changes."""

    existing_intensities: Literal["keep", "keep_classes", "delete"] | None = Field(
        None,
        description=(
            "Needed when the process of a hazard with measured intensities changes. keep reads "
            "their values in the new process's unit, and keep_classes drops them for their classes."
        ),
    )
    existing_spatial_probabilities: Literal["keep", "catalogue"] | None = Field(
        None,
        description=(
            "Needed when the process of a hazard changes whose spatial probabilities are the "
            "catalogue's. catalogue gives each scenario the value for the new process."
        ),
    )


def hazard_intensities(hazard: Hazard) -> QuerySet[Intensity]:
    return Intensity.objects.filter(scenario__hazard=hazard)


def measured_intensities(hazard: Hazard) -> QuerySet[Intensity]:
    """The hazard's intensities that have magnitudes, and not only classes."""
    return hazard_intensities(hazard).filter(details__has_any_keys=_MEASURED)


class HazardEditor(Editor[Hazard, project_schema.Hazard]):
    """Saves a hazard. A change of process needs the user's `ProcessAnswers`, kept in `decided`."""

    schema = project_schema.Hazard
    answers_schema = ProcessAnswers
    limit = project_schema.MAX_HAZARDS

    def prepare(
        self, data: JsonDict, submitted: project_schema.Hazard, previous: Hazard | None
    ) -> None:
        self.old_limits = (
            from_stored(project_schema.Hazard, previous.entry()).limits if previous else None
        )
        self.previous, self.decided = previous, {}
        if previous and submitted.process not in (None, previous.process):
            if hazard_intensities(previous).exists():
                self.decided["intensities"] = self.answers.existing_intensities
            if previous.scenarios.exists():
                self.decided["probabilities"] = self.answers.existing_spatial_probabilities
            if CHANGE_SOURCE.get() == ChangeSource.API:
                self._default_to_keep(previous)
        if self.decided:
            self.edit.about["process_change"] = self.decided

    def _default_to_keep(self, previous: Hazard) -> None:
        """Answer "keep" for an API client, unless a value would silently change its meaning."""
        scenarios = (
            from_stored(project_schema.Scenario, row.entry()) for row in previous.scenarios.all()
        )
        is_doubtful = {
            "intensities": measured_intensities(previous).exists(),
            "probabilities": any(
                scenario.spatial_probability == proposal.value
                for scenario in scenarios
                for proposal in scenario_proposals(scenario).values()
            ),
        }
        for question, answer in self.decided.items():
            self.decided[question] = answer or (None if is_doubtful[question] else "keep")

    def faults(self, entry: project_schema.Hazard) -> Iterator[Fault]:
        yield from entry_rules.hazard_faults(entry)
        if self.decided.get("intensities", "") is None:
            yield Fault("process_change_intensities", ("existing_intensities",))
        place = ("existing_spatial_probabilities",)
        if self.decided.get("probabilities", "") is None:
            yield Fault("process_change_probabilities", place)
        if self.previous and self.decided.get("probabilities") == "catalogue":
            lacking = [
                format_number(scenario.return_period)
                for scenario in self.previous.scenarios.all()
                if not self.edit.catalogue.scenario_defaults(entry.process, scenario.return_period)
            ]
            if lacking:
                yield Fault("catalogue_lacks_probability", place, {"years": ", ".join(lacking)})

    def after_saving(self, entry: project_schema.Hazard) -> None:
        self.edit.about.pop("process_change", None)
        self._update_children()

    def copy_children(self, original: Hazard) -> None:
        for scenario in original.scenarios.all():
            copy = self.row.scenarios.create(
                project=self.project, return_period=scenario.return_period, details=scenario.details
            )
            copy_rows(scenario.intensities.all(), scenario=copy)
        self._update_children()

    def _update_children(self) -> None:
        """Adapt scenarios and intensities to a new process, and measured ones to new limits."""
        if "probabilities" in self.decided:
            self._refresh_scenario_defaults()
        hazard, intensities = self.row, self.decided.get("intensities")
        limits = from_stored(project_schema.Hazard, hazard.entry()).limits
        if intensities == "delete":
            self._rewrite(hazard_intensities(hazard), lambda _cell: None)
            self.project.intensitymap_set.filter(scenario__hazard=hazard).delete()
        elif intensities == "keep_classes":
            self._rewrite(measured_intensities(hazard), partial(_classes_alone, self.old_limits))
        elif limits != self.old_limits:
            self._rewrite(measured_intensities(hazard), partial(_with_classes, limits))

    def _rewrite(
        self, rows: QuerySet[Intensity], change: Callable[[JsonDict], JsonDict | None]
    ) -> None:
        """Change or delete intensities, with a line in the log for each situation."""
        changed, gone = [], []
        sides: dict[str | None, tuple[list[JsonDict], list[JsonDict]]] = defaultdict(
            lambda: ([], [])
        )
        columns = ("pk", "version", "details", "variant__key", "site_object__key")
        for pk, version, cell, variant, item, years in rows.values_list(
            *columns, "scenario__return_period"
        ):
            if (new := change(cell)) == cell:
                continue
            (before, after), address = sides[variant], {"object": item, "return_period": years}
            before.append(address | cell)
            if new is None:
                gone.append(pk)
            else:
                after.append(address | new)
                changed.append(
                    Intensity(pk=pk, details=new, version=version + 1, updated_at=timezone.now())
                )
        Intensity.objects.bulk_update(changed, ["details", "version", "updated_at"], batch_size=200)
        for batch in batches(gone):
            Intensity.objects.filter(pk__in=batch).delete()
        for variant, (before, after) in sides.items():
            self.edit.log_cells(variant, self.row.key, before, after)

    def _refresh_scenario_defaults(self) -> None:
        """Give each scenario the new process's default, and its value if the user chose that."""
        catalogue = self.edit.catalogue
        for scenario in self.row.scenarios.all():
            entry = {key: value for key, value in scenario.entry().items() if key != "defaults"}
            if new := catalogue.scenario_defaults(self.row.process, scenario.return_period):
                entry["defaults"] = new
            if self.decided["probabilities"] == "catalogue":
                entry["spatial_probability"] = new["spatial_probability"]["value"]
                entry.pop("departure_reason", None)
            self.edit.save_entry(scenario, entry)


def _with_classes(limits: ClassLimits | None, details: JsonDict) -> JsonDict:
    if limits is None:
        raise InvalidInput([Fault("class_limits_needed", ("class_limits",))])
    cell = from_stored(Cell, details)
    return cell.model_copy(update=cell.classed(limits)).as_entry()


def _classes_alone(limits: ClassLimits | None, details: JsonDict) -> JsonDict:
    """The cell with its classes, which a project file may have left out, and no magnitudes."""
    return {
        key: value for key, value in _with_classes(limits, details).items() if key not in _MEASURED
    }


class ScenarioEditor(Editor[Scenario, project_schema.Scenario]):
    schema = project_schema.Scenario
    limit = project_schema.MAX_SCENARIOS

    def siblings(self) -> QuerySet[Any]:
        return super().siblings().filter(hazard=self.row.hazard)

    def prepare(
        self, data: JsonDict, submitted: project_schema.Scenario, previous: Scenario | None
    ) -> None:
        if previous and previous.return_period == submitted.return_period:
            data["defaults"] = previous.details.get("defaults", {})
        elif submitted.return_period:
            process = self.row.hazard.process
            data["defaults"] = self.edit.catalogue.scenario_defaults(
                process, submitted.return_period
            )

    def proposals(self, entry: project_schema.Scenario) -> Proposals:
        return scenario_proposals(entry)

    def faults(self, entry: project_schema.Scenario) -> Iterator[Fault]:
        if self.siblings().filter(return_period=entry.return_period).exists():
            params = {"return_period": format_number(entry.return_period)}
            yield Fault("duplicate_return_period", ("return_period",), params)
        known = set(self.project.variant_set.values_list("key", flat=True))
        for name in entry.failure_probability.keys() - known:
            yield Fault(
                "assumption_of_unknown_variant", ("failure_probability", name), {"id": name}
            )

    def columns(self, entry: project_schema.Scenario) -> dict[str, Any]:
        return {"return_period": entry.return_period}

    def catalogue_values(self, entry: project_schema.Scenario, names: list[str]) -> CatalogueValues:
        head = {"process": self.row.hazard.process, "return_period": entry.return_period}
        value = {"value": entry.spatial_probability}
        return CatalogueValues(SpatialEntry.table, head, {("spatial_probability",): value})

    def copy_children(self, original: Scenario) -> None:
        copy_rows(original.intensities.all(), scenario=self.row)
