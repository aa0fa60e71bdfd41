"""`riskweb study`: a study file in; its result, its report or the file with new tables out."""

import json
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from riskweb.cli import report
from riskweb.cli.file_options import options_from
from riskweb.cli.printing import print_document, text_table
from riskweb.cli.progress import Progress
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.files.project_file import open_document
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.studies import copy_inputs, tables
from riskweb.studies.presentation import StudyResultView
from riskweb.studies.report import write_files, write_map
from simulations.studies import load_study, run_study
from simulations.studies.loading import load_partial_study
from simulations.validation.faults import Fault, InvalidInput

_MAX_ROWS, _LISTINGS_PRINTED = 20, 3


def run(arguments: Namespace) -> None:
    report.start_translating()
    if faults := list(report.output_faults(arguments.output or [])):
        raise InvalidInput(faults)
    document = _merged_document(arguments)
    if arguments.print_file:
        print_document(load_partial_study(document).document)
        return
    study = load_study(document)
    with Progress("Calculating") as progress:
        view = StudyResultView(study.as_document(), run_study(study, progress=progress))
    for warning in view.result["warnings"]:
        print(f"warning: {Fault.from_dict(warning)}", file=sys.stderr)
    if arguments.output:
        cover = report.cover_info(arguments, None)
        report.save(arguments.output, lambda kinds: write_files(view, cover, kinds))
    if arguments.loss_map:
        if (content := write_map(view.result)) is None:
            raise InvalidInput([Fault("study_without_map", ("--loss-map",))])
        with report.atomic_output(arguments.loss_map, "--loss-map") as unfinished:
            unfinished.write_bytes(content)
    if arguments.json:
        print(json.dumps(view.result, indent=1, allow_nan=False))
    elif not arguments.output:
        _print(view)


def _read_study(path: Path, *, complete: bool) -> Any:
    """A study file's document. Unless it must be `complete`, it may have gaps to fill later."""
    try:
        document, read_faults = open_document(path)
        if complete:
            load_study(document, found=read_faults)
        return load_partial_study(document, read_faults).document
    except InvalidInput as error:
        raise InvalidInput(f if f.place else f.within(path.name) for f in error.faults) from None


def _merged_document(arguments: Namespace) -> Any:
    """The study file with the flags' frequency, tables and seed merged in."""
    is_merged = arguments.tables or arguments.frequency or arguments.print_file
    document = _read_study(arguments.file, complete=not is_merged)
    if arguments.frequency:
        document = copy_inputs.with_frequency(
            document, _read_study(arguments.frequency, complete=False)
        )
    given = options_from(vars(arguments), RecordOptions)
    for key, path in arguments.tables or ():
        table = tables.table_named(document, key)
        # A --map or --append for another of the tables is not this one's concern.
        foreign = {*given.columns, *given.units} - table.columns.keys()
        options = given if len(arguments.tables) == 1 else given.without(foreign)
        append = arguments.append and (
            table.takes_more or "buildings" not in dict(arguments.tables)
        )
        options = options.model_copy(update={"append": append})
        try:
            source = tables.open_source(document, table, InputFile.open(Path(path)), options)
            document, notes = tables.merge_table(document, table, Path(path).name, source, options)
        except InvalidInput as error:
            raise InvalidInput(
                FileIssue.of(f, file=Path(path).name) for f in error.faults
            ) from None
        for note in notes:
            print(f"warning: {replace(note, file=Path(path).name)}", file=sys.stderr)
    if arguments.seed is None:
        return document
    if not 0 <= arguments.seed < 2**32:
        raise InvalidInput([Fault("must_lie_between", ("--seed",), {"low": 0, "high": 2**32 - 1})])
    return document | {"seed": arguments.seed}


def _print(view: StudyResultView) -> None:
    print(view.document["name"], "", view.verdict, *view.answer.sentences, sep="\n")
    for listing in view.answer.listings[:_LISTINGS_PRINTED]:
        first = replace(listing, rows=listing.rows[:_MAX_ROWS])
        rows = [[text for _column, text in row] for row in first.shown()]
        units = [column.unit for column in listing.columns]
        print(
            f"\n{listing.title}\n{text_table([c.label for c in listing.columns], [units, *rows])}"
        )
        if len(listing.rows) > _MAX_ROWS:
            print(f"and {len(listing.rows) - _MAX_ROWS:,} more: see --json.")
