"""The schema of a study file."""

import hashlib
import json
from functools import cache
from typing import Any, Literal

from pydantic import Field, create_model

from simulations.site.monte_carlo.run import DEFAULT_SEED
from simulations.site.schema.project import MAX_VARIANTS, Named, Priced, ReportDetails
from simulations.studies.registry import KINDS
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Prose, Schema, Seed

FORMAT, VERSION = "riskweb-study", 1
MAX_MEASURES = 100


class StudyVariant(Named):
    """A variant of a study: its measures, and what they change in the model."""

    measures: list[Priced] = Field(default_factory=list, max_length=MAX_MEASURES)
    changes: Any = None


class Study(Schema):
    """A checked study file. `study_schema` narrows `inputs` and the variants' `changes` by kind."""

    format: Literal["riskweb-study"]
    version: Literal[1]
    kind: str
    name: Id
    description: Prose | None = Field(None, description="The place, and where its data are from.")
    seed: Seed = DEFAULT_SEED
    report: ReportDetails | None = None
    inputs: Any
    variants: list[StudyVariant] = Field(default_factory=list)

    def as_document(self) -> JsonDict:
        """The study as plain data, with defaults written out so that no release can alter them."""
        return self.model_dump(exclude_none=True)

    def fingerprint(self, *, of_calculation: bool = False) -> str:
        """SHA-256 of the content, or of that part of it which enters the calculation."""
        texts = {"name", "description", "report"} if of_calculation else None
        content = self.model_dump(exclude_none=True, exclude=texts)
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@cache
def study_schema(kind: str) -> type[Study]:
    """The pydantic model of a study file of this kind."""
    study_kind, title = KINDS[kind], kind.title().replace("_", "")
    variant = create_model(
        f"{title}Variant", __base__=StudyVariant, changes=(study_kind.changes, study_kind.changes())
    )
    variants = list[variant]
    only_this: Any = Literal[kind]
    return create_model(
        f"{title}Study",
        __base__=Study,
        kind=(only_this, ...),
        inputs=(study_kind.inputs, ...),
        variants=(variants, Field(default_factory=list, max_length=MAX_VARIANTS)),
    )
