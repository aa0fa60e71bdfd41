"""Numbers as people type them."""

import re
from decimal import Decimal

from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate

_SEPARATORS = "'’‘`´ \u00a0\u202f\u2009"
_PLAIN = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(
    rf"(?P<whole>[+-]?[1-9][0-9]{{0,2}}(?P<mark>[{_SEPARATORS}.,])[0-9]{{3}}((?P=mark)[0-9]{{3}})*)"
    r"((?!(?P=mark))[.,](?P<fraction>[0-9]*))?"
)
LONE_MARK = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_LONGEST = 60


def disambiguate(digits: str) -> str:
    """The digits, with a zero added if their decimal mark could pass for a thousands mark.

    >>> disambiguate("1.234"), disambiguate("0.234")
    ('1.2340', '0.234')
    """
    return digits + "0" if LONE_MARK.fullmatch(digits) else digits


def possible_values(digits: str) -> dict[str, str]:
    """Both readings of a number such as 1,234, each written so that it is unambiguous.

    >>> possible_values("650,000"), possible_values("1.234")
    ({'decimal': '650', 'whole': '650000'}, {'decimal': '1.2340', 'whole': '1234'})
    """
    pointed = digits.replace(",", ".")
    fraction = pointed.rstrip("0").rstrip(".")
    return {"decimal": disambiguate(fraction), "whole": pointed.replace(".", "")}


def read_number(
    text: str, power_of_ten: int = 0, *, is_money: bool = False, decimal: str = "."
) -> float:
    """The number in the text × 10^`power_of_ten`. Raises `InvalidInput`.

    A single comma or point is a decimal mark. Where it could also separate thousands, as in 1,234,
    the text is refused, unless the mark is the user's `decimal` and the number is not money.

    >>> [read_number(t) for t in ("650'000", "650 000.50", "1,234,567", "0,125", "1e-5")]
    [650000.0, 650000.5, 1234567.0, 0.125, 1e-05]
    >>> read_number("3.5", -2)
    0.035
    """
    stripped = text.strip().replace("−", "-")
    given = {"given": f'"{escape_and_truncate(stripped)}"'}
    if (lone := LONE_MARK.fullmatch(stripped)) and (lone[1] != decimal or is_money):
        raise InvalidInput([Fault("ambiguous_number", (), given | possible_values(stripped))])
    if len(stripped) <= _LONGEST and _PLAIN.fullmatch(stripped):
        digits = stripped.replace(",", ".")
    elif len(stripped) <= _LONGEST and (grouped := _GROUPED.fullmatch(stripped)):
        digits = f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['fraction'] or 0}"
    else:
        raise InvalidInput([Fault("not_a_number", (), given)])
    return float(Decimal(digits).scaleb(power_of_ten)) + 0.0
