"""Whether a benefit/cost ratio pays. No other module compares a ratio with 1."""

from collections.abc import Iterable
from typing import Literal

Verdict = Literal["pays", "breaks_even", "falls_short"]

MARGIN = 5e-5
"""A ratio this near 1 rounds to 1.0000. Typing in a rounded break-even investment gives one."""
LEAST_RATIO = 1 - MARGIN
"""The least ratio that counts as reaching 1."""


def verdict_of(ratio: float | None) -> Verdict | None:
    """Whether the ratio pays, breaks even or falls short. None where there is no ratio.

    >>> verdict_of(0.9999), verdict_of(0.99999997), verdict_of(1.0001)
    ('falls_short', 'breaks_even', 'pays')
    """
    if ratio is None:
        return None
    if ratio < LEAST_RATIO:
        return "falls_short"
    return "pays" if ratio >= 1 + MARGIN else "breaks_even"


def reaches_one(ratio: float | None) -> bool:
    """Whether the ratio pays or breaks even."""
    return ratio is not None and ratio >= LEAST_RATIO


def breaks_even(ratio: float | None) -> bool:
    """Whether the ratio is 1, to within `MARGIN`."""
    return verdict_of(ratio) == "breaks_even"


def crosses_one(ratios: Iterable[float | None]) -> bool:
    """Whether some reach 1 and others fall short."""
    return len({reaches_one(ratio) for ratio in ratios if ratio is not None}) > 1
