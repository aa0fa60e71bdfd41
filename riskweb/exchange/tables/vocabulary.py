"""Recognising what a column holds by its header."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from riskweb.exchange.parsing.class_names import normalise_text, read_class
from riskweb.exchange.units.labels import without_unit

_KNOWN, _HEADERS = (
    tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))
    for name in ("column_names", "template_headers")
)
_DOUBTFUL = {table: tuple(parts) for table, parts in _KNOWN.pop("doubtful").items()}
_NAMES = {
    table: {field: [*names, *_HEADERS.get(field, {}).values()] for field, names in fields.items()}
    for table, fields in _KNOWN.items()
}
TEXT_FIELDS = frozenset(
    {"id", "object", "name", "type", "route", "hazard", "variant", "process", "source"}
    | {"geometry", "crs", "departure_reason", "extreme"}
)
UNIT_HEADERS = ("unit", "units", "einheit", "einheiten", "unite", "unites", "unita")
CURRENCY_HEADERS = ("currency", "wahrung", "waehrung", "monnaie", "devise", "valuta")
_PLACE_FIELDS = ("x", "y")
_PERIOD_HEADER = re.compile(
    r"(?:(?:intensit\w*|ik|depth|i)[\s_]*)?(?P<prefix>t|tr|hq|rp)?[\s_=]*(?P<years>\d{1,9}(?:[.,]\d+)?)"
    r"[\s_-]*(?P<suffix>years?|yr|y|a|ans?|jahren?|j|jährlich|anni)?"
)
_SHAPEFILE_NAME_LENGTH = 10


@lru_cache(maxsize=4096)
def header_period(header: str) -> float | None:
    """The return period that a column of intensities is named after.

    >>> [header_period(h) for h in ("T30", "HQ 100", "300 Jahre", "30", "2021", "T-junction")]
    [30.0, 100.0, 300.0, 30.0, None, None]
    """
    names = without_unit(header) if re.search(r"\d", header) else ()
    match = next(filter(None, (_PERIOD_HEADER.fullmatch(n.casefold()) for n in names)), None)
    if not match:
        return None
    years = float(match["years"].replace(",", "."))
    is_calendar_year = not (match["prefix"] or match["suffix"]) and 1800 < years < 2200
    return None if is_calendar_year or not years else years


@dataclass(frozen=True)
class Vocabulary:
    """The headers by which the columns of one kind of table are recognised.

    `fields` lists each field's spellings, the best first.
    """

    fields: Mapping[str, list[str]]
    has_period_columns: bool = False
    sheet_names: tuple[str, ...] = ()
    allows_suffix: bool = False
    """Whether more words may follow a name, as in a cantonal map's Intensitaet_Sturz."""
    text_fields: frozenset[str] = frozenset()
    """Text fields besides `TEXT_FIELDS`. They are ignored in finding the decimal mark."""

    money_fields: tuple[str, ...] = ("value",)
    doubtful: tuple[str, ...] = ()
    """Parts of headers that name no field, but something that could change the result."""

    def match(self, header: str) -> tuple[str, int] | None:
        """The field that a header names, and how well: 0 is best."""
        if len(header) > 200:
            return None
        if self.has_period_columns and (years := header_period(header)):
            return period_field(years), 0
        whole, names = normalise_text(header), self._names
        if match := names.get(_key(header)):
            return match
        for cut, name in enumerate(without_unit(header)):
            if (match := names.get(_key(name))) and not (cut and self._holds_text(match[0])):
                return match
        first_word, is_cut = whole.partition(" ")[0], len(header) == _SHAPEFILE_NAME_LENGTH
        for name, (field, rank) in names.items():
            if is_cut and len(whole) > 8 and name.startswith(whole.replace(" ", "")):
                return field, 100 + rank
            if self.allows_suffix and len(name) > 5 and name == first_word:
                return field, 200 + rank
        return None

    def is_name_of(self, text: str, field: str) -> bool:
        """Whether the text is one of the field's names, and nothing besides."""
        if self.has_period_columns and _PERIOD_HEADER.fullmatch(text.strip().casefold()):
            return True
        return _key(text) in map(_key, self.fields.get(field, ()))

    def hinted_field(self, header: str) -> str | None:
        """The field whose name is a word of the header, or else ends or begins one as in German."""
        words = f" {' '.join(re.findall(r'[a-z]+', normalise_text(header)))} "
        for pattern, shortest in ((" {} ", 3), ("{} ", 4), (" {}", 6)):
            for field in self.figure_fields:
                names = (
                    name
                    for name in map(normalise_text, self.fields[field])
                    if len(name) >= shortest
                )
                if any(pattern.format(name) in words for name in names):
                    return field
        return None

    @cached_property
    def figure_fields(self) -> list[str]:
        """The fields that hold quantities."""
        return [f for f in self.fields if not self._holds_text(f) and f not in _PLACE_FIELDS]

    def _holds_text(self, field: str) -> bool:
        return field in TEXT_FIELDS or field in self.text_fields

    @cached_property
    def _names(self) -> dict[str, tuple[str, int]]:
        return {
            _key(name): (field, rank)
            for field, spellings in self.fields.items()
            for rank, name in enumerate(spellings)
        }

    def knows(self, header: object) -> bool:
        """Whether a cell is a known header. Bare numbers and classes are not, as data has them."""
        if not isinstance(header, str) or (header[:1].isdigit() and not header[-1].isalpha()):
            return False
        return self.match(header) is not None and (len(header) == 1 or not read_class(header))


def _key(name: str) -> str:
    return normalise_text(name).replace(" ", "")


def template_header(field: str, language: str) -> str:
    """The field's header in a template to download, in that language."""
    return _HEADERS.get(field, {}).get(language, field)


def period_field(years: float) -> str:
    """The name of the field for a return period's intensities, such as "T30"."""
    return f"T{years:.15g}"


OBJECTS = Vocabulary(
    _NAMES["objects"],
    True,
    ("objects", "objets", "objekte", "oggetti"),
    doubtful=_DOUBTFUL["objects"],
)
INTENSITIES = Vocabulary(
    _NAMES["intensities"],
    True,
    ("intensities", "intensites", "intensitaten", "intensita"),
    doubtful=_DOUBTFUL["intensities"],
)
MAPS = Vocabulary(_NAMES["maps"], allows_suffix=True, doubtful=_DOUBTFUL["intensities"])
CATALOGUE = Vocabulary(_NAMES["catalogue"])
