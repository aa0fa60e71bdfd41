"""Data that passes between processes as JSON and NumPy files, so that loading it runs no code."""

import datetime as dt
import json
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

_TAG = "\0"
"""Marks a value that JSON lacks. No sheet, layer or field can have this name."""
_MOMENTS: dict[str, Any] = {"datetime": dt.datetime, "date": dt.date, "time": dt.time}


def dump(data: Any, folder: Path) -> None:
    """Writes what JSON can hold, and arrays, bytes, dates and times."""
    numbers = count()

    def tagged(value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.dtype == object:
            return value.tolist()
        if isinstance(value, np.ndarray):
            np.save(folder / f"answer-{(number := next(numbers))}.npy", value, allow_pickle=False)
            return {_TAG: ["array", number]}
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, bytes):
            return {_TAG: ["bytes", value.hex()]}
        if isinstance(value, dt.timedelta):
            return {_TAG: ["seconds", value.total_seconds()]}
        return {_TAG: [type(value).__name__, value.isoformat()]}

    (folder / "answer.json").write_text(json.dumps(data, default=tagged), encoding="ascii")


def load(folder: Path) -> Any:
    """What `dump` wrote into the folder."""

    def untagged(node: dict[str, Any]) -> Any:
        if _TAG not in node:
            return node
        kind, value = node[_TAG]
        if kind == "array":
            return np.load(folder / f"answer-{int(value)}.npy", allow_pickle=False)
        if kind == "bytes":
            return bytes.fromhex(value)
        if kind == "seconds":
            return dt.timedelta(seconds=value)
        return _MOMENTS[kind].fromisoformat(value)

    return json.loads((folder / "answer.json").read_bytes(), object_hook=untagged)
