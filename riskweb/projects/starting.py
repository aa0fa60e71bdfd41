"""The template of a process: one hazard, with the scenarios that its maps are usually made for."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.text import slugify

from riskweb.accounts.models import User
from riskweb.projects import services
from riskweb.projects.changes import editing
from riskweb.projects.editors.hazards import HazardEditor, ScenarioEditor
from riskweb.projects.models import Hazard, Project, Scenario
from riskweb.ui import labels
from simulations.faults import Fault, InvalidInput, without_echoes
from simulations.places import Json
from simulations.schema import parse
from simulations.site import project as file

_SWISS_PERIODS = (30, 100, 300)


def starting_periods(process: str) -> tuple[int, ...]:
    """A continuous landslide has no events, and how long its damage takes is the user's to say."""
    return () if process == "landslide_continuous" else _SWISS_PERIODS


@transaction.atomic
def start(user: User, organisation_id: int, typed: Json, found: Sequence[Fault]) -> Project:
    """`typed` is a project's head, with any `process` and its spatial probabilities."""
    head = {key: held for key, held in typed.items() if key not in ("process", "scenarios")}
    shares = typed.get("scenarios", {})
    unsound = [
        Fault(fault.code, ("scenarios", years), fault.params)
        for years, share in shares.items()
        for fault in parse(file.Scenario, {"return_period": 1, "spatial_probability": share})[1]
    ]
    project, faults = (
        services.create(user, organisation_id, head, without_echoes(list(found), unsound)),
        list[Fault](),
    )
    if (process := typed.get("process", "")) not in labels.PROCESSES:
        return project
    name = str(labels.PROCESSES[process])
    with editing(user, project) as edit:
        entry = {"id": slugify(name), "name": name, "process": process}
        hazard = HazardEditor(edit, Hazard(project=project)).save(entry, 0)
        for years in starting_periods(process):
            entry = {
                "return_period": years,
                "spatial_probability": shares.get(str(years)),
            }
            try:
                editor = ScenarioEditor(edit, Scenario(project=project, hazard=hazard))
                editor.save({key: held for key, held in entry.items() if held is not None}, 0)
            except InvalidInput as error:
                faults += [
                    Fault(own.code, ("scenarios", str(years)), own.params) for own in error.faults
                ]
    if faults:
        raise InvalidInput(faults)
    return project
