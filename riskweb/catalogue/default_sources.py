"""Defaults as separate values, each with its source."""

from collections.abc import Iterator, Mapping
from typing import Any

from simulations.validation.paths import JsonDict, KeyPath, set_at


def sourced_values(
    defaults: Mapping[str, Any], place: KeyPath = ()
) -> Iterator[tuple[KeyPath, JsonDict]]:
    """Each value or table that has a source of its own, with its place in the defaults."""
    for key, node in defaults.items():
        if "source" in node:
            yield (*place, key), node
        else:
            yield from sourced_values(node, (*place, key))


def nest_values(values: Mapping[KeyPath, JsonDict]) -> JsonDict:
    """The inverse of `sourced_values`: nested defaults from values by place."""
    defaults: JsonDict = {}
    for place, value in values.items():
        set_at(defaults, place, value)
    return defaults


def merge_defaults(under: Mapping[str, Any], over: Mapping[str, Any]) -> JsonDict:
    """The defaults `under`, overridden by `over`. A value and its source stay together."""
    return nest_values(dict(sourced_values(under)) | dict(sourced_values(over)))
