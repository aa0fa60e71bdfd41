"""The lists of assumptions that the analyses take, such as uncertain inputs and closures."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from riskweb.analyses.assumptions import tables
from riskweb.languages import StrOrPromise
from riskweb.ui.data_tables import DataTable
from simulations.site import Project


class AssumptionType(NamedTuple):
    """One such list: the question whose page shows it, its table and its wording."""

    question: str
    listing: Callable[[Project], DataTable]
    title: StrOrPromise
    add: StrOrPromise
    empty: StrOrPromise


ASSUMPTION_TYPES = {
    "inputs": AssumptionType(
        "uncertain-inputs",
        tables.uncertain_inputs,
        _("Uncertain input"),
        _("Add an uncertain input"),
        _("None yet. Values, occupancy, traffic, costs and more can each be given a range."),
    ),
    "acceptance_lines": AssumptionType(
        "societal",
        tables.acceptance_lines,
        _("Acceptance line"),
        _("Add a line"),
        _("None yet. A line says how often accidents of each size may happen."),
    ),
    "situations": AssumptionType(
        "societal",
        tables.situations,
        _("Occupancy situation"),
        _("Add a situation"),
        _(
            "None. A full hall or a busy season makes accidents rarer but larger than the yearly "
            "mean does."
        ),
    ),
    "closures": AssumptionType(
        "societal",
        tables.closures,
        _("Closure"),
        _("Add a closure"),
        _("None, so there are no indirect costs."),
    ),
}
"""By the key of the list in a project file."""
