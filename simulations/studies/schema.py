"""The study file."""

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
    measures: list[Priced] = Field(default_factory=list, max_length=MAX_MEASURES)
    changes: Any = None


class Study(Schema):
    """Each kind narrows `inputs` and the variants' `changes`."""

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
        """With its defaults written out, so that a file never leans on those of a release."""
        return self.model_dump(exclude_none=True)

    def fingerprint(self, *, of_calculation: bool = False) -> str:
        """SHA-256 of the content, or of that part of it which the figures hang on."""
        texts = {"name", "description", "report"} if of_calculation else None
        content = self.model_dump(exclude_none=True, exclude=texts)
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@cache
def study_schema(kind: str) -> type[Study]:
    own, title = KINDS[kind], kind.title().replace("_", "")
    variant = create_model(
        f"{title}Variant", __base__=StudyVariant, changes=(own.changes, own.changes())
    )
    variants = list[variant]
    only_this: Any = Literal[kind]
    return create_model(
        f"{title}Study",
        __base__=Study,
        kind=(only_this, ...),
        inputs=(own.inputs, ...),
        variants=(variants, Field(default_factory=list, max_length=MAX_VARIANTS)),
    )
