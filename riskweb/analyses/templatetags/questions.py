"""Template tags for the pages of the analyses."""

from itertools import zip_longest
from typing import Any

from django import template

from riskweb.analyses.registry import QUESTIONS
from riskweb.languages import StrOrPromise

register = template.Library()


@register.filter
def paired_with(rows: list[Any], marks: list[str] | str) -> list[tuple[Any, str | None]]:
    """Each row with the mark that names it in an address, or None if it has none."""
    return list(zip_longest(rows, marks[: len(rows)]))


@register.simple_tag
def question_titles() -> list[tuple[str, StrOrPromise]]:
    return [(key, question.title) for key, question in QUESTIONS.items()]
