"""The entries that go with a deleted row, as the log keeps them."""

from collections.abc import Iterator
from typing import Any

from riskweb.projects import models

_Child = type[models.ProjectEntryModel]
_CHILDREN: dict[type[models.EntryModel], dict[_Child, str]] = {
    models.ObjectType: {
        models.SiteObject: "type",
        models.Protection: "site_object__type",
        models.Intensity: "site_object__type",
    },
    models.SiteObject: {models.Protection: "site_object", models.Intensity: "site_object"},
    models.Hazard: {models.Scenario: "hazard", models.Intensity: "scenario__hazard"},
    models.Scenario: {models.Intensity: "scenario"},
    models.Variant: {
        models.Measure: "variant",
        models.Protection: "variant",
        models.Intensity: "variant",
    },
}
"""For each kind of parent, its kinds of children and their way to it."""

_COLUMNS: dict[_Child, dict[str, str]] = {
    models.SiteObject: {"id": "key", "type": "type__key"},
    models.Scenario: {"within": "hazard__key", "return_period": "return_period"},
    models.Measure: {"within": "variant__key"},
    models.Protection: {
        "within": "variant__key",
        "object": "site_object__key",
        "process": "process",
    },
    models.Intensity: {
        "within": "variant__key",
        "object": "site_object__key",
        "hazard": "scenario__hazard__key",
        "return_period": "scenario__return_period",
    },
}


def removed_with(parent: type[models.EntryModel], pks: list[Any]) -> Iterator[list[Any]]:
    """The children of the rows, each as a deletion in the form of `change_as_list`."""
    # Read from columns, since making a model of each intensity would take far longer.
    for child, path in _CHILDREN.get(parent, {}).items():
        rows = child._default_manager.filter(**{f"{path}__in": pks})
        columns = _COLUMNS[child]
        for details, *values in rows.values_list("details", *columns.values()):
            entry = dict(zip(columns, values, strict=True))
            within = entry.pop("within", None) or ""
            yield [child._meta.model_name, within, entry | details, None]
