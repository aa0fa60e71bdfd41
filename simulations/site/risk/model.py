"""A whole project as arrays: the baseline and each variant, hazard by hazard."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.bulk import collector_paused
from simulations.site.risk.assets import AssetBuilder, Assets, likeness
from simulations.site.risk.consequences import Exposure, expose, may_fail
from simulations.site.risk.intensities import Reach
from simulations.site.risk.vulnerability import TableSet
from simulations.site.schema.project import Hazard, Intensity, Project, Protection, Variant


@dataclass(frozen=True)
class Situation:
    """The site as it is (`variant` is None), or with one variant in place."""

    variant: Variant | None
    exposures: list[Exposure]
    """One per hazard, in the project's order. What a variant leaves alone is the baseline's."""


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

    def assets_under(protections: Sequence[Protection]) -> list[Assets]:
        alike = {likeness(hazard): hazard for hazard in project.hazards}
        built = {key: builder.build(hazard, protections) for key, hazard in alike.items()}
        return [built[likeness(hazard)] for hazard in project.hazards]

    unprotected = assets_under([])
    protected = [assets_under(variant.protections) for variant in project.variants]
    tables, rows = TableSet(builder.tables), _by_hazard(project.intensities)
    reaches = [Reach.from_rows(rows[h.id], builder.object_index, h) for h in project.hazards]
    baseline = [
        expose(hazard, reach, assets, routes, tables)
        for hazard, reach, assets in zip(project.hazards, reaches, unprotected, strict=True)
    ]
    situations = [Situation(None, baseline)]
    for variant, its_assets in zip(project.variants, protected, strict=True):
        rows, exposures = _by_hazard(variant.intensities), []
        for today, reach, assets in zip(baseline, reaches, its_assets, strict=True):
            hazard, holding = today.hazard, today
            if rows[hazard.id] or assets is not today.assets:
                own = Reach.from_rows(rows[hazard.id], builder.object_index, hazard)
                holding = expose(hazard, reach.overridden_by(own), assets, routes, tables)
            exposures.append(may_fail(holding, today, _failure(hazard, variant), routes))
        situations.append(Situation(variant, exposures))
    return SiteModel(project, situations, tables, routes, builder.untabled.has_people)


def _by_hazard(rows: Sequence[Intensity]) -> defaultdict[str, list[Intensity]]:
    by_hazard = defaultdict(list)
    for row in rows:
        by_hazard[row.hazard].append(row)
    return by_hazard


def _failure(hazard: Hazard, variant: Variant) -> Floats:
    return np.array([s.failure_probability.get(variant.id, 0.0) for s in hazard.sorted_scenarios])
