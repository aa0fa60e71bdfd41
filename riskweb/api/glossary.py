"""Descriptions and examples for the document's fields, each written once for all schemas."""

import tomllib
from collections.abc import Container
from pathlib import Path
from typing import Any

_ENTRIES = tomllib.loads(Path(__file__).with_name("glossary.toml").read_text(encoding="utf-8"))
_KINDS = {
    str: "string",
    bool: "boolean",
    int: "number",
    float: "number",
    list: "array",
    dict: "object",
}
_PLACEHOLDERS = {"string": "text", "integer": 1}


def add_descriptions(schemas: dict[str, Any], study_schemas: Container[str]) -> None:
    """Add the descriptions and examples of glossary.toml to the schemas' fields, in place.

    Without an example, interactive documentation makes up random text that fits the pattern.
    """
    for name, schema in schemas.items():
        # A study's keys have meanings of their own.
        entries = _ENTRIES if name not in study_schemas else {"currency": _ENTRIES["currency"]}
        for key, field in schema.get("properties", {}).items():
            entry = entries.get(f"{name.removesuffix('Patch')}.{key}") or entries.get(key) or [""]
            shape = field.get("anyOf", [field])[0]
            example = entry[1] if entry[1:] else None
            if example is not None and not _fits(example, shape):
                # Another thing of the same name.
                entry, example = [""], None
            if entry[0]:
                field.setdefault("description", entry[0])
            if example is None and not {"enum", "const", "format"} & shape.keys():
                example = _PLACEHOLDERS.get(shape.get("type"))
                example = max(1, shape.get("minimum", 1)) if example == 1 else example
            if example is not None:
                field["examples"] = [example]


def _fits(example: Any, shape: dict[str, Any]) -> bool:
    kinds = (_KINDS[type(example)], "integer" if type(example) is int else None)
    return shape.get("type", "") in kinds and example in shape.get("enum", [example])
