"""From a text such as "Mio. CHF", "véh/j" or "kN/m²" to a size and a dimension."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from riskweb.exchange.parsing.class_names import normalise_text

MONEY = "money"
COUNTS = frozenset({"person", "vehicle", "dwelling", "event", "object"})
MAX_WORDS = 8

_NAMES = tomllib.loads(Path(__file__).with_name("names.toml").read_text(encoding="utf-8"))
PER, LEAD_IN, _FILLERS, REMARKS = (
    frozenset(_NAMES["words"][key].split()) for key in ("per", "lead_in", "filler", "remark")
)
_POWERS_OF_LENGTH = {"area": 2, "volume": 3}
# Before a currency, as in "M€" and "TCHF".
_MONEY_SCALES = {"k": 10**3, "t": 10**3, "tsd": 10**3, "m": 10**6, "mio": 10**6}
_SAME_AS = [
    (re.compile(pattern, re.IGNORECASE), same)
    for pattern, same in {
        r"\b([a-z]+) ?[-−]1\b": r"/\1",
        r"\b([a-z]+) ?[-−]2\b": r"/\g<1>2",
        r"(?<![a-z])kn ?[/_] ?m2": "kPa",
        r"(?<![a-z])n ?[/_] ?m2": "Pa",
        r"(?<![a-z])(kg|l) ?/ ?m2": "mm",
        r"(?<![a-z])(kmh|kph)\b": "km/h",
        r"(?<![a-z])mph\b": "mi/h",
        r"\b(sq\.?|square) ([a-z]+)": r"\g<2>2",
        r"\b(cu\.?|cubic) ([a-z]+)": r"\g<2>3",
        r"\bper ?cent\b|\bpour ?cent\b": "%",
        r"\b(tausend|million|millionen)(?=franken|euro)": r"\1 ",
        r"\bp\. ?a\b": "/a",
        r"\b[dl]['’](?=[^\W\d])": "",
        r"(?<=\bm)['’]": "",
        r"(?<=[a-z])\^(?=[23])": "",
    }.items()
]
_CAMEL_CASE = re.compile(r"(?<=[a-z]{3})(?=[A-Z])")
_WORD = re.compile(
    r"(?<!\d)(?:1(?:['’.,\s]?000)+|1/10+|10\^[369]|1[eE][369]|000s?)(?!\d|[.,'’]\d)"
    r"|\d+(?:[.,'’]\d+)*|[^\W\d_]+(?:[23](?!\d))?|[¤€$£¥%‰/×]"
)


@dataclass(frozen=True)
class Unit:
    """A unit as a ratio: `size` of the dimensions `top` for each `per` of those in `bottom`."""

    size: Fraction = Fraction(1)
    top: tuple[str, ...] = ()
    per: Fraction = Fraction(1)
    bottom: tuple[str, ...] = ()
    currencies: frozenset[str] = frozenset()
    """The currencies that its sign may stand for; empty if it names none."""


class Word(NamedTuple):
    """One token of a unit's text."""

    text: str
    key: str
    """The text normalised for look-up."""


def _known_words() -> dict[str, list[Unit]]:
    known: dict[str, list[Unit]] = defaultdict(list, {"¤": [Unit(top=(MONEY,))]})
    for dimension, sizes in _NAMES.items():
        if dimension in ("currency", "words"):
            continue
        top = ("length",) * _POWERS_OF_LENGTH.get(dimension, 0) or (dimension,)
        for size, words in sizes.items():
            for word in words.split():
                known[word].append(Unit(Fraction(size), () if dimension == "scale" else top))
                for power in (2, 3) if dimension == "length" else ():
                    known[f"{word}{power}"].append(Unit(Fraction(size) ** power, top * power))
    codes: dict[str, set[str]] = defaultdict(set)
    for code, words in _NAMES["currency"].items():
        for word in words.split():
            codes[word].add(code)
    for word, meant in codes.items():
        for prefix, scale in {"": 1, **(_MONEY_SCALES if len(word) < 5 else {})}.items():
            known[prefix + word].append(
                Unit(Fraction(scale), (MONEY,), currencies=frozenset(meant))
            )
    return dict(known)


_KNOWN = _known_words()


def tokenise(text: str) -> list[Word]:
    """The text's words, numbers and signs, with spellings such as "kmh" made standard."""
    text = text.replace("10³", "10^3").replace("10⁶", "10^6")
    text = _CAMEL_CASE.sub(" ", unicodedata.normalize("NFKC", text))
    for pattern, same in _SAME_AS:
        text = pattern.sub(same, text)
    return [
        Word(word, word if word in ("J", "/") or word[0].isdigit() else normalise_text(word))
        for word in _WORD.findall(text)
    ]


def read_unit(text: str) -> list[Unit]:
    """Every unit that the text can mean; none unless all of it is understood.

    >>> [(float(unit.size), unit.top) for unit in read_unit("Fr. 1'000")]
    [(1000.0, ('money',))]
    >>> read_unit("furlongs")
    []
    """
    return possible_units(tokenise(text[:200]))


def possible_units(words: Sequence[Word]) -> list[Unit]:
    """As `read_unit`, for a text that is already split."""
    return list(_senses(tuple(word.key for word in words))) if len(words) <= MAX_WORDS else []


@lru_cache(maxsize=4096)
def _senses(keys: tuple[str, ...]) -> tuple[Unit, ...]:
    if not keys or keys[-1] in PER:
        return ()
    has_currency = any(unit.currencies for key in keys for unit in _KNOWN.get(key, ()))
    states = [(Unit(), False)]
    for key, following in zip(keys, [*keys[1:], "/"], strict=True):
        if key in PER or (key == "a" and following in _KNOWN):
            states = [(unit, True) for unit, _is_below in states]
        elif key == "in" and following == "/":
            states = [new for state in states for new in _extend(*state, _KNOWN["inch"][0])]
        elif key not in LEAD_IN and key not in _FILLERS:
            parts = _KNOWN.get(key, []) or _number(key)
            if has_currency and key in ("m", "t"):
                parts = [Unit(Fraction(_MONEY_SCALES[key]), (MONEY,)), *parts]
            states = [new for state in states for part in parts for new in _extend(*state, part)]
    return tuple(dict.fromkeys(unit for unit, _is_below in states))


def _number(key: str) -> list[Unit]:
    digits = re.sub(r"['’.,\s](?=000)", "", key) if key[0] == "1" else key.replace(",", ".")
    digits = "1000" if digits in ("000", "000s") else digits.replace("0^", "e")
    try:
        return [Unit(size)] if key[0].isdigit() and (size := Fraction(digits)) else []
    except ValueError:
        return []


def _is_power_of_ten(size: Fraction) -> bool:
    return f"{size.numerator}{size.denominator}".replace("0", "") == "11"


def _extend(unit: Unit, is_below: bool, part: Unit) -> Iterator[tuple[Unit, bool]]:
    """The unit with one more word. In a name such as speed_km_h or chf_m2, "per" goes unsaid."""
    is_extent_of_money = MONEY in unit.top and "length" in part.top
    if is_below or (unit.top and part.top == ("time",)) or is_extent_of_money:
        if MONEY not in part.top:
            bottom = tuple(sorted(unit.bottom + part.top))
            yield replace(unit, per=unit.per * part.size, bottom=bottom), True
    elif part.top or _is_power_of_ten(part.size):
        is_money_again = MONEY in unit.top and MONEY in part.top
        named = [factor.currencies for factor in (unit, part) if factor.currencies]
        if len(named) < 2 or named[0] & named[1]:
            yield (
                Unit(
                    unit.size * part.size,
                    unit.top if is_money_again else tuple(sorted(unit.top + part.top)),
                    currencies=frozenset.intersection(*named) if named else frozenset(),
                ),
                False,
            )
