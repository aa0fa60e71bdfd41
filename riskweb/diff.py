"""What differs between two nested values. Histories, comparisons and previews all use this."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from simulations.validation.paths import KeyPath


class ValueChange(NamedTuple):
    """One difference. What was added has None for `before`, and what was removed for `after`."""

    place: KeyPath
    before: Any
    after: Any


Members = tuple[Mapping[Any, Any], Mapping[Any, Any]] | None
"""Two values as mappings, to be compared key by key. None has them reported whole."""


def by_key(_place: KeyPath, before: Any, after: Any) -> Members:
    """Look into mappings, and take all else whole."""
    are_mappings = all(side is None or isinstance(side, Mapping) for side in (before, after))
    return (before or {}, after or {}) if are_mappings else None


def top_level(place: KeyPath, before: Any, after: Any) -> Members:
    """Look into the outermost mapping alone."""
    return None if place else (before, after)


def diff(
    before: Any,
    after: Any,
    split: Callable[[KeyPath, Any, Any], Members] = by_key,
    place: KeyPath = (),
) -> Iterator[ValueChange]:
    """The differences, as deep as `split` takes the two values apart.

    >>> list(diff({"id": "a", "traffic": {"speed": 50}}, {"id": "a", "traffic": {"speed": 80}}))
    [ValueChange(place=('traffic', 'speed'), before=50, after=80)]
    """
    if before == after:
        return
    if (members := split(place, before, after)) is None:
        yield ValueChange(place, before, after)
        return
    old, new = members
    for key in {**old, **new}:
        yield from diff(old.get(key), new.get(key), split, (*place, key))
