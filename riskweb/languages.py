"""The languages, and the conventions for numbers, that pages and reports are written in."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils import translation
from django.utils.functional import Promise

from riskweb.formatting import CONVENTIONS, MARKS, localise_marks

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise as StrOrPromise
else:
    # django_stubs_ext would import Django's ORM and admin, which a report does not need.
    StrOrPromise = str | Promise

LANGUAGES = {"en": "English", "fr": "Français", "de": "Deutsch", "it": "Italiano"}
NUMBERS = {key: localise_marks("1,234,567.89", marks) for key, marks in CONVENTIONS.items()}
LOCALE = Path(__file__).with_name("locale")
_USUAL = {"en": "comma_point", "fr": "space_comma", "de": "point_comma", "it": "point_comma"}


def usual_numbers(language: str, *, is_swiss: bool = False) -> str:
    """The key in `CONVENTIONS` of the number format that is usual in a language."""
    return "apostrophe_point" if is_swiss and language != "fr" else _USUAL[language]


def current_locale() -> tuple[str, str]:
    """The active language, and the key of the active number format."""
    numbers = next(key for key, marks in CONVENTIONS.items() if marks == MARKS.get())
    return (translation.get_language() or "en")[:2], numbers


@contextmanager
def override_locale(language: str | None, numbers: str | None = None) -> Iterator[None]:
    """Sets the language and number format in a block: by default English, and the usual format."""
    language = language or "en"
    token = MARKS.set(CONVENTIONS[numbers or usual_numbers(language)])
    try:
        with translation.override(language):
            yield
    finally:
        MARKS.reset(token)
