"""What each version of the engine corrected."""

from collections.abc import Collection
from typing import NamedTuple

from simulations.validation.messages import gettext_noop


class Correction(NamedTuple):
    """A change to the results, with the version that brought it."""

    version: str
    text: str
    kinds: Collection[str] | None = None
    """Kinds of study, or "site". None for all."""


CORRECTIONS = (
    Correction(
        "0.2.0",
        gettext_noop(
            "Running costs that are a share of the investment now follow it: in the break-even "
            "investment, in the what-if, and where the investment is uncertain."
        ),
        ("site",),
    ),
    Correction(
        "0.2.0",
        gettext_noop("A ratio that rounds to 1.0000 now breaks even, and counts as reaching 1."),
    ),
)


def corrections_since(version: str, kind: str) -> list[str]:
    """The English texts of the corrections that a result of that version and kind lacks."""
    return [
        change.text
        for change in CORRECTIONS
        if _numbers(change.version) > _numbers(version)
        and (change.kinds is None or kind in change.kinds)
    ]


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]
