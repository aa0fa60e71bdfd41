"""What a new study starts from."""

from riskweb.config.paths import EXAMPLES
from riskweb.exchange.files.project_file import open_document
from riskweb.projects.services.presets import NEW_PROJECT
from riskweb.studies.kinds import FACES
from riskweb.studies.layout import held_at
from simulations.studies.schema import FORMAT, VERSION
from simulations.validation.paths import Json


def example_of(kind: str) -> Json:
    return open_document(EXAMPLES / f"{kind}.json")[0]


def empty(kind: str) -> Json:
    """With the money of a new project."""
    economics = {"currency": NEW_PROJECT["currency"], **held_at(NEW_PROJECT, ("settings",))}
    if not FACES[kind].counts_deaths:
        del economics["value_of_life"]
    inputs = FACES[kind].start | {"economics": economics}
    return {"format": FORMAT, "version": VERSION, "kind": kind, "inputs": inputs, "variants": []}
