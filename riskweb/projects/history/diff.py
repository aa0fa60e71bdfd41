"""What differs between two states of a project: first as data, then in words.

A change holds a whole entry. Its place is the entry's part, which is a key of `PARTS`, and the id
of the hazard or variant that the entry belongs to, or "".
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import zip_longest
from typing import Any, NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from typing_extensions import TypedDict

from riskweb.diff import Members, ValueChange, by_key, diff, top_level
from riskweb.formatting import NO_FIGURE, decimal_mark, editable
from riskweb.projects.models import Project
from riskweb.ui import labels
from riskweb.ui.assumption_text import LINES
from riskweb.ui.value_text import cell_writer, field_text, value_text
from simulations.site.schema.geometry import anchor
from simulations.validation.paths import JsonDict, KeyPath

PARTS: labels.Labels = {
    "project": gettext_lazy("Project"),
    "objecttype": gettext_lazy("Type"),
    "siteobject": gettext_lazy("Object"),
    "hazard": gettext_lazy("Hazard"),
    "scenario": gettext_lazy("Scenario"),
    "intensity": gettext_lazy("Intensity"),
    "variant": gettext_lazy("Variant"),
    "measure": gettext_lazy("Measure"),
    "protection": gettext_lazy("Change to an object"),
}
"""By the name of the model that stores it."""

_NOT_LISTED = (
    "format",
    "version",
    "mapped_at",
    "scenarios",
    "measures",
    "intensities",
    "protections",
)
_WHEN_LEFT_OUT = {
    **dict.fromkeys(("occupants", "residual_value", "operation_cost", "maintenance_cost"), 0.0),
    **{"repair_cost": 0.0, "passages_per_day": 4.0, "impact_method": "both"},
    **{"priced_per": "object", "stale": False, "hits": "independent"},
}
_ALL_DIGITS = 14
_LONGEST_IN_A_LINE = 80


class Difference(NamedTuple):
    """A change in words, as one row of a table."""

    part: str
    subject: str
    field: str
    before: str
    after: str

    def line(self, where: str) -> str:
        """The change in one short line."""
        sides = {"before": _short(self.before), "after": _short(self.after)}
        return _("%(where)s: %(before)s → %(after)s") % {"where": where, **sides}


def _short(text: str) -> str:
    return Truncator(text).chars(_LONGEST_IN_A_LINE)


def changed_entries(before: JsonDict, after: JsonDict) -> Iterator[ValueChange]:
    """The entries that differ between two project files."""
    heads = [Project.details_of(side) | {"name": side["name"]} for side in (before, after)]
    yield from diff_entries("project", "", heads[:1], heads[1:])
    for part, key in (("objecttype", "object_types"), ("siteobject", "objects")):
        yield from diff_entries(part, "", before[key], after[key])
    yield from _with_children("hazard", before["hazards"], after["hazards"], scenario="scenarios")
    yield from diff_entries("intensity", "", before["intensities"], after["intensities"])
    children = {"measure": "measures", "protection": "protections", "intensity": "intensities"}
    yield from _with_children("variant", before["variants"], after["variants"], **children)


def _with_children(
    part: str, old: list[JsonDict], new: list[JsonDict], **lists: str
) -> Iterator[ValueChange]:
    bare = (
        [{k: v for k, v in e.items() if k not in lists.values()} for e in s] for s in (old, new)
    )
    yield from diff_entries(part, "", *bare)
    sides = [{entry["id"]: entry for entry in side} for side in (old, new)]
    for key in sides[0] | sides[1]:
        for child, name in lists.items():
            yield from diff_entries(
                child, key, *(side.get(key, {}).get(name, ()) for side in sides)
            )


_IDENTITY: dict[str, Callable[[JsonDict], Hashable]] = {
    "project": lambda entry: None,
    "scenario": lambda entry: entry["return_period"],
    "measure": lambda entry: entry.get("name"),
    "protection": lambda entry: (entry["object"], entry["process"]),
    "intensity": lambda entry: (entry["object"], entry["hazard"], entry["return_period"]),
}


def diff_entries(
    part: str, within: str, old: Iterable[JsonDict], new: Iterable[JsonDict]
) -> Iterator[ValueChange]:
    """The entries that differ between two lists, paired by what identifies them."""
    changes = diff(_by_identity(part, old), _by_identity(part, new), top_level)
    return (change._replace(place=(part, within)) for change in changes)


def _by_identity(part: str, entries: Iterable[JsonDict]) -> dict[Hashable, JsonDict]:
    identity = _IDENTITY.get(part, lambda entry: entry["id"])
    # Measures may share a name, and are then taken in their order.
    seen: Counter[Hashable] = Counter()
    keyed: dict[Hashable, JsonDict] = {}
    for entry in entries:
        seen[key := identity(entry)] += 1
        keyed[key, seen[key]] = entry
    return keyed


class ChangedEntry(TypedDict):
    """A change to one entry, as the API gives it."""

    part: str
    within: str
    """The id of the hazard or variant that it belongs to."""
    before: JsonDict | None
    after: JsonDict | None


def change_as_dict(change: ValueChange) -> ChangedEntry:
    part, within, before, after = change_as_list(change)
    return {"part": part, "within": within, "before": before, "after": after}


def change_as_list(change: ValueChange) -> list[Any]:
    """The change as the log stores it."""
    return [*change.place, change.before, change.after]


def describe_changes(changes: Iterable[ValueChange]) -> list[Difference]:
    return [difference for change in changes for difference in describe_change(change)]


def describe_change(change: ValueChange) -> Iterator[Difference]:
    """A row for each value that differs, or one for an entry that was added or removed."""
    (part, within), before, after = change
    row = partial(Difference, str(PARTS[str(part)]), _subject(change))
    if part == "intensity":
        unset = _("as today") if within else str(labels.CLASSES["none"])
        old, new = (cell_writer()(cell) if cell else unset for cell in (before, after))
        yield row(_("Finer details") if old == new else "", old, new)
    elif after is None:
        yield row(_("removed"), _all_values(part, before), NO_FIGURE)
    elif before is None:
        yield row(_("added"), NO_FIGURE, _all_values(part, after))
    else:
        for place, *sides in _changed_values(before, after):
            is_by_id = part == "protection" or place[0] == "failure_probability"
            default = None if is_by_id else _WHEN_LEFT_OUT.get(str(place[-1]))
            values: list[Any] = [default if value is None else value for value in sides]
            if place[-1] in LINES and place[0] != "failure_probability":
                for pair in _entries_that_differ(*(value or [] for value in values)):
                    yield row(field_text(place), *(_text(place, value) for value in pair))
            elif values[0] != values[1]:
                old, new = (_text(place, value) for value in values)
                yield row(field_text(place) + (f", {_('Finer details')}" * (old == new)), old, new)


def _entries_that_differ(
    old: list[JsonDict], new: list[JsonDict]
) -> Iterator[tuple[list[JsonDict], ...]]:
    removed, added = ([[e] for e in a if e not in b] for a, b in ((old, new), (new, old)))
    return zip_longest(removed, added, fillvalue=[])


def _subject(change: ValueChange) -> str:
    (part, within), entry = change.place, change.after or change.before or {}
    years = "return_period" in entry and labels.years(entry["return_period"])
    process = part == "protection" and labels.PROCESSES[entry["process"]]
    name = entry.get("id") or entry.get("object") or (part == "measure" and entry.get("name"))
    steps = (within, name, process, entry.get("hazard"), years)
    return ", ".join(str(step) for step in steps if step)


def _changed_values(before: JsonDict, after: JsonDict) -> Iterator[ValueChange]:
    for place, *values in diff(_listed(before), _listed(after), _split):
        old, new = (None if value == [] else value for value in values)
        if old != new:
            yield ValueChange(place, old, new)


def _listed(entry: JsonDict) -> JsonDict:
    """The values that are worth a row, with the geometry last."""
    values = {key: value for key, value in entry.items() if key not in (*_NOT_LISTED, "geometry")}
    values["stale"] = bool(entry.get("stale")) or None
    values["geometry"] = entry.get("geometry")
    return {key: value for key, value in values.items() if value is not None}


def _split(place: KeyPath, before: Any, after: Any) -> Members:
    return None if place == ("geometry",) else by_key(place, before, after)


def _text(place: KeyPath, value: Any) -> str:
    if place == ("geometry",) and value:
        start = (editable(float(f"{x:.9g}"), 0, decimal_mark()) for x in anchor(value) or ())
        return f"{value_text('geometry', value['type'])} ({' / '.join(start)})"
    return value_text(place[0 if place[0] == "failure_probability" else -1], value, _ALL_DIGITS)


def _all_values(part: str | int, entry: JsonDict) -> str:
    named = ("id", "object", "return_period", "defaults", *(("name",) if part == "measure" else ()))
    return "; ".join(
        f"{field_text(place)}: {_text(place, value)}"
        for place, _none, value in _changed_values({}, entry)
        if place[0] not in named
    )
