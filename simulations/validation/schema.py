"""Validates input against pydantic models, and reports the errors as faults.

Validation goes on past an error: faulty values become None (or an empty list or mapping), so that
the rules between entries can still run and the user hears of everything at once.
"""

import difflib
import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_number,
    merge_faults,
)
from simulations.validation.messages import MESSAGES
from simulations.validation.paths import KeyPath

# These bounds lie far outside real use; they keep every product and quotient finite.
LARGEST = 1e15
SMALLEST = 1e-6

_ONE_LINE = r"^[^\x00-\x1f\x7f-\x9f]*$"
_NOT_BLANK = r"^[^\x00-\x1f\x7f-\x9f]*[^\s\x00-\x1f\x7f-\x9f][^\x00-\x1f\x7f-\x9f]*$"
_LINES = r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f]*$"
_CURRENCY = r"^[A-Z]{3}$"

Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(ge=SMALLEST, le=LARGEST)]
Share = Annotated[float, Field(ge=0, le=1)]
Pair = Annotated[list[Amount], Field(min_length=2, max_length=2)]
Id = Annotated[str, Field(max_length=200, pattern=_NOT_BLANK)]
Name = Annotated[str, Field(max_length=300, pattern=_ONE_LINE)]
Source = Annotated[str, Field(max_length=1000, pattern=_NOT_BLANK)]
Prose = Annotated[str, Field(max_length=50_000, pattern=_LINES)]
Paragraph = Annotated[str, Field(max_length=1200, pattern=_LINES)]
Currency = Annotated[str, Field(pattern=_CURRENCY)]

WHOLE = BeforeValidator(
    lambda n: int(n) if type(n) is float and n.is_integer() and abs(n) <= LARGEST else n
)
"""Accepts 60.0 for an integer, since many programs write 60 that way."""
Seed = Annotated[int, Field(ge=0, le=2**32 - 1), WHOLE]


class Schema(BaseModel):
    """The base of all input models: strict, immutable, finite and without unknown keys."""

    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, frozen=True)

    def as_entry(self) -> dict[str, Any]:
        """The entry as a file holds it: only what differs from the defaults."""
        return self.model_dump(exclude_defaults=True)


S = TypeVar("S", bound=Schema)

_CODES = {
    "missing": "required",
    "float_type": "not_a_number",
    "int_type": "not_a_whole_number",
    "finite_number": "not_finite",
    "greater_than_equal": "too_small",
    "less_than_equal": "too_large",
    "string_type": "not_text",
    "string_unicode": "control_characters",
    "string_too_long": "text_too_long",
    "bool_type": "not_true_or_false",
    "list_type": "not_a_list",
    "dict_type": "not_a_mapping",
    "model_type": "not_a_mapping",
    "too_long": "too_many",
    "too_short": "too_few",
    "literal_error": "not_a_choice",
}
_DICT_KEY = "[key]"


def validate_partial(
    schema: type[S], data: Any, max_faults: int | None = None
) -> tuple[S, list[Fault]]:
    """The model and its faults. With faults, any field of the model may be None.

    With more than `max_faults`, only that many are returned, and the model is blank.
    """
    try:
        return schema.model_validate(data), []
    except ValidationError as error:
        errors = error.errors(include_url=False)
    if max_faults is not None and len(errors) > max_faults:
        return _blank(schema), [_fault(schema, error) for error in errors[:max_faults]]
    faulty = {tuple(error["loc"]) for error in errors}
    tainted = {place[:depth] for place in faulty for depth in range(len(place))}
    return _construct_partial(schema, data, (), faulty, tainted), [
        _fault(schema, e) for e in errors
    ]


def validate_or_raise(
    schema: type[S],
    data: Any,
    prior_faults: Sequence[Fault],
    rules: Callable[[S], Iterable[Fault]] = lambda _entry: (),
) -> S:
    """The valid model, or `InvalidInput` with the prior faults, the schema's and the rules'.

    The `rules` may meet None in place of a faulty value.
    """
    entry, faults = validate_partial(schema, data)
    if faults := merge_faults(merge_faults(list(prior_faults), faults), rules(entry)):
        raise InvalidInput(faults)
    return entry


def _fault(schema: type[Schema], error: ErrorDetails) -> Fault:
    place, kind = tuple(error["loc"]), error["type"]
    context, given = error.get("ctx", {}), error["input"]
    if kind == "extra_forbidden":
        return _unknown_key(place, _keys_at(schema, place[:-1]))
    if place[-1:] == (_DICT_KEY,):
        place = place[:-1]
    if kind == "string_pattern_mismatch":
        if context["pattern"] == _CURRENCY:
            return Fault("not_a_currency", place)
        return Fault("control_characters" if given.strip() else "required", place)
    code = "required" if given is None else _CODES.get(kind, kind)
    params = {"given": _quoted(given)}
    for bound in ("ge", "le", "max_length", "min_length"):
        if bound in context:
            params["limit"] = format_number(context[bound])
    if code == "not_a_choice":
        params["choices"] = re.sub(r" or (?=\S+$)", ", ", context["expected"]).replace("'", '"')
    if code == "not_a_number" and type(given) is int:
        code = "not_finite"
    return Fault(code if code in MESSAGES else "invalid", place, params)


def _unknown_key(place: KeyPath, known: Sequence[str]) -> Fault:
    if close := _closest(str(place[-1])[:100].strip().lower(), tuple(known)):
        return Fault("misspelt_key", place, {"suggestion": close})
    return Fault("unknown_key", place)


@lru_cache(maxsize=256)
def _closest(written: str, known: tuple[str, ...]) -> str | None:
    """The known key most like the written one. Cached, since a typo often recurs in every row."""
    return next(iter(difflib.get_close_matches(written, known, n=1)), None)


def _quoted(value: Any) -> str:
    if isinstance(value, str):
        return f'"{escape_and_truncate(value)}"'
    if isinstance(value, float) and math.isfinite(value):
        return format_number(value)
    if isinstance(value, list | dict):
        return "[…]" if isinstance(value, list) else "{…}"
    return escape_and_truncate(json.dumps(value, default=str))


def bare_type(annotation: Any) -> Any:
    """The type without its constraints and without `| None`."""
    if get_origin(annotation) is Annotated:
        return bare_type(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return bare_type(next(arg for arg in get_args(annotation) if arg is not NoneType))
    return annotation


def entry_type(annotation: Any) -> Any:
    """The bare type or, of a list, that of its entries."""
    bare = bare_type(annotation)
    return bare_type(get_args(bare)[0]) if get_origin(bare) is list else bare


def _is_schema(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, Schema)


def _keys_at(annotation: Any, place: KeyPath) -> list[str]:
    for step in place:
        if _is_schema(annotation):
            annotation = bare_type(annotation.model_fields[step].annotation)
        else:
            annotation = bare_type(get_args(annotation)[-1])
    return list(annotation.model_fields)


def _blank(annotation: Any) -> Any:
    """What stands in for a faulty value: None, an empty list or dict, or a model of those."""
    if _is_schema(annotation):
        fields = annotation.model_fields.items()
        return annotation.model_construct(**{n: _blank(f.annotation) for n, f in fields})
    origin = get_origin(annotation)
    if origin is Annotated:
        return _blank(get_args(annotation)[0])
    return origin() if origin in (list, dict) else None


def _construct_partial(
    annotation: Any, value: Any, place: KeyPath, faulty: set[KeyPath], tainted: set[KeyPath]
) -> Any:
    """The value as a model, with blanks at the `faulty` places. `tainted` are their ancestors."""
    if place in faulty or value is None:
        return _blank(annotation)
    annotation = bare_type(annotation)

    def salvage(inner: Any, step: str | int, part: Any) -> Any:
        return _construct_partial(inner, part, (*place, step), faulty, tainted)

    if _is_schema(annotation):
        if place not in tainted:
            return annotation.model_validate(value)
        return annotation.model_construct(
            **{
                name: salvage(field.annotation, name, value.get(name))
                for name, field in annotation.model_fields.items()
                if name in value or field.is_required()
            }
        )
    if get_origin(annotation) is list:
        return [salvage(get_args(annotation)[0], i, part) for i, part in enumerate(value)]
    if get_origin(annotation) is dict:
        keys, inner = get_args(annotation)
        return {k: salvage(inner, k, part) for k, part in value.items() if k in get_args(keys)}
    return value
