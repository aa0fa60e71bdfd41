"""The languages, and the conventions for numbers, that pages and reports are written in."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.utils import translation

from riskweb.formatting import CONVENTIONS, MARKS, localise_marks

LANGUAGES = {"en": "English", "fr": "Français", "de": "Deutsch", "it": "Italiano"}
NUMBERS = {key: localise_marks("1,234,567.89", marks) for key, marks in CONVENTIONS.items()}
LOCALE = Path(__file__).with_name("locale")
_USUAL = {"en": "comma_point", "fr": "space_comma", "de": "point_comma", "it": "point_comma"}


def usual_numbers(language: str, *, is_swiss: bool = False) -> str:
    return "apostrophe_point" if is_swiss and language != "fr" else _USUAL[language]


def current_locale() -> tuple[str, str]:
    """The language and the numbers that are being written."""
    numbers = next(key for key, marks in CONVENTIONS.items() if marks == MARKS.get())
    return (translation.get_language() or "en")[:2], numbers


@contextmanager
def override_locale(language: str | None, numbers: str | None = None) -> Iterator[None]:
    """By default English, and the numbers that are usual in the language."""
    language = language or "en"
    token = MARKS.set(CONVENTIONS[numbers or usual_numbers(language)])
    try:
        with translation.override(language):
            yield
    finally:
        MARKS.reset(token)
