"""A study's report as a PDF and a workbook. It needs no database."""

import io
import re
from collections.abc import Callable, Collection
from dataclasses import replace

import xlsxwriter
from django.utils.translation import gettext as _

from riskweb.exchange.files.project_file import document_text
from riskweb.exchange.importers.datasets.rasters import write_geotiff
from riskweb.formatting import significant
from riskweb.languages import override_locale
from riskweb.reports.files import FILE_TYPES, ReportFiles
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import CoverInfo, cover_facts, footer, origin_facts
from riskweb.reports.workbook.bulk_rows import with_rows
from riskweb.reports.workbook.sheets import WorkbookWriter
from riskweb.studies.input_listing import input_sections
from riskweb.studies.presentation import StudyResultView
from riskweb.ui.data_tables import Column, DataTable
from simulations.portfolios.data.grids import Raster
from simulations.site.schema.project import ReportDetails
from simulations.studies.result_types import StudyResult

_MAX_ROWS_PRINTED, _MAX_COLUMNS_PRINTED = 250, 12
_MAX_ROWS_IN_THE_SUMMARY = 7
_LARGEST_ATTACHED = 30_000_000


def write_files(
    view: StudyResultView,
    cover: CoverInfo,
    kinds: Collection[str] = FILE_TYPES,
    check_cancelled: Callable[[], None] = lambda: None,
) -> ReportFiles:
    """The report's files of the given `kinds`, in the language that the study asks for."""
    made, details = ReportFiles(), ReportDetails.model_validate(view.document.get("report") or {})
    with override_locale(*cover.wording(details)):
        # Anew, since it keeps the words that it has once been asked for.
        view = replace(view)
        if "xlsx" in kinds:
            made.contents["xlsx"] = write_workbook(view, check_cancelled)
        if "pdf" in kinds:
            with _compose(view, details, cover).start_render() as render_job:
                made.contents["pdf"], made.unprintable = render_job.result(check_cancelled)
    return made


def write_map(result: StudyResult) -> bytes | None:
    """Today's mean yearly loss by cell as a GeoTIFF, if the study has geography."""
    listed = result["details"].get("map")
    return write_geotiff(Raster.from_map(listed), listed["crs"]) if listed else None


def _footer(view: StudyResultView) -> str:
    return footer(view.result["input_hash"], view.result["seed"], view.result["engine_version"])


def _origin(view: StudyResultView) -> list[tuple[str, str]]:
    return origin_facts(view.result["input_hash"], view.result["engine_version"], view.result)


def _print(document: Document, listing: DataTable) -> None:
    """Add a table to the PDF. A large one is cut, since the workbook has all of it."""
    across = slice(_MAX_COLUMNS_PRINTED)
    rows = [row[across] for row in listing.rows[:_MAX_ROWS_PRINTED]]
    document.table(
        DataTable(
            listing.title, listing.columns[across], rows, listing.total and listing.total[across]
        )
    )
    if len(rows) < len(listing.rows) or len(listing.columns) > _MAX_COLUMNS_PRINTED:
        document.note(
            _(
                "This is the beginning of %(rows)s rows and %(columns)s columns. The workbook "
                "has them all."
            )
            % {"rows": significant(len(listing.rows)), "columns": len(listing.columns)}
        )


def _compose(view: StudyResultView, details: ReportDetails, cover: CoverInfo) -> Document:
    study, answer, ui = view.document, view.answer, view.labels.ui
    document = Document(study["name"], cover, _footer(view))
    document.cover(str(ui.title), cover_facts(details, cover), _origin(view))

    document.heading(_("Summary"), numbered=False)
    document.add("callout", text=view.verdict, warns=bool(view.variant) and not view.pays)
    document.text(" ".join((details.recommendation or "").split()))
    document.add("key_figures", figures=view.key_figures[-4:])
    reservations = [_("See also the reservations under “Method and reservations”.")]
    document.bullets([*answer.sentences, *(reservations if view.warnings else ())])
    variants = answer.listings[0]
    document.table(
        replace(variants, rows=variants.rows[:_MAX_ROWS_IN_THE_SUMMARY]), captioned=False
    )
    document.chart(*answer.charts[0])
    document.end_summary()

    if study.get("description"):
        document.heading(_("The study"))
        document.text(study["description"])
    document.heading(_("Method and reservations"))
    document.text(_("The model is that of %(source)s.") % {"source": ui.source})
    for note in answer.notes:
        document.text(note)
    pricing = _(
        "A variant's benefit is the yearly risk that it removes, and its cost is the yearly cost "
        "of its investment plus its running costs."
    )
    deaths = (
        _("Deaths are valued at the value of a life.")
        if ui.counts_deaths
        else _("Only damage to buildings counts.")
    )
    document.text(f"{deaths} {pricing}")
    document.bullets(view.warnings)
    document.heading(_("Results"))
    for chart in answer.charts[1:]:
        document.chart(*chart)
    for listing in answer.listings:
        _print(document, listing)
    document.heading(_("Inputs"))
    for listed in input_sections(view.labels):
        document.heading(listed.title, 2)
        if listed.facts:
            document.facts(listed.facts)
        for listing in listed.tables:
            _print(document, listing)
    if len(content := document_text(study).encode()) <= _LARGEST_ATTACHED:
        about = _("The study file that this report was made from")
        document.attach("study.json", content, "application/json", about)
    else:
        document.note(_("The study file is too large to be attached. Its hash is on the cover."))
    return document


def write_workbook(
    view: StudyResultView, check_cancelled: Callable[[], None] = lambda: None
) -> bytes:
    """The workbook of inputs and results. It has values alone, and no formulas."""
    entered, content = list(input_sections(view.labels)), io.BytesIO()
    summary = [
        (_("Study"), view.document["name"]),
        (_("Verdict"), view.verdict),
        *((_("Finding"), sentence) for sentence in view.answer.sentences),
        *((_("Reservation"), warning) for warning in view.warnings),
        *_origin(view),
    ]
    facts = [(listed.title, *fact) for listed in entered for fact in listed.facts]
    listings = [
        DataTable(_("Summary"), [Column(_("What")), Column(_("Value"))], summary),
        *view.answer.listings,
        DataTable(_("Inputs"), [Column(_("Where")), Column(_("What")), Column(_("Value"))], facts),
        *(
            replace(table, title=f"{table.title}, {section.title}")
            for section in entered
            for table in section.tables
        ),
    ]
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties(
            {"title": view.document["name"], "keywords": view.result["input_hash"]}
        )
        book = WorkbookWriter(workbook, _footer(view))
        for number, listing in enumerate(listings, start=1):
            check_cancelled()
            book.add(re.sub(r"[^\w ,]", "", f"{number} {listing.title}")[:28].rstrip(" ,"), listing)
    return with_rows(content.getvalue(), book.pending, check_cancelled)
