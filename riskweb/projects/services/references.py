"""Keeps the ids in a project's assumptions in step when entries are renamed, copied or deleted."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy

from riskweb.projects.models import (
    Hazard,
    KeyedEntryModel,
    ObjectType,
    Project,
    SiteObject,
    Variant,
)
from riskweb.projects.services.edit import Edit
from riskweb.projects.storage.bulk_insert import batches
from simulations.site.checks.references import referring_entries
from simulations.site.schema.project import ProjectHead
from simulations.site.schema.uncertainty import MAX_UNCERTAIN_INPUTS
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

MODELS: dict[str, type[KeyedEntryModel]] = {
    "type": ObjectType,
    "object": SiteObject,
    "hazard": Hazard,
    "variant": Variant,
}
_KEYS = {model: key for key, model in MODELS.items()}

Reference = tuple[str, str]
"""A key of MODELS, and an id."""


def _inputs(head: JsonDict) -> list[JsonDict]:
    return head.get("uncertainty", {}).get("inputs", [])


def _assumption_lists(head: JsonDict) -> list[list[JsonDict]]:
    societal = head.get("societal", {})
    rows = (situation["occupancy"] for situation in societal.get("situations", ()))
    return [_inputs(head), societal.get("closures", []), *rows]


def _entry_references(entry: JsonDict) -> set[Reference]:
    return {(key, entry[key]) for key in MODELS if entry.get(key)}


def _head_references(head: JsonDict) -> set[Reference]:
    return {
        ref
        for entries in _assumption_lists(head)
        for entry in entries
        for ref in _entry_references(entry)
    }


def _missing(project: Project, references: set[Reference]) -> set[Reference]:
    """The references whose entry the project lacks."""
    return references - {
        (key, name)
        for key, model in MODELS.items()
        for batch in batches(name for kind, name in references if kind == key)
        for name in model._default_manager.filter(project=project, key__in=batch).values_list(
            "key", flat=True
        )
    }


def new_reference_faults(project: Project, head: ProjectHead) -> Iterator[Fault]:
    """A fault for each new reference to a missing entry. One that dangled before is let pass."""
    named = [
        (place, (key, name))
        for place, entry in referring_entries(head)
        for key in MODELS
        if (name := getattr(entry, key, None))
    ]
    missing = _missing(
        project, {reference for _, reference in named} - _head_references(project.details)
    )
    for place, (key, name) in named:
        if (key, name) in missing:
            yield Fault(f"assumption_of_unknown_{key}", (*place, key), {"id": name})


def count_references(row: KeyedEntryModel) -> int:
    """How many uncertain inputs, closures and occupancies refer to the row."""
    reference = _KEYS[type(row)], row.key
    return sum(
        reference in _entry_references(e)
        for entries in _assumption_lists(row.project.details)
        for e in entries
    )


def follow_rename(edit: Edit, row: KeyedEntryModel, old: str) -> None:
    """Replace the row's `old` id with its new one wherever the project refers to it."""
    key, head = _KEYS[type(row)], deepcopy(edit.project.entry())
    for entries in _assumption_lists(head):
        if any(entry.get(key) == old for entry in entries):
            # What named the new id was dangling, and would now be there twice.
            entries[:] = [entry for entry in entries if entry.get(key) != row.key]
        for entry in entries:
            entry.update({key: row.key} if entry.get(key) == old else {})
    if isinstance(row, Variant) and _recommended(head) == old:
        head["report"]["variant"] = row.key
    edit.save_entry(edit.project, head)
    if isinstance(row, Variant):
        _change_failures(
            edit, lambda shares: {row.key if k == old else k: p for k, p in shares.items()}
        )


def follow_copy(edit: Edit, row: KeyedEntryModel, original: KeyedEntryModel) -> None:
    """Give a duplicate the uncertain inputs and failure probabilities of its original."""
    key, head = _KEYS[type(row)], deepcopy(edit.project.entry())
    inputs = _inputs(head)
    if not any(entry.get(key) == row.key for entry in inputs):
        inputs += [entry | {key: row.key} for entry in inputs if entry.get(key) == original.key]
    if len(inputs) > MAX_UNCERTAIN_INPUTS:
        raise InvalidInput(
            [Fault("too_many", ("uncertainty", "inputs"), {"limit": MAX_UNCERTAIN_INPUTS})]
        )
    edit.save_entry(edit.project, head)
    if isinstance(row, Variant):
        old = original.key
        _change_failures(
            edit, lambda shares: shares | ({row.key: shares[old]} if old in shares else {})
        )


@contextmanager
def cascade_deletions(edit: Edit) -> Iterator[None]:
    """On leaving the block, remove all references to the entries that were deleted within it."""
    named = _head_references(edit.project.details)
    present, variants = named - _missing(edit.project, named), _variant_ids(edit.project)
    objects = edit.project.siteobject_set
    routes = {
        name: details.get("route")
        for batch in batches(name for key, name in present if key == "object")
        for name, details in objects.filter(key__in=batch).values_list("key", "details")
    }
    yield
    gone, head = _missing(edit.project, present), deepcopy(edit.project.entry())
    for closure in head.get("societal", {}).get("closures", ()):
        # It stands for the whole route, so another section takes it over.
        if ("object", closure["object"]) in gone and (route := routes[closure["object"]]):
            sections = objects.filter(details__route=route).values_list("key", flat=True)
            closure["object"] = sections.first() or closure["object"]
    for entries in _assumption_lists(head):
        entries[:] = [entry for entry in entries if not _entry_references(entry) & gone]
    deleted = variants - _variant_ids(edit.project)
    if _recommended(head) in deleted:
        del head["report"]["variant"]
    edit.save_entry(edit.project, head)
    if deleted:
        _change_failures(edit, lambda shares: {k: p for k, p in shares.items() if k not in deleted})


def _recommended(head: JsonDict) -> str | None:
    return head.get("report", {}).get("variant")


def _variant_ids(project: Project) -> set[str]:
    return set(project.variant_set.values_list("key", flat=True))


def _change_failures(edit: Edit, change: Callable[[JsonDict], JsonDict]) -> None:
    """Apply `change` to each scenario's failure probabilities by variant."""
    for scenario in edit.project.scenario_set.filter(details__has_key="failure_probability"):
        entry = scenario.entry()
        changed = change(entry.pop("failure_probability"))
        edit.save_entry(scenario, entry | ({"failure_probability": changed} if changed else {}))
