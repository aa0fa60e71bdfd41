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
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.importers.objects import merge_objects
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.apply import open_map, overlay
from riskweb.exchange.tables import vocabulary
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import read_table
from simulations.validation.faults import Fault, InvalidInput


def run(arguments: Namespace) -> None:
    options = options_from(vars(arguments), Options)
    state = MergeState(open_project(arguments.file, allow_gaps=True).as_document())
    if arguments.command == "overlay":
        perimeter = arguments.perimeter and InputFile.open(arguments.perimeter)
        _merge(
            state,
            arguments.map,
            lambda file: overlay(state, open_map(file, options), options, perimeter),
        )
    else:
        _import(state, arguments.objects, arguments.intensities, options)
    print_document(state.document())


def _import(
    state: MergeState, objects: Path | None, intensities: Path | None, options: Options
) -> None:
    def columns(
        file: InputFile, words: vocabulary.Vocabulary, other: vocabulary.Vocabulary
    ) -> Columns:
        """With two files, each flag goes to the one that has such a field or column."""
        table, file_options = read_table(file, options, words), options
        if objects and intensities:
            file_options = options.without(other.fields.keys() - words.fields.keys(), table.header)
        return Columns(table, words, file_options, state.currency)

    if not (objects or intensities):
        raise InvalidInput([Fault("nothing_to_import")])
    catalogue = {e.id: e.for_project() for e in SHIPPED if isinstance(e, ObjectTypeEntry)}
    object_words, intensity_words = vocabulary.OBJECTS, vocabulary.INTENSITIES
    if objects:
        _merge(
            state,
            objects,
            lambda file: merge_objects(
                state, columns(file, object_words, intensity_words), catalogue, file.stem
            ),
        )
    if intensities:
        _merge(
            state,
            intensities,
            lambda file: merge_intensities(state, columns(file, intensity_words, object_words)),
        )


def _merge(state: MergeState, path: Path, merge: Callable[[InputFile], object]) -> None:
    """Merge one file, naming it in every fault and warning."""
    try:
        merge(InputFile.open(path))
    except InvalidInput as error:
        raise InvalidInput(_in_file(fault, path) for fault in error.faults) from None
    for note in state.notes:
        print(f"warning: {_in_file(note, path)}", file=sys.stderr)
    state.notes.clear()


def _in_file(fault: Fault, path: Path) -> FileIssue:
    return replace(FileIssue.of(fault), file=path.name)
