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
    reaching: Floats
    """The probabilities of at least 1, 2, 3, … landslides."""
    alpha: float | None = None
    beta: float | None = None
    km2: float | None = None
    """Of the inventory that it rests on."""

    @property
    def mean(self) -> float:
        return float(self.reaching.sum())


Laws = dict[tuple[int, int], Law]
"""By class of rain and lithology."""


def floored_gamma(alpha: float, beta: float) -> Law:
    """
    >>> round(floored_gamma(0.566, 4.653).mean, 3)
    2.22
    """
    most = int(beta * scipy.special.gammainccinv(alpha, _NEGLIGIBLE)) if alpha and beta else 0
    return Law(scipy.special.gammaincc(alpha, np.arange(1, most + 1) / beta), alpha, beta)


def given_laws(rows: Sequence[GammaLaw], limits: Sequence[float], names: Sequence[str]) -> Laws:
    """Below the lowest limit there are none, unless a row says so."""
    codes = {name.casefold(): code for code, name in enumerate(names)}
    laws = {(0, code): Law(np.zeros(0)) for code in codes.values()}
    return laws | {
        (limits.index(row.from_mm), codes[name]): floored_gamma(row.alpha, row.beta)
        for row in rows
        if (name := row.lithology.casefold()) in codes
    }


def fit_laws(counts: Indices, classes: Indices, shares: Floats, *, as_gamma: bool) -> Laws:
    """By maximum likelihood: a cell follows each lithology's law with that one's share.

    Every cell must have some lithology. Laws with too little ground are left out.
    """
    return {
        (int(rain), code): law
        for rain in np.unique(classes)
        for code, law in _of_class(counts[classes == rain], shares[classes == rain], as_gamma)
        if (law.km2 or 0) >= MIN_KM2
    }


def _of_class(counts: Indices, shares: Floats, as_gamma: bool) -> Iterator[tuple[int, Law]]:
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
        tallies = np.array([np.bincount(which, own / likelihoods) for own in weights.T])
        if 0 <= (now := np.log(likelihoods).sum()) - before < 1e-4 and _round > 1:
            break
        before, masses = now, tallies / np.maximum(tallies.sum(axis=1, keepdims=True), 1e-300)
        if as_gamma and seen[-1]:
            points = np.array([_improved(*own, seen) for own in zip(points, masses, strict=True)])
            masses = np.array([_masses(point, seen) for point in points])
    for code, own, point, tally, km2 in zip(
        present, masses, points, tallies, shares.sum(axis=0), strict=True
    ):
        if not as_gamma:
            law = Law(np.cumsum(sum_by(seen, own, 1)[:0:-1])[::-1])
        else:
            has_any = tally[seen > 0].sum() > 0.01
            law = floored_gamma(*np.exp(point).tolist()) if has_any else floored_gamma(0, 0)
        yield int(code), law._replace(km2=float(km2))


def _masses(point: Floats, counts: Indices) -> Floats:
    alpha, beta = np.exp(point)
    return np.maximum(
        scipy.special.gammaincc(alpha, counts / beta)
        - scipy.special.gammaincc(alpha, (counts + 1) / beta),
        1e-300,
    )


def _improved(point: Floats, weights: Floats, counts: Indices) -> Floats:
    def misfit(own: Floats) -> float:
        return -float(weights @ np.log(_masses(own, counts)))

    options = {"ftol": 1e-13, "gtol": 1e-9}
    return scipy.optimize.minimize(
        misfit, point, method="L-BFGS-B", bounds=[_LOG_BOUNDS] * 2, options=options
    ).x
