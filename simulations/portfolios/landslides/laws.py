"""How many landslides a square kilometre of one lithology has in one class of rain."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from simulations.arrays import Floats, Indices, sum_by
from simulations.portfolios.landslides.inputs import GammaLaw

MIN_KM2 = 5
_NEGLIGIBLE = 1e-14
_LOG_BOUNDS = np.log([1e-3, 100.0])
_MAX_ROUNDS = 500


class Law(NamedTuple):
    """The distribution of the number of landslides in one square kilometre."""

    reaching: Floats
    """The probabilities of at least 1, 2, 3, … landslides."""
    alpha: float | None = None
    beta: float | None = None
    km2: float | None = None
    """The area of the inventory that it was fitted to."""

    @property
    def mean(self) -> float:
        return float(self.reaching.sum())


Laws = dict[tuple[int, int], Law]
"""The laws, keyed by the indices of the class of rain and of the lithology."""


def floored_gamma(alpha: float, beta: float) -> Law:
    """The law of ⌊X⌋, for a gamma X with shape `alpha` and scale `beta`.

    Nicolet (2017) gives these parameters in table 8.1.

    >>> round(floored_gamma(0.566, 4.653).mean, 3)
    2.22
    """
    largest = int(beta * scipy.special.gammainccinv(alpha, _NEGLIGIBLE)) if alpha and beta else 0
    return Law(scipy.special.gammaincc(alpha, np.arange(1, largest + 1) / beta), alpha, beta)


def given_laws(rows: Sequence[GammaLaw], limits: Sequence[float], names: Sequence[str]) -> Laws:
    """The laws that the user entered. The lowest class of rain has no landslides by default."""
    codes = {name.casefold(): code for code, name in enumerate(names)}
    laws = {(0, code): Law(np.zeros(0)) for code in codes.values()}
    return laws | {
        (limits.index(row.from_mm), codes[name]): floored_gamma(row.alpha, row.beta)
        for row in rows
        if (name := row.lithology.casefold()) in codes
    }


def fit_laws(counts: Indices, classes: Indices, shares: Floats, *, as_gamma: bool) -> Laws:
    """The maximum-likelihood laws from an inventory, as gamma laws or as empirical ones.

    `counts` and `classes` have each cell's landslides and class of rain. `shares` is (cells,
    lithologies), and a cell follows each lithology's law with the probability of its share. Every
    cell must have some lithology. Laws that rest on less than `MIN_KM2` are left out.
    """
    return {
        (int(rain), code): law
        for rain in np.unique(classes)
        for code, law in _fit_class(counts[classes == rain], shares[classes == rain], as_gamma)
        if (law.km2 or 0) >= MIN_KM2
    }


def _fit_class(counts: Indices, shares: Floats, as_gamma: bool) -> Iterator[tuple[int, Law]]:
    """The index and the law of each lithology, from the cells of one class of rain."""
    present = np.flatnonzero(shares.any(axis=0))
    shares, (seen, which) = shares[:, present], np.unique(counts, return_inverse=True)
    bare = np.maximum(1 - shares.sum(axis=1), 0) * (counts == 0)
    masses = np.tile(np.bincount(which) / counts.size, (present.size, 1))
    points = np.tile(np.log([0.2, 2.0]), (present.size, 1))
    before = -np.inf
    # Expectation and maximisation: share the cells out between the laws, and fit each to its part.
    for _round in range(_MAX_ROUNDS):
        weights = shares * masses.T[which]
        likelihoods = np.maximum(weights.sum(axis=1) + bare, 1e-300)
        tallies = np.array([np.bincount(which, weight / likelihoods) for weight in weights.T])
        if 0 <= (now := np.log(likelihoods).sum()) - before < 1e-4 and _round > 1:
            break
        before, masses = now, tallies / np.maximum(tallies.sum(axis=1, keepdims=True), 1e-300)
        if as_gamma and seen[-1]:
            points = np.array([_fit_gamma(*row, seen) for row in zip(points, masses, strict=True)])
            masses = np.array([_masses(point, seen) for point in points])
    for code, mass, point, tally, km2 in zip(
        present, masses, points, tallies, shares.sum(axis=0), strict=True
    ):
        if not as_gamma:
            law = Law(np.cumsum(sum_by(seen, mass, 1)[:0:-1])[::-1])
        else:
            has_any = tally[seen > 0].sum() > 0.01
            law = floored_gamma(*np.exp(point).tolist()) if has_any else floored_gamma(0, 0)
        yield int(code), law._replace(km2=float(km2))


def _masses(point: Floats, counts: Indices) -> Floats:
    """The probability of each count under ⌊gamma⌋, where `point` is (ln α, ln β)."""
    alpha, beta = np.exp(point)
    return np.maximum(
        scipy.special.gammaincc(alpha, counts / beta)
        - scipy.special.gammaincc(alpha, (counts + 1) / beta),
        1e-300,
    )


def _fit_gamma(point: Floats, weights: Floats, counts: Indices) -> Floats:
    """The (ln α, ln β) that best fits these weighted counts, searched from `point`."""

    def misfit(trial: Floats) -> float:
        return -float(weights @ np.log(_masses(trial, counts)))

    options = {"ftol": 1e-13, "gtol": 1e-9}
    return scipy.optimize.minimize(
        misfit, point, method="L-BFGS-B", bounds=[_LOG_BOUNDS] * 2, options=options
    ).x
