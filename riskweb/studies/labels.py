"""Places and values of a study file, in the words of its form."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from riskweb.formatting import NO_FIGURE, significant
from riskweb.studies.kinds import STUDY_UIS
from riskweb.studies.layout import CURRENCY, StudyLayout, TableSpec
from riskweb.ui.fields import Choice, EntryField, Percent
from riskweb.ui.labels import fault_text
from riskweb.ui.layout import Row, Section, field_place
from simulations.validation.faults import Fault, format_path
from simulations.validation.paths import JsonDict, KeyPath, value_at

_ALL_DIGITS = 12


def unit_text(field: EntryField, currency: str) -> str:
    """The field's unit, with the study's currency filled in."""
    return str(field.unit).replace(CURRENCY, currency)


def study_currency(document: JsonDict) -> str:
    return value_at(document, ("inputs", "economics", "currency")) or ""


def format_value(field: EntryField | None, value: Any) -> str:
    """A stored value for reading, without its unit."""
    if value is None:
        return NO_FIGURE
    if isinstance(field, Choice):
        return str(dict(field.widget.choices).get(value, value))
    if isinstance(value, int | float):
        return significant(value * (100 if isinstance(field, Percent) else 1), _ALL_DIGITS)
    return str(value)


class FieldLabels:
    """The layout of one study, for naming its places, values and faults outside its form."""

    def __init__(self, document: JsonDict) -> None:
        self.document, self.ui = document, STUDY_UIS[document["kind"]]
        self.currency = study_currency(document)

    @cached_property
    def sections(self) -> list[Section]:
        self.ui.lay_out(layout := StudyLayout(self.document))
        return layout.sections

    @cached_property
    def variant_sections(self) -> list[Section]:
        self.ui.lay_out_variant(layout := StudyLayout())
        return layout.sections

    def at(self, place: KeyPath) -> tuple[list[str], EntryField | None]:
        """The titles and labels that lead to a place, and the field that is there."""
        if place[:1] == ("variants",) and len(place) > 1:
            variant = value_at(self.document, place[:2]) or {}
            name = variant.get("name") or variant.get("id") or place[1]
            steps, field = _find(self.variant_sections, place[2:])
            return [_("Variant “%(name)s”") % {"name": name}, *steps], field
        return _find(self.sections, place)

    def fault_text(self, fault: Fault) -> str:
        """A fault's message, after its place."""
        steps, field = self.at(fault.place)
        text = field.fault_text(fault) if field else fault_text(fault)
        item = _("“%(name)s”") % {"name": self.ui.fault_subject(fault)}
        where = ", ".join(steps) + (
            f" ({item})" if fault.item and fault.place[0] != "variants" else ""
        )
        return f"{where}: {text}" if steps else text

    def with_unit(self, field: EntryField | None, value: Any) -> str:
        unit = unit_text(field, self.currency) if field and value is not None else ""
        return f"{format_value(field, value)} {unit}".strip()

    def facts(self, row: Row, entry: Mapping[str, Any]) -> list[tuple[str, str]]:
        """The label and text of each value that is given, or one line for a row with a title."""
        given = [
            (str(field.label), self.with_unit(field, value))
            for name, field in row.fields.items()
            if (value := value_at(entry, field_place(name))) is not None
        ]
        return (
            [(str(row.title), "; ".join(map(": ".join, given)))] if row.title and given else given
        )


def _find(sections: Sequence[Section], place: KeyPath) -> tuple[list[str], EntryField | None]:
    nearest: list[str] = []
    for section in sections:
        for part in section.parts:
            if isinstance(part, TableSpec) and place[: len(part.place)] == part.place:
                return _in_table(part, place[len(part.place) :])
            for name, field in part.fields.items() if isinstance(part, Row) else ():
                steps = [str(step) for step in (section.title, part.title) if step]
                if place == field_place(name):
                    return [*steps, str(field.label)], field
                if len(place) > 1 and place == field_place(name)[: len(place)]:
                    nearest = nearest or steps
    return nearest or ([format_path(place)] if place else []), None


def _in_table(table: TableSpec, place: KeyPath) -> tuple[list[str], EntryField | None]:
    steps = [str(table.title)]
    if not place or not isinstance(place[0], int):
        return steps, None
    steps.append(_("row %(number)s") % {"number": place[0] + 1})
    column = table.columns.get(str(place[1])) if len(place) == 2 else None
    return [*steps, *([str(column.label)] if column else map(str, place[1:][-1:]))], column
