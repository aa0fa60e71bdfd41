"""The entries of a project's lists of assumptions, each in a line."""

from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from riskweb.formatting import scientific, significant
from riskweb.ui import labels
from simulations.site import Project
from simulations.site.checks.references import LISTS
from simulations.site.schema.choices import MAIN_CLASSES

Entry = Mapping[str, Any]
Names = dict[str, dict[str, str]]
"""By the key that refers, and by id."""


def names_of(project: Project) -> Names:
    """The names of everything in the project that an assumption can refer to."""
    return {key: {e.id: e.label for e in getattr(project, name)} for key, name in LISTS.items()}


def scope_text(entry: Entry, names: Names | None = None) -> str:
    """What an assumption applies to, by `names` or else by ids."""
    words = {
        "type": _("Type"),
        "object": _("Object"),
        "hazard": _("Hazard"),
        "variant": _("Variant"),
    }
    named = (
        f"{word} " + _("“%(name)s”") % {"name": names[key][entry[key]] if names else entry[key]}
        for key, word in words.items()
        if entry.get(key)
    )
    return ", ".join(named) or _("All")


def distribution_text(entry: Entry) -> str:
    centre = None if entry["distribution"] == "uniform" else entry.get("centre", 1)
    corners = (entry.get("low"), centre, entry.get("high"))
    figures = " / ".join(significant(n) for n in corners if n is not None)
    spread = f", σ {significant(entry['deviation'])}" if "deviation" in entry else ""
    return f"{labels.DISTRIBUTIONS[entry['distribution']]} {figures}{spread}"


def occupancy_text(situation: Entry, names: Names | None = None) -> str:
    """Who is where in a situation."""
    words = {
        "occupants": _("occupants"),
        "presence": _("presence"),
        "traffic_factor": _("traffic ×"),
    }
    return "; ".join(
        f"{scope_text(row, names)}: "
        + ", ".join(f"{word} {significant(row[key])}" for key, word in words.items() if key in row)
        for row in situation["occupancy"]
    ) or _("all as entered")


def _uncertain_input(entry: Entry) -> str:
    drawn = labels.DRAWN[entry.get("drawn", "shared")]
    parts = (scope_text(entry), distribution_text(entry), drawn, entry.get("group"))
    return f"{labels.UNCERTAIN[entry['input']]} ({', '.join(map(str, filter(None, parts)))})"


def _closure(entry: Entry) -> str:
    return _("%(object)s (%(days)s days at %(cost)s)") % {
        "object": entry["object"],
        "days": " / ".join(significant(entry["days"][key]) for key in MAIN_CLASSES),
        "cost": significant(entry["cost_per_day"]),
    }


LINES: dict[str, Callable[[Entry], str]] = {
    "inputs": _uncertain_input,
    "acceptance_lines": lambda e: (
        f"{e['name']} ({scientific(e['frequency'])} / N^{significant(e['slope'])})"
    ),
    "situations": lambda e: f"{e['name']} ({significant(100 * e['share'])} %, {occupancy_text(e)})",
    "closures": _closure,
}
"""By the key of the list."""
