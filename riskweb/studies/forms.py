"""The form of any study or variant, laid out from its sections."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from pydantic import BaseModel

from riskweb.formatting import significant
from riskweb.studies import layout
from riskweb.studies.labels import FieldLabels, localise_fault, unit_of
from riskweb.studies.layout import (
    FieldRow,
    FieldSpec,
    SectionSpec,
    TableSpec,
    ValueGetter,
    get_at,
    parse_path,
    with_value,
)
from riskweb.studies.presentation import input_listing
from riskweb.studies.schemas import field_at, is_required
from riskweb.studies.summaries import summarise_table
from riskweb.ui import fields
from riskweb.ui.data_tables import DataTable
from riskweb.ui.forms import EntryForm, field_name
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, KeyPath

MAX_ROWS_TYPED = 40
"""A longer table is shown in part, and changed by uploading it again."""
_MAX_ROWS_POSTED, _ROWS_PREVIEWED, _MAX_FAULTS_SHOWN = 500, 4, 20
_FIELDS: dict[str, type[fields.EntryField]] = {
    "text": fields.Text,
    "time": fields.Text,
    "prose": fields.LongText,
    "money": fields.Money,
    "share": fields.Percent,
    "whole": fields.WholeNumber,
}


@dataclass
class TableField:
    """A table on the page: typed row by row, or else summed up."""

    table: TableSpec
    head: list[tuple[FieldSpec, str, bool]] = field(default_factory=list)
    """Each column, its unit, and whether it is needed."""
    rows: list[list[forms.BoundField]] = field(default_factory=list)
    summary: str = ""
    preview: DataTable | None = None
    faults: list[str] = field(default_factory=list)
    filled: list[int] = field(default_factory=list)
    """The row of the form that each entry was read from."""

    @property
    def errors(self) -> list[str]:
        typed = [
            _("Row %(number)s, %(column)s: %(message)s")
            % {"number": number, "column": cell.label, "message": text}
            for number, row in enumerate(self.rows, start=1)
            for cell in row
            for text in cell.errors
        ]
        every = [*self.faults, *typed]
        more = _("And %(count)s more.") % {"count": significant(len(every) - _MAX_FAULTS_SHOWN)}
        return every[:_MAX_FAULTS_SHOWN] + [more] * (len(every) > _MAX_FAULTS_SHOWN)


class StudyForm(EntryForm):
    """What it does not show stays as it is stored."""

    within: KeyPath = ()
    """The place in the study file of what it edits."""

    def __init__(
        self,
        data: QueryDict | None,
        stored: JsonDict,
        schema: type[BaseModel],
        sections: Callable[[ValueGetter], Sequence[SectionSpec]],
        words: FieldLabels,
    ) -> None:
        self._schema, self._sections, self._words = schema, sections, words
        self._document, self._lines = stored, list[FieldRow]()
        self.grids: list[TableField] = []
        self.parts: list[tuple[SectionSpec, list[tuple[str, Any]]]] = []
        super().__init__(data, stored)

    def _now(self, path: str) -> Any:
        name = field_name(parse_path(path))
        return (
            self.data.get(name) if name in self.data else get_at(self._document, parse_path(path))
        )

    def build_fields(self) -> None:
        asked: set[str] = set()

        def now(path: str) -> Any:
            asked.add(path)
            return self._now(path)

        sections, self._currency = (
            self._sections(now),
            self._now("inputs.economics.currency") or self._words.currency,
        )
        texts: dict[str, str] = {}
        for section in sections:
            self.parts.append((section, parts := list[tuple[str, Any]]()))
            for part in section.parts:
                if isinstance(part, FieldRow):
                    cells = [
                        self._add(parse_path(v.path), v.path, v, texts, v.path in asked)
                        for v in part.values
                    ]
                    self._lines.append(part)
                    parts.append(("line", {"title": part.title, "fields": cells}))
                elif isinstance(part, TableSpec):
                    self.grids.append(grid := self._grid(part, texts))
                    parts.append(("table", grid))
                else:
                    parts.append(("borrowing", part))
        self.start_with(texts)

    def _add(
        self,
        place: KeyPath,
        path: str,
        value: FieldSpec,
        texts: dict[str, str],
        refreshes: bool = False,
    ) -> forms.BoundField:
        name, about = field_name(place), field_at(self._schema, path)
        made: fields.EntryField
        if value.choices:
            made = fields.Choice(value.label, value.choices, value.hint, size=value.size)
            if refreshes:
                made.refreshes_form()
        else:
            size = value.size or {"text": "medium", "prose": "full"}.get(value.holds, "quarter")
            unit = unit_of(value, self._currency[:3])
            made = _FIELDS.get(value.holds, fields.Number)(
                value.label, value.hint, unit=unit, size=size
            )
            made.needed = is_required(self._schema, path, value)
            if about and isinstance(about.default, int | float):
                made.widget.attrs["placeholder"] = made.show(about.default)
        if made.needed:
            made.widget.attrs["aria-required"] = "true"
        self.fields[name] = self._entry_fields[name] = made
        if (held := get_at(self._document, place)) is not None:
            texts[name] = made.show(held)
        return self[name]

    def _grid(self, table: TableSpec, texts: dict[str, str]) -> TableField:
        place, grid = parse_path(table.path), TableField(table)
        held: Any = get_at(self._document, place) or []
        count = whole_number(self.data.get(f"rows_of_{table.key}"))
        if table.sort != "rows":
            grid.summary = summarise_table(table, held, self._currency[:3]) if held else ""
        elif count is None and (
            table.is_locked
            or len(held) > MAX_ROWS_TYPED
            or any(row.get(table.others_in) for row in held)
        ):
            grid.summary = _("Rows: %(count)s.") % {"count": significant(len(held))}
            grid.preview = input_listing(self._document, table, self._currency, _ROWS_PREVIEWED)
        else:
            count = (
                max(len(held), 1) if count is None else count + (self.data.get("add") == table.key)
            )
            paths = [f"{table.path}.{value.path}" for value in table.columns]
            for index in range(min(max(count, 1), _MAX_ROWS_POSTED)):
                cells = zip(table.columns, paths, strict=True)
                grid.rows.append(
                    [self._add((*place, index, v.path), path, v, texts) for v, path in cells]
                )
                for cell in grid.rows[-1]:
                    label = _("%(column)s, row %(number)s") % {
                        "column": cell.label,
                        "number": index + 1,
                    }
                    cell.field.widget.attrs["aria-label"] = f"{table.title}: {label}"
            grid.head = [
                (value, unit_of(value, self._currency[:3]), is_required(self._schema, path, value))
                for value, path in zip(table.columns, paths, strict=True)
            ]
        return grid

    def _typed(self, name: str, place: KeyPath, faults: list[Fault]) -> Any:
        typed, stored = self[name].data, get_at(self._document, place)
        try:
            value = self._entry_fields[name].read(typed)
        except InvalidInput as error:
            faults += [fault.within(*place) for fault in error.faults]
            return typed
        # Text from a file stays as it is, spaces and all, until it is edited.
        return stored if isinstance(stored, str) and typed == stored else value

    def read(self) -> tuple[JsonDict, list[Fault]]:
        """A needed value that is empty is no fault here: a draft may have gaps."""
        document, faults = self._document, list[Fault]()
        for line in self._lines:
            for place in (parse_path(value.path) for value in line.values):
                document = with_value(
                    document, place, self._typed(field_name(place), place, faults)
                )
            for path in line.clears:
                document = with_value(document, parse_path(path), None)
        # From the last, since an entry that leaves a list moves those after it.
        for place in (parse_path(line.optional) for line in self._lines[::-1] if line.optional):
            if not get_at(document, place):
                document = with_value(document, place, None)
        for grid in self.grids:
            place, entries = parse_path(grid.table.path), list[JsonDict]()
            grid.filled = [
                n for n, row in enumerate(grid.rows) if any((c.data or "").strip() for c in row)
            ]
            for index, number in enumerate(grid.filled):
                cells = zip(grid.table.columns, grid.rows[number], strict=True)
                typed = {
                    v.path: self._typed(cell.name, (*place, index, v.path), faults)
                    for v, cell in cells
                }
                entries.append({key: value for key, value in typed.items() if value is not None})
            if grid.rows:
                document = with_value(document, place, entries or None)
        return document, faults

    def add_faults(self, faults: Iterable[Fault]) -> None:
        self.is_valid()
        others, within = 0, self.within
        for fault in faults:
            place = fault.place[len(within) :] if fault.place[: len(within)] == within else None
            grid = next((g for g in self.grids if place and _lies_in(place, g.table)), None)
            if place and grid:
                self._show_in(
                    grid, replace(fault, place=place[len(parse_path(grid.table.path)) :]), fault
                )
            elif place and (name := self._field_for(place)):
                text = localise_fault(fault, self._words.at(fault.place)[1])
                if text not in self.errors.get(name, ()):
                    self.add_error(name, text)
            elif (others := others + 1) <= _MAX_FAULTS_SHOWN:
                self.add_error(None, self._words.fault(fault))

    def _show_in(self, grid: TableField, own: Fault, whole: Fault) -> None:
        keys, index = [value.path for value in grid.table.columns], next(iter(own.place), None)
        if grid.rows and isinstance(index, int) and own.place[1:] and own.place[1] in keys:
            column = keys.index(str(own.place[1]))
            cell = grid.rows[grid.filled[index] if grid.filled else index][column]
            self.add_error(cell.name, localise_fault(own, grid.table.columns[column]))
        else:
            grid.faults.append(
                self._words.fault(whole) if isinstance(index, int) else localise_fault(own, None)
            )

    @property
    def has_faults(self) -> bool:
        return bool(self.errors) or any(grid.faults for grid in self.grids)


def _lies_in(place: KeyPath, table: layout.TableSpec) -> bool:
    return place[: len(own := parse_path(table.path))] == own
