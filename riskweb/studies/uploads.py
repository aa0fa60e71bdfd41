"""Inputs that come from a file, another study or a site project. Pages and API share these."""

from collections.abc import Sequence

from django.core.files.uploadedfile import UploadedFile
from django.http import Http404

from riskweb.accounts.models import User
from riskweb.exceptions import EditConflict
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.imports.services import bundle_uploads
from riskweb.projects.models import Project
from riskweb.studies import copy_inputs, services, tables
from riskweb.studies.layout import TableSpec
from riskweb.studies.summaries import count_rows
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, value_at, with_value


def get_table(study: Project, key: str) -> tuple[JsonDict, TableSpec]:
    """The study's document, and its table with the key from an address."""
    if key not in (every := tables.tables_in(document := services.load_document(study))):
        raise Http404
    return document, every[key]


def open_upload(
    document: JsonDict, table: TableSpec, files: Sequence[UploadedFile], options: RecordOptions
) -> tuple[str, tables.TableSource]:
    """The name of the uploaded file, and the file opened for the table."""
    file = bundle_uploads(files)
    return file.name, tables.open_source(document, table, file, options)


def replace_table(
    user: User,
    study: Project,
    key: str,
    name: str,
    sheet: tables.TableSource,
    options: RecordOptions,
) -> tuple[int, list[FileIssue]]:
    """Read a file into a table and save it. Returns the number of rows, and the warnings."""
    version, document = study.version, services.load_document(study)
    table = tables.table_named(document, key)
    # Read before the lock is taken, since that may take seconds.
    changed, notes = tables.merge_table(document, table, name, sheet, options)
    rows = value_at(changed, place := table.place)
    # What is added to, or set in a list, must still be as it was read.
    seen = version if options.append or any(isinstance(step, int) for step in place) else None
    try:
        services.change(user, study, lambda now: with_value(now, place, rows), seen, file=name)
    except EditConflict:
        raise InvalidInput([Fault("changed_meanwhile")]) from None
    return count_rows(table, rows), notes


def take_frequency(user: User, study: Project, other: Project) -> None:
    """Copy the evidence of the frequency study `other` into the study."""
    theirs = services.load_document(other)
    services.change(
        user, study, lambda document: copy_inputs.with_frequency(document, theirs), file=other.name
    )


def take_return_periods(user: User, study: Project, other: Project) -> None:
    """Copy the return periods of a site project's rockfall scenarios into the study."""
    scenarios = other.scenario_set.filter(hazard__details__process="rockfall")
    periods = list(scenarios.values_list("return_period", flat=True))
    services.change(
        user,
        study,
        lambda document: copy_inputs.with_return_periods(document, periods),
        file=other.name,
    )
