"""The rules of a rainfall_slopes study. Each step needs either its records or a typed curve."""

from collections.abc import Iterator

from simulations.roads.rainfall.gauge import read_time
from simulations.roads.rainfall.inputs import MAX_GROUPS, RainfallChanges, RainfallInputs
from simulations.study_kind import ValidFields, repeated_ids
from simulations.validation.faults import Fault, escape_and_truncate, format_number, prefix_faults


def _unknown(name: str, *place: str | int) -> Fault:
    return Fault("unknown_slope", place, {"id": escape_and_truncate(name)})


def _time_faults(text: str | None, *place: str | int) -> Iterator[Fault]:
    if text is not None and read_time(text) is None:
        yield Fault("not_an_hour", place, {"given": f'"{escape_and_truncate(text)}"'})


def faults(inputs: RainfallInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(repeated_ids(inputs.slopes), "slopes")
    if not inputs.slopes:
        yield Fault("rows_needed", ("slopes",))
    if inputs.rain:
        yield from _time_faults(inputs.rain.start, "rain", "start")
        if not inputs.rain.mm:
            yield Fault("rows_needed", ("rain", "mm"))
    elif not inputs.rainfall_law:
        yield Fault("records_or_curve_needed", ("rain",))
    law = inputs.rainfall_law
    if law and valid("rainfall_law") and law.median_mm + law.shift_mm <= 0:
        low = {"low": format_number(-law.median_mm)}
        yield Fault("must_exceed", ("rainfall_law", "shift_mm"), low)
    known = {slope.id for slope in inputs.slopes}
    for index, failure in enumerate(inputs.failures):
        yield from _time_faults(failure.time, "failures", index, "time")
        if failure.slope and failure.slope not in known:
            yield _unknown(failure.slope, "failures", index, "slope")
    yield from _slope_faults(inputs, valid("slopes"))


def _slope_faults(inputs: RainfallInputs, are_valid: bool) -> Iterator[Fault]:
    items: dict[str | None, dict[str, None]] = {slope.group: {} for slope in inputs.slopes}
    if len(items) > MAX_GROUPS:
        yield Fault("too_many_groups", ("slopes",), {"limit": MAX_GROUPS})
    for name, keys in (("fragility", ("group", "likelihood")), ("volume_curves", ("group",))):
        seen = set()
        for index, row in enumerate(getattr(inputs, name)):
            if (key := tuple(getattr(row, part) for part in keys)) in seen:
                yield Fault("curve_twice", (name, index, keys[-1]))
            elif row.group not in items and inputs.slopes:
                params = {"id": escape_and_truncate(row.group or "")}
                yield Fault(
                    "unknown_group" if row.group else "required", (name, index, "group"), params
                )
            seen.add(key)
    for slope in inputs.slopes:
        if not slope.likelihood:
            items[slope.group] |= dict.fromkeys(slope.items)
    for index, slope in enumerate(inputs.slopes):
        if slope.volume_m3 is None and slope.height_m is None:
            yield Fault("required", ("slopes", index, "height_m"))
        # A faulty row loses its items in parsing.
        if not slope.likelihood and (slope.items or are_valid):
            # Empty may mean "none" or "not inspected", and only the user knows which.
            for item in (name for name in items[slope.group] if name not in slope.items):
                yield Fault("required", ("slopes", index, "items", item))
            if not items[slope.group]:
                yield Fault("class_needed", ("slopes", index, "likelihood"))


def change_faults(
    inputs: RainfallInputs, changes: RainfallChanges, _valid: ValidFields
) -> Iterator[Fault]:
    known = {slope.id for slope in inputs.slopes}
    for index, row in enumerate(changes.slopes):
        if row.slope not in known:
            yield _unknown(row.slope, "slopes", index, "slope")
    if (changes.slopes or changes.worst) and changes.prevented_share is None:
        yield Fault("required", ("prevented_share",))
