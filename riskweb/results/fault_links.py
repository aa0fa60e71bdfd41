"""Faults and warnings, each with a link to the field that it is about."""

from collections.abc import Iterable
from dataclasses import replace

from django.urls import reverse

from riskweb.projects.models import Project, ProjectEntryModel
from riskweb.projects.navigation import step_url
from riskweb.projects.services.assumptions import assumption_url
from riskweb.ui.labels import fault_text
from riskweb.ui.layout import field_name
from simulations import site
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict, KeyPath

_GRID_CODES = (
    "scenario_reaches_nothing",
    "magnitude_missing",
    "milder_when_rarer",
    "milder_when_rarer_in_variant",
    "shorter_stretch_deadlier",
)


def with_links(
    project: Project, project_data: site.Project, faults: Iterable[Fault]
) -> list[JsonDict]:
    """Each fault's `text`, and the `url` of the page that mends it or None."""
    names = {entry.id: entry.label for entry in project_data.object_types}

    def text(fault: Fault) -> str:
        if name := names.get(fault.params.get("type", "")):
            fault = replace(fault, params={**fault.params, "type": name})
        return fault_text(fault)

    return [{"text": text(fault), "url": _url(project, project_data, fault)} for fault in faults]


def _url(project: Project, project_data: site.Project, fault: Fault) -> str | None:
    match fault.place:
        case _ if fault.code in _GRID_CODES:
            hazard = project.hazard_set.filter(key=fault.params["hazard"]).first()
            variant = project.variant_set.filter(key=fault.params.get("variant")).first()
            query = f"?hazard={hazard.pk if hazard else ''}&variant={variant.pk if variant else ''}"
            return step_url(project, "intensities") + query
        case ("uncertainty" | "societal", str(key), int(index), *_):
            return assumption_url(project, key, index)
        case ("hazards", int(number), "scenarios", int(index), "failure_probability"):
            hazard_entry = project_data.hazards[number]
            period = hazard_entry.scenarios[index].return_period
            scenarios = project.scenario_set.filter(
                hazard__key=hazard_entry.id, return_period=period
            )
            return _field_url(scenarios.first(), "scenarios", ("return_period",))
        case ("object_types", int(index), table, process):
            types = project.objecttype_set.filter(key=project_data.object_types[index].id)
            return _field_url(types.first(), "object-types", (table, process, "low"))
        case ("hazards", int(index), key):
            hazards = project.hazard_set.filter(key=project_data.hazards[index].id)
            return _field_url(hazards.first(), "hazards", (key,))
        case () if fault.code == "stale_intensities":
            return step_url(project, "map")
        case ("settings", _):
            return step_url(project, "settings")
        case ("hazards", _):
            return step_url(project, "hazards")
        case ("variants", _):
            return step_url(project, "measures")
    return None


def _field_url(row: ProjectEntryModel | None, kind: str, field: KeyPath) -> str | None:
    if row is None:
        return None
    page = reverse("entry-edit", args=[row.project_id, kind, row.pk])
    return f"{page}?from=results#id_{field_name(field)}"
