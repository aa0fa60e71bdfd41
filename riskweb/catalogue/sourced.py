"""Defaults as separate values, each with its source."""

from collections.abc import Iterator, Mapping
from typing import Any

from simulations.validation.paths import Json, Place, put


def sourced_values(defaults: Mapping[str, Any], place: Place = ()) -> Iterator[tuple[Place, Json]]:
    """Each value or table that has a source of its own, with its place in the defaults."""
    for key, node in defaults.items():
        if "source" in node:
            yield (*place, key), node
        else:
            yield from sourced_values(node, (*place, key))


def nested(values: Mapping[Place, Json]) -> Json:
    defaults: Json = {}
    for place, value in values.items():
        put(defaults, place, value)
    return defaults


def overlaid(under: Mapping[str, Any], over: Mapping[str, Any]) -> Json:
    """Two sets of defaults as one. A value and its source always travel together."""
    return nested(dict(sourced_values(under)) | dict(sourced_values(over)))
