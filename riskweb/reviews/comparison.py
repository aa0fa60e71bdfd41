"""Two states of a project side by side: what changed, and what it did to risk and ratio."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from django.utils.translation import gettext as _

from riskweb.diff import ValueChange
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.projects.history.diff import Difference, changed_entries
from riskweb.projects.models import Project, StoredFile
from riskweb.projects.storage import serialize
from riskweb.projects.storage.intensity_maps import maps_by_scope
from riskweb.results.departure_text import name_with_id
from riskweb.reviews.models import Submission
from riskweb.ui import labels
from simulations import site
from simulations.site.analyses.choice import count_above_limit
from simulations.validation.paths import JsonDict

_MAX_OBJECTS = 15


@dataclass
class ComparisonSide:
    project_data: site.Project
    result: JsonDict | None
    """None for a draft that cannot be calculated yet."""
    map_files: dict[ScenarioKey, int]

    @classmethod
    def of(cls, project: Submission | Project) -> Self:
        """A revision, or a draft."""
        if isinstance(project, Submission):
            report = project.report
            maps = {row.scope: row.file_id for row in report.maps.defer("details")}
            return cls(report.project_data(), report.result(), maps)
        project_data = serialize.load_from_db(project)
        try:
            result = site.assess(project_data)
        except site.InvalidInput:
            result = None
        return cls(
            project_data, result, {s: row.file_id for s, row in maps_by_scope(project).items()}
        )

    def situation(self, variant_id: str | None) -> JsonDict:
        if self.result is None:
            return {}
        every = [self.result["baseline"], *self.result["variants"]]
        found = next((entry for entry in every if entry.get("id") == variant_id), None)
        return found | {"above_limit": count_above_limit(self.project_data, found)} if found else {}


class Figure(NamedTuple):
    group: str
    label: str
    format: str
    before: float | None
    after: float | None

    @property
    def change(self) -> float | None:
        """In per cent."""
        if not self.before or self.after is None:
            return None
        return 100 * (self.after - self.before) / abs(self.before)


@dataclass
class Comparison:
    before: ComparisonSide
    after: ComparisonSide

    def changed(self) -> list[ValueChange]:
        sides = (side.project_data.as_document() for side in (self.before, self.after))
        return list(changed_entries(*sides))

    def changed_maps(self) -> list[Difference]:
        old, new = self.before.map_files, self.after.map_files
        files = StoredFile.objects.filter(pk__in=[*old.values(), *new.values()])
        names: dict[int | None, str] = dict(files.values_list("pk", "name"))
        return [
            Difference(
                _("Map"),
                ", ".join(filter(None, (*scope[:2], labels.years(scope.return_period)))),
                _("uploaded again") if scope in old and scope in new else "",
                *(names.get(side.get(scope), "–") for side in (old, new)),
            )
            for scope in old | new
            if old.get(scope) != new.get(scope)
        ]

    def figures(self) -> Iterator[Figure]:
        names: dict[str | None, str] = {None: _("Today")}
        for side in (self.before, self.after):
            names |= {variant.id: variant.label for variant in side.project_data.variants}
        for key, name in names.items():
            old, new = self.before.situation(key), self.after.situation(key)
            rows = [(_("Risk"), "risk", "money")]
            if key is None:
                rows += [
                    (_("Material risk"), "material", "money"),
                    (_("Human risk"), "human", "money"),
                ]
            else:
                rows += [
                    (_("Benefit"), "benefit", "money"),
                    (_("Annual cost"), "annual_cost", "money"),
                    (_("Benefit/cost ratio"), "benefit_cost_ratio", "ratio"),
                ]
            for label, field, format in [*rows, (_("Above the limit"), "above_limit", "count")]:
                yield Figure(name, label, format, old.get(field), new.get(field))

    def objects(self) -> list[Figure]:
        """Those whose risk today has moved most."""
        if self.before.result is None or self.after.result is None:
            return []
        names = {
            o.id: name_with_id(o)
            for side in (self.before, self.after)
            for o in side.project_data.objects
        }
        risks: list[dict[str, Any]] = [
            {row["id"]: row["material"] + row["human"] for row in side.situation(None)["objects"]}
            for side in (self.before, self.after)
        ]
        moved = {key: abs(risks[1].get(key, 0) - risks[0].get(key, 0)) for key in names}
        keys = sorted((key for key in moved if moved[key] >= 0.005), key=lambda key: -moved[key])
        return [
            Figure("", names[key], "money", risks[0].get(key), risks[1].get(key))
            for key in keys[:_MAX_OBJECTS]
        ]
