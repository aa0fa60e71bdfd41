"""Merging intensities from a table: a column per return period, or a row per intensity."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from riskweb.exchange.importers.merge_state import KEPT_WITH_A_CELL, MergeState, ScenarioKey
from riskweb.exchange.issues import file_error, file_issue, issues_for_ids
from riskweb.exchange.options import SKIP
from riskweb.exchange.parsing.cell_text import CellText, validate_cell
from riskweb.exchange.parsing.class_names import NOT_REACHED
from riskweb.exchange.parsing.codes import Codes
from riskweb.exchange.parsing.periods import as_probability
from riskweb.exchange.tables import row_choice
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.number_reader import NumberReader
from riskweb.exchange.tables.totals import drop_totals
from riskweb.exchange.units import quantities
from simulations.site.schema.choices import CLASSES, Shape
from simulations.site.schema.project import Hazard
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate, format_number
from simulations.validation.paths import JsonDict

_NUMBER = re.compile(r"[-+]?[\d.,'’]+([eE][-+]?\d+)?")
_KEPT_QUANTITIES = {"spatial_probability": quantities.SHARE, "event_width_m": quantities.LENGTH}


def known_ids(state: MergeState, columns: Columns, field: str) -> list[str | None]:
    """Each row's id as the project spells it, even if a spreadsheet trimmed it or made 7 of 007."""
    padded = Counter(key.lstrip("0") for key in state.objects if key.startswith("0"))
    unpadded = {
        k.lstrip("0"): k
        for k in state.objects
        if k[0] == "0" and k.isdigit() and padded[k.lstrip("0")] == 1
    }
    trimmed = {key.strip(): key for key in state.objects if key != key.strip()}
    cells = columns.table.columns[columns.index[field]]
    ids: list[str | None] = []
    for key, cell in zip(columns.ids(field), cells, strict=True):
        if isinstance(cell, str) and cell in state.objects:
            key = cell
        elif key and key not in state.objects:
            key = (trimmed if isinstance(cell, str) else unpadded).get(key, key)
        ids.append(key)
    twins = [key for key in ids if key in unpadded and key not in state.objects]
    columns.notes += issues_for_ids("ids_lack_zeros", [str(key) for key in twins])
    return ids


def merge_intensities(state: MergeState, columns: Columns) -> None:
    """Merges a table of intensities into the state. Raises `InvalidInput` with every fault."""
    if "object" not in columns.index:
        raise InvalidInput(
            [*columns.general_faults, file_issue("column_needed", "columns", field="object")]
        )
    is_long = columns.has("return_period") or columns.options.return_period is not None
    if not (is_long or columns.period_fields):
        raise file_error("no_intensity_columns", "columns")
    if not (columns.period_fields or any(map(columns.has, ("intensity", "magnitude", *CLASSES)))):
        raise file_error("column_needed", "columns", field="intensity")
    drop_totals(columns, "object", state.objects)
    if not columns.has("hazard"):
        row_choice.choose_process(columns, state.chosen_hazard(columns.options.hazard).process)
    if not columns.has("variant"):
        row_choice.ask_about_situations(columns)
    ids, objects = known_ids(state, columns, "object"), {}
    for row in columns.rows():
        if (key := ids[row]) in state.objects:
            objects[row] = key
        else:
            columns.blame(
                row,
                "object",
                Fault(
                    "unknown_object" if key else "required",
                    (),
                    {"id": escape_and_truncate(key or "")},
                ),
            )
    if columns.period_fields:
        merge_period_columns(state, columns, objects)
        used = {
            "object",
            "hazard",
            "variant",
            "process",
            *KEPT_WITH_A_CELL,
            *columns.period_fields.values(),
        }
        for field in set(columns.index) - used:
            del columns.index[field]
    else:
        _merge_rows(state, columns, objects)
    columns.finish()
    state.notes += columns.notes


def _variants_and_hazards(
    state: MergeState, columns: Columns, rows: Mapping[int, str]
) -> dict[int, tuple[str | None, Hazard]]:
    """Each row's variant and hazard: its own, or else the one chosen for the whole file."""
    options = columns.options
    variants, hazards = columns.ids("variant"), columns.ids("hazard")
    default_variant, by_row = state.chosen_variant(options.variant), {}
    models: dict[str | None, Hazard] = {key: state.hazard(key) for key in state.hazards}
    if options.hazard is not None or any(hazards[row] is None for row in rows):
        models[None] = state.chosen_hazard(options.hazard)
    for row in rows:
        if hazards[row] not in models:
            columns.blame(row, "hazard", Fault("unknown_hazard", (), {"id": hazards[row]}))
        elif variants[row] is not None and variants[row] not in state.variants:
            columns.blame(row, "variant", Fault("unknown_variant", (), {"id": variants[row]}))
        else:
            by_row[row] = variants[row] or default_variant, models[hazards[row]]
    return by_row


def _magnitude_reader(columns: Columns, field: str, hazard: Hazard) -> NumberReader:
    """A reader of the column's numbers, in the unit of the hazard's class limits."""
    unit = hazard.limits and hazard.limits.unit
    return columns.number_reader(field, quantities.Quantity(unit or ""))


def _read_magnitude(number: NumberReader, raw: Any, text: str) -> float | None:
    """The cell's magnitude. If it is empty, `text` is the value for all rows, and not converted."""
    return number.read_fixed(text) if raw is None else number(raw)


def merge_period_columns(state: MergeState, columns: Columns, objects: Mapping[int, str]) -> None:
    """Merges the columns named after return periods. `objects` gives each row's object id.

    An empty cell means "not reached" in the baseline, and "as in the baseline" in a variant.
    """
    targets, codes = _variants_and_hazards(state, columns, objects), Codes(columns.options)
    hazards = {hazard.id: hazard for _, hazard in targets.values()}
    readers = {key: CellText(hazard.limits) for key, hazard in hazards.items()}
    periods = {key: {s.return_period for s in hazard.scenarios} for key, hazard in hazards.items()}
    seen: set[tuple[str | None, str, str]] = set()
    for row, (variant, hazard) in targets.items():
        if (variant, hazard.id, objects[row]) in seen:
            columns.blame(row, "object", Fault("duplicate_intensity"), item=objects[row])
        seen.add((variant, hazard.id, objects[row]))

    extra_columns = {
        name: columns.numbers(name, quantity)
        for name, quantity in _KEPT_QUANTITIES.items()
        if columns.has(name)
    }
    for years, field in columns.period_fields.items():
        texts, parsed, lacking = columns.texts(field), dict[Any, Any](), set()
        numbers = {key: _magnitude_reader(columns, field, h) for key, h in hazards.items()}
        for row, (variant, hazard) in targets.items():
            key, text = objects[row], texts[row]
            if years not in periods[hazard.id]:
                lacking |= {hazard.id} if text else set()
                continue
            shape, size = state.shape_of(key), state.objects[key].get("size_m2")
            raw, reader = columns.cell(row, field), readers[hazard.id]
            extras = tuple(
                (name, given[row])
                for name, given in extra_columns.items()
                if given[row] is not None
            )
            case = (text, getattr(raw, "shown_as", None), shape, size, hazard.id, extras)
            if case not in parsed:
                try:
                    cell = _read_cell(
                        raw, text or "", shape, size, codes, reader, numbers[hazard.id]
                    )
                    if extras and isinstance(cell, dict) and not cell.keys() & KEPT_WITH_A_CELL:
                        cell = validate_cell(cell | dict(extras), shape, size, hazard.limits)
                    parsed[case] = cell
                except InvalidInput as error:
                    parsed[case] = error
            if isinstance(outcome := parsed[case], InvalidInput):
                columns.blame(row, field, *outcome.faults, item=key)
            elif outcome == SKIP:
                codes.note_class(text, columns.table.row_numbers[row], columns.label(field))
            elif not columns.is_faulty(row, field):
                _put_from_text(state, ScenarioKey(variant, hazard.id, years), key, outcome, reader)
        for hazard_id in lacking:
            params = {"hazard": hazard_id, "return_period": format_number(years)}
            columns.blame_column(field, Fault("unknown_scenario", (), params))
    columns.general_faults += codes.questions(columns.table.sheet)


def _read_cell(
    raw: Any,
    text: str,
    shape: Shape,
    size_m2: float | None,
    codes: Codes,
    reader: CellText,
    number: NumberReader,
) -> JsonDict | str | None:
    """A measurement, a class or the grid's notation; `SKIP` for a code that is open or skipped."""
    is_measured = codes.are_measured or (codes.values is None and number.is_unit_named)
    if is_measured and _NUMBER.fullmatch(text) and text not in codes.given:
        magnitude = _read_magnitude(number, raw, text)
        return validate_cell({"magnitude": magnitude}, shape, size_m2, reader.limits)
    if text and (text in codes.given or _is_bare_word(text)):
        name = codes.intensity_class(text)
        return SKIP if name in (None, SKIP) else reader.read(str(name), shape, size_m2)
    # Only a cell with a magnitude needs the column's unit.
    return reader.read(text, shape, size_m2, lambda size: number.conversion.apply(size))


def _is_bare_word(text: str) -> bool:
    """A class or a code, rather than the grid's longer notation."""
    return bool(_NUMBER.fullmatch(text)) or not re.search(r"[\s;]\D*\d|^[lmh]\d|;", text)


def _put_from_text(
    state: MergeState, scope: ScenarioKey, key: str, cell: JsonDict | None, reader: CellText
) -> None:
    """Stores the cell unless it reads the same as before, as text omits details from maps."""
    before = state.cell(scope, key)
    if not (cell and before and reader.write(cell) == reader.write(before)):
        state.put_cell(scope, key, cell)


def _merge_rows(state: MergeState, columns: Columns, objects: Mapping[int, str]) -> None:
    """Merges a table with a row per intensity. Rows for one object and scenario add up."""
    targets, codes = _variants_and_hazards(state, columns, objects), Codes(columns.options)
    periods, written = columns.texts("return_period"), columns.texts("intensity")
    hazards = {hazard.id: hazard for _, hazard in targets.values()}
    numbers = {name: columns.numbers(name, quantities.EXTENT) for name in ("extent", *CLASSES)}
    numbers |= {name: columns.numbers(name, unit) for name, unit in _KEPT_QUANTITIES.items()}
    readers = {key: _magnitude_reader(columns, "magnitude", h) for key, h in hazards.items()}
    by_reader = {reader: columns.read("magnitude", reader) for reader in set(readers.values())}
    gathered: dict[tuple[ScenarioKey, str], tuple[int, Hazard, JsonDict]] = {}
    for row, (variant, hazard) in targets.items():
        where = (columns.table.row_numbers[row], columns.label("return_period"))
        years = (
            codes.return_period(as_probability(where[1], periods[row] or ""), hazard, *where)
            if periods[row]
            else columns.options.return_period
        )
        if years is None and not periods[row]:
            columns.blame(row, "return_period", Fault("required"), item=objects[row])
        if years is None:
            continue
        if not periods[row] and all(s.return_period != years for s in hazard.scenarios):
            params = {"hazard": hazard.id, "return_period": format_number(years)}
            raise file_error("unknown_scenario", "return_period", **params)
        given = {name: values[row] for name, values in numbers.items() if values[row] is not None}
        if (magnitude := by_reader[readers[hazard.id]][row]) is not None:
            given["magnitude"] = magnitude
        _check_extents(columns, row, given, state.shape_of(objects[row]))
        try:
            if (
                (text := written[row])
                and _NUMBER.fullmatch(text)
                and text not in codes.given
                and codes.are_measured
            ):
                number, raw = (
                    _magnitude_reader(columns, "intensity", hazard),
                    columns.cell(row, "intensity"),
                )
                given["magnitude"], text = _read_magnitude(number, raw, text), None
            name = text and codes.intensity_class(text)
            if text and name in (None, SKIP):
                codes.note_class(text, where[0], columns.label("intensity"))
                continue
            address = (ScenarioKey(variant, hazard.id, years), objects[row])
            data = gathered.setdefault(address, (row, hazard, {}))[2]
            _add_row(data, name, given, state.shape_of(objects[row]) == "point")
        except InvalidInput as error:
            columns.blame(row, "intensity", *error.faults, item=objects[row])
    for (scope, key), (row, hazard, data) in gathered.items():
        try:
            cell = (
                validate_cell(
                    data, state.shape_of(key), state.objects[key].get("size_m2"), hazard.limits
                )
                if data
                else None
            )
            _put_if_changed(state, scope, key, cell)
        except InvalidInput as error:
            for fault in error.faults:
                field = str(fault.place[0]).removesuffix("s") if fault.place else "intensity"
                if not any(
                    columns.is_faulty(row, name) for name in (*numbers, "magnitude", "intensity")
                ):
                    columns.blame(row, field, fault, item=key)
    columns.general_faults += codes.questions(columns.table.sheet)


def _check_extents(columns: Columns, row: int, given: JsonDict, shape: Shape) -> None:
    """Reports a line's extent given in a unit of area, or an area's in a unit of length."""
    for field in given.keys() & {"extent", *CLASSES}:
        unit = columns.number_reader(field, quantities.EXTENT).conversion.unit
        if shape != "point" and given[field] and len(unit.top) == (2 if shape == "line" else 1):
            columns.blame(row, field, Fault("unit_of_other_shape"))


def _put_if_changed(state: MergeState, scope: ScenarioKey, key: str, cell: JsonDict | None) -> None:
    before = state.cell(scope, key) or {}
    if cell != {name: value for name, value in before.items() if name != "mapped_part"}:
        state.put_cell(scope, key, cell)


def _add_row(data: JsonDict, name: str | None, given: JsonDict, is_point: bool) -> None:
    """Adds one row's class and numbers to the cell `data`. Raises `InvalidInput` on a clash."""
    extents: JsonDict = {key: given[key] for key in CLASSES if key in given}
    if name and name != NOT_REACHED and "extent" in given and "magnitude" not in given:
        extents[name] = given["extent"]
    extras = {key: given[key] for key in KEPT_WITH_A_CELL if key in given}
    repeats = data and (is_point or name == NOT_REACHED or "intensity" in data)
    if (
        repeats
        or extents.keys() & data.get("extent", {}).keys()
        or any(data.get(k, v) != v for k, v in extras.items())
    ):
        raise file_error("duplicate_intensity")
    data |= extras
    if is_point:
        if not (name or "magnitude" in given) and given.keys() - extras.keys():
            raise file_error("point_needs_class")
        data |= {
            key: value
            for key, value in (("intensity", name), ("magnitude", given.get("magnitude")))
            if value is not None
        }
    elif "magnitude" in given and "extent" in given:
        data.setdefault("magnitudes", []).append([given["magnitude"], given["extent"]])
    elif extents:
        data["extent"] = data.get("extent", {}) | extents
    elif name or given.keys() - extras.keys():
        if name != NOT_REACHED:
            raise file_error("extent_needed")
        data["intensity"] = name
