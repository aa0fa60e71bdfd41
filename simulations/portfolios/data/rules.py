"""What the columns of a dataset must hold."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from simulations.arrays import Flags, Floats
from simulations.portfolios.data.datasets import (
    FARTHEST_M,
    MAX_BUILDINGS,
    Areas,
    Buildings,
    Claims,
    Dataset,
    Grid,
    Points,
    Polygons,
)
from simulations.portfolios.data.encoding import MAX_VALUES, unpack_numbers, unpack_texts
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_number,
    prefix_faults,
)
from simulations.validation.schema import LARGEST, Schema

SYNTHETIC_CRS = "EPSG:2056"
_MAX_FAULTS_A_COLUMN, _LONGEST_TEXT = 200, 200
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Rule(NamedTuple):
    """What one column must hold: numbers within `bounds`, or text if there are none."""

    bounds: tuple[float, float] | None = None
    is_full: bool = True
    """Whether every cell needs a value."""
    is_whole: bool = False


_PLACE = {"x": Rule((-FARTHEST_M, FARTHEST_M)), "y": Rule((-FARTHEST_M, FARTHEST_M))}
_RULES: dict[type[Dataset], dict[str, Rule]] = {
    Buildings: {
        **_PLACE,
        "value": Rule((0, LARGEST)),
        "built": Rule((0, 3000), is_full=False),
        **dict.fromkeys(("id", "zone", "group"), Rule(is_full=False)),
    },
    Points: _PLACE,
    Claims: {"building": Rule(), "loss": Rule((0, LARGEST))},
    Areas: {"name": Rule(is_full=False)},
}
_REQUIRED: dict[type[Dataset], tuple[str, ...]] = {
    Points: ("x", "y"),
    Claims: ("building", "loss"),
    Areas: ("name", "polygons"),
    Grid: ("west", "north", "cell_m", "columns", "values"),
}


def dataset_faults(
    data: Dataset, highest: float = LARGEST, *, check_required: bool = True
) -> list[Fault]:
    """The faults in a dataset's columns.

    `highest` bounds a raster's values. With `check_required` off, required keys may be absent.
    """
    kind, given = type(data), [name for name, value in data if value is not None]
    if data.synthetic:
        if kind is Points:
            return [Fault("unknown_key", ("synthetic",))]
        if data.synthetic.peak > highest:
            return [_bounds_fault(data.synthetic.peak, (0, highest)).within("synthetic", "peak")]
        return [Fault("beside_synthetic", (name,)) for name in given if name != "synthetic"]
    if lacking := [
        name for name in _REQUIRED.get(kind, ()) if check_required and name not in given
    ]:
        return [Fault("key_needed", (name,)) for name in lacking]
    faults: list[Fault] = []
    if isinstance(data, Grid):
        count = _check_columns(data, {"values": Rule((0, highest), is_full=False)}, faults)
        return faults or [Fault("grid_not_full", ("values",))] * bool(count % (data.columns or 1))
    count = _check_columns(data, _RULES[kind], faults)
    if count > MAX_BUILDINGS:
        faults.append(Fault("too_many", (), {"limit": MAX_BUILDINGS}))
    for name in ("footprints", "polygons"):
        if (polygons := getattr(data, name, None)) and not faults:
            faults += prefix_faults(_polygon_faults(polygons, count), name)
    return faults


def crs_faults(datasets: Mapping[tuple[str | int, ...], Dataset]) -> Iterator[Fault]:
    """A fault for each dataset whose coordinate system differs from that of the first."""
    named = {
        place: SYNTHETIC_CRS if data.synthetic else data.crs
        for place, data in datasets.items()
        if not isinstance(data, Claims) and (data.synthetic or data.crs)
    }
    first = next(iter(named.values()), None)
    for place, crs in named.items():
        if crs != first:
            yield Fault(
                "crs_differs",
                place,
                {"own": escape_and_truncate(crs or ""), "other": escape_and_truncate(first or "")},
            )


def _bounds_fault(value: float, bounds: tuple[float, float]) -> Fault:
    code, limit = ("too_small", bounds[0]) if value < bounds[0] else ("too_large", bounds[1])
    return Fault(code, (), {"limit": format_number(limit), "given": format_number(value)})


def _first_rows(wrong: Flags | Sequence[bool]) -> list[int]:
    return np.flatnonzero(wrong)[:_MAX_FAULTS_A_COLUMN].tolist()


def _number_faults(values: Floats, rule: Rule, bounds: tuple[float, float]) -> Iterator[Fault]:
    for row in _first_rows((values < bounds[0]) | (values > bounds[1])):
        yield _bounds_fault(values[row], bounds).within(row)
    if rule.is_full:
        yield from (Fault("cell_empty", (row,)) for row in _first_rows(np.isnan(values)))
    for row in _first_rows(np.floor(values) < values) if rule.is_whole else ():
        yield Fault("not_a_whole_number", (row,), {"given": format_number(values[row])})


def _text_faults(texts: list[str], rule: Rule) -> Iterator[Fault]:
    if max(map(len, texts), default=0) > _LONGEST_TEXT:
        for row in _first_rows([len(text) > _LONGEST_TEXT for text in texts]):
            yield Fault("text_too_long", (row,), {"limit": _LONGEST_TEXT})
    if _UNPRINTABLE.search("".join(texts)):
        for row in _first_rows([bool(_UNPRINTABLE.search(text)) for text in texts]):
            yield Fault("control_characters", (row,))
    if rule.is_full and not all(texts):
        yield from (
            Fault("cell_empty", (row,)) for row in _first_rows([not text for text in texts])
        )


def _check_columns(holder: Schema, rules: Mapping[str, Rule], faults: list[Fault]) -> int:
    """The number of rows in these columns. Their faults are appended to `faults`."""
    lengths, before = dict[str, int](), len(faults)
    for name, rule in rules.items():
        if (column := getattr(holder, name)) is None:
            continue
        try:
            cells: Any = unpack_numbers(column) if rule.bounds else unpack_texts(column)
        except InvalidInput as error:
            faults += prefix_faults(error.faults, name)
            continue
        lengths[name] = len(cells)
        cell_faults = (
            _number_faults(cells, rule, rule.bounds) if rule.bounds else _text_faults(cells, rule)
        )
        faults += prefix_faults(cell_faults, name)
    count = max(lengths.values(), default=0)
    faults += [
        Fault("column_too_short", (name,), {"count": length, "rows": count})
        for name, length in lengths.items()
        if length < count
    ]
    if not count and len(faults) == before:
        faults.append(Fault("dataset_empty"))
    return count


def _polygon_faults(polygons: Polygons, rows: int) -> list[Fault]:
    if lacking := [name for name, value in polygons if value is None]:
        return [Fault("key_needed", (name,)) for name in lacking]
    faults: list[Fault] = []
    corners = _check_columns(polygons, _PLACE, faults)
    rings = _check_columns(polygons, {"corners": Rule((4, MAX_VALUES), is_whole=True)}, faults)
    counts = {"rings": (1, MAX_VALUES), "row": (0, rows - 1)}
    _check_columns(
        polygons, {name: Rule(bounds, is_whole=True) for name, bounds in counts.items()}, faults
    )
    if faults:
        return faults
    sums = unpack_numbers(polygons.corners).sum(), unpack_numbers(polygons.rings).sum()
    return [Fault("polygons_do_not_add_up")] * (sums != (corners, rings))
