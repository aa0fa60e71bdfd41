"""From the damage in each scenario to the risk in a year (Nicolet 2017, section 5.2).

The scenario axis comes first, from the most frequent to the rarest. Band j runs from
scenario j to scenario j + 1; the last band holds all that is rarer than the last scenario.
"""

import numpy as np

from simulations.arrays import Floats
from simulations.site.schema.choices import Integration


def band_frequencies(frequency: Floats) -> Floats:
    """Events a year in each band, f_j − f_j+1 (Nicolet 2017, eq. 3.4).

    `frequency` is 1 / return period, with shape (scenarios, ...). The result has the same shape.

    >>> band_frequencies(np.array([0.5, 0.25, 0.125])).tolist()
    [0.25, 0.125, 0.125]
    """
    return -np.diff(frequency, axis=0, append=0)


def band_risks(rule: Integration, frequency: Floats, damage: Floats) -> Floats:
    """The risk in each band, ∫ D df, in the unit of `damage` per year.

    `damage` D is per event and `frequency` f per year. Both have the scenario axis first and
    broadcast to the shape of the result. The rule says how D runs between two scenarios:

    - "step": it stays at the more frequent one's (Nicolet 2017, eq. 5.1).
    - "linear": it is linear in f (eq. 5.2).
    - "power_law": D = a f^−b (eqs. 5.3 and 5.4), and the band is 0 if either end is.
    - "log_linear": it is linear in ln f, as in Delft-FIAT.

    Under every rule, the last band is f · D.

    >>> band_risks("linear", np.array([0.5, 0.25]), np.array([8.0, 16.0])).tolist()
    [3.0, 4.0]
    """
    if rule == "power_law":
        # With D = a f^-b, the product f D is exponential in ln f, whatever b is.
        risks = frequency * damage
        span = np.log(frequency[:-1] / frequency[1:])
        risks[:-1] = span * _logarithmic_mean(risks[:-1], risks[1:])
        return risks
    to_next = _frequency_given_to_next(rule, frequency)
    risks = band_frequencies(frequency) * damage
    if rule != "step":
        risks[:-1] += to_next * (damage[1:] - damage[:-1])
    return risks


def scenario_weights(rule: Integration, frequency: Floats) -> Floats:
    """The weights w, in events a year, for which risk = Σ w · damage.

    They have the shape of `frequency`. The power law has none, and raises `ValueError`.
    """
    to_next = _frequency_given_to_next(rule, frequency)
    weights = band_frequencies(frequency)
    weights[:-1] -= to_next
    weights[1:] += to_next
    return weights


def _frequency_given_to_next(rule: Integration, frequency: Floats) -> Floats:
    """The part of each band's frequency that multiplies the next scenario's damage."""
    frequent, rare = frequency[:-1], frequency[1:]
    if rule == "step":
        return np.zeros_like(rare)
    if rule == "linear":
        return (frequent - rare) / 2
    if rule == "log_linear":
        return np.clip(_logarithmic_mean(frequent, rare), rare, frequent) - rare
    raise ValueError(f"the {rule} rule is not linear in the damage")


def _logarithmic_mean(first: Floats, second: Floats) -> Floats:
    """(a − b) / ln(a / b), with its limits: a where a = b, and 0 where either is 0."""
    larger, smaller = np.maximum(first, second), np.minimum(first, second)
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = np.log(larger) - np.log(smaller)
        return larger * np.where(distance > 0, -np.expm1(-distance) / distance, 1.0)
