"""The apostrophe that keeps a spreadsheet from taking text for a formula."""

import re

_FORMULA = re.compile(r"['\s]*[=+\-@]")


def escape_formula(text: str) -> str:
    """The text with an apostrophe before it if a spreadsheet could take it for a formula.

    Text that already looks escaped gets one more, so that `unescape_formula` always restores it.

    >>> [escape_formula(text) for text in ("=1", "'=1", "'s-Hertogenbosch")]
    ["'=1", "''=1", "'s-Hertogenbosch"]
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
