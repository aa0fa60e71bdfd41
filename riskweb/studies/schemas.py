"""What the input rules say about a path, so that no form restates it."""

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from riskweb.studies.layout import FieldSpec, parse_path
from simulations.validation.schema import entry_type


def field_at(schema: type[BaseModel], path: str) -> FieldInfo | None:
    found = None
    for step in (step for step in parse_path(path) if isinstance(step, str)):
        if (found := getattr(schema, "model_fields", {}).get(step)) is None:
            return None
        schema = entry_type(found.annotation)
    return found


def is_required(schema: type[BaseModel], path: str, value: FieldSpec) -> bool:
    found = field_at(schema, path)
    return bool(found and found.is_required()) if value.needed is None else value.needed
