"""The projects that this process has just shown, so that paging and switching tabs is instant."""

import threading
from collections import OrderedDict

from riskweb.projects import documents
from riskweb.projects.models import Project
from simulations import site
from simulations.places import Json

MOST_ROWS = 200_000
"""Objects and intensities of all that are kept: about a kilobyte each."""


class Assessed:
    """Requests share it, so none may change it."""

    def __init__(self, content: site.Project, cells: documents.KnownCells | None = None) -> None:
        self.content, self.cells = content, cells or {}
        self._result: Json | None = None
        self.rows = 100 + len(content.objects) * (1 + len(content.variants))
        self.rows += len(content.intensities) + sum(len(v.intensities) for v in content.variants)

    @property
    def result(self) -> Json:
        """Raises InvalidInput while there are gaps."""
        # On Python 3.11, `cached_property` would make all projects wait for one another.
        self._result = self._result or site.assess(self.content)
        return self._result


_kept: OrderedDict[int, tuple[object, Assessed]] = OrderedDict()
_lock = threading.Lock()


def assessed(project: Project) -> Assessed:
    """Not for use within an edit, whose rows change after its count has."""
    # The time tells apart two edits with one count, of which the first was rolled back.
    state = project.edit_count, project.updated_at
    with _lock:
        then, found = _kept.get(project.pk, (None, None))
        if found and then == state:
            _kept.move_to_end(project.pk)
            return found
    found = Assessed(*documents.read_again(project, found.cells if found else {}))
    with _lock:
        _kept.pop(project.pk, None)
        if found.rows <= MOST_ROWS:
            _kept[project.pk] = state, found
        while sum(kept.rows for _state, kept in _kept.values()) > MOST_ROWS:
            _kept.popitem(last=False)
    return found
