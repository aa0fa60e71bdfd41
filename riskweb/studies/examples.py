"""What a new study starts from."""

from riskweb.config.paths import EXAMPLES
from riskweb.exchange.files.project_file import open_document
from riskweb.projects.services.presets import NEW_PROJECT
from riskweb.studies.kinds import STUDY_UIS
from simulations.studies.schema import FORMAT, VERSION
from simulations.validation.paths import JsonDict, value_at


def example_study(kind: str) -> JsonDict:
    return open_document(EXAMPLES / f"{kind}.json")[0]


def empty_study(kind: str) -> JsonDict:
    """A study with the kind's starting inputs, and the money settings of a new project."""
    economics = {"currency": NEW_PROJECT["currency"], **value_at(NEW_PROJECT, ("settings",))}
    if not STUDY_UIS[kind].counts_deaths:
        del economics["value_of_life"]
    inputs = STUDY_UIS[kind].start | {"economics": economics}
    return {"format": FORMAT, "version": VERSION, "kind": kind, "inputs": inputs, "variants": []}
