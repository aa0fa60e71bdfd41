"""Draws which members of many groups are hit, in a time that grows with the hits alone."""

import numpy as np

from simulations.arrays import Floats, Indices, repeat_with_offsets

_DENSE = 0.6


def sample_hits(
    counts: Indices, chances: Floats, rng: np.random.Generator
) -> tuple[Indices, Indices]:
    """The group and the position within it of each member that is hit.

    `counts` and `chances` have shape (groups,), and each member is hit independently with its
    group's chance p. A member that gets a Poisson number of blows, with mean −ln(1 − p), gets one
    or more with probability p. So one Poisson process is laid along all groups, and repeats are
    dropped. Groups with a high chance are drawn member by member.
    """
    is_dense = chances > _DENSE
    rates = -np.log1p(-np.where(is_dense, 0, chances))
    edges = np.concatenate([[0], np.cumsum(rates * counts)])
    blows = np.cumsum(rng.standard_exponential(rng.poisson(edges[-1]) + 1))
    blows = blows[:-1] * (edges[-1] / blows[-1])
    taken = np.diff(np.searchsorted(blows, edges))
    group = np.arange(counts.size).repeat(taken)
    place = ((blows[: group.size] - edges[group]) / rates[group]).astype(np.intp)
    np.minimum(place, counts[group] - 1, out=place)
    is_first = np.ones(group.size, dtype=bool)
    is_first[1:] = (place[1:] != place[:-1]) | (group[1:] != group[:-1])
    group, place = group.compress(is_first), place.compress(is_first)
    if not (dense := np.flatnonzero(is_dense)).size:
        return group, place
    index, members = repeat_with_offsets(counts[dense])
    is_hit = rng.random(index.size) < chances[dense][index]
    return np.append(group, dense[index.compress(is_hit)]), np.append(
        place, members.compress(is_hit)
    )
