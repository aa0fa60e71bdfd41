"""A raster's numbers as they were meant, with NaN where it has no data."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from riskweb.exchange.issues import FileIssue, file_error, file_issue
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.parsing.numbers import read_number
from riskweb.exchange.units.labels import header_unit
from riskweb.exchange.units.parsing import read_unit
from riskweb.exchange.units.quantities import Quantity, find_conversion, possible_conversions
from simulations.arrays import Floats
from simulations.validation.faults import InvalidInput, escape_and_truncate
from simulations.validation.schema import LARGEST

_USUAL_NODATA = (255, 999, 9999, 32767, 65535, 99999, 999999, 2147483647, 4294967295)
_NO_UNIT = ("", "-", "1", "none", "unknown", "unspecified", "unitless", "dimensionless")
# After a number, as in "50 cm", it is the size of the cells.
_UNIT_IN_A_NAME = re.compile(r"(?<!\b\d )(?<!\b\d\d )\b(cm|mm|dm|ft|feet|pa|mpa|mj)\b")
_NO_DEPTH = re.compile(r"geschwindigkeit|velocit|vitesse|wasserspiegel|\bwsp\b|\bwse\b")
_DEPTH = re.compile(r"tiefe|hohe|depth|hauteur|profond|tirante")
_ROUND_FILL_VALUES = [float(kind(10.0**n)) for n in range(6, 16) for kind in (float, np.float32)]


def to_float64(values: Any) -> Floats:
    """Widens float32 to the decimal that was meant: 0.3, not 0.30000001, which exceeds a limit."""
    wide = values.astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10.0 ** np.clip(6 - np.floor(np.log10(np.abs(wide))), 0, 22)
    return np.round(wide * scale) / scale


def mask_nodata(raw: Any, band: dict[str, Any], options: Options, notes: list[FileIssue]) -> Any:
    """The stored numbers as floats with scale and offset applied, and NaN for no data.

    `band` is the metadata from the raster's reader, and `raw` may be changed in place. No data is
    whatever the file or the user declares, NaN, infinity, and values that no intensity can have. If
    the highest value looks like a fill value, `InvalidInput` asks about it.
    """
    gaps = np.zeros(raw.shape, dtype=bool) if band["masked"] is None else band["masked"]
    named = options.nodata and options.nodata.casefold() != "none"
    try:
        stated = read_number(options.nodata or "") if named else None
    except InvalidInput as error:
        raise InvalidInput(FileIssue.of(fault, option="nodata") for fault in error.faults) from None
    for nodata in (band["nodata"], stated):
        if nodata is not None:
            with np.errstate(over="ignore"):
                gaps |= np.isnan(raw) if np.isnan(nodata) else raw == nodata
    values = (
        raw
        if raw.dtype.kind == "f" and raw.itemsize >= 4
        else raw.astype(np.float32 if raw.itemsize <= 2 else float)
    )
    if count := int((~np.isfinite(values) & ~gaps).sum()):
        notes.append(file_issue("nan_cells", count=count))
    values[gaps | ~np.isfinite(values)] = np.nan
    # A depth can be a hair below 0 by rounding, but no intensity is -1 or less.
    # With an offset, only the unpacked value can tell.
    is_packed = band["offset"] != 0 and band["scale"] > 0
    lowest = (-1 - band["offset"]) / band["scale"] if is_packed else -1
    for suspect in (values <= lowest, values > LARGEST):
        if count := int(suspect.sum()):
            notes.append(
                file_issue("undeclared_nodata", count=count, given=f"{values[suspect][0]:g}")
            )
            values[suspect] = np.nan
    highest = float(np.nanmax(values, initial=0))
    is_suspect = options.nodata is None and highest in (*_USUAL_NODATA, *_ROUND_FILL_VALUES)
    if is_suspect and np.nanmax(values, where=values < highest, initial=0) < 0.9 * highest:
        count = int((values == highest).sum())
        raise file_error("nodata_suspected", "nodata", count=count, given=f"{highest:.10g}")
    if (band["scale"], band["offset"]) != (1, 0):
        values = (values.astype(float) * band["scale"] + band["offset"]).round(10)
    return values


def raster_unit(band: dict[str, Any], options: Options, quantity: Quantity) -> str:
    """The unit that the user states, or else the one that the band names; empty if neither does."""
    if options.unit:
        return options.unit
    if (band_unit := (band["unit"] or "").strip()).casefold() not in _NO_UNIT:
        return band_unit
    described = header_unit(band["description"] or "", quantity, lambda name: False)
    return described if read_unit(described) else ""


def require_fitting_names(names: Iterable[str], quantity: Quantity) -> None:
    """Asks for the unit of a raster that names none, if it is called "depth_cm" or "velocity"."""
    for name in names if quantity.forms else ():
        words = normalise_text(name)
        units = (unit for word in _UNIT_IN_A_NAME.findall(words) for unit in read_unit(word))
        is_scaled = any(c.factor != 1 for c in possible_conversions(list(units), quantity))
        is_depth = quantity.forms[0] == read_unit("m")[0]
        if is_scaled or (is_depth and _NO_DEPTH.search(words) and not _DEPTH.search(words)):
            unit = quantity.units.split(" or ")[0]
            raise file_error(
                "raster_named_otherwise", "unit", name=escape_and_truncate(name), unit=unit
            )


def convert_units(values: Any, unit: str, quantity: Quantity, notes: list[FileIssue]) -> Any:
    """The values in the quantity's unit. Raises `InvalidInput` if theirs does not fit."""
    if not unit:
        return values
    if not quantity.units:
        notes.append(file_issue("unit_unchecked", unit=escape_and_truncate(unit)))
        return values
    conversion = find_conversion(unit, quantity, None, "unit")
    if conversion.factor == 1:
        return values
    notes.append(
        file_issue(
            "unit_converted", "unit", unit=escape_and_truncate(unit), factor=conversion.factor_text
        )
    )
    # The dtype stays, so that `to_float64` still rounds single-precision values later.
    return (
        values.astype(float) * conversion.factor.numerator / conversion.factor.denominator
    ).astype(values.dtype)
