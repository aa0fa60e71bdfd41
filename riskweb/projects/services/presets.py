"""What a new project starts from: its money, and a hazard with its process's usual scenarios."""

from collections.abc import Iterator, Sequence

from django.db import transaction
from django.utils.text import slugify

from riskweb.accounts.models import User
from riskweb.projects.editors.hazards import HazardEditor, ScenarioEditor
from riskweb.projects.models import Hazard, Project, Scenario
from riskweb.projects.services import projects
from riskweb.projects.services.edit import Edit, editing
from riskweb.ui import labels
from simulations.site.schema import project as project_schema
from simulations.validation.faults import Fault, InvalidInput, merge_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial

# The values of the Chardonne case in Nicolet's thesis, as the form's hints say.
NEW_PROJECT = {"currency": "CHF", "settings": {"value_of_life": 5e6, "interest_rate": 0.02}}
_SWISS_PERIODS = (30, 100, 300)
_PRESET_KEYS = ("process", "scenarios", "reason")


def starting_periods(process: str) -> tuple[int, ...]:
    """The return periods in years that a new hazard starts with.

    A continuous landslide gets none, since only the user knows how long its damage takes.
    """
    return () if process == "landslide_continuous" else _SWISS_PERIODS


@transaction.atomic
def start(
    user: User, organisation_id: int, data: JsonDict, prior_faults: Sequence[Fault]
) -> Project:
    """Create a project and, if `data` names a `process`, a hazard with the usual scenarios.

    `data` is the project's head, with `scenarios` for the spatial probabilities by return period
    and `reason` for departing from the catalogue's.
    """
    head = {key: value for key, value in data.items() if key not in _PRESET_KEYS}
    # Checked first, so that their faults are reported together with the head's.
    scenario_faults = [
        Fault(fault.code, ("scenarios", int(years)), fault.params)
        for years, share in data.get("scenarios", {}).items()
        for fault in validate_partial(
            project_schema.Scenario, {"return_period": 1, "spatial_probability": share}
        )[1]
    ]
    project = projects.create(
        user, organisation_id, head, merge_faults(list(prior_faults), scenario_faults)
    )
    if data.get("process") in labels.PROCESSES:
        with editing(user, project) as edit:
            if faults := list(_add_hazard(edit, data)):
                raise InvalidInput(faults)
    return project


def _add_hazard(edit: Edit, data: JsonDict) -> Iterator[Fault]:
    name = str(labels.PROCESSES[process := data["process"]])
    entry = {"id": slugify(name), "name": name, "process": process}
    hazard = HazardEditor(edit, Hazard(project=edit.project)).save(entry, 0)
    for years in starting_periods(process):
        scenario: JsonDict = {"return_period": years}
        if (share := data.get("scenarios", {}).get(str(years))) is not None:
            scenario |= {"spatial_probability": share, "departure_reason": data.get("reason")}
        try:
            ScenarioEditor(edit, Scenario(project=edit.project, hazard=hazard)).save(scenario, 0)
        except InvalidInput as error:
            for fault in error.faults:
                is_reason = fault.place == ("departure_reason",)
                yield Fault(
                    fault.code,
                    ("reason",) if is_reason else ("scenarios", years),
                    fault.params,
                )
