"""What workers do for a review."""

import hashlib
import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from riskweb.reports.calculation import calculate
from riskweb.reviews import studies
from riskweb.reviews.agency_reference import Yardstick, key_of
from riskweb.reviews.models import Submission
from riskweb.runs.models import Run
from simulations.site.departures.effect_on_ratio import effects, ratios_without
from simulations.studies import run_study
from simulations.validation.faults import InvalidInput, path_of
from simulations.validation.paths import Json, Place

TOLERANCE = 1e-9
"""Relative. Another processor or NumPy may round the last bits differently."""
_MOST_LISTED = 20
_NO_FIGURES = ("engine_version", "warnings")


def effects_on_ratios(run: Run, report: Callable[[float], None]) -> Json:
    submission = Submission.objects.get(runs=run)
    if submission.report.is_of_study:
        return studies.effects(submission, run.options["fixed"])
    submitted = submission.report.content()
    yardstick = Yardstick(submitted, **run.options)
    departed = yardstick.departed()
    found = effects(yardstick.project, departed, report)
    alone = dict(zip(map(key_of, departed), found.alone, strict=True))
    shipped = Yardstick.shipped(submitted).defaults_by_key()
    known = [own for own in departed if alone[key_of(own)] is not None]
    theirs = [own for own in known if shipped.get(key_of(own)) != own.default]
    is_mixed = 0 < len(theirs) < len(known)
    of_agency = ratios_without(yardstick.project, theirs) if is_mixed else None
    return {"alone": alone, "together": found.together, "of_agency_alone": of_agency}


def recalculation(run: Run, report: Callable[[float], None]) -> Json:
    frozen = Submission.objects.get(runs=run).report
    altered = [
        kind
        for kind, checksum in frozen.files.order_by("kind").values_list("kind", "sha256")
        if hashlib.sha256(frozen.read(kind)).hexdigest() != checksum
    ]
    outcome: Json = {"altered_files": altered, "refusal": [], "differences": [], "count": 0}
    if altered:
        return outcome | {"is_same": False}
    try:
        now = (
            run_study(frozen.study(), progress=report)
            if frozen.is_of_study
            else calculate(frozen.content(), **frozen.options, progress=report)
        )
    except InvalidInput as error:
        return outcome | {
            "is_same": False,
            "refusal": [fault.as_dict() for fault in error.faults[:_MOST_LISTED]],
        }
    then = {key: value for key, value in frozen.result().items() if key not in _NO_FIGURES}
    differing = _differing(then, now, ())
    listed = list(islice(differing, _MOST_LISTED))
    return outcome | {
        "is_same": not listed,
        "engine_version": now["engine_version"],
        "differences": listed,
        "count": len(listed) + sum(1 for _ in differing),
    }


def _differing(then: Any, now: Any, place: Place) -> Iterator[Json]:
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
        yield {"place": path_of(place), **shown}
