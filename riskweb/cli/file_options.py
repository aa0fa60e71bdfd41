"""The flags that say how to read a file, as the fields of its options."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from riskweb.exchange.issues import FLAGS
from riskweb.exchange.options import Options
from simulations.validation.faults import InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial

AnyOptions = TypeVar("AnyOptions", bound=Options)

_MAP_FIELDS = {
    "intensity": "class_field",
    "return_period": "period_field",
    "source": "source_field",
}


def options_from(flags: Mapping[str, Any], schema: type[AnyOptions]) -> AnyOptions:
    """The options that the flags give. Raises `InvalidInput`, with each fault at its flag."""
    given = {key: flags[key] for key in schema.model_fields if flags.get(key) is not None}
    given |= {key: dict(given.get(key, ())) for key in ("columns", "fixed", "codes")}
    given["columns"] |= {
        field: flags[flag] for field, flag in _MAP_FIELDS.items() if flags.get(flag) is not None
    }
    given["fixed"] |= {"type": flags["type"]} if flags.get("type") else {}
    given["where"] = {}
    for column, value in flags.get("where") or ():
        given["where"].setdefault(column, []).append(value)
    options, faults = validate_partial(schema, given | _units(flags.get("stated_units") or []))
    if faults:
        raise InvalidInput(replace(f, place=(FLAGS[str(f.place[0])].split()[0],)) for f in faults)
    return options


def _units(stated: list[str]) -> JsonDict:
    by_field = {field.strip(): unit for field, _, unit in (text.rpartition("=") for text in stated)}
    return {"unit": by_field.pop("", None), "units": by_field}
