"""A line of a project's log in words."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.translation import gettext as _

from riskweb.diff import ValueChange
from riskweb.formatting import significant
from riskweb.projects.history.diff import PARTS, diff_entries
from riskweb.projects.models import Change
from riskweb.ui import labels


def entry_changes(change: Change) -> list[ValueChange]:
    """The entries that the change names, and then those that were deleted with them."""
    return _named(change) + _from_lists(change.about.get("removed", ()))


def _from_lists(stored: Iterable[list[Any]]) -> list[ValueChange]:
    return [ValueChange((part, within), before, after) for part, within, before, after in stored]


def _named(change: Change) -> list[ValueChange]:
    before, after = change.before or {}, change.after or {}
    if change.model == "revision":
        return _from_lists(after.get("changes", ()))
    if "imported" in after:
        return [ValueChange(("hazard", ""), None, hazard) for hazard in after["hazards"]]
    if "rows" in after:
        hazard = {"hazard": after["hazard"]} if "hazard" in after else {}
        sides = ([row | hazard for row in side["rows"]] for side in (before, after))
        return list(diff_entries(change.model, after.get("variant") or "", *sides))
    place = (change.model, change.about.get("within", ""))
    return [ValueChange(place, change.before, change.after)]


def remarks(change: Change) -> Iterator[str]:
    """Sentences on what a line of the log is, apart from the values that it changed."""
    about, after = change.about, change.after or {}
    if change.model == "revision":
        yield _revision_sentences()[after["event"]] % after
    if name := after.get("imported"):
        yield _("Imported “%(file)s”.") % {"file": name}
    elif name := about.get("file"):
        yield _("From “%(file)s”.") % {"file": name}
    if name := about.get("copy_of"):
        yield _("A copy of “%(name)s”, with what belongs to it.") % {"name": name}
    if after.get("is_new"):
        yield _("Made the study.")
    if after.get("is_cut"):
        yield _("These are only the first of its changes.")
    for what, answer in sorted(about.get("process_change", {}).items()):
        yield _process_sentences()[what, answer]
    # PostgreSQL does not keep the order of keys.
    others = about.get("with", {})
    counts = [
        f"{label} × {significant(others[part])}" for part, label in PARTS.items() if part in others
    ]
    if counts:
        sentence = _("Added with it: %(counts)s.") if after else _("Removed with it: %(counts)s.")
        yield sentence % {"counts": ", ".join(counts)}


def _process_sentences() -> dict[tuple[str, str], str]:
    return {
        ("intensities", "keep"): _(
            "The intensities were kept, with any measured values read in the new unit."
        ),
        ("intensities", "keep_classes"): _(
            "The intensities kept their classes, without the measured values."
        ),
        ("intensities", "delete"): _("The intensities were deleted."),
        ("probabilities", "keep"): _("The spatial probabilities were kept."),
        ("probabilities", "catalogue"): _("The spatial probabilities are now the catalogue's."),
    }


def _revision_sentences() -> labels.Labels:
    return {
        "submitted": _("Submitted revision %(number)s to %(agency)s."),
        "withdrawn": _("Withdrew revision %(number)s."),
        "changes_requested": _("Asked for changes to revision %(number)s, for %(agency)s."),
        "approved": _("Approved revision %(number)s, for %(agency)s."),
        "rejected": _("Rejected revision %(number)s, for %(agency)s."),
        "restored": _("Restored revision %(number)s as the draft."),
    }
