"""What workers do for a review."""

import hashlib
import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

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
    differing = _differing(then, now, ())
    listed = list(islice(differing, _MAX_LISTED))
    return outcome | {
        "is_same": not listed,
        "engine_version": now["engine_version"],
        "differences": listed,
        "count": len(listed) + sum(1 for _ in differing),
    }


def _differing(then: Any, now: Any, place: KeyPath) -> Iterator[JsonDict]:
    """What a later engine adds to a result is no difference."""
    if then == now:
        return
    if isinstance(then, dict) and isinstance(now, dict):
        for key, part in then.items():
            yield from _differing(part, now.get(key), (*place, key))
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, parts in enumerate(zip(then, now, strict=True)):
            yield from _differing(parts[0], parts[1], (*place, index))
    elif not (type(then) is type(now) is float and math.isclose(then, now, rel_tol=TOLERANCE)):
        sides = {"then": then, "now": now}
        shown = {side: "…" if isinstance(v, list | dict) else v for side, v in sides.items()}
        yield {"place": format_path(place), **shown}
