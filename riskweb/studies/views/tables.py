"""Uploading and downloading a study's tables."""

import hashlib
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from riskweb.accounts.permissions import Permission, current_user
from riskweb.exchange.files.input_file import MAX_FILE_MB
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.formatting import significant
from riskweb.imports.layout import table_layout
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_study
from riskweb.projects.views.context import page_context
from riskweb.studies import tables, uploads
from riskweb.studies.labels import format_value, study_currency, unit_text
from riskweb.studies.layout import TableSpec
from riskweb.studies.summaries import count_rows
from riskweb.studies.upload_form import QuestionsForm, read_options
from riskweb.ui.downloads import download
from riskweb.ui.fields import EntryField, WholeNumber
from riskweb.ui.labels import fault_text
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, value_at

_MAX_FAULTS_SHOWN = 200
_ROWS_PREVIEWED = 5


def table_file(request: HttpRequest, study_id: int, key: str) -> HttpResponse:
    study = get_study(current_user(request), study_id)
    if (file := tables.as_file(*uploads.get_table(study, key))) is None:
        raise Http404
    return download(file[0], f"{study.name[:50]} {key}", *file[1:])


def upload(request: HttpRequest, study_id: int, key: str) -> HttpResponse:
    """Preview a file, ask about it, and read it into a table.

    With htmx, the chosen file stays in its field meanwhile.
    """
    study = get_study(current_user(request), study_id, Permission.EDIT)
    document, table = uploads.get_table(study, key)
    specs = {spec.key: spec for spec in tables.column_specs(document, table)}
    context = page_context(request, study, "inputs") | {
        "table": table,
        "limit": MAX_FILE_MB,
        "columns": [
            (
                key,
                column,
                unit_text(column, study_currency(document)),
                column.needed or specs[key].needed,
            )
            for key, column in table.columns.items()
        ],
        "may_append": table.takes_more
        and bool(value_at(document, ("inputs", "buildings", "file"))),
    }
    if request.method != "POST":
        return render(request, "studies/upload.html", context)
    source, is_htmx = None, "HX-Request" in request.headers
    files: list[UploadedFile] = request.FILES.getlist("file")
    try:
        options = read_options(request.POST, table)
        digest = _digest(files, options)
        name, source = uploads.open_upload(document, table, files, options)
        if "preview" in request.POST or request.POST.get("previewed", digest) != digest:
            changed, notes = tables.merge_table(document, table, name, source, options)
            context |= _questions(request, table, source, notes) | _preview(changed, table)
            context |= {"digest": digest, "was_outdated": "preview" not in request.POST}
            return render(request, "studies/upload.html", context)
        count, notes = uploads.replace_table(
            current_user(request), study, key, name, source, options
        )
    except InvalidInput as error:
        faults = [FileIssue.of(fault) for fault in error.faults[:_MAX_FAULTS_SHOWN]]
        context |= _questions(request, table, source, faults) | {"fault_count": len(error.faults)}
        return render(request, "studies/upload.html", context, status=200 if is_htmx else 400)
    done = (
        _("“%(file)s” was read into “%(table)s”.")
        if table.is_dataset
        else _("“%(table)s” now has the rows of “%(file)s” (%(count)s).")
    )
    messages.success(
        request, done % {"table": table.title, "file": name, "count": significant(count)}
    )
    for note in notes:
        where = [note.row and _("Row %(number)s") % {"number": note.row}, note.column]
        messages.warning(
            request, ": ".join(str(step) for step in (*where, fault_text(note)) if step)
        )
    back = step_url(study, "inputs")
    return HttpResponseClientRedirect(back) if is_htmx else redirect(back)


def _digest(files: list[UploadedFile], options: RecordOptions) -> str:
    """A hash of the files and options, so that only what was previewed is imported."""
    digest = hashlib.sha256(options.model_dump_json().encode())
    for file in files:
        for chunk in file.chunks():
            digest.update(chunk)
        file.seek(0)
    return digest.hexdigest()


def _questions(
    request: HttpRequest,
    table: TableSpec,
    source: tables.TableSource | None,
    findings: list[FileIssue],
) -> JsonDict:
    layout = table_layout(source if isinstance(source, Columns) else None, findings)
    return {
        "findings": [(issue, _issue_text(issue, table)) for issue in findings],
        "form": QuestionsForm(request.POST, {}, table, layout, findings),
    }


def _preview(document: JsonDict, table: TableSpec) -> JsonDict:
    """The first rows as they would be stored, in the form's units."""
    rows = tables.first_rows(document, table, _ROWS_PREVIEWED)
    filled = {
        key: column
        for key, column in table.columns.items()
        if any(row.get(key) is not None for row in rows)
    }
    return {
        "row_count": count_rows(table, table.content(document)),
        "head": [
            (column, unit_text(column, study_currency(document))) for column in filled.values()
        ],
        "rows": [
            [(column, _cell_text(key, column, row.get(key))) for key, column in filled.items()]
            for row in rows
        ],
    }


def _cell_text(key: str, column: EntryField, cell: Any) -> str:
    is_year = isinstance(column, WholeNumber) or key == "built"
    return f"{cell:.0f}" if is_year and cell is not None else format_value(column, cell)


def _issue_text(issue: FileIssue, table: TableSpec) -> str:
    """The issue's message, with the column named as the form names it."""
    key = issue.params.get("field", "")
    label = str(table.columns[key].label) if key in table.columns else key
    return fault_text(Fault(issue.code, (), {**issue.params, "field": label}))
