"""The interface of a kind of study: its inputs, their rules, and its calculation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import Field

from simulations.arrays import Floats
from simulations.site.schema.choices import CostMethod
from simulations.validation.faults import Fault, escape_and_truncate
from simulations.validation.paths import JsonDict, KeyPath
from simulations.validation.schema import Amount, Currency, Schema, Share

MAX_RECORDS = 200_000
"""The most rows in one table."""


class Money(Schema):
    """The currency, and how an investment is turned into an annual cost."""

    currency: Currency
    interest_rate: Share = Field(description="0.02 is 2 %.")
    cost_method: CostMethod = "annuity"


class Economics(Money):
    """The currency, the method for annual costs, and the money value of a life."""

    value_of_life: Amount


class Inputs(Schema):
    """The base of the inputs of every study that counts deaths."""

    economics: Economics


I = TypeVar("I", bound=Schema)  # noqa: E741
C = TypeVar("C", bound=Schema)


class ParameterDraws(NamedTuple):
    """A situation's yearly losses under each set of uncertain parameters.

    All arrays have shape (sets,): probabilities that sum to 1, deaths a year, and money a year.
    """

    weights: Floats
    fatalities: Floats
    material: Floats


@dataclass(frozen=True)
class SituationLosses:
    """The expected deaths and material loss a year, in the baseline or with one variant."""

    fatalities: float
    material: float = 0.0
    figures: JsonDict = field(default_factory=dict)
    possibilities: ParameterDraws | None = None


class Extrapolation(NamedTuple):
    """The losses without the blocks that are smaller than any that the evidence covers."""

    below_m3: float
    without: Sequence[SituationLosses]
    """One for each of the outcome's situations."""


@dataclass(frozen=True)
class Outcome:
    """What a study's calculation returns."""

    situations: Sequence[SituationLosses]
    """The baseline first, and then each variant."""
    summary: dict[str, float | None]
    details: JsonDict
    extrapolation: Extrapolation | None = None


@dataclass
class RunContext:
    """The seed and progress callback of a calculation, and the warnings that it collects."""

    seed: int = 1
    progress: Callable[[float], None] = lambda _share: None
    """Called with the share done, from 0 to 1. It may raise to stop the work."""
    warnings: list[Fault] = field(default_factory=list)

    def warn(self, code: str, *place: str | int, **params: Any) -> None:
        self.warnings.append(Fault(code, place, params))


class ValidFields:
    """Tells a rule whether the fields that it reads have passed their own checks."""

    def __init__(self, faults: Iterable[Fault], place: KeyPath = ()) -> None:
        self._faults, self._place = list(faults), place

    def __call__(self, *keys: str | int) -> bool:
        """Whether no fault lies at, above or below these keys. With no keys, the whole place."""
        places = [(*self._place, key) for key in keys] or [self._place]
        return not any(
            fault.place[: len(place)] == place[: len(fault.place)]
            for fault in self._faults
            for place in places
        )

    def within(self, *steps: str | int) -> "ValidFields":
        """The same check, for the fields under a deeper place."""
        return ValidFields(self._faults, (*self._place, *steps))


@dataclass(frozen=True)
class StudyKind(Generic[I, C]):
    """One kind of study: the schemas of its inputs and variants, its rules and its model."""

    inputs: type[I]
    """Must have a field `economics`: `Economics`, or `Money` where no deaths are counted."""
    changes: type[C]
    """What a variant may alter. An instance with all its defaults is the baseline."""
    calculate: Callable[[I, Sequence[C], RunContext], Outcome]
    """Takes the baseline's changes first. Raises `InvalidInput` if the data cannot be fitted."""
    faults: Callable[[I, ValidFields], Iterable[Fault]]
    change_faults: Callable[[I, C, ValidFields], Iterable[Fault]] = lambda _i, _c, _valid: ()
    """Checks one variant's changes. The `ValidFields` is that of the inputs."""


def required_faults(entry: Schema, *names: str) -> list[Fault]:
    """A fault for each of the named fields that is None or an empty list."""
    return [Fault("required", (name,)) for name in names if getattr(entry, name) in (None, [])]


def repeated_ids(rows: Iterable[Any], key: str = "id") -> Iterator[Fault]:
    """A fault for each row whose `key` repeats that of an earlier row."""
    seen = set()
    for index, row in enumerate(rows):
        if (name := getattr(row, key)) in seen and name is not None:
            yield Fault("duplicate_id", (index, key), {"id": escape_and_truncate(str(name))})
        seen.add(name)
