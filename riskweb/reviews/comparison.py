"""Two states of a project side by side: what changed, and what it did to risk and ratio."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from riskweb.diff import ValueChange
from riskweb.projects.history.diff import Difference
from riskweb.projects.models import Project, StoredFile
from riskweb.reports.models import Report
from riskweb.reports.services import map_files
from riskweb.reviews.models import Submission
from riskweb.ui import labels
from simulations.site.result_types import Result
from simulations.studies.result_types import StudyResult
from simulations.validation.paths import JsonDict

_MAX_OBJECTS = 15


@dataclass
class ComparisonSide:
    """A revision or a draft, in the terms that all types of project share."""

    document: JsonDict
    currency: str
    result: Result | StudyResult | None
    """None for a draft that has no result as it is."""
    variant_names: dict[str, str]
    object_names: dict[str, str] = field(default_factory=dict)

    @cached_property
    def situations(self) -> dict[str | None, JsonDict]:
        """The figures of each variant by its id, and those of the baseline under None."""
        if self.result is None:
            return {}
        variants: dict[str | None, JsonDict] = {v["id"]: dict(v) for v in self.result["variants"]}
        return {None: dict(self.result["baseline"]), **variants}


class Figure(NamedTuple):
    """One figure on both sides. `format` names how it is printed."""

    group: str
    label: str
    format: str
    before: float | None
    after: float | None

    @property
    def change(self) -> float | None:
        """The relative change, in per cent."""
        if not self.before or self.after is None:
            return None
        return 100 * (self.after - self.before) / abs(self.before)


class Comparison:
    """What differs between a revision and another, or the draft. `submission` is one of the two."""

    def __init__(
        self, submission: Submission, before: Report | Project, after: Report | Project
    ) -> None:
        self.project_type, self._states = submission.project_type, (before, after)
        self.before, self.after = map(self.project_type.comparison_side, self._states)

    def changes(self) -> list[ValueChange]:
        return list(self.project_type.diff(self.before.document, self.after.document))

    def changed_maps(self) -> list[Difference]:
        """The scenarios whose uploaded map differs, with the names of the files."""
        old, new = map(map_files, self._states)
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
        """Risk and ratio on both sides, for the baseline and then for each variant."""
        risk = ("risk", _("Risk"), "money")
        above_limit = ("above_limit", _("Above the limit"), "count")
        of_baseline = [
            ("material", _("Material risk"), "money"),
            ("human", _("Human risk"), "money"),
        ]
        of_variant = [
            ("benefit", _("Benefit"), "money"),
            ("annual_cost", _("Annual cost"), "money"),
            ("benefit_cost_ratio", _("Benefit/cost ratio"), "ratio"),
        ]
        names = self.before.variant_names | self.after.variant_names
        for variant, name in [(None, _("Today")), *names.items()]:
            old, new = (side.situations.get(variant, {}) for side in (self.before, self.after))
            for key, label, format in (
                risk,
                *(of_variant if variant else of_baseline),
                above_limit,
            ):
                if key in self.project_type.compared_figures:
                    yield Figure(name, label, format, old.get(key), new.get(key))

    def objects(self) -> list[Figure]:
        """The objects whose risk in the baseline has moved most."""
        names = self.before.object_names | self.after.object_names
        if not (names and self.before.result and self.after.result):
            return []
        old, new = (
            {row["id"]: row["material"] + row["human"] for row in side.situations[None]["objects"]}
            for side in (self.before, self.after)
        )
        moved = {key: abs(new.get(key, 0) - old.get(key, 0)) for key in names}
        keys = sorted((key for key in moved if moved[key] >= 0.005), key=lambda key: -moved[key])
        return [
            Figure("", names[key], "money", old.get(key), new.get(key))
            for key in keys[:_MAX_OBJECTS]
        ]
