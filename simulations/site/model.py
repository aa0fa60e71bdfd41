"""A whole project as arrays: the baseline and each variant, hazard by hazard."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.bulk import collector_paused
from simulations.site.assets import AssetBuilder, Assets, likeness
from simulations.site.consequences import Exposure, expose, may_fail
from simulations.site.project import Hazard, Intensity, Project, Protection, Variant
from simulations.site.reach import Reach
from simulations.site.tables import TableSet


@dataclass(frozen=True)
class Situation:
    """The site as it is (`variant` is None), or with one variant in place."""

    variant: Variant | None
    exposures: list[Exposure]
    """One per hazard, in the project's order."""


@dataclass(frozen=True)
class SiteModel:
    project: Project
    situations: list[Situation]
    """The baseline, then the variants."""
    tables: TableSet
    routes: Indices
    """Per object: the index of the first section of its route, or its own."""
    has_people: Flags


@collector_paused()
def build_model(project: Project) -> SiteModel:
    builder = AssetBuilder(project)
    first_section: dict[str, int] = {}
    routes = np.array(
        [
            index if item.route is None else first_section.setdefault(item.route, index)
            for index, item in enumerate(project.objects)
        ],
        dtype=np.intp,
    )

    def reaches(rows: Sequence[Intensity]) -> list[Reach]:
        by_hazard = defaultdict(list)
        for row in rows:
            by_hazard[row.hazard].append(row)
        return [Reach.from_rows(by_hazard[h.id], builder.object_index, h) for h in project.hazards]

    def assets_under(protections: Sequence[Protection]) -> list[Assets]:
        alike = {likeness(hazard): hazard for hazard in project.hazards}
        built = {key: builder.build(hazard, protections) for key, hazard in alike.items()}
        return [built[likeness(hazard)] for hazard in project.hazards]

    variants: list[Variant | None] = [None, *project.variants]
    assets = [assets_under(variant.protections if variant else []) for variant in variants]
    tables, baseline = TableSet(builder.tables), reaches(project.intensities)
    situations: list[Situation] = []
    for variant, its_assets in zip(variants, assets, strict=True):
        own = reaches(variant.intensities if variant else [])
        exposures = [
            expose(hazard, old.overridden_by(new), held, routes, tables)
            for hazard, old, new, held in zip(
                project.hazards, baseline, own, its_assets, strict=True
            )
        ]
        if variant:
            exposures = [
                may_fail(holding, today, _failure(today.hazard, variant), routes)
                for holding, today in zip(exposures, situations[0].exposures, strict=True)
            ]
        situations.append(Situation(variant, exposures))
    return SiteModel(project, situations, tables, routes, builder.untabled.has_people)


def _failure(hazard: Hazard, variant: Variant) -> Floats:
    return np.array([s.failure_probability.get(variant.id, 0.0) for s in hazard.sorted_scenarios])
