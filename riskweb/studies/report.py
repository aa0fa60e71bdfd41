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
    shown: StudyResultView,
    cover: CoverInfo,
    kinds: Collection[str] = FILE_TYPES,
    check_cancelled: Callable[[], None] = lambda: None,
) -> ReportFiles:
    made, details = ReportFiles(), ReportDetails.model_validate(shown.document.get("report") or {})
    with override_locale(*cover.wording(details)):
        # Anew, since it keeps the words that it has once been asked for.
        shown = replace(shown)
        if "xlsx" in kinds:
            made.contents["xlsx"] = write_workbook(shown, check_cancelled)
        if "pdf" in kinds:
            with _compose(shown, details, cover).start_render() as render_job:
                made.contents["pdf"], made.unprintable = render_job.result(check_cancelled)
    return made


def write_map(result: StudyResult) -> bytes | None:
    """Today's mean yearly loss by cell as a GeoTIFF, if the study has geography."""
    listed = result["details"].get("map")
    return write_geotiff(Raster.from_map(listed), listed["crs"]) if listed else None


def _footer(shown: StudyResultView) -> str:
    return footer(shown.result["input_hash"], shown.result["seed"], shown.result["engine_version"])


def _origin(shown: StudyResultView) -> list[tuple[str, str]]:
    return origin_facts(shown.result["input_hash"], shown.result["engine_version"], shown.result)


def _print(document: Document, listing: DataTable) -> None:
    """Records are for the workbook; paper gets their beginning."""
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


def _compose(shown: StudyResultView, details: ReportDetails, cover: CoverInfo) -> Document:
    study, answer, ui = shown.document, shown.answer, shown.words.ui
    document = Document(study["name"], cover, _footer(shown))
    document.cover(str(ui.title), cover_facts(details, cover), _origin(shown))

    document.heading(_("Summary"), numbered=False)
    document.add("callout", text=shown.verdict, warns=bool(shown.variant) and not shown.pays)
    document.text(" ".join((details.recommendation or "").split()))
    document.add("key_figures", figures=shown.key_figures[-4:])
    reservations = [_("See also the reservations under “Method and reservations”.")]
    document.bullets([*answer.sentences, *(reservations if shown.warnings else ())])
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
    document.bullets(shown.warnings)
    document.heading(_("Results"))
    for chart in answer.charts[1:]:
        document.chart(*chart)
    for listing in answer.listings:
        _print(document, listing)
    document.heading(_("Inputs"))
    for listed in input_sections(shown.words):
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
    shown: StudyResultView, check_cancelled: Callable[[], None] = lambda: None
) -> bytes:
    """Values alone: these models are beyond a spreadsheet's formulas."""
    entered, content = list(input_sections(shown.words)), io.BytesIO()
    summary = [
        (_("Study"), shown.document["name"]),
        (_("Verdict"), shown.verdict),
        *((_("Finding"), sentence) for sentence in shown.answer.sentences),
        *((_("Reservation"), warning) for warning in shown.warnings),
        *_origin(shown),
    ]
    facts = [(listed.title, *fact) for listed in entered for fact in listed.facts]
    listings = [
        DataTable(_("Summary"), [Column(_("What")), Column(_("Value"))], summary),
        *shown.answer.listings,
        DataTable(_("Inputs"), [Column(_("Where")), Column(_("What")), Column(_("Value"))], facts),
        *(
            replace(table, title=f"{table.title}, {own.title}")
            for own in entered
            for table in own.tables
        ),
    ]
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties(
            {"title": shown.document["name"], "keywords": shown.result["input_hash"]}
        )
        book = WorkbookWriter(workbook, _footer(shown))
        for number, listing in enumerate(listings, start=1):
            check_cancelled()
            book.add(re.sub(r"[^\w ,]", "", f"{number} {listing.title}")[:28].rstrip(" ,"), listing)
    return with_rows(content.getvalue(), book.pending, check_cancelled)
