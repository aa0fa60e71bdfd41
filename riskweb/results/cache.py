"""The projects that this process has just shown, so that paging and switching tabs is instant."""

import threading
import time
from collections import OrderedDict
from dataclasses import dataclass

from riskweb.projects.models import Project
from riskweb.projects.storage import serialize
from riskweb.results.memory_estimate import estimate_bytes
from simulations import site
from simulations.site.result_types import Result

MAX_BYTES = 200_000_000
"""Of all that are kept, but for one project that is larger than this by itself."""
SECONDS_FOR_THE_LARGEST = 300
"""That one goes when nobody has looked at it for so long."""


class CachedAssessment:
    """Requests share it, so none may change it."""

    def __init__(self, project_data: site.Project) -> None:
        self.project_data = project_data
        self._result: Result | None = None
        self._calculation_hash = ""

    @property
    def result(self) -> Result:
        """Raises InvalidInput while there are gaps."""
        # On Python 3.11, `cached_property` would make all projects wait for one another.
        self._result = self._result or site.assess(self.project_data)
        return self._result

    @property
    def calculation_hash(self) -> str:
        if not self._calculation_hash:
            self._calculation_hash = self.project_data.fingerprint(of_calculation=True)
        return self._calculation_hash


@dataclass
class _Kept:
    state: object
    assessed: CachedAssessment
    size: int
    used_at: float


_kept: OrderedDict[int, _Kept] = OrderedDict()
_lock = threading.Lock()


def cached_assessment(project: Project) -> CachedAssessment:
    """Not for use within an edit, whose rows change after its count has."""
    # The time tells apart two edits with one count, of which the first was rolled back.
    state = project.edit_count, project.updated_at
    with _lock:
        known = _kept.get(project.pk)
        if known and known.state == state:
            _kept.move_to_end(project.pk)
            known.used_at = time.monotonic()
            return known.assessed
        # Its old result need not take room beside the new one.
        _kept.pop(project.pk, None)
        del known
    found = CachedAssessment(serialize.load_from_db(project))
    _keep(project.pk, _Kept(state, found, estimate_bytes(found.project_data), time.monotonic()))
    return found


def _keep(project_id: int, entry: _Kept) -> None:
    is_largest = entry.size > MAX_BYTES
    with _lock:
        _kept.pop(project_id, None)
        _kept[project_id] = entry
        room = 0 if is_largest else MAX_BYTES - entry.size
        for pk, other in list(reversed(_kept.items()))[1:]:
            if (other.size > MAX_BYTES) == is_largest and (room := room - other.size) < 0:
                del _kept[pk]
    if is_largest:
        _forget_later(SECONDS_FOR_THE_LARGEST, project_id, entry.state)


def _forget_later(seconds: float, project_id: int, state: object) -> None:
    timer = threading.Timer(seconds, _forget_if_idle, [project_id, state])
    timer.daemon = True
    timer.start()


def _forget_if_idle(project_id: int, state: object) -> None:
    with _lock:
        if (entry := _kept.get(project_id)) is None or entry.state != state:
            return
        if (left := entry.used_at + SECONDS_FOR_THE_LARGEST - time.monotonic()) > 0:
            _forget_later(left, project_id, state)
        else:
            del _kept[project_id]
