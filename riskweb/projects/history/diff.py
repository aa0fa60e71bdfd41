"""What differs between two states of a project: first as data, then in words."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.formatting import NO_FIGURE, decimal_mark, editable
from riskweb.projects.models import Project
from riskweb.ui import labels
from riskweb.ui.assumption_text import LINES
from riskweb.ui.value_text import cell_writer, field_text, value_text
from simulations.site.schema.geometry import anchor
from simulations.validation.paths import JsonDict, KeyPath, leaves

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

_UNSPOKEN = (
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


class EntryChange(NamedTuple):
    """An entry that was added has no `before`, and one that was removed no `after`."""

    part: str
    within: str
    """The id of the hazard or variant that it belongs to."""
    before: JsonDict | None
    after: JsonDict | None


class Difference(NamedTuple):
    part: str
    subject: str
    field: str
    before: str
    after: str

    def line(self, where: str) -> str:
        sides = {"before": _short(self.before), "after": _short(self.after)}
        return _("%(where)s: %(before)s → %(after)s") % {"where": where, **sides}


def _short(text: str) -> str:
    return Truncator(text).chars(_LONGEST_IN_A_LINE)


def changed_entries(before: JsonDict, after: JsonDict) -> Iterator[EntryChange]:
    """Between two project files."""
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
) -> Iterator[EntryChange]:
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
) -> Iterator[EntryChange]:
    identity = _IDENTITY.get(part, lambda entry: entry["id"])

    def keyed(entries: Iterable[JsonDict]) -> dict[Hashable, JsonDict]:
        # Measures may share a name, and are then taken in their order.
        seen: Counter[Hashable] = Counter()
        found: dict[Hashable, JsonDict] = {}
        for entry in entries:
            seen[key := identity(entry)] += 1
            found[key, seen[key]] = entry
        return found

    before, after = keyed(old), keyed(new)
    for key in before | after:
        if before.get(key) != after.get(key):
            yield EntryChange(part, within, before.get(key), after.get(key))


def describe_change(changed: EntryChange) -> list[Difference]:
    part, before, after = changed.part, changed.before, changed.after
    start = (str(PARTS[part]), _subject(changed))
    if part == "intensity":
        unset = _("as today") if changed.within else str(labels.CLASSES["none"])
        old, new = (cell_writer()(cell) if cell else unset for cell in (before, after))
        return [Difference(*start, _("Finer details") if old == new else "", old, new)]
    if before is None or after is None:
        whole = _whole(part, before or after or {})
        sides = (whole, NO_FIGURE) if before else (NO_FIGURE, whole)
        return [Difference(*start, _("removed") if before else _("added"), *sides)]
    old_values, new_values = _values(before), _values(after)
    found = []
    for place in old_values | new_values:
        is_by_id = part == "protection" or place[0] == "failure_probability"
        unset_value = None if is_by_id else _WHEN_LEFT_OUT.get(str(place[-1]))
        values = [side.get(place, unset_value) for side in (old_values, new_values)]
        if place[-1] in LINES and place[0] != "failure_probability":
            pairs = _entries_that_differ(*(own or [] for own in values))
            found += [
                Difference(*start, field_text(place), *(_text(place, own) for own in pair))
                for pair in pairs
            ]
        elif values[0] != values[1]:
            old, new = (_text(place, value) for value in values)
            field = field_text(place) + (f", {_('Finer details')}" if old == new else "")
            found.append(Difference(*start, field, old, new))
    return found


def _entries_that_differ(
    old: list[JsonDict], new: list[JsonDict]
) -> Iterator[tuple[list[JsonDict], ...]]:
    gone, come = ([[e] for e in own if e not in other] for own, other in ((old, new), (new, old)))
    return zip_longest(gone, come, fillvalue=[])


def _subject(changed: EntryChange) -> str:
    entry = changed.after or changed.before or {}
    years = "return_period" in entry and labels.years(entry["return_period"])
    process = changed.part == "protection" and labels.PROCESSES[entry["process"]]
    own = (
        entry.get("id") or entry.get("object") or (changed.part == "measure" and entry.get("name"))
    )
    steps = (changed.within, own, process, entry.get("hazard"), years)
    return ", ".join(str(step) for step in steps if step)


def _values(entry: JsonDict) -> dict[KeyPath, Any]:
    spoken = {key: value for key, value in entry.items() if key not in (*_UNSPOKEN, "geometry")}
    found = leaves(spoken | ({"stale": True} if entry.get("stale") else {}))
    values = {place: value for place, value in found if value != []}
    return values | ({("geometry",): entry["geometry"]} if entry.get("geometry") else {})


def _text(place: KeyPath, value: Any) -> str:
    if place == ("geometry",) and value:
        start = (editable(float(f"{own:.9g}"), 0, decimal_mark()) for own in anchor(value) or ())
        return f"{value_text('geometry', value['type'])} ({' / '.join(start)})"
    return value_text(place[0 if place[0] == "failure_probability" else -1], value, _ALL_DIGITS)


def _whole(part: str, entry: JsonDict) -> str:
    named = ("id", "object", "return_period", "defaults", *(("name",) if part == "measure" else ()))
    values = ((place, value) for place, value in _values(entry).items() if place[0] not in named)
    return "; ".join(f"{field_text(place)}: {_text(place, value)}" for place, value in values)
