"""Reads the docstrings of a TypedDict's keys, which become their descriptions in the OpenAPI file.

Pydantic's `use_attribute_docstrings` would miss the keys that a TypedDict inherits.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise
from types import ModuleType

from typing_extensions import get_original_bases, is_typeddict


def key_docstrings(typed_dict: type) -> dict[str, str]:
    """By key, each on one line. The class must stand at the top level of its module."""
    docstrings: dict[str, str] = {}
    for base in filter(is_typeddict, get_original_bases(typed_dict)):
        docstrings |= key_docstrings(base)
    for statements in pairwise(_classes(inspect.getmodule(typed_dict))[typed_dict.__name__].body):
        match statements:
            case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                docstrings[key] = " ".join(text.split())
    return docstrings


@cache
def _classes(module: ModuleType) -> dict[str, ast.ClassDef]:
    statements = ast.parse(inspect.getsource(module)).body
    return {node.name: node for node in statements if isinstance(node, ast.ClassDef)}
