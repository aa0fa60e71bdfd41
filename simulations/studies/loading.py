"""From a study file's content to a checked study."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from simulations.bulk import collector_paused
from simulations.site.checks.entry_rules import measure_faults
from simulations.site.loading import check_format, with_item
from simulations.studies.registry import KINDS
from simulations.studies.schema import FORMAT, VERSION, Study, schema_of
from simulations.study_kind import Soundness, repeated_ids
from simulations.validation.faults import Fault, InvalidInput, printable, under, without_echoes
from simulations.validation.paths import Json
from simulations.validation.schema import parse

GAPS = frozenset(
    {
        *("required", "rows_needed", "records_or_curve_needed", "evidence_needed"),
        *("diversions_needed", "class_needed", "unknown_group"),
        *("unknown_road", "unknown_slope", "unknown_inventory", "recommended_variant_unknown"),
        *("data_needed", "column_lacking", "crs_differs", "source_needed", "index_needed"),
    }
)
"""What a draft may have: values not yet given, and names that another table will bring."""


def load_study(document: Any, *, found: Sequence[Fault] = ()) -> Study:
    """Check a parsed study file, and raise `InvalidInput` with every fault in it."""
    study, faults = _examine(document, found)
    if faults:
        raise InvalidInput(faults)
    return study


def faults_in(document: Any) -> list[Fault]:
    return _examine(document, ())[1]


class Draft(NamedTuple):
    document: Json
    gaps: list[Fault]
    study: Study | None
    """None while there are gaps."""


def load_draft(document: Any, found: Sequence[Fault] = ()) -> Draft:
    """Unfinished work passes. Anything worse is raised, without the gaps."""
    study, faults = _examine(document, found)
    if worse := [fault for fault in faults if not _may_wait(fault, document)]:
        raise InvalidInput(worse)
    return Draft(_without_nulls(document), faults, None if faults else study)


def _may_wait(fault: Fault, document: Json) -> bool:
    """Names and ids may not, nor a null or a blank where a value would be."""
    place = fault.place
    node: Any = document
    if (
        fault.code not in GAPS
        or len(place) < 2
        or (place[0] == "variants" and place[2:] in ((), ("id",)))
    ):
        return fault.code in GAPS and place == ("inputs",) and "inputs" not in document
    if fault.code != "required":
        return True
    for step in place[:-1]:
        node = node[int(step)] if isinstance(node, list) else node.get(step) or {}
    return isinstance(node, dict) and node.get(str(place[-1])) is None


def _without_nulls(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_nulls(held) for key, held in node.items() if held is not None}
    is_of_entries = isinstance(node, list) and node and isinstance(node[0], dict)
    return list(map(_without_nulls, node)) if is_of_entries else node


@collector_paused()
def _examine(document: Any, found: Sequence[Fault]) -> tuple[Study, list[Fault]]:
    check_format(document, FORMAT, VERSION, "not_a_study")
    if not isinstance(kind := document.get("kind"), str) or kind not in KINDS:
        params = {
            "choices": ", ".join(f'"{name}"' for name in KINDS),
            "given": f'"{printable(str(kind))}"',
        }
        raise InvalidInput([Fault("not_a_choice" if kind else "required", ("kind",), params)])
    study, faults = parse(schema_of(kind), document)
    faults = without_echoes(list(found), faults)
    faults = without_echoes(faults, _faults(study, kind, Soundness(faults)))
    return study, [with_item(fault, document) for fault in faults]


def _faults(study: Study, kind: str, sound: Soundness) -> Iterator[Fault]:
    of_inputs = sound.within("inputs")
    yield from under(KINDS[kind].faults(study.inputs, of_inputs), "inputs")
    yield from under(repeated_ids(study.variants), "variants")
    for index, variant in enumerate(study.variants):
        for number, measure in enumerate(variant.measures):
            yield from under(measure_faults(measure), "variants", index, "measures", number)
        if sound.within("variants", index)("changes"):
            own = KINDS[kind].change_faults(study.inputs, variant.changes, of_inputs)
            yield from under(own, "variants", index, "changes")
    wanted = study.report and study.report.variant
    # A list that was refused whole has a fault even past its end.
    is_listed = sound.within("variants")(len(study.variants))
    if wanted and is_listed and all(variant.id != wanted for variant in study.variants):
        yield Fault("recommended_variant_unknown", ("report", "variant"), {"id": printable(wanted)})
