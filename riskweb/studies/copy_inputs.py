"""What one study takes over from another, or from a site project, so that nothing is retyped."""

from collections.abc import Iterable

from riskweb.studies.layout import held_at, with_value
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import Json

TAKE_A_FREQUENCY = ("road_rockfall", "structure_reliability")
GIVES_A_FREQUENCY = "rockfall_frequency"


def with_frequency(document: Json, other: Json) -> Json:
    """The evidence is copied, so that the study file stands alone."""
    if document["kind"] not in TAKE_A_FREQUENCY:
        raise InvalidInput([Fault("takes_no_frequency")])
    if other["kind"] != GIVES_A_FREQUENCY:
        raise InvalidInput([Fault("not_a_frequency_study")])
    evidence = held_at(other, ("inputs", "evidence")) or {}
    taken = {"source": "posterior", "evidence": evidence, "taken_from": other["name"]}
    own = held_at(document, ("inputs", "frequency")) or {}
    # The posterior is of detached blocks. Where all were counted on the road, as many reach it.
    shares = {
        row.get("share") for key in ("counts", "inventories") for row in evidence.get(key, ())
    }
    if len(shares) == 1 and not own.get("evidence") and document["kind"] == "road_rockfall":
        taken["share"] = shares.pop() or 1
    return with_value(document, ("inputs", "frequency"), own | taken)


def with_return_periods(document: Json, periods: Iterable[float]) -> Json:
    if document["kind"] != GIVES_A_FREQUENCY:
        raise InvalidInput([Fault("takes_no_return_periods")])
    if not (rows := [{"years": years} for years in sorted(set(periods))]):
        raise InvalidInput([Fault("no_rockfall_scenarios")])
    return with_value(document, ("inputs", "return_periods"), rows)
