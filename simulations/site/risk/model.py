"""A whole project as arrays: the baseline and each variant, hazard by hazard."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.bulk import collector_paused
from simulations.site.risk.assets import AssetBuilder, Assets, asset_cache_key
from simulations.site.risk.consequences import (
    HazardImpact,
    compute_impact,
    with_failure_probability,
)
from simulations.site.risk.intensities import IntensityArrays
from simulations.site.risk.vulnerability import TableSet
from simulations.site.schema.project import Hazard, Intensity, Project, Protection, Variant


@dataclass(frozen=True)
class Situation:
    """The site as it is (`variant` is None), or with one variant in place."""

    variant: Variant | None
    impacts: list[HazardImpact]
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
        alike = {asset_cache_key(hazard): hazard for hazard in project.hazards}
        built = {key: builder.build(hazard, protections) for key, hazard in alike.items()}
        return [built[asset_cache_key(hazard)] for hazard in project.hazards]

    unprotected = assets_under([])
    protected = [assets_under(variant.protections) for variant in project.variants]
    tables, rows = TableSet(builder.tables), _by_hazard(project.intensities)
    reaches = [
        IntensityArrays.from_rows(rows[h.id], builder.object_index, h) for h in project.hazards
    ]
    baseline = [
        compute_impact(hazard, intensities, assets, routes, tables)
        for hazard, intensities, assets in zip(project.hazards, reaches, unprotected, strict=True)
    ]
    situations = [Situation(None, baseline)]
    for variant, its_assets in zip(project.variants, protected, strict=True):
        rows, impacts = _by_hazard(variant.intensities), []
        for today, intensities, assets in zip(baseline, reaches, its_assets, strict=True):
            hazard, holding = today.hazard, today
            if rows[hazard.id] or assets is not today.assets:
                own = IntensityArrays.from_rows(rows[hazard.id], builder.object_index, hazard)
                holding = compute_impact(
                    hazard, intensities.overridden_by(own), assets, routes, tables
                )
            impacts.append(
                with_failure_probability(holding, today, _failure(hazard, variant), routes)
            )
        situations.append(Situation(variant, impacts))
    return SiteModel(project, situations, tables, routes, builder.base_assets.has_people)


def _by_hazard(rows: Sequence[Intensity]) -> defaultdict[str, list[Intensity]]:
    by_hazard = defaultdict(list)
    for row in rows:
        by_hazard[row.hazard].append(row)
    return by_hazard


def _failure(hazard: Hazard, variant: Variant) -> Floats:
    return np.array([s.failure_probability.get(variant.id, 0.0) for s in hazard.sorted_scenarios])
