"""A stored preview, which is neutral as the API gives it, in the user's words and numbers."""

import re
from collections.abc import Mapping

from riskweb.formatting import decimal_mark
from riskweb.imports.labels import field_label
from riskweb.projects.models import Project
from riskweb.ui.value_text import cell_words, field_text, value_text
from simulations.validation.paths import JsonDict

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
_TEXTS = ("name", "route", "departure_reason", "source")


def localise_preview(
    preview: JsonDict, project: Project | None, types: Mapping[str, str]
) -> JsonDict:
    """`types` has the object types' names, by id."""
    hazards = {row.key: str(row) for row in project.hazard_set.all()} if project else {}
    variants = {row.key: str(row) for row in project.variant_set.all()} if project else {}
    words = cell_words()

    def cell_text(neutral: str) -> str:
        text = neutral.replace(".", decimal_mark())
        return re.sub(r"[a-z_]+", lambda word: words.get(word[0], word[0]), text)

    return preview | {
        "new_types": [types.get(key, key) for key in preview.get("new_types", [])],
        "entries": [
            entry | {"lines": [_line(line, types) for line in entry["lines"]]}
            for entry in preview.get("entries", [])
        ],
        "cells": [
            cell
            | {side: cell_text(cell[side]) for side in ("before", "after")}
            | {
                "hazard": hazards.get(cell["hazard"], cell["hazard"]),
                "variant": variants.get(cell["variant"], cell["variant"]),
            }
            for cell in preview.get("cells", [])
        ],
    }


def _line(neutral: str, types: Mapping[str, str]) -> str:
    """From one such as "traffic.speed_kmh: 50 → 80"."""
    path, _colon, values = neutral.partition(": ")
    place = tuple(path.split("."))
    key = place[-1]

    def shown(value: str) -> str:
        if key == "type":
            return types.get(value, value)
        is_number = key not in _TEXTS and _NUMBER.fullmatch(value)
        return value_text(key, float(value) if is_number else value)

    label = field_text(place)
    if label == key:
        label = field_label(key)
    return f"{label}: {' → '.join(map(shown, values.split(' → ')))}"
