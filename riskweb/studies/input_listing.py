"""Everything that was entered, for a reviewer to read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from riskweb.studies.labels import Words
from riskweb.studies.layout import Borrowing, Line, Section, Table, held_at, place_of
from riskweb.studies.presentation import input_listing
from riskweb.studies.summaries import summary_of
from riskweb.ui.data_tables import Listing
from simulations.validation.paths import Json


@dataclass
class Listed:
    title: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[Listing] = field(default_factory=list)


def inputs_listed(words: Words) -> Iterator[Listed]:
    """The name and the description stand elsewhere."""
    for section in words.sections[1:]:
        if (
            listed := _listed(words, str(section.title), [section], words.document)
        ).facts or listed.tables:
            yield listed
    for index, variant in enumerate(words.document.get("variants", ())):
        (title,), _value = words.at(("variants", index))
        yield _listed(words, title, words.face.variant_sections()[1:], variant)


def _listed(words: Words, title: str, sections: Sequence[Section], holder: Json) -> Listed:
    listed = Listed(title)
    for part in (part for section in sections for part in section.parts):
        if isinstance(part, Line):
            listed.facts += words.facts(part, holder)
        elif isinstance(part, Borrowing) and (
            name := held_at(holder, place_of("inputs.frequency.taken_from"))
        ):
            listed.facts.append((_("Frequency study"), name))
        elif isinstance(part, Table) and (held := held_at(holder, place_of(part.path))):
            if part.sort != "rows":
                listed.facts.append((str(part.title), summary_of(part, held, words.currency)))
            else:
                listed.tables.append(input_listing(holder, part, words.currency))
    return listed
