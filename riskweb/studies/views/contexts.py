"""Results and inputs, cut to what a page can show. A review's pages use them too."""

from dataclasses import replace

from riskweb.studies.input_listing import Listed, inputs_listed
from riskweb.studies.labels import Words
from riskweb.studies.presentation import Shown
from riskweb.ui.data_tables import Listing
from simulations.validation.paths import Json

_MOST_ROWS_SHOWN = 200


def _shortened(listing: Listing) -> Json:
    shown = replace(listing, rows=listing.rows[:_MOST_ROWS_SHOWN])
    return {"listing": shown, "count": len(listing.rows)}


def result_context(shown: Shown) -> Json:
    tables = list(map(_shortened, shown.answer.listings))
    return {"shown": shown, "answer": shown.answer, "tables": tables}


def inputs_shown(words: Words) -> list[tuple[Listed, list[Json]]]:
    """The variants come last."""
    return [(listed, list(map(_shortened, listed.tables))) for listed in inputs_listed(words)]
