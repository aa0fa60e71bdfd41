"""The questions, in the order of the tabs and of the report."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from riskweb.analyses import break_even, choice, outlook, societal, uncertain_inputs, what_matters
from riskweb.analyses.section import AnalysisSection
from riskweb.languages import StrOrPromise
from riskweb.results.tables import ResultTables


class Question(NamedTuple):
    """One analysis: its title, and the function that builds its section."""

    title: StrOrPromise
    answer: Callable[[ResultTables], AnalysisSection]
    needs_variant: bool = True


QUESTIONS = {
    "uncertain-inputs": Question(_("Uncertain inputs"), uncertain_inputs.build_section, False),
    "what-matters": Question(_("What matters"), what_matters.build_section, False),
    "break-even": Question(_("Break-even"), break_even.build_section),
    "choice": Question(_("Choice of variant"), choice.build_section),
    "outlook": Question(_("Over the years"), outlook.build_section),
    "societal": Question(_("Societal risk"), societal.build_section, False),
}
