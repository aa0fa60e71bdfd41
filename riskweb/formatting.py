"""Figures as people read them. Results themselves are never rounded."""

from contextvars import ContextVar
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from simulations.verdicts import reaches_one

NO_FIGURE = "–"
_WIDE = Context(prec=200, rounding=ROUND_HALF_UP)


class Marks(NamedTuple):
    """The thousands separator and the decimal mark of a number format."""

    thousands: str
    decimal: str


NEUTRAL = Marks(",", ".")
CONVENTIONS = {
    "comma_point": NEUTRAL,
    "apostrophe_point": Marks("’", "."),
    "space_comma": Marks("\u00a0", ","),
    "point_comma": Marks(".", ","),
}
MARKS: ContextVar[Marks] = ContextVar("marks", default=NEUTRAL)
"""The marks of the current reader, which `languages.override_locale` sets."""


def localise_marks(text: str, marks: Marks | None = None) -> str:
    """The text with its neutral marks replaced by `marks`, or by the current reader's.

    >>> localise_marks("1,234.5", CONVENTIONS["point_comma"])
    '1.234,5'
    """
    marks = marks or MARKS.get()
    if marks == NEUTRAL:
        return text
    return text.translate({ord(","): marks.thousands, ord("."): marks.decimal})


def _rounded(number: float, places: int) -> str:
    rounded = _decimal(number).quantize(Decimal(1).scaleb(-places), context=_WIDE)
    return f"{rounded or abs(rounded):,f}"


def _decimal(number: float) -> Decimal:
    # Dropping the binary noise first lets a tie such as 86.925 round up, as it does on paper.
    return Decimal(f"{number:.14g}")


def fixed(number: float | None, places: int = 2) -> str:
    """The number with that many decimal places, rounded half up; a dash for None.

    >>> fixed(86.92499999999998), fixed(260019.4666), fixed(-0.001), fixed(1234.5, 0)
    ('86.93', '260,019.47', '0.00', '1,235')
    """
    return NO_FIGURE if number is None else localise_marks(_rounded(number, places))


def brief(amount: float) -> str:
    """Money in a sentence or a chart: with cents only where they matter.

    >>> brief(259932.54), brief(3.375), brief(0.0)
    ('259,933', '3.38', '0')
    """
    return fixed(amount, 2 if 0 < abs(amount) < 100 else 0)


def signed(change: float | None, places: int = 2) -> str:
    """A change, with as many more places as it takes to see it, up to two.

    >>> signed(0.416), signed(-0.004), signed(1e-9), signed(0.0)
    ('+0.42', '−0.004', '≈ 0', '0')
    """
    if not change:
        return NO_FIGURE if change is None else "0"
    for text in (_rounded(abs(change), places + more) for more in range(3)):
        if text.strip("0."):
            return ("+" if change > 0 else "−") + localise_marks(text)
    return "≈ 0"


def significant(number: float | None, digits: int = 6) -> str:
    """A factor, with no more digits than it has; whole numbers are kept whole.

    >>> significant(0.0233333333), significant(2160000.0), significant(0.00003)
    ('0.0233333', '2,160,000', '0.00003')
    """
    if number is None:
        return NO_FIGURE
    if 0 < abs(number) < 1e-6:
        return scientific(number)
    text = _rounded(number, max(0, digits - 1 - _decimal(number).adjusted()))
    return localise_marks(text.rstrip("0").rstrip(".") if "." in text else text)


def scientific(number: float | None) -> str:
    """The number in scientific notation, with three significant digits.

    >>> scientific(0.0017880), scientific(1.25e-7), scientific(0.0)
    ('1.79e-3', '1.25e-7', '0')
    """
    if not number:
        return NO_FIGURE if number is None else "0"
    short = Context(prec=3, rounding=ROUND_HALF_UP).plus(_decimal(number))
    return localise_marks(f"{short:.2e}".replace("+", ""))


def ratio(number: float | None) -> str:
    """A benefit/cost ratio with two decimals, or more if one below 1 would read as 1.

    >>> ratio(2.3221), ratio(0.9996), ratio(0.99999997), ratio(None)
    ('2.32', '0.9996', '1.00', '–')
    """
    places = 2
    while number and not reaches_one(number) and _rounded(number, places).startswith("1."):
        places += 1
    return fixed(number, places)


def percent(share: float | None) -> str:
    """A probability, which reads as 0 or 100 % only if it is.

    >>> percent(0.94972), percent(0.99996), percent(1.0), percent(0.00001)
    ('95.0 %', '> 99.9 %', '100.0 %', '< 0.1 %')
    """
    if share is None:
        return NO_FIGURE
    if 0 < share < 0.001 or 0.999 < share < 1:
        return localise_marks("< 0.1 %" if share < 0.5 else "> 99.9 %")
    return f"{fixed(100 * share, 1)} %"


def rate(share: float) -> str:
    """A rate of interest or growth as a percentage, with up to three significant digits.

    >>> rate(0.02), rate(-0.00125), rate(0.100234)
    ('2 %', '-0.125 %', '10 %')
    """
    return f"{significant(100 * share, 3)} %"


def editable(number: float, power_of_ten: int = 0, decimal: str = ".") -> str:
    """The number × 10^`power_of_ten` in full, so that saving a form unchanged changes nothing.

    >>> editable(650000.0), editable(3e-05), editable(0.035, 2), editable(1e-30)
    ('650000', '0.00003', '3.5', '1e-30')
    """
    exact = Decimal(repr(number)).scaleb(power_of_ten).normalize()
    return (f"{exact:f}" if exact.adjusted() > -10 else f"{exact:e}").replace(".", decimal)


def decimal_mark() -> str:
    return MARKS.get().decimal
