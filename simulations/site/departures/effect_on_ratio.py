"""What the benefit/cost ratios would be with a departure undone."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats
from simulations.site.checks.completeness import missing_inputs
from simulations.site.departures.collect import DepartedValue, with_changes
from simulations.site.risk.costs import benefit_cost_ratio, variant_cost
from simulations.site.risk.model import build_model
from simulations.site.risk.point_estimate import assess_situation
from simulations.site.schema.project import Project
from simulations.validation.paths import KeyPath

Ratios = list[float | None]
"""One per variant; None where it has no cost."""


@dataclass(frozen=True)
class Effects:
    """The variants' ratios with departures undone, one at a time and all together."""

    alone: list[Ratios | None]
    """Per departure. None where the project lacks what the default needs, such as a depth."""
    together: Ratios | None
    """With all departures undone whose effect alone is known."""


def effects(
    project: Project,
    departed: Sequence[DepartedValue],
    progress: Callable[[float], None] = lambda _share: None,
) -> Effects:
    """Recalculate the ratios with each departure undone. `progress` gets the share done.

    An object's risk does not depend on another's value or people, so all departures in the same key
    of objects share one calculation.
    """
    risks, left_out = _object_risks(project)
    totals = risks.sum(axis=1)
    alone: list[Ratios | None] = [None] * len(departed)
    rounds: dict[int | KeyPath, list[int]] = defaultdict(list)
    for number, departure in enumerate(departed):
        rounds[departure.key if departure.kind == "object" else number].append(number)

    for done, numbers in enumerate(rounds.values()):
        progress(done / (len(rounds) + 1))
        changed, first = _undone(project, [departed[n] for n in numbers]), departed[numbers[0]]
        if first.kind == "measure":
            alone[numbers[0]] = _ratios(changed, totals)
        elif first.kind != "object":
            alone[numbers[0]] = _recalculated(changed)
        else:
            new_risks, newly_left_out = _object_risks(changed)
            costs = _costs(project)
            for number in numbers:
                index = int(departed[number].entry[1])
                item = changed.objects[index]
                lacks_presence = item.occupants and item.presence is None
                if not (lacks_presence or newly_left_out[index] > left_out[index]):
                    shifted = totals + (new_risks[:, index] - risks[:, index])
                    alone[number] = _ratios_at_costs(shifted, costs)
    known = [
        departure for departure, ratios in zip(departed, alone, strict=True) if ratios is not None
    ]
    return Effects(alone, ratios_without(project, known) if known else _ratios(project, totals))


def ratios_without(project: Project, departed: Sequence[DepartedValue]) -> Ratios | None:
    """The ratios with all these departures undone, or None if that leaves a gap."""
    return _recalculated(_undone(project, departed))


def _undone(project: Project, departed: Sequence[DepartedValue]) -> Project:
    return with_changes(
        project, (change for departure in departed for change in departure.undo.items())
    )


def _object_risks(project: Project) -> tuple[Floats, Flags]:
    """Money a year as (situations, objects), and per object whether some deaths are left out."""
    model = build_model(project)
    assessed = [assess_situation(model, situation) for situation in model.situations]
    life = project.settings.value_of_life
    risks = [risk.by_object["material"] + life * risk.by_object["fatalities"] for risk in assessed]
    return np.array(risks), np.any([risk.not_assessed[:, 1] for risk in assessed], axis=0)


def _recalculated(project: Project) -> Ratios | None:
    if next(missing_inputs(project), None):
        return None
    return _ratios(project, _object_risks(project)[0].sum(axis=1))


def _costs(project: Project) -> list[float]:
    return [variant_cost(variant, project.settings) for variant in project.variants]


def _ratios(project: Project, totals: Floats) -> Ratios:
    return _ratios_at_costs(totals, _costs(project))


def _ratios_at_costs(totals: Floats, costs: list[float]) -> Ratios:
    benefits = (totals[0] - totals[1:]).tolist()
    return list(map(benefit_cost_ratio, benefits, costs))
