"""The hail vulnerability, fitted to the claims from a past storm."""

from collections import Counter

import numpy as np
import scipy

from simulations.arrays import Flags, Floats, sum_by
from simulations.portfolios import pareto
from simulations.portfolios.data.datasets import Buildings, Claims
from simulations.portfolios.data.encoding import unpack_numbers, unpack_texts
from simulations.portfolios.data.grids import Raster
from simulations.portfolios.data.layers import BuildingArrays
from simulations.portfolios.data.load import load_ids
from simulations.portfolios.hail.vulnerability import SLOPE_BOUNDS, Model, share_moments
from simulations.portfolios.inputs import Range
from simulations.sampling.streams import generator
from simulations.study_kind import RunContext
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_first_names,
)
from simulations.validation.paths import JsonDict

MIN_CLAIMS = 30
SYNTHETIC = Model(Range(low=0.25, high=0.25), Range(low=0.045, high=0.045), 0.3, 0.002, 0.002)
"""The invented vulnerability that synthetic claims are drawn from."""
# A cell's share tells little more once it has this many buildings.
_FULL_WEIGHT = 20
# Where no slopes give both, the share must still be met: the mean loss rests on it.
_PRIORITIES = np.array([30, 1])


def synthetic_claims(seed: int, stock: BuildingArrays, hail: Raster) -> Floats:
    """Each building's loss in money, drawn from the `SYNTHETIC` vulnerability."""
    cells = hail.frame.cells_at(stock.x, stock.y)
    rng, sizes = generator(seed, "claims"), np.append(np.nan_to_num(hail.values), 0)
    shares = rng.gamma(SYNTHETIC.alpha_slope.low * sizes, SYNTHETIC.beta_slope.low * sizes)
    hazards = rng.standard_exponential(stock.count)
    ratios = pareto.ratios(hazards, SYNTHETIC.shape, SYNTHETIC.scales(sizes[cells]))
    return stock.value * ratios * (rng.random(stock.count) < shares[cells])


def _by_building(claims: Claims, buildings: Buildings, context: RunContext) -> Floats:
    """The claims summed by building, shape (buildings,)."""
    ids, claimed = load_ids(buildings), unpack_texts(claims.building)
    rows = {key: row for row, key in enumerate(ids)}
    if twice := [
        key for key, count in Counter(filter(set(claimed).__contains__, ids)).items() if count > 1
    ]:
        names = {"names": format_first_names(list(map(escape_and_truncate, twice[:6])))}
        raise InvalidInput([Fault("buildings_share_ids", ("buildings",), names)])
    claim_rows = np.array([rows.get(key, -1) for key in claimed])
    if (unknown := np.flatnonzero(claim_rows < 0)).size:
        some = format_first_names([escape_and_truncate(claimed[at]) for at in unknown[:6]])
        if unknown.size > claim_rows.size / 2:
            raise InvalidInput(
                [Fault("claims_of_others", ("claims",), {"count": unknown.size, "names": some})]
            )
        context.warn("claims_unmatched", "claims", count=unknown.size, names=some)
    return sum_by(claim_rows + 1, unpack_numbers(claims.loss), len(ids) + 1)[1:]


def fit_slopes(buildings: Floats, damaged: Floats, sizes: Floats) -> Floats:
    """The α and β slopes, per cm, that give the observed shares of damaged buildings and pairs.

    The arguments have shape (cells,): the number of buildings, the number damaged, and the
    hailstone size in cm. The share of damaged pairs, unlike the variance of the shares, is not
    inflated by cells with few buildings.
    """
    pairs = damaged * (damaged - 1) / np.maximum(buildings * (buildings - 1), 1)
    weights = np.minimum([buildings, buildings - 1], _FULL_WEIGHT)
    seen = (weights * [damaged / buildings, pairs]).sum(axis=1)
    if not seen.all():
        raise InvalidInput([Fault("claims_too_sparse", ("claims",))])
    distinct, which = np.unique(sizes.round(3), return_inverse=True)
    by_size = [np.bincount(which, weight) for weight in weights]

    def misfit(point: Floats) -> Floats:
        alpha, beta = np.outer(np.exp(point), np.maximum(distinct, 1e-3))
        modelled = [by_size[n] @ share_moments(alpha, beta, n + 1) for n in (0, 1)]
        return _PRIORITIES * np.log(modelled / seen)

    return np.exp(
        scipy.optimize.least_squares(misfit, np.log([0.25, 0.045]), bounds=np.log(SLOPE_BOUNDS)).x
    )


def fit_vulnerability(
    given: Model,
    claims: Claims,
    buildings: Buildings,
    stock: BuildingArrays,
    hail: Raster,
    with_slopes: bool,
    context: RunContext,
) -> tuple[Model, JsonDict]:
    """The vulnerability fitted to the claims, and the details that compare the two.

    The loss ratios are always fitted. The slopes stay those of `given` unless `with_slopes`.
    """
    cells, sizes = hail.frame.cells_at(stock.x, stock.y), hail.at(stock.x, stock.y)
    if claims.synthetic:
        losses = synthetic_claims(claims.synthetic.seed, stock, hail)
    else:
        losses = _by_building(claims, buildings, context)
    exposed: Flags = (sizes > 0) & (stock.value > 0)
    damaged = exposed & (losses > 0)
    if elsewhere := int(((losses > 0) & ~exposed).sum()):
        context.warn("claims_without_hail", "claims", count=elsewhere)
    ratios = np.minimum(losses[damaged] / stock.value[damaged], 1)
    if (count := int((ratios < 1).sum())) < MIN_CLAIMS:
        raise InvalidInput(
            [Fault("too_few_losses", ("claims",), {"count": count, "least": MIN_CLAIMS})]
        )
    model = Model(*given[:2], *pareto.fit(ratios, sizes[damaged]))
    if pareto.is_at_bound(model.shape):
        context.warn("shape_at_bound", "claims", shape=round(model.shape, 2))
    if with_slopes:
        used, which = np.unique(cells[exposed], return_inverse=True)
        standing, hit = (
            sum_by(which, flags[exposed].astype(float), used.size) for flags in (exposed, damaged)
        )
        alpha, beta = fit_slopes(standing, hit, hail.values[used]).tolist()
        model = Model(Range(low=alpha, high=alpha), Range(low=beta, high=beta), *model[2:])
    classes = (sizes[exposed] * 2).astype(np.intp)
    totals, seen, size, share = (
        np.bincount(classes, weights)
        for weights in (None, damaged[exposed], sizes[exposed], model.mean_share(sizes[exposed]))
    )
    some = totals > 0
    return model, {
        "claims": ratios.size,
        "claimed": losses[damaged].sum(),
        "ratios": pareto.compare_fit(
            ratios, model.shape, model.scales(sizes[damaged][:: 1 + ratios.size // 5000])
        ),
        "shares": {"buildings": totals[some]}
        | {
            name: sums[some] / totals[some]
            for name, sums in (("size", size), ("observed", seen), ("fitted", share))
        },
    }
