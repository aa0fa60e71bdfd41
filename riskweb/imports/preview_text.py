"""The changes of a stored preview as text: neutral for the API, and in the user's words."""

from collections.abc import Callable, Mapping
from typing import Any

from riskweb.exchange.parsing.cell_text import CellText
from riskweb.formatting import NO_FIGURE, decimal_mark, editable
from riskweb.imports.labels import field_label
from riskweb.projects.models import Project
from riskweb.ui.value_text import cell_words, field_text, value_text
from simulations.validation.paths import JsonDict


def neutral_changes(preview: JsonDict) -> JsonDict:
    """The `entries` and `cells`, with lines such as "traffic.speed_kmh: 50 → 80"."""

    def line(path: str, *values: Any) -> str:
        texts = (
            NO_FIGURE if v is None else v if isinstance(v, str) else editable(v) for v in values
        )
        return f"{path}: {' → '.join(texts)}"

    return _as_text(preview, line, CellText())


def localise_preview(
    preview: JsonDict, project: Project | None, types: Mapping[str, str]
) -> JsonDict:
    """The preview for the page. `types` has the object types' names, by id."""

    def line(path: str, *values: Any) -> str:
        *_groups, key = place = tuple(path.split("."))
        label = field_label(key) if field_text(place) == key else field_text(place)
        texts = (value_text(key, types.get(v, v) if key == "type" else v) for v in values)
        return f"{label}: {' → '.join(texts)}"

    changes = _as_text(preview, line, CellText(None, cell_words(), decimal_mark()))
    if project:
        for key, rows in (("hazard", project.hazard_set), ("variant", project.variant_set)):
            names = {row.key: str(row) for row in rows.all()}
            changes["cells"] = [c | {key: names.get(c[key], c[key])} for c in changes["cells"]]
    new_types = [types.get(key, key) for key in preview.get("new_types", [])]
    return preview | changes | {"new_types": new_types}


def _as_text(preview: JsonDict, line: Callable[..., str], cell_text: CellText) -> JsonDict:
    # A preview of release 0.1.0 holds its lines and cells as neutral text, which stays as it is.
    entries = [
        {
            "id": e["id"],
            "is_new": e["is_new"],
            "lines": e.get("lines") or [line(*change) for change in e.get("changes", ())],
        }
        for e in preview.get("entries", [])
    ]
    cells = [
        cell
        | {
            side: cell_text.write(cell[side])
            for side in ("before", "after")
            if not isinstance(cell[side], str)
        }
        for cell in preview.get("cells", [])
    ]
    return {"entries": entries, "cells": cells}
