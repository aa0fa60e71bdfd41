"""Uploading and downloading a study's tables."""

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from riskweb.accounts.access import Right, signed_in
from riskweb.exchange.files import MAX_FILE_MB
from riskweb.exchange.findings import Finding
from riskweb.exchange.tables.table import Table as Sheet
from riskweb.formatting import significant
from riskweb.projects.access import get_study
from riskweb.projects.models import Project
from riskweb.projects.steps import step_url
from riskweb.projects.views.frame import frame
from riskweb.studies import services, tables, uploads
from riskweb.studies.layout import Table, held_at
from riskweb.studies.upload_form import QuestionsForm, options_of
from riskweb.studies.wording import currency_of, unit_of
from riskweb.ui.downloads import download
from riskweb.ui.labels import fault_text
from simulations.faults import Fault, InvalidInput
from simulations.places import Json

_MOST_FAULTS_SHOWN = 200


def _table(study: Project, key: str) -> tuple[Json, Table]:
    document = services.document_of(study)
    if key not in (every := tables.tables_in(document)):
        raise Http404
    return document, every[key]


def table_file(request: HttpRequest, study_id: int, key: str) -> HttpResponse:
    study = get_study(signed_in(request), study_id)
    if (file := tables.as_file(*_table(study, key))) is None:
        raise Http404
    return download(file[0], f"{study.name[:50]} {key}", *file[1:])


def upload(request: HttpRequest, study_id: int, key: str) -> HttpResponse:
    """With htmx, the chosen file stays in its field while questions about it are answered."""
    study = get_study(signed_in(request), study_id, Right.EDIT)
    document, table = _table(study, key)
    wanted = {own.key: own for own in tables.wanted_of(document, table)}
    context = frame(request, study, "inputs") | {
        "table": table,
        "limit": MAX_FILE_MB,
        "columns": [
            (v, unit_of(v, currency_of(document)), v.needed or wanted[v.path].needed)
            for v in table.columns
        ],
        "may_append": table.takes_more and bool(held_at(document, ("inputs", "buildings", "file"))),
    }
    if request.method != "POST":
        return render(request, "studies/upload.html", context)
    sheet, is_htmx = None, "HX-Request" in request.headers
    try:
        files: list[UploadedFile] = request.FILES.getlist("file")
        options = options_of(request.POST, table)
        name, sheet = uploads.opened(document, table, files, options)
        count, notes = uploads.replace_table(signed_in(request), study, key, name, sheet, options)
    except InvalidInput as error:
        faults = [Finding.of(fault) for fault in error.faults]
        context |= {
            "faults": [(fault, _worded(fault, table)) for fault in faults[:_MOST_FAULTS_SHOWN]],
            "fault_count": len(faults),
            "form": QuestionsForm(
                request.POST,
                table,
                sheet if isinstance(sheet, Sheet) else None,
                faults[:_MOST_FAULTS_SHOWN],
            ),
        }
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


def _worded(fault: Finding, table: Table) -> str:
    """With the column's name as the form has it."""
    labels = {value.path: str(value.label) for value in table.columns}
    field = fault.params.get("field", "")
    return fault_text(Fault(fault.code, (), {**fault.params, "field": labels.get(field, field)}))
