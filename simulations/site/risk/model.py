"""A whole project as arrays: the baseline and each variant, hazard by hazard."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, Indices
from simulations.site.risk.assets import AssetBuilder, Assets, asset_cache_key
from simulations.site.risk.consequences import (
    HazardImpact,
    compute_impact,
    with_failure_probability,
)
from simulations.site.risk.intensities import IntensityArrays
from simulations.site.risk.vulnerability import TableSet
from simulations.site.schema.project import Hazard, Project, Protection, Variant


@dataclass(frozen=True)
class Situation:
    """The site as it is (`variant` is None), or with one variant in place."""

    variant: Variant | None
    impacts: list[HazardImpact]
    """One per hazard, in the project's order. What a variant leaves alone is the baseline's."""


@dataclass(frozen=True)
class SiteModel:
    """A project as arrays. The point estimate, the Monte Carlo and the analyses start here."""

    project: Project
    situations: list[Situation]
    """The baseline, then the variants."""
    tables: TableSet
    routes: Indices
    """Per object: the index of the first section of its route, or its own."""
    has_people: Flags
    """Per object: whether it has people in the baseline."""


def build_model(project: Project) -> SiteModel:
    """The impact of every hazard in every situation, for a checked project with no gaps."""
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
        distinct = {asset_cache_key(hazard): hazard for hazard in project.hazards}
        built = {key: builder.build(hazard, protections) for key, hazard in distinct.items()}
        return [built[asset_cache_key(hazard)] for hazard in project.hazards]

    unprotected = assets_under([])
    protected = [assets_under(variant.protections) for variant in project.variants]
    tables, hazards = TableSet(builder.tables), {hazard.id: hazard for hazard in project.hazards}
    unreached = IntensityArrays.empty()
    arrays = IntensityArrays.by_hazard(project.intensities, builder.object_index, hazards)
    baseline = [
        compute_impact(hazard, arrays.get(hazard.id, unreached), assets, routes, tables)
        for hazard, assets in zip(project.hazards, unprotected, strict=True)
    ]
    situations = [Situation(None, baseline)]
    for variant, variant_assets in zip(project.variants, protected, strict=True):
        changed = IntensityArrays.by_hazard(variant.intensities, builder.object_index, hazards)
        impacts = []
        for before, assets in zip(baseline, variant_assets, strict=True):
            hazard, holding = before.hazard, before
            if hazard.id in changed or assets is not before.assets:
                intensities = arrays.get(hazard.id, unreached).overridden_by(
                    changed.get(hazard.id, unreached)
                )
                holding = compute_impact(hazard, intensities, assets, routes, tables)
            failure = _failure_probabilities(hazard, variant)
            impacts.append(with_failure_probability(holding, before, failure, routes))
        situations.append(Situation(variant, impacts))
    return SiteModel(project, situations, tables, routes, builder.base_assets.has_people)


def _failure_probabilities(hazard: Hazard, variant: Variant) -> Floats:
    return np.array([s.failure_probability.get(variant.id, 0.0) for s in hazard.sorted_scenarios])
