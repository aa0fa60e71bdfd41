"""Project and study files, read and written."""

import json
from pathlib import Path
from typing import IO, Any

from pydantic_core import to_json

from riskweb.exchange.files.input_file import MAX_FILE_BYTES, MAX_FILE_MB
from riskweb.exchange.files.json_file import read_json
from simulations.site import Project, load_project
from simulations.validation.faults import Fault, InvalidInput

_LONG_LIST = 2000


def read_document(file: IO[bytes]) -> tuple[Any, list[Fault]]:
    """A project or study file as plain data, and a fault for each key that it has twice."""
    content = file.read(MAX_FILE_BYTES + 1)
    if len(content) > MAX_FILE_BYTES:
        raise InvalidInput([Fault("file_too_large", (), {"limit": MAX_FILE_MB})])
    return read_json(content, limit_lists=True)


def open_document(path: Path) -> tuple[Any, list[Fault]]:
    """Read a project or study file from a path, as `read_document` does."""
    try:
        with path.open("rb") as file:
            return read_document(file)
    except OSError as error:
        raise InvalidInput([Fault("file_unreadable", (), {"cause": error.strerror})]) from None


def open_project(path: Path, *, allow_gaps: bool = False) -> Project:
    document, faults = open_document(path)
    return load_project(document, allow_gaps=allow_gaps, found=faults)


def project_text(project: Project) -> str:
    return document_text(project.as_document())


def document_text(document: dict[str, Any]) -> str:
    """One entry a line, so that two versions of a file compare well."""
    return _laid_out(document, "") + "\n"


def _laid_out(node: Any, indent: str) -> str:
    inner = indent + " "
    if _is_list_of_entries(node):
        # Long lists are of objects or intensities, and pydantic writes them six times as fast.
        is_long = len(node) > _LONG_LIST
        lines = [to_json(entry).decode() if is_long else _laid_out(entry, inner) for entry in node]
        brackets = "[]"
    elif isinstance(node, dict) and (not indent or any(map(_holds_entries, node.values()))):
        lines = [f"{json.dumps(key)}: {_laid_out(value, inner)}" for key, value in node.items()]
        brackets = "{}"
    else:
        return json.dumps(node, ensure_ascii=False, allow_nan=False)
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}"


def _holds_entries(node: Any) -> bool:
    return _is_list_of_entries(node) or (
        isinstance(node, dict)
        and "coordinates" not in node
        and any(map(_holds_entries, node.values()))
    )


def _is_list_of_entries(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and isinstance(node[0], dict)
