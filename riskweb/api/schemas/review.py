"""The answers about reports, submissions and their review."""

from datetime import datetime
from typing import Annotated, Any, Literal

from typing_extensions import TypedDict

from riskweb.api.schemas.common import documented_as
from riskweb.projects.history.diff import ChangedEntry
from riskweb.reviews.finding_types import RevisionFindings
from riskweb.reviews.schemas import FixedSettings
from simulations.validation.paths import JsonDict

StateName = Literal["submitted", "changes_requested", "approved", "rejected", "withdrawn"]
Fixed = Annotated[JsonDict, documented_as(FixedSettings)]


class Headline(TypedDict):
    """The recommended variant's figures. They are null in a project that has none."""

    engine_version: str
    currency: str
    risk: float
    variant: str | None
    risk_with_variant: float | None
    annual_cost: float | None
    benefit_cost_ratio: float | None
    probability_efficient: float | None


class Report(TypedDict):
    id: int
    project: int | None
    """Null once it is submitted."""
    run: int | None
    name: str
    kind: str
    """`site`, or the kind of study."""
    revision: int
    """The number that it gets if it is submitted."""
    is_superseded: bool
    """Another report was submitted under that number."""
    input_hash: str
    draws: int | None
    """Null for a study."""
    seed: int
    created_at: datetime
    finished_at: datetime | None
    headline: Headline | None
    """Null until it is finished."""
    unprintable: str
    """Characters that the PDF gives by their numbers."""


class Submission(TypedDict):
    id: int
    name: str
    kind: str
    """`site`, or the kind of study."""
    series: int
    """The same for all revisions of a project: that project's id."""
    revision: int
    state: Annotated[str, documented_as(StateName)]
    office: int
    office_name: str
    agency: int
    agency_name: str
    submitted_by: str
    submitted_at: datetime
    message: str
    closed_by: str | None
    """Who decided on it, or withdrew it."""
    closed_at: datetime | None
    reason: str
    updated_at: datetime
    input_hash: str
    headline: Headline
    fixed: Fixed
    """The agency's, as of the latest check."""
    fixed_when_submitted: Fixed
    departs_from_fixed: bool


class Comment(TypedDict):
    id: int
    reply_to: int | None
    object: str | None
    author: str
    organisation: str
    text: str
    created_at: datetime


class FrozenMap(TypedDict):
    id: int
    file_name: str
    hazard: str
    return_period: float
    variant: str | None


class Findings(RevisionFindings):
    """What needs a look in a revision."""

    run: int
    """The ratios with the agency's values are there once it is done."""
    checked_again_at: datetime | None
    """Null unless the catalogue or rules used differ from those at submission."""


class ChangedMap(TypedDict):
    where: str
    before: str
    """The name of its file, or "–" for none."""
    after: str


class ComparedFigure(TypedDict):
    situation: str
    label: str
    before: float | None
    after: float | None


class Comparison(TypedDict):
    changes: list[ChangedEntry]
    maps: list[ChangedMap]
    figures: list[ComparedFigure]


class DifferingFigure(TypedDict):
    place: str
    then: Any
    now: Any


class Recalculation(TypedDict):
    is_same: bool
    count: int
    """Of the figures that differ."""
    differences: list[DifferingFigure]
    """The first twenty."""
    altered_files: list[str]
    refusal: list[str]
    corrections: list[str]
    """What the engine has corrected since the report, which may explain differences."""
