"""What each kind of field is measured in, and the factor that brings a file's unit to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from riskweb.exchange.issues import file_error
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.units import parsing
from riskweb.exchange.units.parsing import Unit, read_unit
from simulations.validation.faults import escape_and_truncate


@dataclass(frozen=True)
class Quantity:
    """What a field measures. `units` lists its units, joined by " or "; ¤ is the currency."""

    units: str
    has_fixed_period: bool = False
    """Whether a rate over another period is refused, since converting it would be a guess."""

    @cached_property
    def forms(self) -> list[Unit]:
        """The parsed `units`, less any that is not understood, such as a user's own."""
        return [senses[0] for text in self.units.split(" or ") if (senses := read_unit(text))]

    @property
    def is_money(self) -> bool:
        return any(parsing.MONEY in form.top for form in self.forms)

    @property
    def is_share(self) -> bool:
        return self.units.startswith("share")


NUMBER = Quantity("1")
MONEY = Quantity("¤ or ¤/object or ¤/event")
PRICE = Quantity("¤ or ¤/m or ¤/m2")
SHARE = Quantity("share")
YEARLY_SHARE = Quantity("share or share/year")
PRESENCE = Quantity("share or day/day")
PERSONS = Quantity("persons or persons/object")
LENGTH = Quantity("m")
AREA = Quantity("m2")
EXTENT = Quantity("m or m2")
YEARS = Quantity("years")
# An hourly traffic may be that of the peak hour, and a yearly one that of a season.
TRAFFIC = Quantity("vehicles/day", has_fixed_period=True)


class Conversion(NamedTuple):
    """The `factor` that brings a number from the file's `unit` to the field's."""

    factor: Fraction = Fraction(1)
    unit: Unit = Unit()

    def apply(self, number: float) -> float:
        """The number × `factor`, in decimal arithmetic so that 30 cm is exactly 0.3 m."""
        if self.factor == 1:
            return float(number)
        return float(Decimal(repr(number)) * self.factor.numerator / self.factor.denominator)

    @property
    def factor_text(self) -> str:
        text = f"{float(self.factor):.12g}"
        return text if Fraction(text) == self.factor else str(self.factor)


def possible_conversions(senses: Sequence[Unit], quantity: Quantity) -> list[Conversion]:
    """A conversion to the quantity for each distinct factor that the units in `senses` allow."""
    by_factor = {
        factor: Conversion(factor, unit)
        for unit in senses
        for form in quantity.forms
        for factor in _factors(unit, form, quantity)
    }
    return list(by_factor.values())


def find_conversion(text: str, quantity: Quantity, currency: str | None, option: str) -> Conversion:
    """The conversion from the unit in the text. Raises `InvalidInput`, which `option` answers.

    >>> find_conversion("mph", Quantity("km/h"), None, "units").apply(50)
    80.4672
    >>> find_conversion("mios CHF", MONEY, "CHF", "units").apply(2.5)
    2500000.0
    """
    if (
        normalise_text(text) in map(normalise_text, quantity.units.split(" or "))
        and not quantity.forms
    ):
        return Conversion()
    # A currency that the list of names lacks is known if it is the project's.
    is_unlisted = currency and not read_unit(currency) and currency in text.upper()
    senses = read_unit(text.upper().replace(currency, " ¤ ") if currency and is_unlisted else text)
    if senses == [Unit()]:
        return Conversion()
    conversions = possible_conversions(senses, quantity)
    if len(conversions) != 1:
        code = "other_unit" if senses and not conversions else "unit_unknown"
        raise file_error(code, option, unit=escape_and_truncate(text.strip()))
    if currency and (named := conversions[0].unit.currencies) and currency not in named:
        given = "USD" if "USD" in named else min(named)
        raise file_error("other_currency", option, given=given, currency=currency)
    return conversions[0]


def _factors(unit: Unit, form: Unit, quantity: Quantity) -> Iterator[Fraction]:
    counts = parsing.COUNTS
    if unit.top == ("time",) and not unit.bottom and form.bottom == ("time",) != form.top:
        # "Traffic, day" is a rate.
        unit = Unit(per=unit.size, bottom=unit.top)
    # What is counted, and in which currency, may go unsaid: "in 1000", "per day".
    is_countable = set(form.top) <= {*counts, parsing.MONEY, "share"}
    if not unit.top and is_countable and (form.top != ("share",) or unit.bottom):
        unit = replace(unit, top=form.top)
    if not form.top and len(unit.top) == 1 and unit.top[0] in (*counts, "share"):
        unit = replace(unit, top=())
    # So may the period, as in "vehicles" for a daily traffic; but "km" is no speed.
    is_slow = form.top == ("length",) and form.per == 365
    if not unit.bottom and (is_slow or set(form.top) <= counts):
        unit = replace(unit, per=form.per, bottom=form.bottom)
    is_alike = (unit.top, unit.bottom) == (form.top, form.bottom)
    if is_alike and not (quantity.has_fixed_period and unit.per != form.per):
        yield unit.size / unit.per / (form.size / form.per)
