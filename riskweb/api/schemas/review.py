"""Reports, submissions and what is found in them."""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from riskweb.api.schemas.common import ResponseSchema
from riskweb.reviews.schemas import FixedSettings

StateName = Literal["submitted", "changes_requested", "approved", "rejected", "withdrawn"]
_KIND = "site, or the kind of study."


class Headline(ResponseSchema):
    """Of the recommended variant; its figures are null in a project that has none."""

    engine_version: str
    currency: str
    risk: float
    variant: str | None
    risk_with_variant: float | None
    annual_cost: float | None
    benefit_cost_ratio: float | None
    probability_efficient: float | None


class Report(ResponseSchema):
    id: int
    project: int | None = Field(description="Null once it is submitted.")
    run: int | None
    name: str
    kind: str = Field(description=_KIND)
    revision: int = Field(description="The number that it gets if it is submitted.")
    is_superseded: bool = Field(description="Another report was submitted under that number.")
    input_hash: str
    draws: int | None = Field(description="Null for a study.")
    seed: int
    created_at: datetime
    finished_at: datetime | None
    headline: Headline | None = Field(description="Null until it is finished.")
    unprintable: str = Field(description="Characters that the PDF gives by their numbers.")


class Submission(ResponseSchema):
    id: int
    name: str
    kind: str = Field(description=_KIND)
    series: int = Field(description="The same for all revisions of a project: that project's id.")
    revision: int
    state: StateName
    office: int
    office_name: str
    agency: int
    agency_name: str
    submitted_by: str
    submitted_at: datetime
    message: str
    closed_by: str | None = Field(description="Who decided on it, or withdrew it.")
    closed_at: datetime | None
    reason: str
    updated_at: datetime
    input_hash: str
    headline: Headline
    fixed: FixedSettings = Field(description="The agency's, as of the latest check.")
    fixed_when_submitted: FixedSettings
    departs_from_fixed: bool


class Comment(ResponseSchema):
    id: int
    reply_to: int | None
    object: str | None
    author: str
    organisation: str
    text: str
    created_at: datetime


class FrozenMap(ResponseSchema):
    id: int
    file_name: str
    hazard: str
    return_period: float
    variant: str | None


class Departure(ResponseSchema):
    kind: Literal["setting", "table", "limits", "object", "scenario", "cells", "measure"]
    place: list[str | int] = Field(description="In the revision's project file.")
    where: str
    what: str
    default: str = Field(description="The agency's value, as text.")
    used: str
    reason: str | None
    variant: str | None = Field(description="The name of the variant that the ratios are of.")
    ratio: float | None
    ratio_with_default: float | None = Field(description="Null while, or where, it is unknown.")
    is_set_by_agency: bool = Field(description="False where `default` is Riskweb's own.")
    is_later: bool = Field(description="Whether that value was set only after the submission.")


class Finding(ResponseSchema):
    key: str
    title: str
    texts: list[str] = Field(description="Empty if it was looked for and not found.")


class Findings(ResponseSchema):
    run: int = Field(description="The ratios with the agency's values are there once it is done.")
    ratio_with_all_defaults: float | None
    ratio_with_agencys_alone: float | None = Field(
        None, description="Only where some departures are from the agency's values, and some not."
    )
    checked_again_at: datetime | None = Field(
        description="Null unless the catalogue or rules used differ from those at submission."
    )
    departures: list[Departure]
    findings: list[Finding]


class ChangedEntry(ResponseSchema):
    part: str
    within: str = Field(description="The id of the hazard or variant that it belongs to.")
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class ChangedMap(ResponseSchema):
    where: str
    before: str = Field(description='The name of its file, or "–" for none.')
    after: str


class ComparedFigure(ResponseSchema):
    situation: str
    label: str
    before: float | None
    after: float | None


class Comparison(ResponseSchema):
    changes: list[ChangedEntry]
    maps: list[ChangedMap]
    figures: list[ComparedFigure]


class DifferingFigure(ResponseSchema):
    place: str
    then: Any
    now: Any


class Recalculation(ResponseSchema):
    is_same: bool
    count: int = Field(description="Of the figures that differ.")
    differences: list[DifferingFigure] = Field(description="The first twenty.")
    altered_files: list[str]
    refusal: list[str]
    corrections: list[str] = Field(
        description="What the engine has corrected since the report, which may explain differences."
    )
