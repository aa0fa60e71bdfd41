"""What workers do for a review."""

import hashlib
import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from riskweb.diff import Members, diff
from riskweb.reports.calculation import calculate
from riskweb.reviews import studies
from riskweb.reviews.agency_reference import AgencyReference, departure_key
from riskweb.reviews.models import Submission
from riskweb.runs.models import Run
from simulations.site.departures.effect_on_ratio import effects, ratios_without
from simulations.studies import run_study
from simulations.validation.faults import InvalidInput, format_path
from simulations.validation.paths import JsonDict, KeyPath

TOLERANCE = 1e-9
"""Relative. Another processor or NumPy may round the last bits differently."""
_MAX_LISTED = 20
_NO_FIGURES = ("engine_version", "warnings")


def effects_on_ratios(run: Run, on_progress: Callable[[float], None]) -> JsonDict:
    submission = Submission.objects.get(runs=run)
    if submission.report.is_of_study:
        return studies.effects(submission, run.options["fixed"])
    submitted = submission.report.project_data()
    reference = AgencyReference(submitted, **run.options)
    departed = reference.departed()
    found = effects(reference.project, departed, on_progress)
    alone = dict(zip(map(departure_key, departed), found.alone, strict=True))
    shipped = AgencyReference.shipped(submitted).defaults_by_key()
    known = [own for own in departed if alone[departure_key(own)] is not None]
    theirs = [own for own in known if shipped.get(departure_key(own)) != own.default]
    is_mixed = 0 < len(theirs) < len(known)
    of_agency = ratios_without(reference.project, theirs) if is_mixed else None
    return {"alone": alone, "together": found.together, "of_agency_alone": of_agency}


def recalculation(run: Run, on_progress: Callable[[float], None]) -> JsonDict:
    frozen = Submission.objects.get(runs=run).report
    altered = [
        kind
        for kind, checksum in frozen.files.order_by("kind").values_list("kind", "sha256")
        if hashlib.sha256(frozen.read(kind)).hexdigest() != checksum
    ]
    outcome: JsonDict = {"altered_files": altered, "refusal": [], "differences": [], "count": 0}
    if altered:
        return outcome | {"is_same": False}
    try:
        now = (
            run_study(frozen.study(), progress=on_progress)
            if frozen.is_of_study
            else calculate(frozen.project_data(), **frozen.options, progress=on_progress)
        )
    except InvalidInput as error:
        return outcome | {
            "is_same": False,
            "refusal": [fault.as_dict() for fault in error.faults[:_MAX_LISTED]],
        }
    then = {key: value for key, value in frozen.result().items() if key not in _NO_FIGURES}
    differing = _differences(then, now)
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
