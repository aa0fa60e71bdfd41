"""Step 3: classes of slopes by Quantification Theory II."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.paths import JsonDict

LARGE, MODERATE, SMALL = "large", "moderate", "small"
MAX_CATEGORIES = 500
_SPELLINGS = {
    LARGE: "large gross élevée elevee elevata",
    MODERATE: "moderate mässig maessig modérée moderee moderata",
    SMALL: "small klein faible bassa",
}
_CLASS_OF = {word: name for name, words in _SPELLINGS.items() for word in words.split()}


class Discriminant(NamedTuple):
    """The result of a discriminant analysis of the inspection items."""

    scores: Floats
    """One for each slope, with mean 0 and variance 1. The slopes that failed score higher."""
    items: list[JsonDict]
    """Each item's scores by category and their range, with the widest range first."""
    correlation_ratio: float
    """η²: the share of the scores' variance that lies between the failed and the others."""


def class_named(word: str) -> str:
    """The key of a class that is named in any of the four languages, or else the word itself.

    >>> class_named("Groß"), class_named("faible"), class_named("Own")
    ('large', 'small', 'Own')
    """
    return _CLASS_OF.get(word.casefold(), word)


def _categories(answers: list[str]) -> tuple[np.ndarray, Indices]:
    """The distinct answers, ignoring capitals, and the index of each answer among them."""
    spelling = {answer.casefold(): answer for answer in reversed(answers)}
    return np.unique([spelling[answer.casefold()] for answer in answers], return_inverse=True)


def discriminant(sheets: Sequence[dict[str, str]], failures: Indices) -> Discriminant:
    """The scores that best separate the slopes that failed from the others (Kohashi et al.).

    For each slope, `sheets` maps the inspection items to their categories, and `failures` counts
    its failures. With two groups, the scores that maximise η² come from a regression on the dummy
    variables. Raises `InvalidInput` if the data cannot be scored.
    """
    failed = (failures > 0).astype(float)
    if np.ptp(failed) == 0:
        raise InvalidInput([Fault("all_slopes_failed" if failed[0] else "no_failures_to_class")])
    items = {name: _categories([sheet[name] for sheet in sheets]) for name in sheets[0]}
    count = sum(len(categories) - 1 for categories, _ in items.values())
    if count > min(len(sheets) / 2, MAX_CATEGORIES):
        widest = max(items, key=lambda name: len(items[name][0]))
        params = {
            "count": count + len(items),
            "slopes": len(sheets),
            "item": escape_and_truncate(widest),
        }
        raise InvalidInput([Fault("too_many_categories", (), params)])

    dummies = np.hstack([np.eye(len(names))[codes] for names, codes in items.values()])
    shares = dummies.mean(axis=0)
    weights = np.linalg.lstsq(dummies - shares, failed - failed.mean(), rcond=1e-10)[0]
    scores = (dummies - shares) @ weights
    ratio = float(scores.var() / failed.var())
    if ratio < 1e-12:
        raise InvalidInput([Fault("items_tell_nothing")])

    listed, start = [], 0
    for name, (categories, _codes) in items.items():
        span = slice(start, start := start + len(categories))
        values = (weights[span] - weights[span] @ shares[span]) / scores.std()
        by_category = dict(zip(categories.tolist(), values.tolist(), strict=True))
        listed.append({"item": name, "range": float(np.ptp(values)), "scores": by_category})
    # Rounded, so that equal sheets tie.
    rounded = np.round(scores / scores.std(), 9)
    return Discriminant(rounded, sorted(listed, key=lambda item: -item["range"]), min(ratio, 1.0))


def class_limits(scores: Floats, failures: Indices) -> tuple[float, float]:
    """The least scores of the moderate and of the large class, from arrays of shape (slopes,).

    The first is the least score of a slope that failed, and the second halves the failures. They
    are equal if the failures cannot be split.

    >>> class_limits(np.array([-1.0, 0.0, 0.5, 1.0, 2.0]), np.array([0, 1, 1, 0, 2]))
    (0.0, 1.25)
    """
    levels, level = np.unique(scores[failures > 0], return_inverse=True)
    if levels.size == 1:
        return float(levels[0]), float(levels[0])
    below = np.bincount(level, failures[failures > 0]).cumsum()
    cut = int(np.argmin(abs(below[:-1] - below[-1] / 2)))
    return float(levels[0]), float(levels[cut] + levels[cut + 1]) / 2
