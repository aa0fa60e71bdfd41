"""Filters for figures and labels, available in every template."""

from django import template
from django.utils.translation import gettext as _

from riskweb import formatting
from riskweb.exchange.parsing.curve_text import write_curve
from riskweb.ui import labels
from simulations.verdicts import reaches_one, verdict_of

register = template.Library()

register.filter("money", formatting.fixed)
register.filter("figure", formatting.significant)
register.filter("scientific", formatting.scientific)
register.filter("signed", formatting.signed)
register.filter("ratio", formatting.ratio)
register.filter("verdict", verdict_of)
register.filter("percent", formatting.percent)
register.filter("rate", formatting.rate)
register.filter("fault_text", labels.fault_text)


@register.filter
def in_percent(share: float) -> str:
    """A rate with all its digits, unlike `percent`, which rounds a probability."""
    return f"{formatting.significant(100 * share)}\u00a0%"


@register.filter
def verdict_class(ratio: float | None) -> str:
    """The CSS class of a ratio among the key figures."""
    return "" if ratio is None else "pays" if reaches_one(ratio) else "falls-short"


@register.filter
def verdict_text(ratio: float | None) -> str:
    """Whether a ratio pays, in words."""
    words = {
        "pays": _("pays"),
        "breaks_even": _("breaks even"),
        "falls_short": _("does not pay"),
        None: "",
    }
    return words[verdict_of(ratio)]


@register.filter
def curve(points: list[list[float]]) -> str:
    """A curve's points as text, with the reader's decimal mark."""
    return write_curve(points, formatting.decimal_mark())


@register.filter
def label(word: str, vocabulary: str) -> str:
    """A key's label from a vocabulary of `labels`, as in ``"flood_static"|label:"PROCESSES"``."""
    return str(getattr(labels, vocabulary)[word])


@register.simple_tag(takes_context=True)
def page_url(context: template.Context, key: str, number: int) -> str:
    """Like `querystring`, for a parameter whose name is itself a variable."""
    query = context["request"].GET.copy()
    query[key] = number
    return f"?{query.urlencode()}"
