"""Places and values of a study file, in the words of its form."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from riskweb.formatting import NO_FIGURE, editable, significant
from riskweb.studies.kinds import STUDY_UIS
from riskweb.studies.layout import (
    CURRENCY,
    FieldRow,
    FieldSpec,
    SectionSpec,
    TableSpec,
    get_at,
    parse_path,
    stored_choices,
)
from riskweb.ui.labels import fault_text
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict, KeyPath

_ALL_DIGITS = 12


def unit_of(value: FieldSpec, currency: str) -> str:
    return "%" if value.holds == "share" else str(value.unit).replace(CURRENCY, currency)


def currency_of(document: JsonDict) -> str:
    return get_at(document, ("inputs", "economics", "currency")) or ""


def format_value(value: FieldSpec | None, held: Any) -> str:
    """Without its unit."""
    if held is None:
        return NO_FIGURE
    if value and value.choices:
        return str(value.choices.get(held, held))
    if isinstance(held, int | float):
        return significant(held * (100 if value and value.holds == "share" else 1), _ALL_DIGITS)
    return str(held)


def localise_fault(fault: Fault, value: FieldSpec | None) -> str:
    """A share's limits are in per cent, as it was typed."""
    if value and value.holds == "share" and fault.code in ("too_small", "too_large"):
        params = {key: editable(float(fault.params[key]), 2) for key in ("limit", "given")}
        fault = replace(fault, params=params)
    return fault_text(fault)


class FieldLabels:
    def __init__(self, document: JsonDict) -> None:
        self.document, self.ui = document, STUDY_UIS[document["kind"]]
        self.sections = self.ui.sections(stored_choices(document))
        self.currency = currency_of(document)

    def at(self, place: KeyPath) -> tuple[list[str], FieldSpec | None]:
        """The steps to a place, and what is entered there."""
        if place[:1] == ("variants",) and len(place) > 1:
            variant = get_at(self.document, place[:2]) or {}
            name = variant.get("name") or variant.get("id") or place[1]
            steps, value = _find(self.ui.variant_sections(), place[2:])
            return [_("Variant “%(name)s”") % {"name": name}, *steps], value
        return _find(self.sections, place)

    def fault(self, fault: Fault) -> str:
        steps, value = self.at(fault.place)
        item = _("“%(name)s”") % {"name": self.ui.item_of(fault)}
        where = ", ".join(steps) + (
            f" ({item})" if fault.item and fault.place[0] != "variants" else ""
        )
        return f"{where}: {localise_fault(fault, value)}" if steps else localise_fault(fault, value)

    def with_unit(self, value: FieldSpec | None, held: Any) -> str:
        unit = unit_of(value, self.currency) if value and held is not None else ""
        return f"{format_value(value, held)} {unit}".strip()

    def facts(self, line: FieldRow, holder: JsonDict) -> Iterator[tuple[str, str]]:
        """The values that are given."""
        given = [
            (v, held)
            for v in line.values
            if (held := get_at(holder, parse_path(v.path))) is not None
        ]
        if line.title and given:
            yield (
                str(line.title),
                "; ".join(f"{v.label}: {self.with_unit(v, held)}" for v, held in given),
            )
        else:
            yield from ((str(value.label), self.with_unit(value, held)) for value, held in given)


def _find(sections: Sequence[SectionSpec], place: KeyPath) -> tuple[list[str], FieldSpec | None]:
    nearest: list[str] = []
    for section in sections:
        for part in section.parts:
            if isinstance(part, TableSpec) and place[: len(own := parse_path(part.path))] == own:
                return _in_table(part, place[len(own) :])
            for value in part.values if isinstance(part, FieldRow) else ():
                steps = [str(step) for step in (section.title, getattr(part, "title", "")) if step]
                if place == parse_path(value.path):
                    return [*steps, str(value.label)], value
                if len(place) > 1 and place == parse_path(value.path)[: len(place)]:
                    nearest = nearest or steps
    return nearest or ([Fault("invalid", place).path] if place else []), None


def _in_table(table: TableSpec, place: KeyPath) -> tuple[list[str], FieldSpec | None]:
    steps = [str(table.title)]
    if not place or not isinstance(place[0], int):
        return steps, None
    steps.append(_("row %(number)s") % {"number": place[0] + 1})
    value = next((column for column in table.columns if (column.path,) == place[1:]), None)
    return [*steps, *([str(value.label)] if value else map(str, place[1:][-1:]))], value
