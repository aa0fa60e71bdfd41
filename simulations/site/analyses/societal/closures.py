"""Indirect costs: days of closure times the cost of a day."""

import numpy as np

from simulations.arrays import Floats
from simulations.site.risk.consequences import HazardImpact
from simulations.site.risk.integration import band_risks
from simulations.site.risk.model import SiteModel, Situation
from simulations.site.schema.choices import CLASS_INDEX, CLASSES, MAIN_CLASSES

_CLASS_POSITIONS = [-1, *(CLASS_INDEX[name] for name in MAIN_CLASSES)]


class Closures:
    """The project's closures as arrays. An object on a route closes the whole route."""

    def __init__(self, model: SiteModel) -> None:
        self._model, project = model, model.project
        closures = project.societal.closures if project.societal else []
        index = {item.id: n for n, item in enumerate(project.objects)} if closures else {}
        closed = [index[closure.object] for closure in closures]
        closure_by_route = np.full(model.routes.size, -1)
        closure_by_route[model.routes[closed]] = np.arange(len(closed))
        self._closure_by_object = closure_by_route[model.routes]
        lines = {entry.id for entry in project.object_types if entry.shape == "line"}
        self._is_line = np.array([project.objects[n].type in lines for n in closed], dtype=bool)
        self._cost_per_day = np.array([closure.cost_per_day for closure in closures])
        given_days = ([0, c.days.low, c.days.medium, c.days.high] for c in closures)
        days = [
            np.interp(range(len(CLASSES)), _CLASS_POSITIONS, by_class) for by_class in given_days
        ]
        self._days = np.array(days).reshape(-1, len(CLASSES))

    def yearly_cost(self, situation: Situation) -> float:
        """The expected cost of all closures in money a year, under the project's rule."""
        total = 0.0
        for impact in situation.impacts:
            days = sum(o.chance[:, np.newaxis] * self._days_in_event(o) for o in impact.outcomes)
            rule, frequency = (
                self._model.project.settings.integration,
                impact.frequency[:, np.newaxis],
            )
            total += float(band_risks(rule, frequency, days * self._cost_per_day).sum())
        return total

    def _days_in_event(self, outcome: HazardImpact) -> Floats:
        """The expected days closed in one event, as (scenarios, closures), by the worst class.

        A line closes whenever it is reached, since its spatial probability only narrows the event
        on it.
        """
        intensities, probability = outcome.intensities, outcome.spatial_probability
        parts = np.flatnonzero(
            (self._closure_by_object[intensities.object] >= 0) & (probability > 0)
        )
        closure = self._closure_by_object[intensities.object[parts]]
        hit = np.where(self._is_line[closure], 1, probability[parts])
        days = np.zeros((outcome.frequency.size, self._cost_per_day.size))
        longest = hit * self._days[closure, intensities.intensity_class[parts]]
        np.maximum.at(days, (intensities.scenario[parts], closure), longest)
        return days
