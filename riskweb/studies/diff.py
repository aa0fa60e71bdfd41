"""What differs between two states of a study: first as data, then in words.

It is for people to read, and passes over some differences. It must not decide what is stored.
"""

import hashlib
import json
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from riskweb.formatting import NO_FIGURE, significant
from riskweb.projects.history.diff import Difference
from riskweb.studies.datasets import DATASET_SCHEMAS
from riskweb.studies.labels import FieldLabels
from simulations.validation.paths import JsonDict, KeyPath

ValueChange = tuple[KeyPath, Any, Any]
"""A long table stands as `{"rows": n}`, and a variant's id for its place in the list."""

_MAX_ROWS_LISTED = 50
_SYNTHETIC = "synthetic"
_DATASETS = (
    *("buildings", "zone_map", "susceptible", "lithology", "inventory", "inventory_rain"),
    *("rain", "hail", "claims", "claims_hail"),
)


def changed_values(before: Any, after: Any, place: KeyPath = ()) -> Iterator[ValueChange]:
    if before == after or not (before or after or 0 in (before, after)):
        return
    if place == ("variants",):
        before, after = ({v.get("id"): v for v in side or ()} for side in (before, after))
        orders = [[key for key in own if key in before and key in after] for own in (before, after)]
        if orders[0] != orders[1]:
            yield place, ", ".join(orders[0]), ", ".join(orders[1])
    if _is_dataset(place, before or after):
        yield place, _named(before), _named(after)
    elif isinstance(before, dict) or isinstance(after, dict):
        for key in (before or {}) | (after or {}):
            yield from changed_values(
                (before or {}).get(key), (after or {}).get(key), (*place, key)
            )
    elif isinstance(before, list) or isinstance(after, list):
        pairs = enumerate(zip_longest(before or (), after or ()))
        differing = [(index, *pair) for index, pair in pairs if pair[0] != pair[1]]
        if len(differing) > _MAX_ROWS_LISTED or place[-1] == "mm":
            yield (
                place,
                {"rows": len(before or ())},
                {"rows": len(after or ()), "differ": len(differing)},
            )
        else:
            for index, old, new in differing:
                yield from changed_values(old, new, (*place, index))
    else:
        yield place, before, after


def _is_dataset(place: KeyPath, held: Any) -> bool:
    is_named_so = place[:1] == ("inputs",) and place[-1] in _DATASETS and isinstance(held, dict)
    return is_named_so and any(
        held.keys() <= own.model_fields.keys() for own in DATASET_SCHEMAS.values()
    )


def _named(dataset: JsonDict | None) -> str | None:
    """By its file and a fingerprint, since two files may share a name."""
    if not dataset:
        return None
    mark = hashlib.sha256(json.dumps(dataset, sort_keys=True).encode()).hexdigest()[:8]
    origin = dataset.get("file") or (_SYNTHETIC if "synthetic" in dataset else "")
    return f"{origin} #{mark}".strip()


def describe_change(words: FieldLabels, changed: ValueChange) -> Difference:
    place, *sides = changed
    if tuple(place) == ("variants",):
        return Difference("", _("Variants"), _("Order"), *sides)
    steps, value = words.at(tuple(place))

    def text(held: Any) -> str:
        if place[-1] in _DATASETS and str(held).startswith(f"{_SYNTHETIC} #"):
            return _("synthetic") + held.removeprefix(_SYNTHETIC)
        if not isinstance(held, dict):
            return words.with_unit(value, held)
        counts = {key: significant(count) for key, count in held.items()}
        if "differ" in held:
            return _("%(rows)s rows, of which %(differ)s differ") % counts
        return _("%(rows)s rows") % counts if held["rows"] else NO_FIGURE

    where, what = (steps[:-1], steps[-1]) if len(steps) > 1 else (steps, "")
    return Difference("", ", ".join(where), what, *map(text, sides))


def differences(before: JsonDict, after: JsonDict) -> list[Difference]:
    words = FieldLabels(after)
    return [describe_change(words, changed) for changed in changed_values(before, after)]
