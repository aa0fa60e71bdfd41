from django import template
from django_stubs_ext import StrOrPromise

from riskweb.questions.registry import QUESTIONS

register = template.Library()


@register.simple_tag
def question_titles() -> list[tuple[str, StrOrPromise]]:
    return [(key, question.title) for key, question in QUESTIONS.items()]
