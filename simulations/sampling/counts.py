"""Distributions of a count, as arrays of the probabilities of 0, 1, 2 and so on."""

import math
from collections.abc import Iterable

import numpy as np

from simulations.arrays import Floats

_NEGLIGIBLE = 1e-24
_MAX_PRODUCTS = 50_000_000
_ROUNDING_OF_FFT = 1e-16
_SERIES_TERMS = 12


def deaths_among(people: Floats, lethality: Floats) -> Floats:
    """The binomial distribution of the deaths in each group, shape (groups, counts).

    `people` and `lethality`, the probability that one of them dies, have shape (groups,). A
    fraction is a chance of one more person: 2.3 people are 3 in 30 % of cases, and otherwise 2.
    """
    from scipy.special import gammaln, xlog1py, xlogy

    whole, p = np.floor(people)[:, np.newaxis], np.minimum(lethality, 1)[:, np.newaxis]
    deaths = np.minimum(np.arange(whole.max() + 2), whole)
    ways = gammaln(whole + 1) - gammaln(deaths + 1) - gammaln(whole - deaths + 1)
    rows = np.exp(ways + xlogy(deaths, p) + xlog1py(whole - deaths, -p))
    rows *= np.arange(rows.shape[1]) <= whole
    rows /= rows.sum(axis=1, keepdims=True)
    one_more = rows[:, :-1] * (people[:, np.newaxis] - whole) * p
    rows[:, :-1] -= one_more
    rows[:, 1:] += one_more
    return _trim_tail(rows)


def sum_of_rows(rows: Floats) -> Floats:
    """The distribution of the sum of independent counts, given as rows of one array.

    >>> sum_of_rows(np.array([[0.5, 0.5]] * 3)).tolist()
    [0.125, 0.375, 0.375, 0.125]
    """
    # In pairs, as long as a loop over the columns is the shorter one.
    while len(rows) > 2 * (width := rows.shape[1]):
        half = len(rows) // 2
        sums = np.zeros((len(rows) - half, 2 * width - 1))
        for count in range(width):
            sums[:half, count : count + width] += rows[:half, count, np.newaxis] * rows[-half:]
        sums[half:, :width] = rows[half:-half]
        rows = _trim_tail(sums)
    return sum_of(rows)


def sum_of(counts: Iterable[Floats]) -> Floats:
    """The distribution of the sum of independent counts, given as arrays of any lengths."""
    pending = list(counts) or [np.ones(1)]
    while len(pending) > 1:
        pending = [*map(_convolve, pending[::2], pending[1::2]), *pending[len(pending) // 2 * 2 :]]
    return pending[0]


def mixture(weighted: Iterable[tuple[float, Floats]]) -> Floats:
    """The weighted sum of distributions, from (weight, probabilities) pairs."""
    total = np.zeros(1)
    for weight, probabilities in weighted:
        if probabilities.size > total.size:
            total = np.pad(total, (0, probabilities.size - total.size))
        total[: probabilities.size] += weight * probabilities
    return total


def poisson_sum(rates: Floats) -> Floats:
    """The compound Poisson distribution of the total deaths in independent accidents.

    `rates[n]` is the mean number of accidents that have n deaths.

    >>> poisson_sum(np.array([0.0, 2.0]))[:3].round(4).tolist()
    [0.1353, 0.2707, 0.2707]
    """
    rates = np.append(0.0, rates[1:])
    # The series is short for a small part of the rate, and doubling gives the whole.
    doublings = max(0, math.frexp(rates.sum())[1] + 4)
    rates /= 2**doublings
    terms = [np.full(1, math.exp(-rates.sum()))]
    for number in range(1, _SERIES_TERMS):
        terms.append(_convolve(terms[-1], rates) / number)
    total = mixture((1.0, term) for term in terms)
    for _ in range(doublings):
        total = _convolve(total, total)
    return total


def _convolve(first: Floats, second: Floats) -> Floats:
    if first.size * second.size <= _MAX_PRODUCTS:
        return _trim_tail(np.convolve(first, second))
    size = first.size + second.size - 1
    padded = 2 ** size.bit_length()
    total = np.fft.irfft(np.fft.rfft(first, padded) * np.fft.rfft(second, padded))[:size]
    return _trim_tail(np.where(total > _ROUNDING_OF_FFT, total, 0))


def _trim_tail(probabilities: Floats) -> Floats:
    matters = np.flatnonzero(np.atleast_2d(probabilities > _NEGLIGIBLE).any(axis=0))
    return probabilities[..., : matters.max(initial=0) + 1]
