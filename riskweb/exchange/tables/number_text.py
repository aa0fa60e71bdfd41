"""Numbers in table cells: with currencies, per cent signs and either decimal mark."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from riskweb.exchange.issues import file_error
from riskweb.exchange.parsing.numbers import LONE_MARK, possible_values, read_number
from simulations.validation.faults import escape_and_truncate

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
_NUMBER_WITH_SIGNS = re.compile(
    rf"(?P<before>{_CURRENCY})?\s*(?P<digits>.*?)(?P<dash>[.,]\s?[-–—]{{1,2}})?\s*"
    rf"(?:(?P<after>{_CURRENCY})|(?P<percent>%))?",
    re.IGNORECASE | re.DOTALL,
)


class NumberText(NamedTuple):
    """A number's digits, apart from the currency, per cent sign or dash around them."""

    digits: str
    currency: str | None
    is_percent: bool
    dash_mark: str | None
    """The mark in the Swiss 650'000.– is a decimal one."""


def strip_units(text: str) -> NumberText:
    """The text split into its digits and the signs around them."""
    match = _NUMBER_WITH_SIGNS.fullmatch(text.strip()[:100])
    assert match is not None, "the pattern matches any text"
    sign = (match["before"] or match["after"] or "").casefold().rstrip(".")
    return NumberText(
        match["digits"],
        _CURRENCIES.get(sign),
        bool(match["percent"]),
        (match["dash"] or " ")[0].strip() or None,
    )


def detect_decimal_mark(texts: Iterable[str]) -> TableMark:
    """The decimal mark that the cells agree on; "either" if thousands are marked otherwise.

    >>> columns = (["0,5"], ["1,234,567"], ["1'200"], ["12"], ["0,5", "0.5"])
    >>> [detect_decimal_mark(column) for column in columns]
    ['comma', 'point', 'either', None, None]
    """
    marks, groups_otherwise = set(), False
    for figure in map(strip_units, texts):
        digits = figure.digits
        groups_otherwise |= bool(re.search(r"\d[^\w.,+-]\d{3}", digits))
        separators = re.findall(r"[.,]", digits)
        if figure.dash_mark:
            marks.add(figure.dash_mark)
        elif separators and not LONE_MARK.fullmatch(digits) and not re.search(r"[^\W\deE]", digits):
            is_grouping = len(separators) > 1 and len(set(separators)) == 1
            marks.add({".": ",", ",": "."}[separators[-1]] if is_grouping else separators[-1])
    if len(marks) == 1:
        return "point" if marks == {"."} else "comma"
    return "either" if groups_otherwise and not marks else None


def read_number_text(figure: NumberText, mark: TableMark) -> float:
    """The number, with a percentage as a fraction. Raises `InvalidInput`.

    `mark` decides whether 1,234 has a decimal or a thousands mark. If it is None, the user is
    asked.
    """
    digits = figure.digits
    if lone := LONE_MARK.fullmatch(digits):
        as_decimal, as_whole = digits.replace(",", "."), digits.replace(lone[1], "")
        if figure.dash_mark:
            digits = as_whole
        elif mark is None:
            given = f'"{escape_and_truncate(digits)}"'
            raise file_error(
                "decimal_mark_needed", "decimal", given=given, **possible_values(digits)
            )
        else:
            digits = (
                as_decimal
                if mark in ("either", {".": "point", ",": "comma"}[lone[1]])
                else as_whole
            )
    return read_number(digits, -2 if figure.is_percent else 0)
