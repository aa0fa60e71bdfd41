"""Checks the ids that a project's assumptions refer to.

A dangling id is a gap and not an error, since an import can remove an object at any time.
"""

from collections.abc import Iterator
from typing import Any

from simulations.site.schema.project import Project, ProjectHead
from simulations.validation.faults import Fault
from simulations.validation.paths import KeyPath

LISTS = {"type": "object_types", "object": "objects", "hazard": "hazards", "variant": "variants"}
"""The project's lists, by the key with which an assumption refers to one of their entries."""


def referring_entries(head: ProjectHead) -> Iterator[tuple[KeyPath, Any]]:
    """Each uncertain input, occupancy and closure, with its place."""
    for index, entry in enumerate(head.uncertainty.inputs or ()):
        yield ("uncertainty", "inputs", index), entry
    if head.societal:
        for number, situation in enumerate(head.societal.situations):
            for index, row in enumerate(situation.occupancy):
                yield ("societal", "situations", number, "occupancy", index), row
        for index, closure in enumerate(head.societal.closures):
            yield ("societal", "closures", index), closure


def broken_references(project: Project) -> Iterator[Fault]:
    """A fault for each id in an assumption or a failure probability that the project lacks."""
    known: dict[str, set[str]] = {}
    for place, entry in referring_entries(project):
        for key, list_name in LISTS.items():
            if name := getattr(entry, key, None):
                if key not in known:
                    known[key] = {member.id for member in getattr(project, list_name)}
                if name not in known[key]:
                    yield Fault(f"assumption_of_unknown_{key}", (*place, key), {"id": name})
    variants = {variant.id for variant in project.variants}
    for number, hazard in enumerate(project.hazards):
        for index, scenario in enumerate(hazard.scenarios):
            for name in scenario.failure_probability:
                if name not in variants:
                    place = ("hazards", number, "scenarios", index, "failure_probability")
                    yield Fault("assumption_of_unknown_variant", place, {"id": name})
