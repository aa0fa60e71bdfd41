"""From a project file's content to a checked project."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from simulations.site.checks.completeness import missing_inputs
from simulations.site.checks.project_rules import project_faults
from simulations.site.schema.project import FORMAT, VERSION, Project
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate, merge_faults
from simulations.validation.schema import validate_partial

MAX_FAULTS = 10_000
"""The most faults reported. One mistake in every row would otherwise take minutes to word."""
_REFERENCES = {
    "object_types": ("unknown_type", "assumption_of_unknown_type"),
    "objects": ("unknown_object", "assumption_of_unknown_object"),
    "hazards": ("unknown_hazard", "assumption_of_unknown_hazard"),
    "scenarios": ("unknown_scenario",),
    "variants": ("recommended_variant_unknown", "assumption_of_unknown_variant"),
}
"""For each list, the codes of the faults that a reference to a missing entry gives."""


def load_project(
    document: Any, *, allow_gaps: bool = False, found: Sequence[Fault] = ()
) -> Project:
    """Check a parsed project file, and raise `InvalidInput` with every fault in it.

    With `allow_gaps`, unfinished work passes, such as an exposed object with no vulnerability
    yet; `assess` cannot take such a project. `found` are faults that the caller met while
    reading the file, to be reported with the rest.
    """
    check_format(document, FORMAT, VERSION, "not_a_project")
    project, faults = validate_partial(Project, document, MAX_FAULTS)
    faults = merge_faults([*found, *faults], project_faults(project))
    if not faults:
        project = _with_classes(project)
    if faults or not allow_gaps:
        faults = merge_faults(faults, missing_inputs(project))
    if faults:
        named = _without_lost_references(faults)[:MAX_FAULTS]
        raise InvalidInput(with_entry_id(fault, document) for fault in named)
    return project


def _without_lost_references(faults: list[Fault]) -> list[Fault]:
    """Drop the faults of references into a list that was refused whole, and so looks empty."""
    refused = {fault.place[-1] for fault in faults if fault.code in ("too_many", "not_a_list")}
    echoes = {code for name, codes in _REFERENCES.items() if name in refused for code in codes}
    return [fault for fault in faults if fault.code not in echoes]


def _with_classes(project: Project) -> Project:
    """The project with classes added to each row that gives only magnitudes."""
    limits = {hazard.id: hazard.limits for hazard in project.hazards}
    variants = [
        variant.model_copy(update={"intensities": variant.intensities.with_classes(limits)})
        for variant in project.variants
    ]
    changes = {"intensities": project.intensities.with_classes(limits)}
    return project.model_copy(update=changes | ({"variants": variants} if variants else {}))


def check_format(document: Any, name: str, newest: int, code: str) -> None:
    """Raise `InvalidInput` unless the document has the format `name`, in a known version.

    This comes first, since the faults of another format's keys would bury the one that matters.
    """
    if not isinstance(document, dict) or document.get("format") != name:
        raise InvalidInput([Fault(code, ("format",))])
    version: Any = document.get("version")
    if version is True:
        raise InvalidInput([Fault("not_a_whole_number", ("version",), {"given": "true"})])
    if type(version) in (int, float) and version > newest:
        params = {"version": escape_and_truncate(str(version)), "supported": newest}
        raise InvalidInput([Fault("newer_version", ("version",), params)])


def with_entry_id(fault: Fault, document: Any) -> Fault:
    """The fault with its `item` set to the id of the innermost entry that contains it."""
    node, item = document, None
    for step in fault.place:
        try:
            node = node[step]
        except (LookupError, TypeError):
            break
        if isinstance(step, int) and isinstance(node, dict):
            name = node.get("id", node.get("object"))
            item = escape_and_truncate(name) if isinstance(name, str) else item
    return replace(fault, item=item)
