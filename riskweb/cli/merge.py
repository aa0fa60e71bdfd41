"""`riskweb import` and `riskweb overlay`: a project file in, the merged file out."""

import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from riskweb.catalogue.entries import ObjectTypeEntry
from riskweb.catalogue.shipped import SHIPPED
from riskweb.cli.file_options import options_from
from riskweb.cli.printing import print_document
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.files.project_file import open_project
from riskweb.exchange.importers.intensities import merge_intensities
from riskweb.exchange.importers.merge_state import Draft
from riskweb.exchange.importers.objects import merge_objects
from riskweb.exchange.issues import Finding
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.apply import open_map, overlay
from riskweb.exchange.tables import vocabulary
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import read_table
from simulations.bulk import collector_paused
from simulations.validation.faults import Fault, InvalidInput


@collector_paused()
def run(arguments: Namespace) -> None:
    options = options_from(vars(arguments), Options)
    draft = Draft(open_project(arguments.file, allow_gaps=True).as_document())
    if arguments.command == "overlay":
        perimeter = arguments.perimeter and InputFile.open(arguments.perimeter)
        _merge(
            draft,
            arguments.map,
            lambda file: overlay(draft, open_map(file, options), options, perimeter),
        )
    else:
        _import(draft, arguments.objects, arguments.intensities, options)
    print_document(draft.document())


def _import(draft: Draft, objects: Path | None, intensities: Path | None, options: Options) -> None:
    def columns(
        file: InputFile, words: vocabulary.Vocabulary, other: vocabulary.Vocabulary
    ) -> Columns:
        """With two files, each flag goes to the one that has such a field or column."""
        table, own = read_table(file, options, words), options
        if objects and intensities:
            own = options.without(other.fields.keys() - words.fields.keys(), table.header)
        return Columns(table, words, own, draft.currency)

    if not (objects or intensities):
        raise InvalidInput([Fault("nothing_to_import")])
    catalogue = {e.id: e.for_project() for e in SHIPPED if isinstance(e, ObjectTypeEntry)}
    of_objects, of_intensities = vocabulary.OBJECTS, vocabulary.INTENSITIES
    if objects:
        _merge(
            draft,
            objects,
            lambda file: merge_objects(
                draft, columns(file, of_objects, of_intensities), catalogue, file.stem
            ),
        )
    if intensities:
        _merge(
            draft,
            intensities,
            lambda file: merge_intensities(draft, columns(file, of_intensities, of_objects)),
        )


def _merge(draft: Draft, path: Path, merge: Callable[[InputFile], object]) -> None:
    try:
        merge(InputFile.open(path))
    except InvalidInput as error:
        raise InvalidInput(_in_file(fault, path) for fault in error.faults) from None
    for note in draft.notes:
        print(f"warning: {_in_file(note, path)}", file=sys.stderr)
    draft.notes.clear()


def _in_file(fault: Fault, path: Path) -> Finding:
    return replace(Finding.of(fault), file=path.name)
