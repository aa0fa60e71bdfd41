import math
from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from simulations.knapsack import select_within_budget

options = st.tuples(st.integers(0, 40), st.integers(0, 2), st.integers(-5, 60))


@settings(max_examples=150)
@given(
    st.lists(st.lists(options, min_size=1, max_size=3), min_size=1, max_size=5),
    st.integers(0, 100),
    st.booleans(),
    st.sampled_from([1, 2**-10, 10**7]),
)
def test_the_choice_equals_brute_force(sites, budget, people_first, unit):
    def merit(chosen):
        price, people, benefit = (sum(option[n] for option in chosen) for n in range(3))
        return price <= budget, people * people_first, benefit, -price

    best = max(map(merit, product(*([(0, 0, 0), *own] for own in sites))))
    flat = [option for own in sites for option in own]
    site = np.repeat(np.arange(len(sites)), list(map(len, sites)))
    prices, people, benefits = np.array(flat, dtype=float).T
    aims = [people, benefits * unit] if people_first else [benefits * unit]
    chosen, is_proven = select_within_budget(budget * unit, site, prices * unit, aims)
    assert is_proven
    assert np.bincount(site[chosen], minlength=1).max() <= 1
    assert merit([flat[n] for n in np.flatnonzero(chosen)]) == best


def test_one_centime_over_a_large_budget_is_over():
    prices = np.array([5e8, 5e8 + 0.01, 4e8])
    chosen, _ = select_within_budget(1e9, np.arange(3), prices, [np.array([10.0, 9, 1])])
    assert chosen.tolist() == [True, False, True]
    assert math.fsum(prices[chosen]) <= 1e9
