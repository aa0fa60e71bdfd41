"""Numbers in table cells: with currencies, per cent signs and either decimal mark."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from riskweb.exchange.issues import refusal
from riskweb.exchange.parsing.numbers import LONE_MARK, read_number, readings_of
from simulations.validation.faults import printable

TableMark = Literal["point", "comma", "either"] | None
"""A table's decimal mark, as far as its cells show it."""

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


def mark_shown_by(texts: Iterable[str]) -> TableMark:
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


def read_figure(figure: Figure, mark: TableMark) -> float:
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
    return read_number(digits, -2 if figure.is_percent else 0)
