"""Nested input as plain data, and paths into it, such as ("objects", 3, "value")."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

JsonDict = dict[str, Any]
KeyPath = tuple[str | int, ...]


def value_at(node: Any, place: Iterable[str | int]) -> Any:
    """What mappings, lists or models hold at the place, or None."""
    for step in place:
        if isinstance(node, list) and isinstance(step, int):
            node = node[step] if step < len(node) else None
        else:
            node = node.get(step) if isinstance(node, Mapping) else getattr(node, str(step), None)
    return node


def set_at(entry: dict[str, Any], place: KeyPath, value: Any) -> None:
    """Set the value at the place in nested dictionaries, adding those that are missing."""
    for step in place[:-1]:
        entry = entry.setdefault(str(step), {})
    entry[str(place[-1])] = value


def with_value(node: Any, place: KeyPath, value: Any) -> Any:
    """A copy with the value at the place, which shares all else. None removes what is there."""
    if isinstance(at := place[0], int):
        entries = list(node or ())
        entries += [{}] * (at + 1 - len(entries))
        entries[at] = with_value(entries[at], place[1:], value) if place[1:] else value
        return [entry for entry in entries if entry is not None]
    copy = dict(node) if isinstance(node, dict) else {}
    copy[at] = with_value(copy.get(at), place[1:], value) if place[1:] else value
    return {key: child for key, child in copy.items() if child is not None or key != at}


def leaves(node: Any, place: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Each value in nested mappings that is not itself a mapping, with its place.

    >>> list(leaves({"traffic": {"speed_kmh": 80}, "id": "a"}))
    [(('traffic', 'speed_kmh'), 80), (('id',), 'a')]
    """
    if isinstance(node, Mapping):
        for key, child in node.items():
            yield from leaves(child, (*place, key))
    else:
        yield place, node
