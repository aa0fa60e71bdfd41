"""The questions, in the order of the tabs and of the report."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from riskweb.analyses import break_even, choice, outlook, societal, uncertain_inputs, what_matters
from riskweb.analyses.section import Answer
from riskweb.results.tables import Tables


class Question(NamedTuple):
    title: StrOrPromise
    answer: Callable[[Tables], Answer]
    needs_variant: bool = True


QUESTIONS = {
    "uncertain-inputs": Question(_("Uncertain inputs"), uncertain_inputs.answer, False),
    "what-matters": Question(_("What matters"), what_matters.answer, False),
    "break-even": Question(_("Break-even"), break_even.answer),
    "choice": Question(_("Choice of variant"), choice.answer),
    "outlook": Question(_("Over the years"), outlook.answer),
    "societal": Question(_("Societal risk"), societal.answer, False),
}
