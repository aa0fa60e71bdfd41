"""What differs between two states of a study: first as data, then in words.

It is for people to read, and passes over some differences. It must not decide what is stored.
"""

import hashlib
import json
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from riskweb.diff import Members, ValueChange, by_key, diff
from riskweb.formatting import NO_FIGURE, significant
from riskweb.projects.history.diff import Difference
from riskweb.studies.datasets import DATASET_SCHEMAS
from riskweb.studies.labels import FieldLabels
from simulations.validation.paths import JsonDict, KeyPath

_MAX_ROWS_LISTED = 50
_SYNTHETIC = "synthetic"
_ORDER = ("variants", -1)
"""The place under which the order of the variants is compared."""
_DATASETS = (
    *("buildings", "zone_map", "susceptible", "lithology", "inventory", "inventory_rain"),
    *("rain", "hail", "claims", "claims_hail"),
)


def changed_values(before: JsonDict, after: JsonDict) -> Iterator[ValueChange]:
    """The values that differ between two study files.

    A variant's id stands for its position, a name for a dataset, and `{"rows": n}` for a long list.
    """
    for place, old, new in diff(before, after, _split):
        if _is_dataset(place, old or new):
            yield ValueChange(place, _dataset_name(old), _dataset_name(new))
        elif isinstance(old or new, list):
            counts = {"rows": len(new or ()), "differ": _count_differing(old, new)}
            yield ValueChange(place, {"rows": len(old or ())}, counts)
        elif old or new or 0 in (old, new):
            yield ValueChange(place[:1] if place == _ORDER else place, old, new)


def _split(place: KeyPath, before: Any, after: Any) -> Members:
    if place == ("variants",):
        old, new = (
            {variant.get("id"): variant for variant in side or ()} for side in (before, after)
        )
        orders = [
            ", ".join(key for key in side if key in old and key in new) for side in (old, new)
        ]
        return {_ORDER[1]: orders[0]} | old, {_ORDER[1]: orders[1]} | new
    if not isinstance(before or after, list):
        return None if _is_dataset(place, before or after) else by_key(place, before, after)
    if place[-1] == "mm" or _count_differing(before, after) > _MAX_ROWS_LISTED:
        return None
    return dict(enumerate(before or ())), dict(enumerate(after or ()))


def _count_differing(before: list[Any] | None, after: list[Any] | None) -> int:
    return sum(old != new for old, new in zip_longest(before or (), after or ()))


def _is_dataset(place: KeyPath, value: Any) -> bool:
    is_named_so = place[:1] == ("inputs",) and place[-1] in _DATASETS and isinstance(value, dict)
    return is_named_so and any(
        value.keys() <= schema.model_fields.keys() for schema in DATASET_SCHEMAS.values()
    )


def _dataset_name(dataset: JsonDict | None) -> str | None:
    """Its file's name and a fingerprint, since two files may share a name."""
    if not dataset:
        return None
    mark = hashlib.sha256(json.dumps(dataset, sort_keys=True).encode()).hexdigest()[:8]
    origin = dataset.get("file") or (_SYNTHETIC if "synthetic" in dataset else "")
    return f"{origin} #{mark}".strip()


def describe_change(labels: FieldLabels, change: ValueChange) -> Difference:
    """The change in the words of the study's form. It may also be a list, as the log has it."""
    place, *sides = change
    if tuple(place) == ("variants",):
        return Difference("", _("Variants"), _("Order"), *sides)
    steps, field = labels.at(tuple(place))

    def text(value: Any) -> str:
        if place[-1] in _DATASETS and str(value).startswith(f"{_SYNTHETIC} #"):
            return _("synthetic") + value.removeprefix(_SYNTHETIC)
        if not isinstance(value, dict):
            return labels.with_unit(field, value)
        counts = {key: significant(count) for key, count in value.items()}
        if "differ" in value:
            return _("%(rows)s rows, of which %(differ)s differ") % counts
        return _("%(rows)s rows") % counts if value["rows"] else NO_FIGURE

    where, what = (steps[:-1], steps[-1]) if len(steps) > 1 else (steps, "")
    return Difference("", ", ".join(where), what, *map(text, sides))
