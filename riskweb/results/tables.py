"""A result as the rows that the tables and charts of pages and reports share."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

import numpy as np
from django.utils.translation import gettext as _

from riskweb.charts.economics import SituationCosts
from riskweb.charts.risk import BeforeAfter
from riskweb.languages import StrOrPromise
from riskweb.results.summary_text import leading_variant
from riskweb.ui import labels
from simulations.site import Project
from simulations.site.analyses.choice import count_above_limit
from simulations.site.result_types import (
    HazardRisk,
    LossPoint,
    ObjectRisk,
    Result,
    RouteRisk,
    ScenarioRisk,
    SituationRisk,
    UnderRule,
    VariantRisk,
    VariantUnderRule,
)

T = TypeVar("T")


class LinkedProject(Protocol):
    """A state of a project, with the addresses of the pages that explain its figures."""

    @property
    def project_data(self) -> Project: ...

    @property
    def results_url(self) -> str: ...

    def url(self, page: str, **query: Any) -> str:
        """The address of a page of factors. Parameters that are None are left out."""


class SituationRow(SituationRisk):
    """A situation with its name and links."""

    name: str
    total: float
    """Risk plus annual cost."""
    above_limit: int
    url: str
    ratio_url: str


class VariantRow(VariantRisk, SituationRow):
    """A variant with its name and links."""


class ObjectTotals(ObjectRisk):
    """An object's figures, with the sum of its material and human risk."""

    risk: float


class LossRow(LossPoint):
    """A point of the loss curve, with the inverse of its frequency."""

    return_period: float


class RuleRow(UnderRule):
    """The figures under one integration rule, against those under the project's."""

    name: StrOrPromise
    chosen: bool
    change: float | None
    """Of today's risk, in per cent."""
    after: VariantUnderRule | None


@dataclass(frozen=True)
class ObjectRow(BeforeAfter[ObjectTotals]):
    id: str


@dataclass(frozen=True)
class ScenarioRow(BeforeAfter[ScenarioRisk]):
    years: str


@dataclass(frozen=True)
class HazardRow(BeforeAfter[HazardRisk]):
    scenarios: list[ScenarioRow]


class JudgedPlace(NamedTuple):
    """A route or an object that is judged against the individual limit, by its place in a list."""

    key: Literal["routes", "objects"]
    position: int

    def figures(self, situation: SituationRisk) -> RouteRisk | ObjectRisk:
        return situation[self.key][self.position]


class ResultTables:
    """The rows of a result, with the baseline (`before`) beside one variant (`after`).

    The variant is the one named, or else the leading one. `after` is None if there are no variants.
    """

    def __init__(self, source: LinkedProject, result: Result, variant_id: str | None) -> None:
        self.source, self.project, self.result = source, source.project_data, result
        self.variant_names = {variant.id: variant.label for variant in self.project.variants}
        self._label_counts = Counter(item.label for item in self.project.objects)
        self.before = result["baseline"]
        chosen = (variant for variant in result["variants"] if variant["id"] == variant_id)
        self.after = next(chosen, None) or leading_variant(result)
        self.after_id = self.after["id"] if self.after else None
        self.after_name = self.variant_names.get(self.after_id or "")

    @property
    def money(self) -> str:
        """The unit of risks and annual costs, such as "CHF a year"."""
        return labels.a_year(self.project.currency)

    @property
    def sides(self) -> list[SituationRisk]:
        """The baseline, and the variant if there is one."""
        return [self.before, self.after] if self.after else [self.before]

    def situations(self) -> list[SituationRow]:
        """Doing nothing, and then every variant."""
        return [self._situation_row(self.before, None, 0), *self.variants()]

    def variants(self) -> list[VariantRow]:
        return [
            {**variant, **self._situation_row(variant, variant["id"], variant["annual_cost"])}
            for variant in self.result["variants"]
        ]

    def costs(self) -> list[SituationCosts]:
        """Doing nothing and every variant, as the charts of costs take them."""
        baseline = SituationCosts(_("Doing nothing"), self.before["material"], self.before["human"])
        return [baseline] + [
            SituationCosts(
                v["name"], v["material"], v["human"], v["annual_cost"], v["benefit"], v["ratio_url"]
            )
            for v in self.variants()
        ]

    def object_order(self, search: str = "") -> list[int]:
        """Indices of the matching objects, greatest risk first."""
        risks = [[-row["material"] - row["human"] for row in s["objects"]] for s in self.sides]
        text, items = search.casefold(), self.project.objects
        return [
            index
            for index in np.lexsort(risks[::-1]).tolist()
            if not text
            or text in items[index].id.casefold()
            or text in items[index].label.casefold()
        ]

    def object_row(self, index: int) -> ObjectRow:
        def figures(situation: SituationRisk) -> ObjectTotals:
            row = situation["objects"][index]
            return {**row, "risk": row["material"] + row["human"]}

        item = self.project.objects[index]
        name = f"{item.label} ({item.id})" if self._label_counts[item.label] > 1 else item.label
        return ObjectRow(name, *self._both_sides(figures, object=item.id), item.id)

    def people_order(self) -> list[JudgedPlace]:
        """The routes, and the objects on none, that have people. The most exposed come first."""
        places = [JudgedPlace("routes", index) for index in range(len(self.before["routes"]))]
        objects = enumerate(self.project.objects)
        places += [JudgedPlace("objects", index) for index, item in objects if item.route is None]
        before, after = self.before, self.after or self.before
        judged = [
            p for p in places if p.figures(before)["has_people"] or p.figures(after)["has_people"]
        ]
        return sorted(judged, key=lambda place: -place.figures(before)["individual_risk"])

    def people_row(self, place: JudgedPlace) -> BeforeAfter[RouteRisk | ObjectRisk]:
        """The row of one of `people_order`."""
        if place.key == "objects":
            return self.object_row(place.position)
        route = place.figures(self.before)["id"]
        name = _("Route %(name)s") % {"name": route}
        return BeforeAfter(name, *self._both_sides(place.figures, route=route))

    def hazards(self) -> list[HazardRow]:
        """A row for each hazard, which holds a row for each of its scenarios."""
        return list(map(self._hazard_row, range(len(self.project.hazards))))

    def loss_curves(self) -> list[tuple[str, list[LossRow]]]:
        """The baseline's loss curve and the variant's, each with its name."""
        return [
            (name, [{**p, "return_period": 1 / p["frequency"]} for p in side["loss_curve"]])
            for name, side in zip((_("Today"), str(self.after_name)), self.sides, strict=False)
        ]

    def rules(self) -> list[RuleRow]:
        """A row for each integration rule."""
        risk = self.before["risk"]
        return [
            {
                **figures,
                "name": labels.INTEGRATIONS[rule],
                "chosen": rule == self.project.settings.integration,
                "change": 100 * (figures["risk"] / risk - 1) if risk else None,
                "after": next((v for v in figures["variants"] if v["id"] == self.after_id), None),
            }
            for rule, figures in self.result["integration_rules"].items()
        ]

    def _situation_row(
        self, situation: SituationRisk, variant_id: str | None, cost: float
    ) -> SituationRow:
        return {
            **situation,
            "name": self.variant_names[variant_id] if variant_id else _("Doing nothing"),
            "total": situation["risk"] + cost,
            "above_limit": count_above_limit(self.project, situation),
            "url": self.source.url("factors", variant=variant_id),
            "ratio_url": self.source.url("ratio-factors", variant=variant_id),
        }

    def _hazard_row(self, number: int) -> HazardRow:
        hazard = self.project.hazards[number]

        def scenario_row(index: int, period: float) -> ScenarioRow:
            years = labels.years(period)
            name = years if len(self.project.hazards) == 1 else f"{years}, {hazard.label}"
            sides = self._both_sides(
                lambda s: s["hazards"][number]["scenarios"][index], hazard=hazard.id, period=period
            )
            return ScenarioRow(name, *sides, years)

        rows = [scenario_row(n, s.return_period) for n, s in enumerate(hazard.sorted_scenarios)]
        sides = self._both_sides(lambda s: s["hazards"][number], hazard=hazard.id)
        return HazardRow(hazard.label, *sides, rows)

    def _both_sides(
        self, select: Callable[[SituationRisk], T], **query: Any
    ) -> tuple[T, T | None, str, str]:
        """The figures before and after, and the addresses of their factors."""
        return (
            select(self.before),
            select(self.after) if self.after else None,
            self.source.url("factors", **query),
            self.source.url("factors", variant=self.after_id, **query),
        )
