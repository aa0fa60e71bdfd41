"""The keys of a study's result, with their meanings and units.

At run time these are plain dictionaries. Their names and docstrings are those of the API's schemas.
"""

from pydantic import ConfigDict, with_config
from typing_extensions import TypedDict

from simulations.site.result_types import Appraisal, Totals
from simulations.validation.paths import JsonDict


@with_config(ConfigDict(extra="allow"))
class StudySituation(Totals):
    """The yearly losses today, or with one variant. Each kind adds figures of its own."""


class StudyAppraisal(Appraisal):
    """A variant's cost against its benefit, with its investment."""

    investment: float
    """Of all its measures, in money."""


class StudyVariantResult(StudySituation, StudyAppraisal):
    """The losses that remain with one variant, and whether the variant pays."""

    id: str
    name: str
    probability_efficient: float | None
    """That the ratio reaches 1. Null where the kind carries no uncertainty about its parameters."""


class ExtrapolatedShare(TypedDict):
    """How much of a rockfall study's result comes from blocks smaller than the evidence covers."""

    below_m3: float
    """The volume under which blocks are extrapolated."""
    share: float
    """Of today's risk."""
    ratios_without: dict[str, float | None]
    """By variant: its ratio without those blocks."""


class StudyResult(TypedDict):
    """What `run_study` returns."""

    kind: str
    name: str
    engine_version: str
    input_hash: str
    """SHA-256 of the study's content."""
    seed: int
    currency: str
    summary: dict[str, float | None]
    """The kind's headline figures."""
    baseline: StudySituation
    variants: list[StudyVariantResult]
    details: JsonDict
    """The kind's own tables and curves."""
    warnings: list[JsonDict]
    """Each has the keys of a `Caution`."""
