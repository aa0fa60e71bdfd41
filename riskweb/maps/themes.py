"""What the map can show, each theme with its colours and its legend."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.formatting import scientific, significant
from riskweb.maps import features, symbols
from riskweb.maps.figure import Canvas, Group, group_by_limits, powers_of_ten
from riskweb.ui import labels
from simulations import site
from simulations.site.result_types import ObjectRisk, Result, SituationRisk
from simulations.site.schema.hazard_levels import LEVELS
from simulations.validation.paths import JsonDict

THEMES: labels.Labels = {
    "risk": gettext_lazy("Risk"),
    "individual": gettext_lazy("Individual risk"),
    "benefit": gettext_lazy("Benefit"),
    "levels": gettext_lazy("Hazard levels"),
    "protected": gettext_lazy("Protected areas"),
}
NEEDS_A_VARIANT = ("benefit", "protected")
_CLASS_COLOURS = dict(
    zip(
        labels.CLASSES,
        ("#f0f8e6", "#dcf0c8", "#c3e5ae", "#a3d694", "#7fc47f", "#55ad68", "#2f8f50"),
        strict=False,
    )
)
_LEVEL_COLOURS = {"red": "#e8484d", "blue": "#4f8fdc", "yellow": "#f7e03c", "residual": "#fffbe0"}
_WHITE, _GREY, _WORSE = "#ffffff", "#b9c1c5", "#d9730d"


@dataclass
class MapBuilder:
    """Draws one theme on a `Canvas`, and collects its legend."""

    project_data: site.Project
    objects: features.Objects
    result: Result | None
    variant: str | None
    scenarios: list[ScenarioKey]
    """The scenarios whose maps are drawn, as the baseline's keys."""
    maps: features.Maps
    symbol: str = "nut"
    canvas: Canvas = field(default_factory=Canvas)
    legend: list[tuple[str, list[JsonDict]]] = field(default_factory=list)
    zones: list[Any] = field(default_factory=list)
    """The areas drawn so far."""

    def rows(self, with_variant: bool) -> list[ObjectRisk]:
        """The results of the drawn objects. Empty without a result."""
        situation = self._situation(self.variant if with_variant else None)
        return [situation["objects"][index] for index in self.objects.indices] if situation else []

    def _situation(self, variant_id: str | None) -> SituationRisk | None:
        if self.result is None:
            return None
        variants = (v for v in self.result["variants"] if v["id"] == variant_id)
        return next(variants, self.result["baseline"])

    @property
    def without_matrix(self) -> list[str]:
        """The names of the chosen hazards that have no matrix of levels."""
        chosen = {scenario.hazard for scenario in self.scenarios}
        return [h.label for h in self.project_data.hazards if h.id in chosen and not h.matrix]

    def draw(self, theme: str) -> None:
        """Draw the zones and the objects for one of `THEMES`."""
        if theme in ("levels", "protected"):
            groups = self._levels(theme == "protected")
        else:
            self._intensities()
            themes = {"risk": self._risk, "individual": self._individual, "benefit": self._benefit}
            groups = themes[theme]() if self.result else []
        coloured = {member for group in groups for member in group.members}
        rest = [n for n in range(len(self.objects.indices)) if n not in coloured]
        label = pgettext("a risk, a benefit or a hazard level", "none") if groups else _("Object")
        if theme in ("levels", "protected") and self.without_matrix:
            label = _("not classified")
        groups = [
            g for g in (Group(label, _WHITE, rest, is_faint=bool(groups)), *groups) if g.members
        ]
        self.canvas.has_small_markers = theme == "protected"
        self.canvas.objects(
            self.objects, groups, [self.project_data.objects[i].label for i in self.objects.indices]
        )
        keys = [
            {"label": g.label, "colour": g.colour, "count": len(g.members), "mark": "dot"}
            for g in reversed(groups)
        ]
        self.legend.insert(0, (self._title(theme), keys))

    def _title(self, theme: str) -> str:
        if theme in ("levels", "protected"):
            return _("Objects, with the variant") if self.variant else _("Objects, today")
        unit = _("a year") if theme == "individual" else labels.a_year(self.project_data.currency)
        return f"{THEMES[theme]}, {unit}"

    def _risks(self, with_variant: bool) -> np.ndarray:
        return np.array([row["material"] + row["human"] for row in self.rows(with_variant)])

    def _risk(self) -> list[Group]:
        # The same steps before and after, so that the two maps can be compared.
        limits = powers_of_ten(
            max(self._risks(False).max(initial=0), self._risks(True).max(initial=0))
        )
        return group_by_limits(self._risks(True), limits, _ranges(limits, significant))

    def _benefit(self) -> list[Group]:
        benefit = self._risks(False) - self._risks(True)
        limits = powers_of_ten(benefit.max(initial=0))
        harmed = Group(_("risk rises"), _WORSE, np.flatnonzero(benefit < 0).tolist())
        return [harmed, *group_by_limits(benefit, limits, _ranges(limits, significant))]

    def _individual(self) -> list[Group]:
        rows, limit = self.rows(True), self.project_data.settings.individual_risk_limit or 1e-5
        situation = self._situation(self.variant)
        along = {r["id"]: r["individual_risk"] for r in situation["routes"]} if situation else {}
        routes = [self.project_data.objects[index].route for index in self.objects.indices]
        values = np.array(
            [
                (along[route] if route else row["individual_risk"]) * row["has_people"]
                for row, route in zip(rows, routes, strict=True)
            ]
        )
        limits = [limit / 10, limit, 10 * limit, 100 * limit]
        names = _ranges(limits, scientific)
        names[2:] = [_("%(range)s: above the limit") % {"range": name} for name in names[2:]]
        unknown = [n for n, row in enumerate(rows) if not row["deaths_assessed"] and not values[n]]
        return [Group(_("not assessed"), _GREY, unknown), *group_by_limits(values, limits, names)]

    def _intensities(self) -> None:
        if not self.scenarios:
            return
        keys: list[JsonDict] = []
        scope = self.scenarios[0]._replace(variant=self.variant)
        for name, zone in features.zones(self.maps, scope).items():
            self.canvas.fill(zone, _CLASS_COLOURS[name], 0.7)
            self.zones.append(zone)
            keys.insert(0, {"label": labels.CLASSES[name], "colour": _CLASS_COLOURS[name]})
        if keys:
            years = labels.years(scope.return_period)
            self.legend.append((_("Intensity at %(years)s") % {"years": years}, keys))

    def _levels(self, overprinted: bool) -> list[Group]:
        """Draw the zones of hazard levels, and group the objects by theirs.

        Protected areas keep their colour from before the measure (Nicolet 2017, chapter 6).
        """
        variant = None if overprinted else self.variant
        zones = features.level_zones(self.project_data, self.maps, self.scenarios, variant)
        self.zones += zones.values()
        step = symbols.spacing(self.zones) if zones else np.ones(2)
        for level, zone in zones.items():
            self.canvas.fill(zone, _LEVEL_COLOURS[level], 0.7)
            if level == "residual":
                self.canvas.stroke(symbols.stripe_pattern(zone, step), _LEVEL_COLOURS["yellow"], 2)
        keys = [
            {
                "label": labels.LEVELS[k],
                "colour": _LEVEL_COLOURS[k],
                "mark": "stripes" if k == "residual" else "",
            }
            for k in zones
        ]
        self.legend += (
            [(_("Hazard level today") if variant is None else _("Hazard level"), keys)]
            if keys
            else []
        )
        if overprinted and zones:
            self._overprint(zones, step)
        chosen = {scenario.hazard for scenario in self.scenarios}
        levels = features.object_levels(
            self.project_data,
            [h for h in self.project_data.hazards if h.id in chosen],
            self.variant,
        )
        object_levels = [
            levels.get(self.project_data.objects[index].id) for index in self.objects.indices
        ]
        return [
            Group(
                str(labels.LEVELS[k]),
                _LEVEL_COLOURS[k],
                [n for n, level in enumerate(object_levels) if level == k],
            )
            for k in LEVELS
        ]

    def _overprint(self, before: dict[Any, Any], step: np.ndarray) -> None:
        """Draw symbols where the variant lowers the level, in the colour of the new level."""
        after: dict[Any, Any] = dict(
            features.level_zones(self.project_data, self.maps, self.scenarios, self.variant)
        )
        after[None] = shapely.union_all(list(before.values())).difference(
            shapely.union_all(list(after.values()))
        )
        keys = []
        for level, zone in after.items():
            rank = LEVELS.index(level) if level else -1
            was_worse = shapely.union_all(
                [old for name, old in before.items() if LEVELS.index(name) > rank]
            )
            protected = features.without_slivers(zone.intersection(was_worse))
            marks = (
                symbols.symbol_pattern(protected, self.symbol, step)
                if not protected.is_empty
                else protected
            )
            if not marks.is_empty:
                colour = _LEVEL_COLOURS.get(level, _WHITE)
                self.canvas.stroke(marks, colour, 1.5, casing=True)
                keys.append(
                    {
                        "label": labels.LEVELS.get(level) or _("no hazard"),
                        "colour": colour,
                        "path": symbols.svg_path(self.symbol),
                    }
                )
        if keys:
            self.legend.append((_("Symbols: the level with the variant"), keys))


def _ranges(limits: list[float], show: Callable[[float], str]) -> list[str]:
    between = [f"{show(low)} – {show(high)}" for low, high in pairwise(limits)]
    return [f"< {show(limits[0])}", *between, f"≥ {show(limits[-1])}"]
