"""A per-process cache of recently viewed projects and their results, for quick paging."""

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
"""The size of the cache. One project that is larger than this may be kept in addition."""
SECONDS_FOR_THE_LARGEST = 300
"""How long that oversized project is kept after its last use."""


class CachedAssessment:
    """A project's data and its lazily computed result. Requests share it, so none may alter it."""

    def __init__(self, project_data: site.Project) -> None:
        self.project_data = project_data
        self._result: Result | None = None
        self._calculation_hash = ""

    @property
    def result(self) -> Result:
        """The point estimate. Raises `InvalidInput` while the project has gaps."""
        # On Python 3.11, `cached_property` would make all projects wait for one another.
        self._result = self._result or site.assess(self.project_data)
        return self._result

    @property
    def calculation_hash(self) -> str:
        if not self._calculation_hash:
            self._calculation_hash = self.project_data.fingerprint(of_calculation=True)
        return self._calculation_hash


@dataclass
class _CacheEntry:
    state: object
    assessed: CachedAssessment
    size: int
    used_at: float


_kept: OrderedDict[int, _CacheEntry] = OrderedDict()
_lock = threading.Lock()


def cached_assessment(project: Project) -> CachedAssessment:
    """The project's assessment, from the cache unless the project has been edited since.

    Do not call it within an edit, which increments `edit_count` before it changes the rows.
    """
    # The time tells apart two edits with one count, of which the first was rolled back.
    state = project.edit_count, project.updated_at
    with _lock:
        cached = _kept.get(project.pk)
        if cached and cached.state == state:
            _kept.move_to_end(project.pk)
            cached.used_at = time.monotonic()
            return cached.assessed
        # Its old result need not take room beside the new one.
        _kept.pop(project.pk, None)
        del cached
    assessed = CachedAssessment(serialize.load_from_db(project))
    _store(
        project.pk,
        _CacheEntry(state, assessed, estimate_bytes(assessed.project_data), time.monotonic()),
    )
    return assessed


def _store(project_id: int, entry: _CacheEntry) -> None:
    """Add the entry, and evict the least recently used ones that no longer fit."""
    is_largest = entry.size > MAX_BYTES
    with _lock:
        _kept.pop(project_id, None)
        _kept[project_id] = entry
        room = 0 if is_largest else MAX_BYTES - entry.size
        for pk, other in list(reversed(_kept.items()))[1:]:
            if (other.size > MAX_BYTES) == is_largest and (room := room - other.size) < 0:
                del _kept[pk]
    if is_largest:
        _schedule_eviction(SECONDS_FOR_THE_LARGEST, project_id, entry.state)


def _schedule_eviction(seconds: float, project_id: int, state: object) -> None:
    timer = threading.Timer(seconds, _evict_if_idle, [project_id, state])
    timer.daemon = True
    timer.start()


def _evict_if_idle(project_id: int, state: object) -> None:
    with _lock:
        if (entry := _kept.get(project_id)) is None or entry.state != state:
            return
        if (left := entry.used_at + SECONDS_FOR_THE_LARGEST - time.monotonic()) > 0:
            _schedule_eviction(left, project_id, state)
        else:
            del _kept[project_id]
