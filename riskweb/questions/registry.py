"""The questions, in the order of the tabs and of the report."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from riskweb.questions import break_even, choice, outlook
from riskweb.questions.answer import Answer
from riskweb.results.tables import Tables


class Question(NamedTuple):
    title: StrOrPromise
    answer: Callable[[Tables], Answer]
    """For tables that have a variant."""


QUESTIONS = {
    "break-even": Question(_("Break-even"), break_even.answer),
    "choice": Question(_("Choice of variant"), choice.answer),
    "outlook": Question(_("Over the years"), outlook.answer),
}
