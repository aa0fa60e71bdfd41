"""What an import would add and change, for the user to check."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from riskweb.catalogue.entries import Entry
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.parsing.cell_text import CellText
from riskweb.formatting import editable
from simulations.validation.faults import escape_and_truncate
from simulations.validation.paths import JsonDict, leaves

MAX_ROWS_SHOWN = 200
_MAX_IDS_LISTED = 20_000
_BOOKKEEPING = ("mapped_at", "stale")


def summarise_warnings(notes: Sequence[FileIssue]) -> JsonDict:
    return {
        "notes": [replace(note, listed=note.listed[:_MAX_IDS_LISTED]).as_dict() for note in notes]
    }


def _described(before: JsonDict | None, after: JsonDict) -> list[str]:
    """A geometry is named, not spelt out."""

    def plain(entry: JsonDict) -> JsonDict:
        return {k: v for k, v in entry.items() if k not in (*_BOOKKEEPING, "geometry", "id")}

    lines = _differences(plain(before or {}), plain(after))
    if before is None:
        lines = [line.replace(": – → ", ": ", 1) for line in lines]
    if (before or {}).get("geometry") != after.get("geometry"):
        lines.append(f"geometry: {after['geometry']['type']}")
    return lines


def _differences(before: JsonDict, after: JsonDict) -> list[str]:
    old, new = dict(leaves(before)), dict(leaves(after))

    def shown(value: Any) -> str:
        if value is None:
            return "–"
        return editable(value) if type(value) in (int, float) else escape_and_truncate(str(value))

    return [
        f"{'.'.join(map(str, place))}: {shown(old.get(place))} → {shown(new.get(place))}"
        for place in old | new
        if old.get(place) != new.get(place) and place[0] != "defaults"
    ]


def _rounded(cell: JsonDict | None) -> JsonDict | None:
    """For checking at a glance: lines and areas by class, and no more digits than mean anything."""
    if cell is None:
        return None
    short = {key: value for key, value in cell.items() if key != "magnitudes"}
    if "magnitude" in cell:
        short["magnitude"] = float(f"{cell['magnitude']:.4g}")
    if "extent" in cell:
        short["extent"] = {name: round(amount, 2) for name, amount in cell["extent"].items()}
    return short


def summarise_merge(state: MergeState) -> JsonDict:
    changed = [key for key, before in state.objects_before.items() if before]
    added = [key for key, before in state.objects_before.items() if before is None]
    counts, cells, text = Counter[str](), list[JsonDict](), CellText()
    for scope, originals in state.cells_before.items():
        for key, before in originals.items():
            after = state.cell(scope, key)
            counts["added" if before is None else "removed" if after is None else "changed"] += 1
            if len(cells) < MAX_ROWS_SHOWN:
                shown = (
                    before or state.cell(scope._replace(variant=None), key)
                    if scope.variant
                    else before
                )
                cells.append(
                    {
                        "id": key,
                        **scope._asdict(),
                        "before": text.write(_rounded(shown)),
                        "after": text.write(_rounded(after)),
                    }
                )
    return {
        "added": len(added),
        "changed": len(changed),
        "entries": [
            {
                "id": key,
                "is_new": state.objects_before[key] is None,
                "lines": _described(state.objects_before[key], state.objects[key]),
            }
            for key in islice([*changed[:MAX_ROWS_SHOWN], *added[:MAX_ROWS_SHOWN]], MAX_ROWS_SHOWN)
        ],
        "cell_counts": dict(counts),
        "cells": cells,
        "new_types": state.new_types,
        "new_hazards": state.new_hazards,
    }


def summarise_catalogue(changed: Sequence[tuple[Entry | None, Entry]]) -> JsonDict:
    def flat(entry: Entry) -> JsonDict:
        content = entry.as_entry()
        return content.pop("defaults", {}) | content

    added = sum(before is None for before, _ in changed)
    return {
        "added": added,
        "changed": len(changed) - added,
        "entries": [
            {
                "id": after.key,
                "is_new": before is None,
                "lines": _described(flat(before) if before else None, flat(after)),
            }
            for before, after in changed[:MAX_ROWS_SHOWN]
        ],
    }
