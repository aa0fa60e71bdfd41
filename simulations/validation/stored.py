"""Loads stored data, even where the present rules would refuse it."""

from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import ValidationError

from simulations.validation.schema import S, Schema


def from_stored(schema: type[S], data: Any) -> S:
    """The model of a stored project, study or entry, even beyond today's bounds.

    Never for input, which goes through `validate_partial` or a `load_` function.
    """
    try:
        return schema.model_validate(data)
    except ValidationError:
        fields = schema.model_fields.items()
        built: Any = schema.model_construct(
            **{
                name: _construct(field.annotation, data[name])
                for name, field in fields
                if name in data
            }
        )
        return built


def _construct(annotation: Any, value: Any) -> Any:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if value is None or isinstance(value, Schema):
        return value
    if origin in (Annotated, Union, UnionType):
        return _construct(next(option for option in arguments if option is not NoneType), value)
    if origin is list:
        return [_construct(arguments[0], part) for part in value]
    if origin is dict:
        return {key: _construct(arguments[1], part) for key, part in value.items()}
    if isinstance(annotation, type) and issubclass(annotation, Schema):
        return from_stored(annotation, value)
    # As validation would, or the fingerprint would change.
    return float(value) if annotation is float else value
