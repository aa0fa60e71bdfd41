"""Uploading and downloading a study's tables, and taking inputs over from elsewhere."""

from collections.abc import Sequence

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from riskweb.accounts.access import Right, signed_in
from riskweb.exchange.files import MAX_FILE_MB
from riskweb.exchange.findings import Finding
from riskweb.exchange.records.rows import RecordOptions
from riskweb.exchange.tables.table import Table as Sheet
from riskweb.formatting import significant
from riskweb.projects.access import get_study, projects_of, studies_of
from riskweb.projects.models import Project
from riskweb.projects.views.frame import frame, step_url
from riskweb.studies import borrowing, services, tables, uploads
from riskweb.studies.layout import Table, held_at
from riskweb.studies.wording import currency_of, unit_of
from riskweb.ui.downloads import download
from riskweb.ui.editing import edit_page, posted
from riskweb.ui.fields import CHOOSE, Choice, EntryField, Text
from riskweb.ui.forms import EntryForm
from riskweb.ui.labels import fault_text
from riskweb.ui.query import whole_number
from simulations.faults import Fault, InvalidInput
from simulations.places import Json
from simulations.schema import checked

_MOST_FAULTS_SHOWN, _MOST_CHOICES = 200, 500
_NO_COLUMN = "\t"
_TEXT_OPTIONS = (
    *("sheet", "encoding", "decimal", "date_order", "absent_hours"),
    *("crs", "nodata", "nodata_means", "unit"),
)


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


def _options(data: QueryDict, table: Table) -> RecordOptions:
    given: Json = {name: data[name] for name in _TEXT_OPTIONS if data.get(name)}
    given |= {"append": "append" in data, "swap_axes": data.get("swap_axes") == "yes"}
    given["band"] = whole_number(data.get("band"))
    chosen = {value.path: data.get(f"column_{value.path}") for value in table.columns}
    given["columns"] = {key: name.strip(_NO_COLUMN) for key, name in chosen.items() if name}
    for name, answer in data.items():
        if name.startswith("row_") and answer in ("skip", "keep"):
            given.setdefault(f"{answer}_rows", []).append(whole_number(name[4:]))
    return checked(RecordOptions, given, ())


class QuestionsForm(EntryForm):
    """What the last try has left open, and what was answered before."""

    def __init__(
        self, data: QueryDict, table: Table, sheet: Sheet | None, faults: Sequence[Finding]
    ) -> None:
        self.table, self.sheet, self.faults = table, sheet, faults
        super().__init__(data)

    def lay_out(self) -> None:
        def choice(label: str, choices: dict[str, str]) -> EntryField:
            return Choice(label, choices, blank=CHOOSE)

        asked = {fault.option for fault in self.faults} | {
            key for key in self.data if self.data[key]
        }
        offered = (name for fault in self.faults for name in fault.params.get("choices", ()))
        sheets = self.sheet.sheets if self.sheet else list(offered) * ("sheet" in asked)
        questions = {
            "sheet": choice(_("Sheet"), {name: name for name in sheets})
            if sheets
            else Text(_("Sheet")),
            "encoding": Text(_("Encoding"), _("Such as cp1250 or shift_jis.")),
            "decimal": choice(
                _("Decimal mark"), {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")}
            ),
            "date_order": choice(
                _("Dates"), {"day_first": _("Day first"), "month_first": _("Month first")}
            ),
            "absent_hours": choice(
                _("Hours that are not listed"),
                {"dry": _("Were dry"), "missing": _("Were not measured")},
            ),
            "crs": Text(_("Coordinate system"), _("Such as EPSG:2056.")),
            "swap_axes": choice(_("Axes"), {"yes": _("Swap them"), "no": _("Leave them")}),
            "band": Text(_("Band"), _("Counted from 1.")),
            "nodata": Text(_("Value for no data"), _("Or “none”.")),
            "nodata_means": choice(
                _("Cells with no data"),
                {"unreached": _("Had no hail"), "unknown": _("Are unknown")},
            ),
            "unit": choice(_("Unit"), {"cm": _("Centimetres"), "mm": _("Millimetres")}),
        }
        fields = {name: field for name, field in questions.items() if name in asked}
        rows = {f"row_{fault.row}" for fault in self.faults if fault.option == "rows"}
        for name in sorted(
            rows | {name for name in asked if name.startswith("row_") and whole_number(name[4:])}
        ):
            label = _("Row %(number)s") % {"number": name[4:]}
            fields[name] = choice(label, {"skip": _("Leave it out"), "keep": _("Keep it")})
        if fields:
            self.row(**fields)
        if self.sheet and self.table.columns:
            headers = {name: name for name in self.sheet.header} | {_NO_COLUMN: _("None")}
            self.section(_("Which column holds what"), folded="columns" not in asked)
            self.row(
                **{
                    f"column_{value.path}": Choice(
                        value.label, headers, blank=_("By its header"), size="quarter"
                    )
                    for value in self.table.columns
                }
            )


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
        "may_append": table.key == "buildings"
        and bool(held_at(document, ("inputs", "buildings", "file"))),
    }
    if request.method != "POST":
        return render(request, "studies/upload.html", context)
    sheet, is_htmx = None, "HX-Request" in request.headers
    try:
        files: list[UploadedFile] = request.FILES.getlist("file")
        options = _options(request.POST, table)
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


class SourceForm(EntryForm):
    def __init__(self, data: QueryDict | None, label: str, rows: Sequence[Project]) -> None:
        self.label, self.rows = label, rows
        super().__init__(data)

    def lay_out(self) -> None:
        choices = [(row.pk, row.name) for row in self.rows]
        self.row(source=Choice(self.label, choices, blank=CHOOSE, needed=True, size="wide"))


def borrow(request: HttpRequest, study_id: int, what: str) -> HttpResponse:
    user = signed_in(request)
    study = get_study(user, study_id, Right.EDIT)
    if what == "frequency" and study.kind in borrowing.TAKE_A_FREQUENCY:
        rows, take = (
            studies_of(user).filter(kind=borrowing.GIVES_A_FREQUENCY),
            uploads.take_frequency,
        )
        label, intro = (
            _("Frequency study"),
            _("Its evidence is copied, and gives the same posterior here."),
        )
    elif what == "return-periods" and study.kind == borrowing.GIVES_A_FREQUENCY:
        rows, take = projects_of(user), uploads.take_return_periods
        label, intro = (
            _("Site project"),
            _("The return periods of its rockfall scenarios replace those here."),
        )
    else:
        raise Http404

    def save(typed: Json, faults: list[Fault]) -> HttpResponse:
        if faults or (source := rows.filter(pk=whole_number(typed["source"]) or 0).first()) is None:
            raise InvalidInput([Fault("required", ("source",))])
        take(user, study, source)
        return redirect(step_url(study, "inputs"))

    listed = list(rows.order_by("-updated_at")[:_MOST_CHOICES])
    context = frame(request, study, "inputs") | {
        "title": label,
        "intro": intro if listed else _("You have none yet. Make one, and then come back."),
        "back": step_url(study, "inputs"),
        "back_label": _("Inputs"),
    }
    return edit_page(request, SourceForm(posted(request), label, listed), save, context)
