"""What a kind of study is made of: typed inputs, their rules, and one function."""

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
"""In one table."""


class Money(Schema):
    currency: Currency
    interest_rate: Share = Field(description="0.02 is 2 %.")
    cost_method: CostMethod = "annuity"


class Economics(Money):
    value_of_life: Amount


class Inputs(Schema):
    economics: Economics


I = TypeVar("I", bound=Schema)  # noqa: E741
C = TypeVar("C", bound=Schema)


class ParameterDraws(NamedTuple):
    """A situation's yearly losses under each of the parameter sets that may be the true one."""

    weights: Floats
    fatalities: Floats
    material: Floats


@dataclass(frozen=True)
class SituationLosses:
    """Expected yearly losses, today or with one variant."""

    fatalities: float
    material: float = 0.0
    figures: JsonDict = field(default_factory=dict)
    possibilities: ParameterDraws | None = None


class Extrapolation(NamedTuple):
    """Of a law of blocks, to smaller volumes than its evidence covers."""

    below_m3: float
    without: Sequence[SituationLosses]
    """The outcome's situations, were there no such blocks."""


@dataclass(frozen=True)
class Outcome:
    situations: Sequence[SituationLosses]
    """Today's, and then each variant's."""
    summary: dict[str, float | None]
    details: JsonDict
    extrapolation: Extrapolation | None = None


@dataclass
class RunContext:
    seed: int = 1
    progress: Callable[[float], None] = lambda _share: None
    """Hears the share done, and may raise to stop the work."""
    warnings: list[Fault] = field(default_factory=list)

    def warn(self, code: str, *place: str | int, **params: Any) -> None:
        self.warnings.append(Fault(code, place, params))


class ValidFields:
    """Lets a rule ask whether the parts that it reads have passed their own checks."""

    def __init__(self, faults: Iterable[Fault], place: KeyPath = ()) -> None:
        self._faults, self._place = list(faults), place

    def __call__(self, *keys: str | int) -> bool:
        places = [(*self._place, key) for key in keys] or [self._place]
        return not any(
            fault.place[: len(place)] == place[: len(fault.place)]
            for fault in self._faults
            for place in places
        )

    def within(self, *steps: str | int) -> "ValidFields":
        return ValidFields(self._faults, (*self._place, *steps))


@dataclass(frozen=True)
class StudyKind(Generic[I, C]):
    inputs: type[I]
    """With `economics`, which is mere `Money` where no deaths are counted."""
    changes: type[C]
    """What a variant may alter. With all its defaults, it is today."""
    calculate: Callable[[I, Sequence[C], RunContext], Outcome]
    """It gets today's changes first, and raises `InvalidInput` for data that bear no fit."""
    faults: Callable[[I, ValidFields], Iterable[Fault]]
    change_faults: Callable[[I, C, ValidFields], Iterable[Fault]] = lambda _i, _c, _sound: ()
    """The `ValidFields` is that of the inputs."""


def required_faults(entry: Schema, *names: str) -> list[Fault]:
    return [Fault("required", (name,)) for name in names if getattr(entry, name) in (None, [])]


def repeated_ids(rows: Iterable[Any], key: str = "id") -> Iterator[Fault]:
    seen = set()
    for index, row in enumerate(rows):
        if (name := getattr(row, key)) in seen and name is not None:
            yield Fault("duplicate_id", (index, key), {"id": escape_and_truncate(str(name))})
        seen.add(name)
