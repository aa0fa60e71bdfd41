"""Numbers in table cells: with currencies, per cent signs and either decimal mark."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from riskweb.exchange.findings import refusal
from riskweb.exchange.numbers import LONE_MARK, read_number, readings_of
from simulations.faults import printable

Mark = Literal["point", "comma"]

_CURRENCIES = {
    "chf": "CHF",
    "sfr": "CHF",
    "fr": "CHF",
    "eur": "EUR",
    "€": "EUR",
    "usd": "USD",
    "$": "USD",
    "gbp": "GBP",
    "£": "GBP",
}
_CURRENCY = r"(?:chf|s?fr\.?|eur|€|usd|\$|gbp|£)"
_DRESSED = re.compile(
    rf"(?P<before>{_CURRENCY})?\s*(?P<digits>.*?)(?P<dash>[.,]\s?[-–—]{{1,2}})?\s*"
    rf"(?:(?P<after>{_CURRENCY})|(?P<percent>%))?",
    re.IGNORECASE | re.DOTALL,
)
_HEADER_CURRENCY = re.compile(r"(?<![a-z])[kmt]?(chf|eur|usd|gbp)(?![a-z])|€", re.IGNORECASE)
_HEADER_SCALES = [
    (re.compile(r"\b(mio|millions?|millionen|milioni|m(chf|eur))\b"), 6),
    (
        re.compile(
            r"\b([kt](chf|eur|fr)|tsd|tausend"
            r"|1['’ ,.]?000|milliers|migliaia|thousands?)\b|k€|['’]000"
        ),
        3,
    ),
]
_HEADER_UNITS = {
    "extent": {"km": 3, "ha": 4, "km2": 6, "km²": 6},
    "m": {"cm": -2, "mm": -3},
    "m or m²/s": {"cm": -2, "mm": -3},
    "cm/a": {"mm": -1},
    "kJ": {"mj": 3},
    "energy": {"mj": 3, "j": -3},
    "volume": {"l": -3, "litres": -3, "liter": -3, "dm3": -3, "dm³": -3, "cm3": -6, "cm³": -6},
    "kPa": {"pa": -3, "mpa": 3},
}
PER_EXTENT = re.compile(r"(?:/|\b(?:per|pro|par|al) )\s*(k?m[2²]?|ha)\b", re.IGNORECASE)


class Figure(NamedTuple):
    digits: str
    currency: str | None
    is_percent: bool
    dash_mark: str | None
    """The mark in the Swiss 650'000.– is a decimal one."""


def undressed(text: str) -> Figure:
    found = _DRESSED.fullmatch(text.strip()[:100])
    assert found is not None, "the pattern matches any text"
    sign = (found["before"] or found["after"] or "").casefold().rstrip(".")
    return Figure(
        found["digits"],
        _CURRENCIES.get(sign),
        bool(found["percent"]),
        (found["dash"] or " ")[0].strip() or None,
    )


def mark_shown_by(texts: Iterable[str]) -> Mark | Literal["either"] | None:
    """The decimal mark that the cells agree on; "either" if thousands are marked otherwise.

    >>> [mark_shown_by(c) for c in (["0,5"], ["1,234,567"], ["1'200"], ["12"], ["0,5", "0.5"])]
    ['comma', 'point', 'either', None, None]
    """
    marks, groups_otherwise = set(), False
    for figure in map(undressed, texts):
        digits = figure.digits
        groups_otherwise |= bool(re.search(r"\d[^\w.,+-]\d{3}", digits))
        found = re.findall(r"[.,]", digits)
        if figure.dash_mark:
            marks.add(figure.dash_mark)
        elif found and not LONE_MARK.fullmatch(digits) and not re.search(r"[^\W\deE]", digits):
            is_grouping = len(found) > 1 and len(set(found)) == 1
            marks.add({".": ",", ",": "."}[found[-1]] if is_grouping else found[-1])
    if len(marks) == 1:
        return "point" if marks == {"."} else "comma"
    return "either" if groups_otherwise and not marks else None


def read_figure(
    figure: Figure, mark: Mark | Literal["either"] | None, power_of_ten: int = 0
) -> float:
    digits = figure.digits
    if lone := LONE_MARK.fullmatch(digits):
        as_decimal, as_whole = digits.replace(",", "."), digits.replace(lone[1], "")
        if figure.dash_mark:
            digits = as_whole
        elif mark is None:
            given = f'"{printable(digits)}"'
            raise refusal("decimal_mark_needed", "decimal", given=given, **readings_of(digits))
        else:
            digits = (
                as_decimal
                if mark in ("either", {".": "point", ",": "comma"}[lone[1]])
                else as_whole
            )
    return read_number(digits, -2 if figure.is_percent else power_of_ten)


def scaled(number: float, power_of_ten: int) -> float:
    return float(Decimal(repr(number)).scaleb(power_of_ten)) if power_of_ten else float(number)


def header_currency(header: str) -> str | None:
    found = _HEADER_CURRENCY.search(header)
    return found and _CURRENCIES[(found[1] or found[0]).casefold()]


def header_power_of_ten(header: str, unit: str) -> int:
    """How a header's unit scales the column into `unit`: "money", "share", "extent", "kJ", …

    >>> header_power_of_ten("Wert (Mio. CHF)", "money"), header_power_of_ten("[ha]", "extent")
    (6, 4)
    """
    header = header.casefold().replace("_", " ")
    words = re.findall(r"\w+", header)
    if unit == "money":
        scale = next((power for pattern, power in _HEADER_SCALES if pattern.search(header)), 0)
        per = PER_EXTENT.search(header)
        return scale - (_HEADER_UNITS["extent"].get(per[1], 0) if per else 0)
    if unit == "share":
        return -2 * ("%" in header)
    units = _HEADER_UNITS.get(unit, {})
    return next((units[word] for word in words if word in units), 0)
