"""What an import would add and change, as data for its preview."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from riskweb.catalogue.entries import Entry
from riskweb.diff import diff
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.issues import FileIssue
from simulations.validation.faults import escape_and_truncate
from simulations.validation.paths import JsonDict, leaves

MAX_ROWS_SHOWN = 200
_MAX_IDS_LISTED = 20_000
_NOT_LISTED = ("id", "geometry", "defaults", "mapped_at", "stale")


def summarise_warnings(notes: Sequence[FileIssue]) -> JsonDict:
    """The warnings as a preview stores them, each with a shortened list of ids."""
    return {
        "notes": [replace(note, listed=note.listed[:_MAX_IDS_LISTED]).as_dict() for note in notes]
    }


def _entry(key: str, before: JsonDict | None, after: JsonDict) -> JsonDict:
    """A changed entry. Each of its `changes` is a path, any old value, and the new value."""
    changes = [
        [path, *map(_shortened, sides if before else sides[1:])]
        for (path,), *sides in diff(_by_path(before or {}), _by_path(after))
    ]
    if (before or {}).get("geometry") != after.get("geometry"):
        changes.append(["geometry", after["geometry"]["type"]])
    return {"id": key, "is_new": before is None, "changes": changes}


def _by_path(entry: JsonDict) -> JsonDict:
    listed = {key: value for key, value in entry.items() if key not in _NOT_LISTED}
    return {".".join(map(str, place)): value for place, value in leaves(listed)}


def _shortened(value: Any) -> Any:
    is_plain = value is None or type(value) in (int, float)
    return value if is_plain else escape_and_truncate(str(value))


def _rounded(cell: JsonDict | None) -> JsonDict | None:
    """A cell for a quick check: lines and areas by class, and with few digits."""
    if cell is None:
        return None
    short = {key: value for key, value in cell.items() if key != "magnitudes"}
    if "magnitude" in cell:
        short["magnitude"] = float(f"{cell['magnitude']:.4g}")
    if "extent" in cell:
        short["extent"] = {name: round(amount, 2) for name, amount in cell["extent"].items()}
    return short


def summarise_merge(state: MergeState) -> JsonDict:
    """The counts of changed objects and cells, and the first changes of each."""
    changed = [key for key, before in state.objects_before.items() if before]
    added = [key for key, before in state.objects_before.items() if before is None]
    counts, cells = Counter[str](), list[JsonDict]()
    for scope, originals in state.cells_before.items():
        for key, before in originals.items():
            after = state.cell(scope, key)
            counts["added" if before is None else "removed" if after is None else "changed"] += 1
            if len(cells) < MAX_ROWS_SHOWN:
                effective = (
                    before or state.cell(scope._replace(variant=None), key)
                    if scope.variant
                    else before
                )
                cells.append(
                    {
                        "id": key,
                        **scope._asdict(),
                        "before": _rounded(effective),
                        "after": _rounded(after),
                    }
                )
    return {
        "added": len(added),
        "changed": len(changed),
        "entries": [
            _entry(key, state.objects_before[key], state.objects[key])
            for key in islice([*changed[:MAX_ROWS_SHOWN], *added[:MAX_ROWS_SHOWN]], MAX_ROWS_SHOWN)
        ],
        "cell_counts": dict(counts),
        "cells": cells,
        "new_types": state.new_types,
        "new_hazards": state.new_hazards,
    }


def summarise_catalogue(changed: Sequence[tuple[Entry | None, Entry]]) -> JsonDict:
    """The counts and the first changes, from pairs of an old entry or None and a new one."""

    def flat(entry: Entry) -> JsonDict:
        content = entry.as_entry()
        return content.pop("defaults", {}) | content

    added = sum(before is None for before, _ in changed)
    return {
        "added": added,
        "changed": len(changed) - added,
        "entries": [
            _entry(after.key, flat(before) if before else None, flat(after))
            for before, after in changed[:MAX_ROWS_SHOWN]
        ],
    }
