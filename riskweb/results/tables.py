"""A result as the rows that the page's tables and charts share."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np
from django.utils.translation import gettext as _

from riskweb.results.summary_text import leading_variant
from riskweb.ui import labels
from simulations.site import Project
from simulations.site.analyses.choice import count_above_limit
from simulations.validation.paths import JsonDict


class LinkedProject(Protocol):
    """An input, and where the factors of its figures are shown."""

    @property
    def project_data(self) -> Project: ...

    @property
    def results_url(self) -> str: ...

    def url(self, page: str, **query: Any) -> str: ...


class ResultTables:
    """Rows set today (`before`) beside one variant (`after`)."""

    def __init__(self, source: LinkedProject, result: JsonDict, variant_id: str | None) -> None:
        self.source, self.project, self.result = source, source.project_data, result
        self.variant_names = {variant.id: variant.label for variant in self.project.variants}
        self._names = Counter(item.label for item in self.project.objects)
        self.before = result["baseline"]
        chosen = (variant for variant in result["variants"] if variant["id"] == variant_id)
        self.after = next(chosen, None) or leading_variant(result)
        self.after_id = self.after["id"] if self.after else None
        self.after_name = self.variant_names.get(self.after_id or "")

    @property
    def money(self) -> str:
        return labels.a_year(self.project.currency)

    def situations(self) -> list[JsonDict]:
        rows = []
        for situation in (self.before, *self.result["variants"]):
            key = situation.get("id")
            rows.append(
                situation
                | {
                    "name": self.variant_names[key] if key else _("Doing nothing"),
                    "total": situation["risk"] + situation.get("annual_cost", 0),
                    "above_limit": count_above_limit(self.project, situation),
                    "url": self.source.url("factors", variant=key),
                    "ratio_url": self.source.url("ratio-factors", variant=key),
                }
            )
        return rows

    def object_order(self, search: str = "") -> list[int]:
        """Indices of the matching objects, greatest risk first."""
        sides = [side["objects"] for side in (self.after, self.before) if side]
        order = np.lexsort([[-row["material"] - row["human"] for row in side] for side in sides])
        wanted, items = search.casefold(), self.project.objects
        return [
            index
            for index in order.tolist()
            if not wanted
            or wanted in items[index].id.casefold()
            or wanted in items[index].label.casefold()
        ]

    def object_row(self, index: int) -> JsonDict:
        item = self.project.objects[index]
        name = f"{item.label} ({item.id})" if self._names[item.label] > 1 else item.label
        row = self._row(name, ("objects", index), object=item.id)
        for side in ("before", "after"):
            if row[side]:
                row[side] = row[side] | {"risk": row[side]["material"] + row[side]["human"]}
        return row | {"id": item.id}

    def people_order(self) -> list[tuple[str, int]]:
        """What is judged against the limit, most exposed first: routes and other objects."""
        today, after = self.before, self.after or self.before
        places = [("routes", index) for index in range(len(self.before["routes"]))]
        places += [("objects", i) for i, o in enumerate(self.project.objects) if o.route is None]
        judged = [
            (k, i) for k, i in places if today[k][i]["has_people"] or after[k][i]["has_people"]
        ]
        return sorted(judged, key=lambda place: -self.before[place[0]][place[1]]["individual_risk"])

    def people_row(self, place: tuple[str, int]) -> JsonDict:
        if place[0] == "objects":
            return self.object_row(place[1])
        route = self.before["routes"][place[1]]["id"]
        return self._row(_("Route %(name)s") % {"name": route}, place, route=route)

    def hazards(self) -> Iterator[JsonDict]:
        for number, hazard in enumerate(self.project.hazards):
            row = self._row(hazard.label, ("hazards", number), hazard=hazard.id)
            row["scenarios"] = []
            for index, scenario in enumerate(hazard.sorted_scenarios):
                years = labels.years(scenario.return_period)
                name = years if len(self.project.hazards) == 1 else f"{years}, {hazard.label}"
                place = ("hazards", number, "scenarios", index)
                own = self._row(name, place, hazard=hazard.id, period=scenario.return_period)
                row["scenarios"].append(own | {"years": years})
            yield row

    def loss_curves(self) -> list[tuple[str, list[JsonDict]]]:
        curves = [(_("Today"), self.before["loss_curve"])]
        if self.after:
            curves.append((str(self.after_name), self.after["loss_curve"]))
        return [
            (name, [point | {"return_period": 1 / point["frequency"]} for point in curve])
            for name, curve in curves
        ]

    def rules(self) -> list[JsonDict]:
        own = self.before["risk"]
        return [
            figures
            | {
                "name": labels.INTEGRATIONS[rule],
                "chosen": rule == self.project.settings.integration,
                "change": 100 * (figures["risk"] / own - 1) if own else None,
                "after": next((v for v in figures["variants"] if v["id"] == self.after_id), None),
            }
            for rule, figures in self.result["integration_rules"].items()
        ]

    def _row(self, name: str, place: tuple[str | int, ...], **query: Any) -> JsonDict:
        def at(node: Any) -> Any:
            for step in place if node else ():
                node = node[step]
            return node

        return {
            "name": name,
            "before": at(self.before),
            "after": at(self.after),
            "before_url": self.source.url("factors", **query),
            "after_url": self.source.url("factors", variant=self.after_id, **query),
        }
