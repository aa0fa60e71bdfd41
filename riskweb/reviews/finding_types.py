"""What the check of a revision finds, as the API gives it."""

from typing import NotRequired

from typing_extensions import TypedDict

from simulations.site.departures.collect import DepartureKind


class Departure(TypedDict):
    """A value that differs from the default, and its effect on the ratio."""

    kind: DepartureKind
    place: list[str | int]
    """In the revision's project file."""
    where: str
    what: str
    default: str
    """The agency's value, as text."""
    used: str
    reason: str | None
    variant: str | None
    """The name of the variant that the ratios are of."""
    ratio: float | None
    ratio_with_default: float | None
    """Null while, or where, it is unknown."""
    is_set_by_agency: bool
    """False where `default` is Riskweb's own."""
    is_later: bool
    """Whether that value was set only after the submission."""


class Finding(TypedDict):
    """One thing that a revision is checked for."""

    key: str
    title: str
    texts: list[str]
    """Empty if it was looked for and not found."""


class RevisionFindings(TypedDict):
    """A revision's departures and findings."""

    ratio_with_all_defaults: float | None
    ratio_with_agencys_alone: NotRequired[float | None]
    """Only where some departures are from the agency's values, and some not."""
    departures: list[Departure]
    findings: list[Finding]
