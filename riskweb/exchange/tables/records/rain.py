"""A rain gauge's file as one figure for each hour."""

import datetime as dt
import math
import re
from collections import Counter
from typing import Any

import numpy as np

from riskweb.exchange.issues import file_error, file_issue, format_names
from riskweb.exchange.tables.cells import cell_text
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records.rows import ColumnSpec, RecordOptions, columns_for
from riskweb.exchange.tables.records.times import PARTS, Moment, read_times
from riskweb.exchange.tables.table import Table
from riskweb.exchange.tables.totals import drop_totals
from riskweb.exchange.units.quantities import Quantity
from simulations.roads.rainfall.inputs import MAX_HOURS, MAX_MM_AN_HOUR
from simulations.validation.faults import Fault, InvalidInput, format_number

TIME_NAMES = (
    *("time", "timestamp", "datetime", "date time", "date/time", "time stamp", "when"),
    *("reference_timestamp", "mess_datum", "zeit", "zeitpunkt", "zeitstempel", "年月日時"),
    "aaaammjjhh",
)
_RAIN_NAMES = (
    *("rain", "rainfall", "precipitation", "precip", "prcp", "rain mm", "rainfall mm"),
    *("precipitation mm", "precip mm", "niederschlag", "regen", "pluie", "précipitations"),
    *("pioggia", "precipitazione", "rre150h0", "rre150z0", "r1", "rr", "rr1", "降水量"),
    "rws_10",
)
_STEPS_MINUTES = (5, 10, 15, 20, 30)
_RAIN = Quantity(
    " or ".join(["mm", "mm/h", *(f"mm/{step} min" for step in _STEPS_MINUTES)]),
    has_fixed_period=True,
)
RAIN_COLUMNS = (
    ColumnSpec("time", "time", "time", True, TIME_NAMES),
    ColumnSpec("mm", "mm", "number", True, _RAIN_NAMES, quantity=_RAIN),
)

_NO_VALUE = re.compile(r"n/?a|nan|null|none|nd|n\.d\.|m|mq|missing|[-–—/×x*?.]+", re.IGNORECASE)
_NODATA_CODES = frozenset({999, 999.9, 999.99, 9999, 9999.9, 99999, 32767, 65535})
_JMA_FLAGS = frozenset({"現象なし情報", "品質情報", "均質番号"})
_EPOCH = dt.datetime(1970, 1, 1)
_MOSTLY_ABSENT, _HARDLY_ANY = 0.3, 0.05


def rain_columns(table: Table, options: RecordOptions) -> Columns:
    """The columns of a gauge's table that hold the time and the rain."""
    return columns_for(table, RAIN_COLUMNS, _with_layout_options(table, options))


def read_rain(columns: Columns, options: RecordOptions) -> dict[str, Any]:
    """A study's `rain`: "mm" for each hour (None if not measured), and the first one's "start".

    Every time, "start" included, is the end of the period that its rain fell in. Steps shorter than
    an hour are added up. Raises `InvalidInput`.
    """
    moments, amounts = read_times(columns, "time", options.date_order), _read_amounts(columns)
    drop_totals(columns, "time", ())
    for row in columns.rows():
        if moments[row] is None:
            columns.blame(row, "time", Fault("required"))
    timed = [(row, moment) for row in columns.rows() if (moment := moments[row])]
    by_minute = _by_minute(columns, timed, amounts)
    columns.finish()
    if len(by_minute) < 2:
        raise file_error("no_rows")

    minutes = np.array(sorted(by_minute))
    mm = np.array([by_minute[minute] for minute in minutes.tolist()], dtype=float)
    steps = Counter(np.diff(minutes).tolist())
    step = max(steps, key=lambda gap: (steps[gap], -gap))
    # In a list of wet hours alone, the usual step may be a longer one.
    step = 60 if step > 60 and 60 in steps and steps[step] < minutes.size / 2 else step
    if 60 % step:
        raise file_error("rain_not_hourly", minutes=step)
    hours = -(-minutes // 60)
    first, count = int(hours[0]), int(hours[-1] - hours[0]) + 1
    if count > MAX_HOURS:
        raise file_error("rain_too_long", first=_iso_hour(first), last=_iso_hour(first + count - 1))
    listed = np.bincount(hours - first, minlength=count)
    if listed.max() > 60 // step:
        raise file_error(
            "rain_steps_uneven", minutes=step, time=_iso_hour(first + int(listed.argmax()))
        )
    if step < 60:
        columns.notes.append(file_issue("rain_summed", minutes=step))
        is_hourly_rate = columns.number_reader("mm", _RAIN).conversion.unit.per * 24 == 1
        mm *= step / 60 if is_hourly_rate else 1
    total = np.bincount(hours - first, mm, count).round(6)

    is_absent, meaning = listed < 60 // step, options.absent_hours
    absent = 1 - minutes.size / ((minutes[-1] - minutes[0]) / step + 1)
    if meaning is None and absent > _MOSTLY_ABSENT and (mm == 0).mean() < _HARDLY_ANY:
        raise file_error("absent_hours_unclear", "absent_hours", percent=round(100 * absent))
    total[is_absent & (meaning != "dry")] = np.nan
    if (total > MAX_MM_AN_HOUR).any():
        raise file_error(
            "rain_implausible", given=format_number(float(np.nanmax(total))), limit=MAX_MM_AN_HOUR
        )
    if (lacking := np.isnan(total)).any():
        start = _iso_hour(first + int(lacking.argmax()))
        columns.notes.append(
            file_issue("rain_hours_missing", count=int(lacking.sum()), first=start)
        )
    values = [None if math.isnan(x) else int(x) if x.is_integer() else x for x in total.tolist()]
    return {"start": _iso_hour(first), "mm": values}


def _with_layout_options(table: Table, options: RecordOptions) -> RecordOptions:
    """The options plus the columns known only by their position. The user's choices win."""
    names, guessed, skipped = [name.casefold() for name in table.header], {}, options.skip_rows
    for at, name in enumerate(names[1:-1], start=1):
        if name == "mm" and names[at - 1] in PARTS["year"] and names[at + 1] in PARTS["day"]:
            guessed["month"] = table.header[at]
        elif name.partition(" (")[0] in ("mm", "mi", "min") and names[at - 1] in PARTS["hour"]:
            texts = set(map(cell_text, table.columns[at]))
            if all(re.fullmatch("[0-5]?[05]", text) for text in texts):
                guessed["minute"] = table.header[at]
    # The JMA repeats a header over its flags, and names them in the row below.
    below = [cell_text(column[0]) if column else "" for column in table.columns]
    if _JMA_FLAGS.intersection(below):
        skipped = [*skipped, table.row_numbers[0]]
        rain = [at for at, name in enumerate(names) if name.startswith("降水量") and not below[at]]
        if len(rain) == 1:
            guessed["mm"] = table.header[rain[0]]
    guessed = {key: name for key, name in guessed.items() if name not in options.columns.values()}
    return options.model_copy(update={"columns": guessed | options.columns, "skip_rows": skipped})


def _iso_hour(hour: int) -> str:
    return f"{_EPOCH + dt.timedelta(hours=hour):%Y-%m-%dT%H:%M}"


def _read_amounts(columns: Columns) -> list[float | None]:
    number = columns.number_reader("mm", _RAIN)
    codes: dict[str, None] = {}

    def amount(cell: Any) -> float | None:
        text = cell_text(cell)
        if text.casefold() in ("t", "tr", "trace"):
            return 0.0
        value = None if _NO_VALUE.fullmatch(text) else number(cell)
        if (
            value is None
            or value < 0
            or round(value / number.conversion.factor, 6) in _NODATA_CODES
        ):
            codes[text] = None
            return None
        if value > MAX_MM_AN_HOUR:
            raise file_error("rain_implausible", given=text, limit=MAX_MM_AN_HOUR)
        return value

    amounts = columns.read("mm", amount)
    if codes:
        columns.notes.append(file_issue("read_as_missing", values=format_names(list(codes), 10)))
    return amounts


def _by_minute(
    columns: Columns, timed: list[tuple[int, Moment]], amounts: list[float | None]
) -> dict[int, float | None]:
    """The rain in mm by minute since 1970, with repeated times merged or reported.

    Times that name their zone are all put on the clock of the least offset, which is standard time.
    """
    zones = {moment.at.utcoffset() for _row, moment in timed}
    if None in zones and len(zones) > 1:
        raise InvalidInput([file_issue("time_zones_mixed")])
    standard = (
        min(filter(None, zones), default=dt.timedelta())
        if dt.timedelta() not in zones
        else dt.timedelta()
    )
    rain: dict[int, float | None] = {}
    repeats, doubled = 0, 0
    # Where other hours of the day come twice too, two downloads overlap.
    twice = (at for at, count in Counter(moment.at for _row, moment in timed).items() if count > 1)
    overlapping = {at.date() for at in twice if not _is_end_of_summer_time(at)}
    for row, (at, _is_day) in timed:
        clock = at.replace(tzinfo=None) - (at.utcoffset() or standard) + standard
        minute, amount = (clock - _EPOCH) // dt.timedelta(minutes=1), amounts[row]
        if minute not in rain:
            rain[minute] = amount
        elif _is_end_of_summer_time(at) and at.date() not in overlapping:
            earlier = rain[minute]
            rain[minute] = None if None in (earlier, amount) else (earlier or 0) + (amount or 0)
            doubled += 1
        elif rain[minute] == amount:
            repeats += 1
        else:
            columns.blame(row, "time", Fault("time_twice", (), {"time": f"{at:%Y-%m-%d %H:%M}"}))
    if repeats:
        columns.notes.append(file_issue("rows_repeated", count=repeats))
    if doubled:
        columns.notes.append(file_issue("summer_time_hours", count=doubled))
    return rain


def _is_end_of_summer_time(at: dt.datetime) -> bool:
    """The small hours of a Sunday from late September to early November."""
    in_season = (9, 24) <= (at.month, at.day) <= (11, 7)
    return at.tzinfo is None and in_season and at.weekday() == 6 and 1 <= at.hour <= 3
