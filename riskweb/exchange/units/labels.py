"""Finding the unit in a column's header, or in a title above a table."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from riskweb.exchange.units import parsing
from riskweb.exchange.units.parsing import (
    LEAD_IN,
    MAX_WORDS,
    PER,
    Word,
    possible_units,
    read_unit,
    tokenise,
)
from riskweb.exchange.units.quantities import Quantity, possible_conversions

BRACKETS = re.compile(r"[(（](.*?)[)）]|\[(.*?)\]|\{(.*?)\}")
_NO_UNIT = re.compile(
    r"(?<![\d'’.,])(\d\d?\.\d\d?\.)?(19|20)\d\d(?![\d'’.,]\d)( ?= ?100)?"
    r"|\b0 ?(-|–|…|\.\.+|to|bis|à) ?1\b"
)
_LIKE_A_SCALE = re.compile(r"tausend|thousand|mill?ion|milliard|millier|migliai|hundert|hundred")
_UNIT_LABEL = re.compile(r"(?i)\b(einheit|unit|unité|unità)s? ?:")
_GAP = re.compile(r"(?<=\S)(?:[\s_,:]+|(?=[/%€]))")
_NAMELIKE = {*parsing.COUNTS, "time", "share"}
_LONGEST_END = 250


class TitleUnit(NamedTuple):
    """A unit that a title or a note states for a table."""

    text: str
    is_sure: bool
    """False where it may as well be an amount, or the unit of a total."""


def _shortened(label: str) -> str:
    """Both ends of a long label, where a unit would stand. Searching all of it would be slow."""
    is_long = len(label) > 2 * _LONGEST_END
    return f"{label[:_LONGEST_END]} … {label[-_LONGEST_END:]}" if is_long else label


def _text(words: Sequence[Word]) -> str:
    """The words as one text, without an "in" that leads up to the unit."""
    is_led_in = len(words) > 1 and words[0].key in LEAD_IN and words[1].key != "/"
    return " ".join(word.text for word in words[is_led_in:]).replace(" / ", "/")


def _runs(words: Sequence[Word]) -> Iterator[tuple[int, int]]:
    """The start and end of each longest run of words that is a unit."""
    start = 0
    while start < len(words):
        ends = range(min(len(words), start + MAX_WORDS), start, -1)
        end = next((end for end in ends if _is_unit(words[start:end], end == len(words))), None)
        if end:
            yield start, end
        start = end or start + 1


def _is_unit(words: Sequence[Word], is_last: bool) -> bool:
    # Only at the very end is "in" an inch.
    if words[-1].key == "in" and not is_last:
        return False
    senses = possible_units(words)
    # "Fr. 1000 Gebäude" ends before the noun.
    is_plain = any(len(set(unit.top)) <= 1 for unit in senses)
    return is_plain and senses != [parsing.Unit()]


def _is_money(words: Sequence[Word]) -> bool:
    return any(parsing.MONEY in unit.top for unit in possible_units(words))


def is_plainly_a_unit(words: Sequence[Word]) -> bool:
    """Whether the words could be nothing else, unlike "A", "1000" or "buildings"."""
    keys, senses = [word.key for word in words], possible_units(words)
    if not senses or senses == [parsing.Unit()]:
        return False
    if _is_money(words) or keys in (["m"], ["%"]):
        return True
    if len(keys) > 1 and (keys[0] in LEAD_IN or PER.intersection(keys)):
        return True
    if keys[-1][0].isdigit() or (len(keys) == len(keys[0]) == 1):
        return False
    return not any(unit.top and set(unit.top) <= _NAMELIKE and not unit.bottom for unit in senses)


def without_unit(header: str) -> Iterator[str]:
    """The header less its brackets, and then less each ending that is a unit.

    >>> list(without_unit("Wert in Fr. 1'000"))[:3]
    ["Wert in Fr. 1'000", 'Wert', 'Wert in']
    """
    name = BRACKETS.sub(" ", _shortened(header)).strip().rstrip(":*")
    yield name
    for gap in list(_GAP.finditer(name))[-MAX_WORDS:]:
        ending = _NO_UNIT.sub(" ", name[gap.end() :])
        if is_plainly_a_unit(tokenise(ending)):
            yield name[: gap.start()]


def header_unit(header: str, quantity: Quantity, is_name: Callable[[str], bool]) -> str:
    """All that the header says beside the column's name, which `is_name` recognises.

    What stands in brackets counts even if it is not understood, so that it gets asked about.

    >>> from riskweb.exchange.units.quantities import MONEY
    >>> [header_unit(h, MONEY, lambda _: False) for h in ("W (2023, k€)", "MIO_CHF_W", "W (x y)")]
    ['k €', 'MIO CHF', 'y']
    """
    header, units = _shortened(header), list[str]()
    if not is_name(name := BRACKETS.sub(" ", header)):
        name = next((name[len(prefix) :] for prefix in without_unit(name) if is_name(prefix)), name)
        words = tokenise(_NO_UNIT.sub(" ", name))
        units += _unknown_scales(words)
        for start, end in _runs(words):
            run = words[start:end]
            if not quantity.is_money and run[0].key.isdigit():
                # In depth_100_cm the number is a return period.
                run = run[1:]
            suits = end == len(words) and possible_conversions(
                possible_units(run), Quantity(quantity.units)
            )
            if suits or is_plainly_a_unit(run):
                units.append(_text(run))
    for groups in BRACKETS.findall(header):
        inside = _NO_UNIT.sub(" ", "".join(groups))
        words = [word for word in tokenise(inside) if word.key not in parsing.REMARKS]
        if words and (possible_units(words) or not (is_name(inside) or is_name(header))):
            units.append(_text(words))
    return _as_one(list(dict.fromkeys(units)))


def _as_one(units: list[str]) -> str:
    """The units as one text. "CHF" and "in 1000" combine, but "kCHF" and "1000 CHF" count once."""
    scaled = {
        text: senses[0] for text in units if (senses := read_unit(text)) and senses[0].size != 1
    }
    if len({unit.size for unit in scaled.values()}) > 1:
        # No unit has this word, so the whole is asked about.
        return " or ".join(units)
    fullest = max(scaled, key=lambda text: len(scaled[text].top + scaled[text].bottom), default="")
    return " ".join(text for text in units if text not in scaled or text == fullest)


def title_units(title: str) -> Iterator[TitleUnit]:
    """The units that a line above or below a table states for it.

    >>> [unit.text for unit in title_units("In Brienz ab CHF 50'000, Werte in 1000 CHF (in cm)")]
    ['1000 CHF', 'cm']
    >>> list(title_units("Total CHF 1000"))
    [TitleUnit(text='CHF 1000', is_sure=False)]
    """
    title = _UNIT_LABEL.sub(", in ", _NO_UNIT.sub(" ", _shortened(title)))
    parts = [tokenise(part) for part in re.split(r"[()\[\];:]|, ", title)]
    for number, words in enumerate(parts):
        yield from (TitleUnit(text, False) for text in _unknown_scales(words))
        for start, end in _runs(words):
            run, later = words[start:end], words[end:] or chain(*parts[number + 1 :])
            is_led_in = len(run) > 1 and run[0].key in LEAD_IN
            is_whole = len(run) == len(words)
            is_followed = _has_number(islice(later, 1))
            is_amount = _has_number(words[:start][-1:]) or (is_followed and not is_whole)
            if is_plainly_a_unit(run) and (
                is_led_in or ((is_whole or _is_money(run)) and not is_amount)
            ):
                is_bare_amount = _has_number(run) and not (is_led_in or _is_bracketed(title, run))
                yield TitleUnit(_text(run), not (is_followed or is_bare_amount))


def _unknown_scales(words: Sequence[Word]) -> list[str]:
    """Words after "in" that look like a scale but are not known, such as "Hunderttausenden"."""
    return [
        word.text
        for before, word in pairwise(words)
        if before.key in LEAD_IN and _LIKE_A_SCALE.search(word.key) and not possible_units([word])
    ]


def _has_number(words: Iterable[Word]) -> bool:
    return any(word.key[0].isdigit() for word in words)


def _is_bracketed(title: str, run: Sequence[Word]) -> bool:
    return any(tokenise("".join(groups)) == run for groups in BRACKETS.findall(title))
