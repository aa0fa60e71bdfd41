"""Where each factor came from, in words."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from riskweb.exchange.parsing.curve_text import write_curve
from riskweb.formatting import decimal_mark, significant
from riskweb.ui import labels
from simulations.site import Project
from simulations.site.departures.compare import (
    Proposals,
    departures,
    measure_proposals,
    object_proposals,
    scenario_proposals,
    type_proposals,
)
from simulations.site.risk.breakdown import ScenarioFactors
from simulations.site.schema.choices import TABLE_NAMES, Process
from simulations.site.schema.project import Measure, ObjectType, Protection, Scenario, SiteObject
from simulations.validation.paths import KeyPath

Origin = tuple[str, str]


def object_origins(
    project: Project,
    object_type: ObjectType,
    item: SiteObject,
    process: Process,
    protection: Protection | None,
    scenarios: list[ScenarioFactors],
) -> Iterator[Origin]:
    """A label and an origin for each factor of one object under one process."""
    by_variant = _("Changed by the variant.")
    proposals = object_proposals(object_type, item.quantity, project.currency)
    price = "value" if object_type.shape == "point" else "unit_value"
    for label, key, changed, applies in (
        (_("Value"), price, "value", True),
        (_("Occupants"), "occupants", "occupants", item.presence is not None),
        (_("Presence"), "presence", "presence", item.presence is not None),
        (_("Traffic"), "traffic", "traffic", item.traffic is not None),
    ):
        if getattr(protection, changed, None) is not None:
            yield label, by_variant
        elif applies:
            yield label, _origin(item, proposals, (key,))
    for name in TABLE_NAMES:
        label = str(labels.TABLES[name])
        if object_type.skips(name, process):
            yield label, _("Not assessed, so left out.")
        elif protection and protection.table(name):
            yield label, by_variant
        elif object_type.table(name, process):
            origin = _origin(object_type, type_proposals(object_type), (name, process))
            yield (
                label,
                _("Of the type “%(type)s”. %(origin)s")
                % {"type": object_type.label, "origin": origin},
            )

    periods_by_origin: dict[str, list[str]] = {}
    for row in (row for row in scenarios if row.parts):
        origin = (
            _("Set for this object in the intensity grid.")
            if row.parts[0].own_probability
            else _origin(row.scenario, scenario_proposals(row.scenario), ("spatial_probability",))
        )
        periods_by_origin.setdefault(origin, []).append(significant(row.scenario.return_period))
    for origin, periods in periods_by_origin.items():
        yield _("Spatial probability at %(years)s years") % {"years": " / ".join(periods)}, origin


def measure_origins(measure: Measure) -> Iterator[Origin]:
    """A label and an origin for each cost of a measure, and for its lifetime."""
    proposals = measure_proposals(measure)
    for label, key in (
        (_("Investment"), "investment"),
        (_("Lifetime"), "lifetime_years"),
        (_("Operation"), "operation_cost"),
        (_("Maintenance"), "maintenance_cost"),
        (_("Repair"), "repair_cost"),
    ):
        if getattr(measure, key) or (key,) in proposals:
            yield label, _origin(measure, proposals, (key,))


def _origin(
    entry: ObjectType | SiteObject | Scenario | Measure, proposals: Proposals, place: KeyPath
) -> str:
    """Whether the values under `place` were entered, are the catalogue's, or depart from it."""
    relevant = {at: proposal for at, proposal in proposals.items() if at[: len(place)] == place}
    if not relevant:
        return _("Entered in this project.")
    figures = {
        "source": next(iter(relevant.values())).source.removesuffix("."),
        "default": " / ".join(
            write_curve(p.value, decimal_mark())
            if isinstance(p.value, list)
            else significant(p.value)
            for p in relevant.values()
        ),
        "reason": entry.departure_reason or _("none given"),
    }
    if departures(entry, relevant):
        return (
            _("Departs from the catalogue's %(default)s (%(source)s). Reason: %(reason)s") % figures
        )
    return _("From the catalogue: %(source)s.") % figures
