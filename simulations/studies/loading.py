"""From a study file's content to a checked study."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from simulations.site.checks.entry_rules import measure_faults
from simulations.site.loading import check_format, with_entry_id
from simulations.studies.registry import KINDS
from simulations.studies.schema import FORMAT, VERSION, Study, study_schema
from simulations.study_kind import ValidFields, repeated_ids
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    merge_faults,
    prefix_faults,
)
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial

MISSING_INPUT_CODES = frozenset(
    {
        *("required", "rows_needed", "records_or_curve_needed", "evidence_needed"),
        *("diversions_needed", "class_needed", "unknown_group"),
        *("unknown_road", "unknown_slope", "unknown_inventory", "recommended_variant_unknown"),
        *("data_needed", "column_lacking", "crs_differs", "source_needed", "index_needed"),
    }
)
"""The faults that are gaps: values not yet given, and names that another table will bring."""


def load_study(document: Any, *, found: Sequence[Fault] = ()) -> Study:
    """Check a parsed study file, and raise `InvalidInput` with every fault in it."""
    study, faults = _validate(document, found)
    if faults:
        raise InvalidInput(faults)
    return study


def study_faults(document: Any) -> list[Fault]:
    """Every fault in a parsed study file."""
    return _validate(document, ())[1]


class PartialStudy(NamedTuple):
    """A study that may still have gaps."""

    document: JsonDict
    gaps: list[Fault]
    study: Study | None
    """None while there are gaps."""


def load_partial_study(document: Any, prior_faults: Sequence[Fault] = ()) -> PartialStudy:
    """Load a study that may have gaps. Other faults raise `InvalidInput`, without the gaps."""
    study, faults = _validate(document, prior_faults)
    if worse := [fault for fault in faults if not _is_gap(fault, document)]:
        raise InvalidInput(worse)
    return PartialStudy(_without_nulls(document), faults, None if faults else study)


def _is_gap(fault: Fault, document: JsonDict) -> bool:
    """Whether the fault is only a missing input. A missing name or id, or a blank value, is not."""
    place = fault.place
    node: Any = document
    if (
        fault.code not in MISSING_INPUT_CODES
        or len(place) < 2
        or (place[0] == "variants" and place[2:] in ((), ("id",)))
    ):
        return (
            fault.code in MISSING_INPUT_CODES and place == ("inputs",) and "inputs" not in document
        )
    if fault.code != "required":
        return True
    for step in place[:-1]:
        node = node[int(step)] if isinstance(node, list) else node.get(step) or {}
    return isinstance(node, dict) and node.get(str(place[-1])) is None


def _without_nulls(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_nulls(value) for key, value in node.items() if value is not None}
    is_of_entries = isinstance(node, list) and node and isinstance(node[0], dict)
    return list(map(_without_nulls, node)) if is_of_entries else node


def _validate(document: Any, prior_faults: Sequence[Fault]) -> tuple[Study, list[Fault]]:
    check_format(document, FORMAT, VERSION, "not_a_study")
    if not isinstance(kind := document.get("kind"), str) or kind not in KINDS:
        params = {
            "choices": ", ".join(f'"{name}"' for name in KINDS),
            "given": f'"{escape_and_truncate(str(kind))}"',
        }
        raise InvalidInput([Fault("not_a_choice" if kind else "required", ("kind",), params)])
    study, faults = validate_partial(study_schema(kind), document)
    faults = merge_faults(list(prior_faults), faults)
    faults = merge_faults(faults, _faults(study, kind, ValidFields(faults)))
    return study, [with_entry_id(fault, document) for fault in faults]


def _faults(study: Study, kind: str, valid: ValidFields) -> Iterator[Fault]:
    valid_inputs = valid.within("inputs")
    yield from prefix_faults(KINDS[kind].faults(study.inputs, valid_inputs), "inputs")
    yield from prefix_faults(repeated_ids(study.variants), "variants")
    for index, variant in enumerate(study.variants):
        for number, measure in enumerate(variant.measures):
            yield from prefix_faults(measure_faults(measure), "variants", index, "measures", number)
        if valid.within("variants", index)("changes"):
            faults = KINDS[kind].change_faults(study.inputs, variant.changes, valid_inputs)
            yield from prefix_faults(faults, "variants", index, "changes")
    recommended = study.report and study.report.variant
    # A list that was refused whole has a fault even past its end.
    is_listed = valid.within("variants")(len(study.variants))
    if recommended and is_listed and all(variant.id != recommended for variant in study.variants):
        yield Fault(
            "recommended_variant_unknown",
            ("report", "variant"),
            {"id": escape_and_truncate(recommended)},
        )
