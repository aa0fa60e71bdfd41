"""A list of intensities, held as one column for each key of `Intensity`."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain, repeat
from json.encoder import encode_basestring_ascii
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Self, overload

import numpy as np
from pydantic import (
    Field,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapSerializer,
    WrapValidator,
)

from simulations.arrays import Flags, Floats, Indices
from simulations.categorical import Categorical
from simulations.site.schema.choices import CLASS_INDEX
from simulations.site.schema.class_limits import NOT_REACHED, ClassLimits
from simulations.site.schema.intensity import MAX_INTENSITIES, Intensity, classes_of_magnitudes
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Schema, bare_type

_FIELDS = Intensity.model_fields
_NUMBER_KEYS = {key for key, field in _FIELDS.items() if bare_type(field.annotation) is float}
_TEXT_KEYS = {"object", "hazard", "intensity"}
_MEASURED_KEYS = ("hazard", "magnitude", "magnitudes")
_ROWS_AT_ONCE = 50_000


class ClassAmounts(NamedTuple):
    """`Cell.amounts` of all rows. Every array has one element per row and class reached."""

    row: Indices
    intensity_class: Indices
    amount: Floats


class Measurements(NamedTuple):
    """`Cell.measured` of all rows. Every array has one element per row and magnitude."""

    row: Indices
    magnitude: Floats
    amount: Floats


@dataclass(frozen=True, eq=False)
class IntensityTable(Sequence[Intensity]):
    """The intensities of the baseline or of one variant, in the file's order.

    It reads like a list of `Intensity`, but makes each only when it is asked for. Code that
    may meet a large project uses `columns`, or the arrays below.
    """

    columns: Mapping[str, Categorical]

    @classmethod
    def empty(cls) -> Self:
        return cls.from_entries([])

    @classmethod
    def from_entries(cls, entries: Sequence[JsonDict], *, validate: bool = False) -> Self:
        """The table of these rows of a file.

        With `validate`, each column must meet the rules of its field in `Intensity`. A row that
        does not raises `ValueError` or `TypeError`, which says nothing of where it is.
        """
        used = set().union(*entries)
        if validate and used - _FIELDS.keys():
            raise ValueError("unknown keys")
        columns = {}
        for key, field in _FIELDS.items():
            if key in used or field.is_required():
                values = list(map(dict.get, entries, repeat(key)))
                columns[key] = _encoded(key, values, validate=validate)
            else:
                columns[key] = Categorical.blank(len(entries))
        return cls(columns)

    def __len__(self) -> int:
        return self.columns["object"].codes.size

    @overload
    def __getitem__(self, index: int) -> Intensity: ...

    @overload
    def __getitem__(self, index: slice) -> list[Intensity]: ...

    def __getitem__(self, index: int | slice) -> Intensity | list[Intensity]:
        if isinstance(index, slice):
            return list(self.take(np.arange(len(self))[index]))
        values = ((key, column.values[column.codes[index]]) for key, column in self.columns.items())
        return Intensity.model_construct(**_without_absent_keys(dict(values)))

    def __iter__(self) -> Iterator[Intensity]:
        return (Intensity.model_construct(**entry) for entry in self.entries())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and [*self] == [*other]

    def entries(self) -> list[JsonDict]:
        """The rows as a file holds them. They share nothing with the table."""
        entries: list[JsonDict] = [{} for _ in range(len(self))]
        for key, column in self.columns.items():
            rows = np.flatnonzero(column.given | _FIELDS[key].is_required())
            values = column.take(rows).tolist()
            if key not in _TEXT_KEYS | _NUMBER_KEYS:
                values = _adapter(key).dump_python(values, warnings=False)
            for row, value in zip(rows.tolist(), values, strict=True):
                entries[row][key] = value
        return entries

    def row_keys(self) -> Iterator[tuple[str, str, float]]:
        """Each row's object, hazard and return period."""
        columns = (self.columns[key].tolist() for key in ("object", "hazard", "return_period"))
        return zip(*columns, strict=True)

    def take(self, rows: Indices) -> "IntensityTable":
        """The table of the rows at these positions."""
        return IntensityTable({key: column.take(rows) for key, column in self.columns.items()})

    def with_values(self, key: str, rows: Indices, values: Sequence[Any]) -> "IntensityTable":
        """A copy in which those rows have other values under that key. No rule is checked."""
        column = self.columns[key].with_values(rows, _encoded(key, values))
        return IntensityTable({**self.columns, key: column})

    def with_classes(self, limits: Mapping[str, ClassLimits | None]) -> "IntensityTable":
        """A copy in which rows with only magnitudes have classes, by each hazard's limits."""
        has_classes = self.columns["intensity"].given | self.columns["extent"].map(bool, bool)
        rows = np.flatnonzero(self.is_measured & ~has_classes)
        if not rows.size:
            return self
        cells = (self.columns[key].take(rows).tolist() for key in _MEASURED_KEYS)
        classed = [
            classes_of_magnitudes(magnitude, magnitudes, bounds)
            if (bounds := limits[hazard])
            else {}
            for hazard, magnitude, magnitudes in zip(*cells, strict=True)
        ]
        table = self
        for key in ("intensity", "extent"):
            table = table.with_values(key, rows, [entry.get(key) for entry in classed])
        return table

    def by_hazard(self) -> Iterator[tuple[str, Indices, "IntensityTable"]]:
        """Each hazard's id, with the positions of its rows and the table of them."""
        hazards = self.columns["hazard"]
        if len(hazards.values) == 1:
            yield hazards.values[0], np.arange(len(self)), self
            return
        order = np.argsort(hazards.codes, kind="stable")
        ends = np.bincount(hazards.codes, minlength=len(hazards.values)).cumsum()
        for hazard, rows in zip(hazards.values, np.split(order, ends), strict=False):
            if rows.size:
                yield hazard, rows, self.take(rows)

    @cached_property
    def amounts(self) -> ClassAmounts:
        """The classes that each row reaches, with their extent in m or m², or 1 for a point."""
        extent = self.columns["extent"]
        rows = np.flatnonzero(extent.map(bool, bool))
        extents = extent.take(rows).tolist()
        amount = np.array([*chain.from_iterable(map(dict.values, extents))], dtype=float)
        classes = np.array([CLASS_INDEX[name] for name in chain.from_iterable(extents)], np.intp)
        is_reached = amount > 0

        named = self.columns["intensity"].map(lambda n: CLASS_INDEX.get(n, NOT_REACHED), np.intp)
        named[rows] = NOT_REACHED
        points = np.flatnonzero(named != NOT_REACHED)
        return ClassAmounts(
            np.concatenate([points, rows.repeat([*map(len, extents)])[is_reached]]),
            np.concatenate([named[points], classes[is_reached]]),
            np.concatenate([np.ones(points.size), amount[is_reached]]),
        )

    @cached_property
    def measurements(self) -> Measurements:
        """The magnitudes of each row, with their extent in m or m², or 1 for a point."""
        magnitude, listed = self.columns["magnitude"], self.columns["magnitudes"]
        is_point = magnitude.given
        points, rows = np.flatnonzero(is_point), np.flatnonzero(listed.given & ~is_point)
        lists = listed.take(rows).tolist()
        # A failed validation leaves an empty list in place of a faulty pair.
        pairs = [pair or (None, None) for pair in chain.from_iterable(lists)]
        magnitudes, amounts = np.array(pairs, dtype=float).reshape(-1, 2).T
        return Measurements(
            np.concatenate([points, rows.repeat([*map(len, lists)])]),
            np.concatenate([magnitude.take(points).numbers, magnitudes]),
            np.concatenate([np.ones(points.size), amounts]),
        )

    @property
    def is_reached(self) -> Flags:
        """Whether each row gives some class an amount above 0."""
        return np.bincount(self.amounts.row, minlength=len(self)) > 0

    @property
    def is_measured(self) -> Flags:
        """Whether each row gives magnitudes, and not only classes."""
        return self.columns["magnitude"].given | self.columns["magnitudes"].given

    def sorted_json(self) -> Iterator[str]:
        """In pieces, the `json.dumps` of the entries with sorted keys, for a fingerprint.

        The rows are sorted by hazard, object and return period.
        """
        order = np.lexsort([self.columns[k].ranks for k in ("return_period", "object", "hazard")])
        keys = [key for key in sorted(_FIELDS) if self.columns[key].given.any()]
        texts = [_json_members(key, self.columns[key].values) for key in keys]
        yield "["
        for start in range(0, len(self), _ROWS_AT_ONCE):
            rows = order[start : start + _ROWS_AT_ONCE]
            pieces = np.empty((rows.size, len(keys) + 1), dtype=object)
            pieces[:, 0] = "}, {"
            if not start:
                pieces[0, 0] = "{"
            for index, key in enumerate(keys):
                pieces[:, index + 1] = texts[index][self.columns[key].codes[rows]]
            yield "".join(pieces.ravel().tolist())
        yield "}]" if self else "]"


def _json_members(key: str, values: list[Any]) -> np.ndarray:
    """Each value as a member of a JSON object, with a comma on the side of "hazard".

    Every row has a hazard, so the commas fit whichever other keys it lacks.
    """
    before, after = ", " * (key > "hazard"), ", " * (key < "hazard")
    encode: Callable[[Any], str] = json.JSONEncoder(sort_keys=True).encode
    # The same texts, five times as fast.
    encode = (
        repr if key in _NUMBER_KEYS else encode_basestring_ascii if key in _TEXT_KEYS else encode
    )
    members = ["" if v is None else f'{before}"{key}": {encode(v)}{after}' for v in values]
    return np.array(members, dtype=object)


def _without_absent_keys(entry: JsonDict) -> JsonDict:
    return {k: value for k, value in entry.items() if value is not None or _FIELDS[k].is_required()}


@cache
def _adapter(key: str) -> TypeAdapter[list[Any]]:
    """Validates a whole column by the rules of one field."""
    item: Any = _FIELDS[key].rebuild_annotation()
    return TypeAdapter(Annotated[list[item], Field(fail_fast=True)], config=Schema.model_config)


def _encoded(key: str, values: Sequence[Any], *, validate: bool = False) -> Categorical:
    if key in _TEXT_KEYS:
        column = Categorical.encode(values)
        if validate:
            _adapter(key).validate_python(column.values)
        return column
    if validate:
        values = _adapter(key).validate_python(values)
    if key in _NUMBER_KEYS:
        return Categorical.encode_numbers(np.array(values, dtype=float))
    return Categorical.encode_nested(values)


def _as_table(rows: Sequence[Intensity]) -> IntensityTable:
    if isinstance(rows, IntensityTable):
        return rows
    return IntensityTable.from_entries([vars(row) for row in rows])


def _validate(value: Any, validate_rows: ValidatorFunctionWrapHandler) -> IntensityTable:
    """Validates by columns. Only if that fails does pydantic go by rows, to say where."""
    if isinstance(value, IntensityTable):
        return value
    if type(value) is list and len(value) <= MAX_INTENSITIES:
        try:
            return IntensityTable.from_entries(value, validate=True)
        except (ValueError, TypeError):
            pass
    return _as_table(validate_rows(value))


if TYPE_CHECKING:
    Intensities = IntensityTable
else:
    # To pydantic, and so in the JSON Schema and in faults, it is a list.
    Intensities = Annotated[
        list[Intensity],
        Field(max_length=MAX_INTENSITIES),
        WrapValidator(_validate),
        WrapSerializer(lambda table, serialize_rows: serialize_rows(list(table))),
    ]


class HasIntensities(Schema):
    """Keeps a model's `intensities` a table where pydantic skips validation."""

    def model_post_init(self, _context: Any, /) -> None:
        vars(self)["intensities"] = _as_table(vars(self)["intensities"])

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        copy.model_post_init(None)
        return copy
