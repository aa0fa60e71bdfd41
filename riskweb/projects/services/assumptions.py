"""Edits the lists of assumptions among a project's settings.

An entry is addressed by its *mark*, a hash of its content. With an index, an edit could land on
another entry that has moved up meanwhile.
"""

import hashlib
import json
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from django.db import transaction
from django.urls import reverse

from riskweb.accounts.models import User
from riskweb.exceptions import InvalidState
from riskweb.projects.models import Project
from riskweb.projects.services.projects import save_settings
from riskweb.projects.storage import serialize
from simulations.site.checks.societal_warnings import societal_warnings
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

HOLDERS = {
    "inputs": "uncertainty",
    "acceptance_lines": "societal",
    "situations": "societal",
    "closures": "societal",
}
"""For each list, the key of the project's head that contains it."""


def entries_by_mark(project: Project, key: str) -> dict[str, JsonDict]:
    """The entries of the list `key`, in order, by their marks."""
    return {
        hashlib.sha256(json.dumps(entry, sort_keys=True).encode()).hexdigest()[:16]: entry
        for entry in project.details.get(HOLDERS[key], {}).get(key, ())
    }


def assumption_url(project: Project, key: str, index: int) -> str | None:
    """The address of the page that edits the list's entry at `index`, if there is one."""
    marks = list(entries_by_mark(project, key))[index:]
    return reverse("assumption-edit", args=[project.pk, key, marks[0]]) if marks else None


@transaction.atomic
def save_assumption(
    user: User,
    project: Project,
    key: str,
    mark: str | None,
    entry: JsonDict | None,
    prior_faults: Sequence[Fault] = (),
) -> None:
    """Replace the entry with this `mark`. Without a mark it adds, and without an entry it deletes.

    The places of faults are relative to the entry.
    """
    project.refresh_from_db(from_queryset=Project.objects.select_for_update())
    stored = entries_by_mark(project, key)
    if mark and mark not in stored:
        raise InvalidState([Fault("entry_changed_meanwhile")])
    index, entries = list(stored).index(mark) if mark else len(stored), list(stored.values())
    entries[index : index + 1] = [] if entry is None else [entry]
    head, place = deepcopy(project.entry()), (HOLDERS[key], key, index)
    head.setdefault(HOLDERS[key], {})[key] = entries
    before = project.details, project.version
    try:
        save_settings(
            user, project, head, project.version, [f.within(*place) for f in prior_faults]
        )
        if entry and key in ("situations", "closures"):
            warnings = societal_warnings(serialize.load_from_db(project))
            if faults := [f for f in warnings if f.place[:3] == place]:
                raise InvalidInput(faults)
    except InvalidInput as error:
        project.details, project.version = before
        # A clash with another entry shows at the field of the same name.
        raise InvalidInput(replace(f, place=f.place[3:], item=None) for f in error.faults) from None
