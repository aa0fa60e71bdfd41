"""What differs between two states of a study: first as data, then in words."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from riskweb.formatting import NO_FIGURE, significant
from riskweb.projects.differences import Difference
from riskweb.studies.layout import Json
from riskweb.studies.wording import Words
from simulations.places import Place

Changed = tuple[Place, Any, Any]
"""A long table stands as `{"rows": n}`, and a variant's id for its place in the list."""

_MOST_ROWS_LISTED = 50


def changed_values(before: Any, after: Any, place: Place = ()) -> Iterator[Changed]:
    if before == after or not (before or after or 0 in (before, after)):
        return
    if place == ("variants",):
        before, after = ({v.get("id"): v for v in side or ()} for side in (before, after))
    if isinstance(before, dict) or isinstance(after, dict):
        for key in (before or {}) | (after or {}):
            yield from changed_values(
                (before or {}).get(key), (after or {}).get(key), (*place, key)
            )
    elif isinstance(before, list) or isinstance(after, list):
        pairs = enumerate(zip_longest(before or (), after or ()))
        differing = [(index, *pair) for index, pair in pairs if pair[0] != pair[1]]
        if len(differing) > _MOST_ROWS_LISTED or place[-1] == "mm":
            yield (
                place,
                {"rows": len(before or ())},
                {"rows": len(after or ()), "differ": len(differing)},
            )
        else:
            for index, old, new in differing:
                yield from changed_values(old, new, (*place, index))
    else:
        yield place, before, after


def described(words: Words, changed: Changed) -> Difference:
    place, *sides = changed
    steps, value = words.at(tuple(place))

    def text(held: Any) -> str:
        if not isinstance(held, dict):
            return words.with_unit(value, held)
        counts = {key: significant(count) for key, count in held.items()}
        if "differ" in held:
            return _("%(rows)s rows, of which %(differ)s differ") % counts
        return _("%(rows)s rows") % counts if held["rows"] else NO_FIGURE

    where, what = (steps[:-1], steps[-1]) if len(steps) > 1 else (steps, "")
    return Difference("", ", ".join(where), what, *map(text, sides))


def differences(before: Json, after: Json) -> list[Difference]:
    words = Words(after)
    return [described(words, changed) for changed in changed_values(before, after)]
