"""The keys and values of a project file in words."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from riskweb.exchange.parsing.cell_text import CellText
from riskweb.exchange.parsing.curve_text import write_curve
from riskweb.formatting import NO_FIGURE, decimal_mark, scientific, significant
from riskweb.languages import LANGUAGES, NUMBERS
from riskweb.ui import labels
from riskweb.ui.assumption_text import LINES
from riskweb.ui.form_keys import MACHINERY
from simulations.site.schema.choices import MAIN_CLASSES
from simulations.site.schema.class_limits import ClassLimits
from simulations.site.schema.defaults import ClassTable
from simulations.validation.paths import KeyPath

_WORDS: dict[str, labels.Labels] = {
    "integration": labels.INTEGRATIONS,
    "cost_method": labels.COST_METHODS,
    "shape": labels.SHAPES,
    "geometry": labels.GEOMETRIES,
    "priced_per": labels.PRICED_PER,
    "process": labels.PROCESSES,
    "impact_method": labels.IMPACT_METHODS,
    "hits": labels.HITS,
    "language": LANGUAGES,
    "numbers": NUMBERS,
}
_GROUPS = ("settings", "uncertainty", "report", "outlook", "societal", "traffic")
"""Their members' names need no prefix."""
_RATES = ("failure_probability", "interest_rate", "value_growth", "value_of_life_growth")
_DIGITS = 10
_NOT_TYPED = (*MACHINERY, "version", "reply_to", "run", "defaults_shown", "keep", "keep_source")


def field_text(place: KeyPath) -> str:
    """A place in the project file as its labels, joined by commas."""
    steps = place[1:] if len(place) > 1 and place[0] in _GROUPS else place
    return ", ".join(str(labels.FIELDS.get(str(step), step)) for step in steps)


def value_text(key: str | int, value: Any, digits: int = _DIGITS) -> str:
    """A value of the project file for reading. `key` is the last step of its place."""
    if value is None:
        return NO_FIGURE
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, ClassTable):
        return (
            curve_text(value.curve)
            if value.curve
            else " / ".join(map(significant, value.class_values))
        )
    if isinstance(value, ClassLimits):
        limits = " / ".join(map(significant, (value.floor, value.medium, value.high)))
        return f"{limits} {value.unit or ''}".strip()
    if isinstance(value, str):
        return str(_WORDS.get(str(key), {}).get(value, value))
    if isinstance(value, list):
        return _list_text(str(key), value)
    shows: dict[str | int, Callable[[float], str]] = {
        **dict.fromkeys(_RATES, lambda rate: f"{significant(100 * rate, digits)}\u00a0%"),
        "individual_risk_limit": scientific,
    }
    return shows[key](value) if key in shows else significant(value, digits)


def typed_rows(fields: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """The label and the text of each field that a form sent filled in."""
    names = {
        "decision": _("Decision"),
        "reason": _("Reason"),
        "text": _("Comment"),
        "message": _("Message"),
    }
    return [
        (names.get(name) or field_text(place), _typed_text(place, text))
        for name, text in fields
        if text and name not in _NOT_TYPED and (place := tuple(name.split("__")))
    ]


def _typed_text(place: KeyPath, text: str) -> str:
    if place == ("decision",):
        decisions = {
            "approved": _("Approve"),
            "changes_requested": _("Request changes"),
            "rejected": _("Reject"),
        }
        return decisions.get(text, text)
    if place[0] == "skip":
        return _("yes")
    if place[0] == "level_matrix":
        return str(labels.LEVELS.get(text, text))
    return value_text(place[-1], text)


def curve_text(points: list[list[float]]) -> str:
    """A curve's points as text, which can break only between points."""
    return write_curve(points, decimal_mark()).replace(": ", ":\u00a0")


def _list_text(key: str, values: list[Any]) -> str:
    if key == "curve":
        return curve_text(values)
    if key in LINES:
        return "; ".join(map(LINES[key], values)) or NO_FIGURE
    if key == "level_matrix":
        return "; ".join(
            f"≤ {labels.years(column['up_to_years'])}: "
            + " / ".join(str(labels.LEVELS[column[name]]) for name in MAIN_CLASSES)
            for column in values
        )
    return ", ".join(str(labels.FIELDS.get(str(value), value)) for value in values)


def quoted(names: Sequence[str], limit: int = 10) -> str:
    """The first names in quotation marks, and the number of the others."""
    listed = ", ".join(_("“%(name)s”") % {"name": name} for name in names[:limit])
    more = _(" and %(count)s more") % {"count": significant(len(names) - limit)}
    return listed + (more if len(names) > limit else "")


def cell_writer() -> Callable[[dict[str, Any]], str]:
    """A function that writes a cell for reading, with a map's sixteen digits rounded to six."""
    text = CellText(None, cell_words(), decimal_mark())
    return lambda cell: text.write(_rounded(cell))


def _rounded(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _rounded(part) for key, part in node.items() if part is not None}
    if isinstance(node, list):
        return list(map(_rounded, node))
    return float(f"{node:.6g}") if isinstance(node, float) else node


def cell_words() -> dict[str, str]:
    """The words that `CellText` needs, in the user's language."""
    words = {name: str(label) for name, label in labels.CLASSES.items()}
    return words | {"width": _("width"), "at": _("at")}
