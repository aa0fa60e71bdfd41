"""Landslides, hits and cost for each rainfall map, and the yearly risk from them all."""

from collections.abc import Sequence

import numpy as np

from simulations.arrays import Flags, Floats, Indices, ratio_or_zero
from simulations.parallel.chunks import Arrays
from simulations.portfolios.cover import InsuranceCover, selected_buildings
from simulations.portfolios.data import synthetic
from simulations.portfolios.data.encoding import unpack_numbers
from simulations.portfolios.data.grids import GridSpec, Raster
from simulations.portfolios.data.layers import BuildingArrays, Regions
from simulations.portfolios.data.load import (
    check_coverage,
    load_buildings,
    load_raster,
    load_regions,
)
from simulations.portfolios.draws import chunk_cost, simulate_batches
from simulations.portfolios.inputs import PortfolioChanges, warn_of_basis
from simulations.portfolios.landslides import laws, terrain
from simulations.portfolios.landslides.inputs import LandslideInputs
from simulations.portfolios.landslides.runs import RainfallSampler
from simulations.portfolios.tails import step_frequencies, summarise_draws, summarise_losses
from simulations.sampling.streams import generator
from simulations.study_kind import Outcome, RunContext, SituationLosses
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate, format_number
from simulations.validation.paths import JsonDict

MAX_LITHOLOGIES, MAX_LANDSLIDES = 50, 5_000_000
_OVERLAP = 1.02


class _Ground:
    """The lithologies and the classes of rain, on any grid."""

    def __init__(self, inputs: LandslideInputs, context: RunContext) -> None:
        self._context = context
        self.limits = sorted({0.0, *(row.from_mm for row in inputs.classes)})
        self._lithology: Regions = load_regions(inputs.lithology, synthetic.lithology)
        self.names = self._lithology.names.names
        if len(self.names) > MAX_LITHOLOGIES:
            counts = {"count": len(self.names), "limit": MAX_LITHOLOGIES}
            raise InvalidInput([Fault("too_many_lithologies", ("lithology",), counts)])
        self._shares: dict[GridSpec, Floats] = {}

    def shares(self, frame: GridSpec) -> Floats:
        """The share of each cell in each lithology, (cells, lithologies). Unnamed ones get 0."""
        if frame not in self._shares:
            shares = terrain.lithology_shares(frame, self._lithology) * list(map(bool, self.names))
            if not shares.any():
                raise InvalidInput([Fault("lithology_elsewhere", ("lithology",))])
            sums = shares.sum(axis=1, keepdims=True)
            if (count := int((sums > _OVERLAP).sum())) and not self._shares:
                self._context.warn("lithologies_overlap", "lithology", count=count)
            self._shares[frame] = shares / np.maximum(sums, 1)
        return self._shares[frame]

    def classes(self, frame: GridSpec, rain: Raster) -> Indices:
        """The index of each cell's class of rain, or -1 where the rain is unknown."""
        mm = terrain.rain_on(frame, rain)
        return np.where(np.isnan(mm), -1, np.searchsorted(self.limits, mm, "right") - 1)


def _laws(
    inputs: LandslideInputs, ground: _Ground, first: Raster, context: RunContext
) -> tuple[laws.Laws, JsonDict | None]:
    """The given or fitted laws and, after a fit, the observed and the modelled landslides."""
    if inputs.law == "typed" or inputs.inventory is None:
        return laws.given_laws(inputs.laws, ground.limits, ground.names), None
    rain = load_raster(inputs.inventory_rain, synthetic.rain) if inputs.inventory_rain else first
    frame = terrain.kilometre_grid(rain, ("inventory_rain",))
    classes, shares = ground.classes(frame, rain), ground.shares(frame)
    cells = frame.cells_at(unpack_numbers(inputs.inventory.x), unpack_numbers(inputs.inventory.y))
    usable = (classes >= 0) & shares.any(axis=1)
    counts = np.bincount(cells[cells >= 0], minlength=frame.size)[usable]
    if not counts.any():
        raise InvalidInput([Fault("inventory_elsewhere", ("inventory",))])
    if left_out := cells.size - int(counts.sum()):
        context.warn("landslides_left_out", "inventory", count=left_out)
    fitted = laws.fit_laws(
        counts, classes[usable], shares[usable], as_gamma=inputs.law == "fitted_gamma"
    )
    modelled = RainfallSampler(classes, shares, fitted, np.zeros(frame.size)).landslides.sum()
    return fitted, {"observed": counts.sum(), "modelled": modelled}


def _require_laws(
    known: laws.Laws, classes: Sequence[Indices], shares: Floats, ground: _Ground, is_given: bool
) -> None:
    """Raises `InvalidInput` if the maps have a class of rain and a lithology with no law."""
    required = {
        (int(rain), int(code))
        for by_cell in classes
        for rain in np.unique(by_cell[by_cell >= 0])
        for code in np.flatnonzero(shares[by_cell == rain].any(axis=0))
    }
    lacking = [
        f'"{escape_and_truncate(ground.names[code])}" ≥ {format_number(ground.limits[rain])} mm'
        for rain, code in sorted(required - set(known))
    ]
    if lacking:
        params = {
            "laws": ", ".join(lacking[:12] + ["…"] * (len(lacking) > 12)),
            "least": laws.MIN_KM2,
        }
        code, place = ("laws_lacking", "laws") if is_given else ("inventory_too_small", "inventory")
        raise InvalidInput([Fault(code, (place,), params)])


def _hits_and_cover(
    inputs: LandslideInputs,
    changes: Sequence[PortfolioChanges],
    frame: GridSpec,
    stock: BuildingArrays,
) -> tuple[Floats, InsuranceCover]:
    """Each cell's probability that a landslide hits a building, and the cover by cell.

    A variant for some buildings applies to the hits that are near none of the others.
    """
    subsets: dict[tuple[str | None, ...], Flags] = {(None, None): np.ones(stock.count, dtype=bool)}
    for change in changes:
        if (chosen := selected_buildings(stock, change)) is not None:
            subsets[change.group, change.zone] = ~chosen
    prone = (
        load_regions(inputs.susceptible, synthetic.susceptible).shapes
        if inputs.susceptible
        else None
    )
    hits = terrain.hit_probabilities(frame, stock, list(subsets.values()), prone, inputs.reach_m)
    met = dict(zip(subsets, (1 - ratio_or_zero(others, hits[0]) for others in hits), strict=True))
    by_cell = [
        met[change.group, change.zone].clip(0, 1) if change.group or change.zone else None
        for change in changes
    ]
    return hits[0], InsuranceCover(inputs.terms, changes, by_cell)


def _mean_costs(cover: InsuranceCover, mean_cost: float, cells: int) -> Floats:
    """The mean payment for one hit, in money, shape (situations, cells)."""
    return np.array(
        list(cover.expected(lambda cap: np.full(cells, -mean_cost * np.expm1(-cap / mean_cost))))
    )


def calculate(
    inputs: LandslideInputs, changes: Sequence[PortfolioChanges], context: RunContext
) -> Outcome:
    """Each situation's exact mean loss a year, with simulated losses at the return periods.

    A map's mean loss is Σ landslides × hit probability × cost over the cells (Nicolet 2017, chapter
    8). Each map stands for all rain up to the next rarer one.
    """
    warn_of_basis(inputs, changes, context)
    stock = load_buildings(inputs.buildings, inputs.zone_map, with_footprints=True)
    ground = _Ground(inputs, context)
    maps = [load_raster(rainfall.rain, synthetic.rain) for rainfall in inputs.rainfalls]
    frame = terrain.kilometre_grid(maps[0], ("rainfalls", 0, "rain"))
    shares, classes = ground.shares(frame), [ground.classes(frame, rain) for rain in maps]
    homes = frame.cells_at(stock.x, stock.y)
    for at, by_cell in enumerate(classes):
        check_coverage((homes < 0) | (by_cell[homes] < 0), ("rainfalls", at, "rain"), context)
    if bare := int((shares.sum(axis=1) == 0)[homes[homes >= 0]].sum()):
        context.warn("buildings_without_lithology", "lithology", count=bare)
    known, inventory = _laws(inputs, ground, maps[0], context)
    _require_laws(known, classes, shares, ground, inputs.law == "typed")
    context.progress(0)
    hits, cover = _hits_and_cover(inputs, changes, frame, stock)
    rainfalls = [RainfallSampler(by_cell, shares, known, hits) for by_cell in classes]

    if (largest := max(sampler.landslides.sum() for sampler in rainfalls)) > MAX_LANDSLIDES:
        counts = {"count": round(largest), "limit": MAX_LANDSLIDES}
        raise InvalidInput([Fault("too_many_landslides", ("laws",), counts)])

    def batch(runs: range) -> Arrays:
        drawn = [
            sampler.draw(
                len(runs),
                inputs.mean_cost,
                cover,
                *(generator(context.seed, name, at, runs.start) for name in ("slides", "luck")),
            )
            for at, sampler in enumerate(rainfalls)
        ]
        return [np.stack(drawn, axis=-1)]

    work, kept = 100 + sum(sampler.work for sampler in rainfalls), len(maps) * (cover.count + 2)
    (drawn,) = simulate_batches(
        batch, inputs.runs, chunk_cost(work, kept, inputs.runs, ("runs",)), context.progress
    )

    periods = np.array([rainfall.return_period for rainfall in inputs.rainfalls])
    frequencies = step_frequencies(1 / periods)
    slides = np.array([sampler.landslides for sampler in rainfalls])
    costs = _mean_costs(cover, inputs.mean_cost, frame.size)
    means = costs @ (slides * hits).T
    if (np.diff(means[0, np.argsort(periods)]) < 0).any():
        context.warn("rarer_rain_costs_less", "rainfalls")
    situations = [
        SituationLosses(0.0, float(by_map @ frequencies), figures | {"mean_loss": by_map[0]})
        for by_map, figures in zip(
            means, summarise_losses(drawn[2:], frequencies, inputs, context), strict=True
        )
    ]
    events = [
        {
            "return_period": periods[at],
            "frequency": frequencies[at],
            **{
                name: summarise_draws(drawn[row, :, at]) | {"mean": mean}
                for row, (name, mean) in enumerate(
                    {"landslides": slid.sum(), "hits": slid @ hits, "loss": means[0, at]}.items()
                )
            },
        }
        for at, slid in enumerate(slides)
    ]
    return Outcome(
        situations,
        {
            "mean_loss": means[0, 0],
            "mean_landslides": slides[0].sum(),
            "mean_hits": slides[0] @ hits,
            "average_annual_loss": situations[0].material,
        },
        {
            "exposure": {"buildings": stock.count, "cells": frame.size},
            "runs": inputs.runs,
            "events": events,
            "inventory": inventory,
            "laws": [
                {"lithology": ground.names[code], "from_mm": ground.limits[rain], "mean": law.mean}
                | {name: getattr(law, name) for name in ("alpha", "beta", "km2")}
                for (rain, code), law in sorted(known.items())
                if law.reaching.size or law.km2
            ],
            "map": frame.as_map(
                np.arange(frame.size), frequencies @ slides * hits * costs[0], stock.crs
            ),
        },
    )
