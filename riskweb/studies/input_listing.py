"""Everything that was entered, for a reviewer to read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from riskweb.studies.labels import FieldLabels
from riskweb.studies.layout import CopyButton, TableSpec
from riskweb.studies.presentation import table_listing
from riskweb.studies.summaries import summarise_table
from riskweb.ui.data_tables import DataTable
from riskweb.ui.layout import Row, Section
from simulations.validation.paths import JsonDict, value_at


@dataclass
class InputSection:
    """One section of a study's form for reading: labelled values, and tables."""

    title: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[DataTable] = field(default_factory=list)


def input_sections(labels: FieldLabels) -> Iterator[InputSection]:
    """The sections that hold anything, then the variants. Name and description are left out."""
    for section in labels.sections[1:]:
        if (
            listed := _list_section(labels, str(section.title), [section], labels.document)
        ).facts or listed.tables:
            yield listed
    for index, variant in enumerate(labels.document.get("variants", ())):
        (title,), _value = labels.at(("variants", index))
        yield _list_section(labels, title, labels.variant_sections[1:], variant)


def _list_section(
    labels: FieldLabels, title: str, sections: Sequence[Section], entry: JsonDict
) -> InputSection:
    listed = InputSection(title)
    for part in (part for section in sections for part in section.parts):
        if isinstance(part, Row):
            listed.facts += labels.facts(part, entry)
        elif isinstance(part, CopyButton) and (
            name := value_at(entry, ("inputs", "frequency", "taken_from"))
        ):
            listed.facts.append((_("Frequency study"), name))
        elif isinstance(part, TableSpec) and (content := part.content(entry)):
            if part.type != "rows":
                listed.facts.append(
                    (str(part.title), summarise_table(part, content, labels.currency))
                )
            else:
                listed.tables.append(table_listing(entry, part, labels.currency))
    return listed
