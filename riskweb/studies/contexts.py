"""Results and inputs, cut to what a page can show. A review's pages use them too."""

from dataclasses import replace

from riskweb.studies.input_listing import InputSection, input_sections
from riskweb.studies.labels import FieldLabels
from riskweb.studies.presentation import StudyResultView
from riskweb.ui.data_tables import DataTable
from simulations.validation.paths import JsonDict

_MAX_ROWS_SHOWN = 200


def _shortened(listing: DataTable) -> JsonDict:
    shown = replace(listing, rows=listing.rows[:_MAX_ROWS_SHOWN])
    return {"listing": shown, "count": len(listing.rows)}


def result_context(shown: StudyResultView) -> JsonDict:
    tables = list(map(_shortened, shown.answer.listings))
    return {"shown": shown, "answer": shown.answer, "tables": tables}


def inputs_context(words: FieldLabels) -> list[tuple[InputSection, list[JsonDict]]]:
    """The variants come last."""
    return [(listed, list(map(_shortened, listed.tables))) for listed in input_sections(words)]
