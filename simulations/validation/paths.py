"""Nested input as plain data, and paths into it, such as ("objects", 3, "value")."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

JsonDict = dict[str, Any]
KeyPath = tuple[str | int, ...]


def value_at(node: Any, place: Iterable[str | int]) -> Any:
    """What mappings or models hold at the place, or None."""
    for step in place:
        node = node.get(step) if isinstance(node, Mapping) else getattr(node, str(step), None)
    return node


def set_at(entry: dict[str, Any], place: KeyPath, value: Any) -> None:
    for step in place[:-1]:
        entry = entry.setdefault(str(step), {})
    entry[str(place[-1])] = value


def leaves(node: Any, place: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """
    >>> list(leaves({"traffic": {"speed_kmh": 80}, "id": "a"}))
    [(('traffic', 'speed_kmh'), 80), (('id',), 'a')]
    """
    if isinstance(node, Mapping):
        for key, child in node.items():
            yield from leaves(child, (*place, key))
    else:
        yield place, node
