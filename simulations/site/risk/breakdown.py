"""The factors behind a risk figure, read from the arrays that produced it."""

import math
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Floats
from simulations.site.risk.consequences import CONSEQUENCE_TYPES, ConsequenceType, HazardImpact
from simulations.site.risk.integration import band_frequencies, band_risks
from simulations.site.risk.model import SiteModel
from simulations.site.schema.choices import CLASSES, IntensityClass
from simulations.site.schema.project import Hazard, Scenario


@dataclass(frozen=True)
class TrafficFactors:
    """One part's values of the arrays in `consequences.Hits`."""

    route_width_m: float
    share_of_route: float
    vehicles: float
    persons_per_vehicle: float
    traveller_exposure: float


@dataclass(frozen=True)
class PartFactors:
    """The factors of one intensity class within one scenario, and what they come to."""

    intensity_class: IntensityClass
    magnitude: float | None
    amount: float
    """1 for a point, m for a line and m² for an area."""
    spatial_probability: float
    own_probability: bool
    """Whether the row, rather than the scenario, set the spatial probability."""
    vulnerability: float
    lethality: float
    traffic: TrafficFactors | None
    per_event: dict[ConsequenceType, float]


@dataclass(frozen=True)
class Failure:
    """What one event does if the variant holds, and if it fails."""

    probability: float
    holding: dict[ConsequenceType, float]
    failing: dict[ConsequenceType, float]


@dataclass(frozen=True)
class ScenarioFactors:
    """What one scenario does to one object: per event, and per year within its band."""

    scenario: Scenario
    next_return_period: float | None
    band_frequency: float
    """Events a year between this scenario and the next."""
    parts: list[PartFactors]
    per_event: dict[ConsequenceType, float]
    per_year: dict[ConsequenceType, float]
    failure: Failure | None = None
    """Set if the variant may fail. `parts` then describe the events in which it holds."""

    @property
    def band_mean(self) -> dict[ConsequenceType, float]:
        """The mean consequence of an event in the band, under the project's integration rule."""
        frequency = self.band_frequency or math.inf
        return {kind: yearly / frequency for kind, yearly in self.per_year.items()}


class HazardFactors:
    """The breakdown of one hazard's risk in one situation.

    With a `return_period`, it covers that scenario alone.
    """

    def __init__(self, model: SiteModel, impact: HazardImpact, return_period: float | None = None):
        self._model, self._impact = model, impact
        self.hazard: Hazard = impact.hazard
        self._scenarios = self.hazard.sorted_scenarios
        self._selected = [
            j for j, s in enumerate(self._scenarios) if return_period in (None, s.return_period)
        ]
        rule, frequency = model.project.settings.integration, impact.frequency[:, np.newaxis]
        self._per_event = {kind: impact.per_event(kind) for kind in CONSEQUENCE_TYPES}
        outcomes = impact.outcomes if impact.on_failure else ()
        self._by_outcome = [
            {kind: o.given_outcome(kind) for kind in CONSEQUENCE_TYPES} for o in outcomes
        ]
        self._table_values = {kind: impact.table_value(kind) for kind in CONSEQUENCE_TYPES}
        self._per_year = {k: band_risks(rule, frequency, d) for k, d in self._per_event.items()}

    def risk_by_object(self) -> Floats:
        """Material plus human risk in money a year, shape (objects,)."""
        project = self._model.project
        human = self._per_year["fatalities"] * project.settings.value_of_life
        risk = np.zeros(len(project.objects))
        risk[self._impact.objects] = (self._per_year["material"] + human)[self._selected].sum(
            axis=0
        )
        return risk

    def for_object(self, index: int) -> list[ScenarioFactors]:
        """One object's factors by scenario. Empty if the hazard does not reach it."""
        impact = self._impact
        parts = np.flatnonzero(impact.intensities.object == index)
        if index not in impact.objects:
            return []
        slot = int(np.searchsorted(impact.objects, index))
        frequency = band_frequencies(impact.frequency)
        following = [*(scenario.return_period for scenario in self._scenarios[1:]), None]
        return [
            ScenarioFactors(
                scenario=self._scenarios[j],
                next_return_period=following[j],
                band_frequency=float(frequency[j]),
                parts=[self._part(part) for part in parts[impact.intensities.scenario[parts] == j]],
                per_event={
                    kind: float(self._per_event[kind][j, slot]) for kind in CONSEQUENCE_TYPES
                },
                per_year={kind: float(self._per_year[kind][j, slot]) for kind in CONSEQUENCE_TYPES},
                failure=self._failure(j, slot),
            )
            for j in self._selected
        ]

    def _failure(self, scenario: int, slot: int) -> Failure | None:
        failing = self._impact.on_failure
        if not failing or not failing.chance[scenario]:
            return None
        sides = (
            {k: float(outcome[k][scenario, slot]) for k in CONSEQUENCE_TYPES}
            for outcome in self._by_outcome
        )
        return Failure(float(failing.chance[scenario]), *sides)

    def _part(self, part: int) -> PartFactors:
        intensities, hits = self._impact.intensities, self._impact.hits
        in_table = {k: float(self._table_values[k][part]) for k in CONSEQUENCE_TYPES}
        traffic = None
        if part in hits.parts:
            row = np.searchsorted(hits.parts, part)
            traffic = TrafficFactors(*(float(column[row]) for column in hits[1:]))
        overrides = (intensities.spatial_probability[part], intensities.event_width_m[part])
        return PartFactors(
            intensity_class=CLASSES[intensities.intensity_class[part]],
            magnitude=None
            if np.isnan(intensities.magnitude[part])
            else float(intensities.magnitude[part]),
            amount=float(intensities.amount[part]),
            spatial_probability=float(self._impact.spatial_probability[part]),
            own_probability=not np.isnan(overrides).all(),
            vulnerability=in_table["material"],
            lethality=in_table["fatalities"],
            traffic=traffic,
            per_event={k: float(self._impact.weights[k][part]) * in_table[k] for k in in_table},
        )
