"""The apostrophe that keeps a spreadsheet from taking text for a formula."""

import re

_FORMULA = re.compile(r"['\s]*[=+\-@]")


def guarded(text: str) -> str:
    """Text that only looks guarded gets one more, so that `unguarded` always gives it back.

    >>> [guarded(text) for text in ("=1", "'=1", "'s-Hertogenbosch")]
    ["'=1", "''=1", "'s-Hertogenbosch"]
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
