"""The unit of a column's numbers: from the user, the header, the titles and the cells' formats."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from riskweb.exchange.issues import FileIssue, file_error, file_issue
from riskweb.exchange.tables.sheets import FormattedNumber
from riskweb.exchange.units import parsing
from riskweb.exchange.units.labels import TitleUnit, header_unit
from riskweb.exchange.units.parsing import read_unit
from riskweb.exchange.units.quantities import (
    Conversion,
    Quantity,
    find_conversion,
    possible_conversions,
)
from simulations.validation.faults import escape_and_truncate


@dataclass
class ColumnUnit:
    """The unit of one column, and the conversion from it to the field's `quantity`.

    Methods raise `InvalidInput` if a unit does not fit, is unknown, or contradicts another.
    """

    quantity: Quantity
    currency: str | None
    stated: str | None
    """The unit that the user states, which overrides all that the file says."""
    text: str = ""
    conversion: Conversion = field(default_factory=Conversion)
    notes: dict[str, FileIssue] = field(default_factory=dict)

    def resolve(self, header: str, titles: list[TitleUnit], is_name: Callable[[str], bool]) -> None:
        """Sets `text` and `conversion` from the stated unit, or else the header and titles."""
        unit_text = (
            header_unit(header, self.quantity, is_name) if self.stated is None else self.stated
        )
        self.text, self.conversion = unit_text, self._find_conversion(unit_text)
        for text, is_sure in self._relevant_titles(titles) if self.stated is None else ():
            # A header that names no more than the currency leaves room for a doubt about the scale.
            is_settled = self.text and not is_sure and self.conversion.factor != 1
            per = {unit.bottom for unit in read_unit(text)} or {()}
            if is_settled or (self.text and self.conversion.unit.bottom not in per):
                continue
            other = self._find_conversion(text)
            if not is_sure and other.factor != 1:
                raise file_error("unit_doubtful", "units", unit=escape_and_truncate(text))
            if not self.text:
                self.text, self.conversion = text, other
            elif other.factor != self.conversion.factor:
                self._join(text, other)
        in_header = self.stated is None and self.text == unit_text
        self._note(self.text, self.conversion, "unit_applied" if in_header else "unit_converted")

    def value_of(self, number: FormattedNumber) -> float:
        """A formatted number in the field's unit.

        A unit that the format or the column names applies to the number as it is displayed.
        """
        unit = number.shown_as.unit
        if self.stated is not None and unit != "%":
            return self.conversion.apply(number.shown)
        if not unit:
            is_scaled = self.conversion.factor != 1
            return self.conversion.apply(number.shown if is_scaled else float(number))
        by_format = self._find_conversion(unit)
        # Money is often formatted as plain francs under a header that says thousands.
        is_bare = (
            self.quantity.is_money and by_format.factor == 1 and not number.shown_as.power_of_ten
        )
        if is_bare:
            return self.conversion.apply(float(number))
        is_stored_size = by_format.apply(number.shown) == self.conversion.apply(float(number))
        if self.text and by_format.factor != self.conversion.factor and not is_stored_size:
            raise file_error(
                "units_contradict", "units", unit=escape_and_truncate(unit), other=self.text
            )
        if not is_stored_size and unit != "%":
            self._note(unit, by_format, "unit_converted")
        return by_format.apply(number.shown)

    def _find_conversion(self, text: str) -> Conversion:
        if not text:
            return Conversion()
        if not self.quantity.units:
            self.notes[text] = file_issue("unit_unchecked", unit=escape_and_truncate(text))
            return Conversion()
        return find_conversion(text, self.quantity, self.currency, "units")

    def _relevant_titles(self, titles: list[TitleUnit]) -> Iterator[TitleUnit]:
        """The titles' units that suit this column. "In thousands" applies only to money."""
        for stated in dict.fromkeys(titles):
            senses = read_unit(stated.text)
            is_rate = bool(senses) and all(unit.bottom and not unit.top for unit in senses)
            if not senses or any(unit.top in ((), (parsing.MONEY,)) for unit in senses):
                if self.quantity.is_money and not is_rate:
                    yield stated
            elif possible_conversions(senses, self.quantity) and not self.text:
                yield stated

    def _join(self, text: str, other: Conversion) -> None:
        """Combines a title's scale ("in thousands") with a header that names only the currency."""
        if self.conversion.factor == 1 and not other.unit.currencies:
            self.text, self.conversion = text, self.conversion._replace(factor=other.factor)
        elif not (other.factor == 1 and self.quantity.is_money):
            raise file_error(
                "units_contradict", "units", unit=escape_and_truncate(text), other=self.text
            )

    def _note(self, text: str, applied: Conversion, code: str) -> None:
        if applied.factor != 1:
            self.notes[text] = file_issue(
                code, "units", unit=escape_and_truncate(text), factor=applied.factor_text
            )
