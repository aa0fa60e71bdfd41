"""JSON as editors save it, with faults that say where."""

import codecs
import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from pydantic_core import from_json

from riskweb.exchange.files import size_checks
from simulations.site.schema.project import (
    MAX_HAZARDS,
    MAX_MEASURES,
    MAX_OBJECT_TYPES,
    MAX_OBJECTS,
    MAX_VARIANTS,
)
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import KeyPath

MAX_DEPTH = 32
_SOON_PARSED_BYTES = 10_000_000
_LONG_DIGITS = 19


class _WithRepeats(dict[str, Any]):
    repeated: list[str]


def read_json(
    content: bytes, too_deep: str = "nested_too_deeply", *, limit_lists: bool = False
) -> tuple[Any, list[Fault]]:
    """The data, and a fault for each key written twice, of which JSON silently keeps the last.

    `too_deep` is the code of the fault for too many levels. With `limit_lists`, a large text
    whose lists are longer than a project's may be is refused before it is parsed.
    """
    if json.detect_encoding(content).startswith("utf-8"):
        size = size_checks.measure_json(content, MAX_DEPTH)
        if size.depth > MAX_DEPTH:
            raise InvalidInput([Fault(too_deep, (), {"limit": MAX_DEPTH})])
        if limit_lists:
            _require_short_lists(content, size)
        # pydantic's parser is twice as fast, and holds equal texts once. It serves where there
        # is nothing to report, and no integer so long that it must become a float.
        if not size_checks.has_long_integer(content, _LONG_DIGITS):
            with suppress(ValueError):
                if _has_keys(data := from_json(content), size.keys):
                    return data, []
    return _read_with_faults(content, too_deep)


def _has_keys(data: Any, count: int) -> bool:
    """Whether the data has that many keys, so that none of those in the text was a repeat.

    Short lists are searched first, so that the entries of a long one seldom need opening.
    """
    batches: list[tuple[int, list[Any]]] = [(1, [[data]])]
    splits_left = 1000
    while count > 0 and batches:
        batches.sort(key=itemgetter(0), reverse=True)
        parents = batches.pop()[1]
        values = chain.from_iterable(p.values() if type(p) is dict else p for p in parents)
        children = [value for value in values if type(value) is dict or type(value) is list]
        count -= sum([len(child) for child in children if type(child) is dict])
        if len(children) <= splits_left // 10:
            splits_left -= len(children)
            batches += [(len(child), [child]) for child in children]
        else:
            batches.append((sum(map(len, children)), children))
    return count == 0


def _read_with_faults(content: bytes, too_deep: str) -> tuple[Any, list[Fault]]:
    text = _decode(content)
    if not text.strip():
        raise InvalidInput([Fault("file_empty")])
    any_repeats = False

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal any_repeats
        plain = dict(pairs)
        if len(plain) == len(pairs):
            return plain
        any_repeats, marked = True, _WithRepeats(plain)
        marked.repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
        return marked

    try:
        data = json.loads(text, object_pairs_hook=mapping, parse_int=_integer)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        where = {"line": error.lineno, "column": error.colno, "cause": cause}
        raise InvalidInput([Fault("broken_json", (), where)]) from None
    except RecursionError:
        raise InvalidInput([Fault(too_deep, (), {"limit": MAX_DEPTH})]) from None
    return data, list(_repeated_keys(data, ())) if any_repeats else []


def _require_short_lists(content: bytes, size: size_checks.JsonSize) -> None:
    if size.containers > MAX_OBJECTS and size_checks.has_more_entries(
        content, "objects", MAX_OBJECTS
    ):
        raise InvalidInput([Fault("too_many", ("objects",), {"limit": MAX_OBJECTS})])
    # A smaller file is soon parsed, and then all its faults are named at once.
    if len(content) > _SOON_PARSED_BYTES and b'"riskweb-study"' not in content:
        lists = {"object_types": MAX_OBJECT_TYPES, "hazards": MAX_HAZARDS, "variants": MAX_VARIANTS}
        for key, limit in lists.items():
            if size_checks.has_more_entries(content, key, limit):
                raise InvalidInput([Fault("too_many", (key,), {"limit": limit})])
        if any(islice(re.finditer(rb'"investment"\s*:', content), MAX_MEASURES, None)):
            raise InvalidInput([Fault("too_many_measures", ("variants",), {"limit": MAX_MEASURES})])


def _decode(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and b"\0" in content[:4096]:
            raise InvalidInput([Fault("file_binary")]) from None
        line = error.object[: error.start].count(b"\n") + 1
        name = codecs.lookup(encoding).name.upper().removesuffix("-SIG")
        raise InvalidInput([Fault("file_encoding", (), {"line": line, "encoding": name})]) from None
    # Some tools add a second mark, and DOS tools an end-of-file character.
    return text.lstrip("\ufeff").rstrip("\x1a")


def _integer(digits: str) -> int | float:
    """Python refuses very long integers; as floats they reach the check on bounds."""
    return int(digits) if len(digits) < _LONG_DIGITS else float(digits)


def _repeated_keys(node: Any, place: KeyPath) -> Iterator[Fault]:
    if isinstance(node, _WithRepeats):
        yield from (Fault("repeated_key", (*place, key)) for key in node.repeated)
    if isinstance(node, dict | list) and len(place) < MAX_DEPTH:
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _repeated_keys(child, (*place, step))
