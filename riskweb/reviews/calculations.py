"""What workers do for a review."""

import hashlib
import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from riskweb.diff import Members, diff
from riskweb.reviews.models import Submission
from riskweb.runs.models import Run
from simulations.validation.faults import InvalidInput, format_path
from simulations.validation.paths import JsonDict, KeyPath

TOLERANCE = 1e-9
"""Relative. Another processor or NumPy may round the last bits differently."""
_MAX_LISTED = 20
_NO_FIGURES = ("engine_version", "warnings")


def effects_on_ratios(run: Run, on_progress: Callable[[float], None]) -> JsonDict:
    """Carry out a run of the kind "effects": the ratios with the agency's values put back."""
    submission = Submission.objects.get(runs=run)
    return submission.project_type.effects(submission.report, run.options, on_progress)


def recalculation(run: Run, on_progress: Callable[[float], None]) -> JsonDict:
    """Carry out a run of the kind "recalculation": check the checksums, and compare results."""
    frozen = (submission := Submission.objects.get(runs=run)).report
    altered = [
        kind
        for kind, checksum in frozen.files.order_by("kind").values_list("kind", "sha256")
        if hashlib.sha256(frozen.read(kind)).hexdigest() != checksum
    ]
    outcome: JsonDict = {"altered_files": altered, "refusal": [], "differences": [], "count": 0}
    if altered:
        return outcome | {"is_same": False}
    try:
        now = submission.project_type.calculate(frozen, on_progress)
    except InvalidInput as error:
        return outcome | {
            "is_same": False,
            "refusal": [fault.as_dict() for fault in error.faults[:_MAX_LISTED]],
        }
    then = {key: value for key, value in frozen.result().items() if key not in _NO_FIGURES}
    differing = _differences(then, dict(now))
    listed = list(islice(differing, _MAX_LISTED))
    return outcome | {
        "is_same": not listed,
        "engine_version": now["engine_version"],
        "differences": listed,
        "count": len(listed) + sum(1 for _ in differing),
    }


def _differences(then: JsonDict, now: JsonDict) -> Iterator[JsonDict]:
    for place, old, new in diff(then, now, _split):
        if not (type(old) is type(new) is float and math.isclose(old, new, rel_tol=TOLERANCE)):
            old, new = ("…" if isinstance(side, list | dict) else side for side in (old, new))
            yield {"place": format_path(place), "then": old, "now": new}


def _split(_place: KeyPath, then: Any, now: Any) -> Members:
    if isinstance(then, dict) and isinstance(now, dict):
        # What a later engine adds to a result is no difference.
        return then, {key: now.get(key) for key in then}
    is_same_length = isinstance(then, list) and isinstance(now, list) and len(then) == len(now)
    return (dict(enumerate(then)), dict(enumerate(now))) if is_same_length else None
