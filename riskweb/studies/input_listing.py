"""Everything that was entered, for a reviewer to read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from riskweb.studies.labels import FieldLabels
from riskweb.studies.layout import (
    CopyButton,
    TableSpec,
)
from riskweb.studies.presentation import table_listing
from riskweb.studies.summaries import summarise_table
from riskweb.ui.data_tables import DataTable
from riskweb.ui.layout import Row, Section
from simulations.validation.paths import JsonDict, value_at


@dataclass
class InputSection:
    title: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[DataTable] = field(default_factory=list)


def input_sections(words: FieldLabels) -> Iterator[InputSection]:
    """The name and the description stand elsewhere."""
    for section in words.sections[1:]:
        if (
            listed := _listed(words, str(section.title), [section], words.document)
        ).facts or listed.tables:
            yield listed
    for index, variant in enumerate(words.document.get("variants", ())):
        (title,), _value = words.at(("variants", index))
        yield _listed(words, title, words.variant_sections[1:], variant)


def _listed(
    words: FieldLabels, title: str, sections: Sequence[Section], holder: JsonDict
) -> InputSection:
    listed = InputSection(title)
    for part in (part for section in sections for part in section.parts):
        if isinstance(part, Row):
            listed.facts += words.facts(part, holder)
        elif isinstance(part, CopyButton) and (
            name := value_at(holder, ("inputs", "frequency", "taken_from"))
        ):
            listed.facts.append((_("Frequency study"), name))
        elif isinstance(part, TableSpec) and (held := part.content(holder)):
            if part.type != "rows":
                listed.facts.append((str(part.title), summarise_table(part, held, words.currency)))
            else:
                listed.tables.append(table_listing(holder, part, words.currency))
    return listed
