"""Deciding which coordinate system a file is in, and warning of inexact conversions."""

from typing import Any

import numpy as np
import pyproj
from pyproj import CRS, Transformer

from riskweb.exchange.issues import FileIssue, file_error, file_issue
from riskweb.exchange.options import Options
from simulations.arrays import Floats
from simulations.geo.crs import are_plausible, read_crs, sample_text
from simulations.validation.faults import escape_and_truncate

_GUESSES = {2056: "LV95 (EPSG:2056)", 21781: "LV03 (EPSG:21781)", 4326: "WGS 84 (EPSG:4326)"}
# PROJ rates any conversion to or from WGS 84 at a metre.
_EXACT_ENOUGH_M = 1


def resolve_crs(
    centre: Floats,
    declared: str | None,
    options: Options,
    notes: list[FileIssue],
    trusted: CRS | None = None,
) -> CRS:
    """The CRS of a file, from `options.crs` or else the one that the file `declared`.

    `centre` is a typical x and y of the file, of shape (1, 2). If the CRS is missing, or
    implausible there, `InvalidInput` asks about it. An implausible one that the user named, or that
    equals `trusted`, only adds a warning to `notes`, unless the coordinates look Swiss or swapped.
    """
    crs = read_crs(options.crs or declared)
    if options.crs and crs is None:
        raise file_error("crs_unknown", "crs", name=escape_and_truncate(options.crs))
    if crs is not None and are_plausible(centre, crs)[0]:
        return crs
    guess = next(
        (name for code, name in _GUESSES.items() if are_plausible(centre, CRS.from_epsg(code))[0]),
        None,
    )
    if crs is None:
        raise file_error("crs_missing_guess" if guess else "crs_missing", "crs", guess=guess)
    facts: dict[str, Any] = {
        "sample": sample_text(centre),
        "crs": escape_and_truncate(crs.name),
        "guess": guess,
    }
    if are_plausible(centre[:, ::-1], crs)[0]:
        raise file_error("axes_swapped", "swap_axes", **facts)
    is_surely_another = guess is not None and "WGS" not in guess
    if not is_surely_another and (options.crs or crs == trusted):
        notes.append(file_issue("crs_doubtful", **facts))
        return crs
    raise file_error("crs_implausible_guess" if guess else "crs_implausible", "crs", **facts)


def datum_warnings(source: CRS, target: CRS, centre: Floats) -> list[FileIssue]:
    """A warning if the conversion at `centre` is off by over a metre, or of unknown accuracy."""
    if source == target or not np.isfinite(centre).all():
        return []
    transformer = Transformer.from_crs(source, target, always_xy=True)
    transformer.transform(*centre[0].tolist())
    try:
        metres = transformer.get_last_used_operation().accuracy
    except pyproj.exceptions.ProjError:
        metres = transformer.accuracy
    names = {"source": escape_and_truncate(source.name), "target": escape_and_truncate(target.name)}
    if metres > _EXACT_ENOUGH_M:
        return [file_issue("datum_shift_inexact", metres=f"{metres:.2g}", **names)]
    is_unknown = metres < 0 and source.datum != target.datum
    return [file_issue("datum_shift_unknown", **names)] if is_unknown else []
