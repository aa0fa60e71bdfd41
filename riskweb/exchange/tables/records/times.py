"""Dates and times as gauges and spreadsheets write them, in one column or in several."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, get_args

from riskweb.exchange.issues import file_issue
from riskweb.exchange.tables.cells import cell_text, is_blank
from riskweb.exchange.tables.columns import Columns
from simulations.validation.faults import Fault, escape_and_truncate

Order = Literal["day_first", "month_first"]

PARTS = {
    "date": ["date", "datum", "data", "fecha", "yyyymmdd", "年月日"],
    "hour": ["hour", "hh", "hr", "time of day", "stunde", "uhrzeit", "heure", "ora", "時"],
    "minute": ["minute", "minuten", "minuto", "分"],
    "year": ["year", "yyyy", "jahr", "année", "anno", "年"],
    "month": ["month", "monat", "mois", "mese", "月"],
    "day": ["day", "dd", "tag", "jour", "giorno", "日"],
}

_CLOCK = (
    r"(?:[T ,]*(?P<hour>\d{1,2})(?:[:.h時](?P<minute>\d{2})?(?:[:.]\d{2}(?:\.\d+)?)?)?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>Z|UTC|[+-]\d{2}(?::?\d{2})?)?)?"
)
_PATTERNS = [
    re.compile(pattern, re.ASCII | re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})[-/.年](?P<month>\d{1,2})[-/.月](?P<day>\d{1,2})(?!\d)日?" + _CLOCK,
        r"(?P<day>\d{1,2})\.(?P<month>\d{1,2})\.(?P<year>\d{4})(?!\d)" + _CLOCK,
        r"(?P<first>\d{1,2})[-/](?P<second>\d{1,2})[-/](?P<year>\d{4})(?!\d)" + _CLOCK,
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?!\d)" + _CLOCK,
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[T ]?(?P<hour>\d\d)(?P<minute>\d\d)?(?:00)?",
    )
]
_EITHER_ORDER = _PATTERNS[2]
# A spreadsheet holds 24:00 as day 1 of its calendar, which counts from 1900 or from 1904.
_MIDNIGHT = re.compile(r"^(1900-01-01|1904-01-02)( 00:00)?$")
_FIRST_YEAR, _LAST_YEAR = 1700, 2300


class Moment(NamedTuple):
    """A date and time. `is_day` says that only the date was given."""

    at: dt.datetime
    is_day: bool

    @property
    def text(self) -> str:
        return f"{self.at:%Y-%m-%d}" if self.is_day else f"{self.at:%Y-%m-%dT%H:%M}"


def read_moment(text: str, order: Order | None = None) -> Moment | None:
    """The date and time in a text, or None. By default, 03/04/2020 has the day first.

    >>> [read_moment(t).text for t in ("20.10.2004 24:00", "2004102014", "2004/1/2 1:30 PM")]
    ['2004-10-21T00:00', '2004-10-20T14:00', '2004-01-02T13:30']
    """
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _PATTERNS)), None)
    if match is None:
        return None
    parts = match.groupdict()
    if "first" in parts:
        pair = parts["first"], parts["second"]
        parts["month"], parts["day"] = pair if order == "month_first" else pair[::-1]
    hour, minute = int(parts["hour"] or 0), int(parts["minute"] or 0)
    if half := parts.get("half"):
        hour = hour % 12 + 12 * (half.lower() == "pm") if hour <= 12 else 99
    if (
        minute > 59
        or hour * 60 + minute > 24 * 60
        or not _FIRST_YEAR <= int(parts["year"]) <= _LAST_YEAR
    ):
        return None
    try:
        day = (int(parts[name]) for name in ("year", "month", "day"))
        midnight = dt.datetime.combine(dt.date(*day), dt.time(), _zone(parts.get("zone")))
    except ValueError:
        return None
    return Moment(midnight + dt.timedelta(hours=hour, minutes=minute), parts["hour"] is None)


def _zone(text: str | None) -> dt.timezone | None:
    if not text or text[0] not in "+-":
        return dt.UTC if text else None
    offset = dt.timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return dt.timezone(-offset if text[0] == "-" else offset)


def is_in_parts(columns: Columns) -> bool:
    """Whether the table has a column for the date, or columns for year, month and day."""
    return "date" in columns.index or {"year", "month", "day"} <= columns.index.keys()


def _text(cell: Any) -> str:
    if isinstance(cell, dt.datetime):
        # A spreadsheet holds a time as a fraction of a day, and so 12:00 as 11:59:59.997.
        return f"{cell + dt.timedelta(seconds=30):%Y-%m-%d %H:%M}"
    if isinstance(cell, dt.time):
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, dt.timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return "" if is_blank(cell) else cell_text(cell)[:60]


def _date_time_texts(columns: Columns, key: str) -> tuple[list[str], str]:
    """Each row's date and time as one text, and the field to blame for it."""

    def texts(field: str) -> list[str]:
        return list(map(_text, columns.table.columns[columns.index[field]]))

    if "date" in columns.index:
        days, blamed = texts("date"), "date"
    elif {"year", "month", "day"} <= columns.index.keys():
        parts = zip(*map(texts, ("year", "month", "day")), strict=True)
        days, blamed = ["-".join(date).strip("-") for date in parts], "day"
    else:
        days, blamed, key = texts(key), key, ""
    # Beside a date, a column called "time" holds the time of day.
    clock = next((name for name in ("hour", key) if name in columns.index), None)
    if clock is None:
        return days, blamed
    hours = [_MIDNIGHT.sub("24:00", hour.removeprefix("1899-12-31 ")) for hour in texts(clock)]
    if "minute" in columns.index:
        pairs = zip(hours, texts("minute"), strict=True)
        hours = [f"{hour}:{minute:0>2}" if hour.isdigit() else hour for hour, minute in pairs]
    if all(len(hour) <= 4 for hour in hours) and any(len(h) > 2 and h.isdigit() for h in hours):
        hours = [hour and f"{hour.zfill(4)[:2]}:{hour.zfill(4)[2:]}" for hour in hours]
    return [
        hour if read_moment(hour) else f"{day.removesuffix(' 00:00')} {hour}".strip()
        for day, hour in zip(days, hours, strict=True)
    ], blamed


def _evident_orders(texts: Iterable[str]) -> set[Order] | None:
    """The orders of day and month that some date proves; None if the order does not matter."""
    pairs = [(int(m["first"]), int(m["second"])) for m in map(_EITHER_ORDER.fullmatch, texts) if m]
    if all(first == second for first, second in pairs):
        return None
    orders: set[Order] = set()
    orders |= {"day_first"} if any(first > 12 for first, _ in pairs) else set()
    orders |= {"month_first"} if any(second > 12 for _, second in pairs) else set()
    return orders


def read_times(columns: Columns, key: str, order: Order | None) -> list[Moment | None]:
    """Each row's time, from one column or several; None where it is empty or faulty."""
    if key not in columns.index and not is_in_parts(columns):
        return [None] * columns.count
    texts, blamed = _date_time_texts(columns, key)
    columns.index.setdefault(key, columns.index[blamed])
    if order is None and (orders := _evident_orders(texts)) is not None:
        if len(orders) != 1:
            given = next(text for text in texts if _EITHER_ORDER.fullmatch(text))
            columns.blame_column(key, file_issue("date_order_needed", "date_order", given=given))
            columns.raise_faults()
        order = orders.pop()
    moments = [read_moment(text, order) for text in texts]
    for row, (text, moment) in enumerate(zip(texts, moments, strict=True)):
        if text and moment is None:
            columns.blame(
                row, key, Fault("not_a_date", (), {"given": f'"{escape_and_truncate(text)}"'})
            )
    # Databases export a day as its midnight.
    read = list(filter(None, moments))
    if len(read) > 1 and all(moment.at.time() == dt.time() for moment in read):
        return [moment and moment._replace(is_day=True) for moment in moments]
    return moments


def read_years(columns: Columns, key: str, number: Callable[[Any], float | None]) -> list[Any]:
    """Calendar years, from a column of years or of dates."""

    def year(cell: Any) -> float | None:
        if isinstance(cell, dt.date):
            return cell.year
        moments = (read_moment(_text(cell), order) for order in get_args(Order))
        value = next((moment.at.year for moment in moments if moment), None) or number(cell)
        return int(value) if value and float(value).is_integer() else value

    return columns.read(key, year, takes_dates=True)
