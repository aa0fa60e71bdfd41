"""A raster's numbers as they were meant, with NaN where it has no data."""

from typing import Any

import numpy as np

from riskweb.exchange.findings import Finding, finding, refusal
from riskweb.exchange.numbers import read_number
from riskweb.exchange.options import Options
from simulations.arrays import Floats
from simulations.faults import InvalidInput
from simulations.schema import LARGEST

_USUAL_NODATA = (255, 999, 9999, 32767, 65535, 99999, 999999, 2147483647, 4294967295)
_ROUND_FILL_VALUES = [float(kind(10.0**n)) for n in range(6, 16) for kind in (float, np.float32)]


def widened(values: Any) -> Floats:
    """Single precision as it was written: 0.3 rather than 0.30000001, which would pass a limit."""
    wide = values.astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10.0 ** np.clip(6 - np.floor(np.log10(np.abs(wide))), 0, 22)
    return np.round(wide * scale) / scale


def with_gaps(raw: Any, read: dict[str, Any], options: Options, notes: list[Finding]) -> Any:
    gaps = np.zeros(raw.shape, dtype=bool) if read["masked"] is None else read["masked"]
    named = options.nodata and options.nodata.casefold() != "none"
    try:
        stated = read_number(options.nodata or "") if named else None
    except InvalidInput as error:
        raise InvalidInput(Finding.of(fault, option="nodata") for fault in error.faults) from None
    for nodata in (read["nodata"], stated):
        if nodata is not None:
            with np.errstate(over="ignore"):
                gaps |= np.isnan(raw) if np.isnan(nodata) else raw == nodata
    values = (
        raw
        if raw.dtype.kind == "f" and raw.itemsize >= 4
        else raw.astype(np.float32 if raw.itemsize <= 2 else float)
    )
    if count := int((~np.isfinite(values) & ~gaps).sum()):
        notes.append(finding("nan_cells", count=count))
    values[gaps | ~np.isfinite(values)] = np.nan
    # A depth can be a hair below 0 by rounding, but no intensity is -1 or less.
    for suspect in (values <= -1 if read["offset"] >= 0 else gaps & False, values > LARGEST):
        if count := int(suspect.sum()):
            notes.append(finding("undeclared_nodata", count=count, given=f"{values[suspect][0]:g}"))
            values[suspect] = np.nan
    highest = float(np.nanmax(values, initial=0))
    is_suspect = options.nodata is None and highest in (*_USUAL_NODATA, *_ROUND_FILL_VALUES)
    if is_suspect and np.nanmax(values, where=values < highest, initial=0) < 0.9 * highest:
        count = int((values == highest).sum())
        raise refusal("nodata_suspected", "nodata", count=count, given=f"{highest:.10g}")
    if (read["scale"], read["offset"]) != (1, 0):
        values = (values.astype(float) * read["scale"] + read["offset"]).round(10)
    return values
