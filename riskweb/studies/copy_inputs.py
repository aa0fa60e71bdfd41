"""What one study takes over from another, or from a site project, so that nothing is retyped."""

from collections.abc import Iterable

from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, value_at, with_value

FREQUENCY_TARGETS = ("road_rockfall", "structure_reliability")
FREQUENCY_SOURCE = "rockfall_frequency"


def with_frequency(document: JsonDict, other: JsonDict) -> JsonDict:
    """The document with the evidence of the frequency study `other` copied into it."""
    if document["kind"] not in FREQUENCY_TARGETS:
        raise InvalidInput([Fault("takes_no_frequency")])
    if other["kind"] != FREQUENCY_SOURCE:
        raise InvalidInput([Fault("not_a_frequency_study")])
    evidence = value_at(other, ("inputs", "evidence")) or {}
    taken = {"source": "posterior", "evidence": evidence, "taken_from": other["name"]}
    frequency = value_at(document, ("inputs", "frequency")) or {}
    # The posterior is of detached blocks. Where all were counted on the road, as many reach it.
    shares = {
        row.get("share") for key in ("counts", "inventories") for row in evidence.get(key, ())
    }
    if len(shares) == 1 and not frequency.get("evidence") and document["kind"] == "road_rockfall":
        taken["share"] = shares.pop() or 1
    return with_value(document, ("inputs", "frequency"), frequency | taken)


def with_return_periods(document: JsonDict, periods: Iterable[float]) -> JsonDict:
    """The frequency study's document with these return periods in place of its own."""
    if document["kind"] != FREQUENCY_SOURCE:
        raise InvalidInput([Fault("takes_no_return_periods")])
    if not (rows := [{"years": years} for years in sorted(set(periods))]):
        raise InvalidInput([Fault("no_rockfall_scenarios")])
    return with_value(document, ("inputs", "return_periods"), rows)
