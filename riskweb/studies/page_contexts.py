"""Results and inputs, cut to what a page can show. A review's pages use them too."""

from dataclasses import replace

from riskweb.studies.input_listing import InputSection, input_sections
from riskweb.studies.labels import FieldLabels
from riskweb.studies.presentation import StudyResultView
from riskweb.ui.data_tables import DataTable
from simulations.validation.paths import JsonDict

_MAX_ROWS_SHOWN = 200


def _shortened(listing: DataTable) -> JsonDict:
    start = replace(listing, rows=listing.rows[:_MAX_ROWS_SHOWN])
    return {"listing": start, "count": len(listing.rows)}


def result_context(view: StudyResultView) -> JsonDict:
    """The context of studies/_result.html."""
    tables = list(map(_shortened, view.answer.listings))
    return {"view": view, "answer": view.answer, "tables": tables}


def inputs_context(labels: FieldLabels) -> list[tuple[InputSection, list[JsonDict]]]:
    """Each section of the inputs with its shortened tables. The variants come last."""
    return [(listed, list(map(_shortened, listed.tables))) for listed in input_sections(labels)]
