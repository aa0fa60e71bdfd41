"""What a kind of study is made of: typed inputs, their rules, and one function."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import Field

from simulations.arrays import Floats
from simulations.site.schema.choices import CostMethod
from simulations.validation.faults import Fault, printable
from simulations.validation.paths import Json, Place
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


class Possibilities(NamedTuple):
    """A situation's yearly losses under each of the parameter sets that may be the true one."""

    weights: Floats
    fatalities: Floats
    material: Floats


@dataclass(frozen=True)
class Situation:
    """Expected yearly losses, today or with one variant."""

    fatalities: float
    material: float = 0.0
    figures: Json = field(default_factory=dict)
    possibilities: Possibilities | None = None


class Extrapolation(NamedTuple):
    """Of a law of blocks, to smaller volumes than its evidence covers."""

    below_m3: float
    without: Sequence[Situation]
    """The outcome's situations, were there no such blocks."""


@dataclass(frozen=True)
class Outcome:
    situations: Sequence[Situation]
    """Today's, and then each variant's."""
    summary: dict[str, float | None]
    details: Json
    extrapolation: Extrapolation | None = None


@dataclass
class Job:
    seed: int = 1
    progress: Callable[[float], None] = lambda _share: None
    """Hears the share done, and may raise to stop the work."""
    warnings: list[Fault] = field(default_factory=list)

    def warn(self, code: str, *place: str | int, **params: Any) -> None:
        self.warnings.append(Fault(code, place, params))


class Soundness:
    """Lets a rule ask whether the parts that it reads have passed their own checks."""

    def __init__(self, faults: Iterable[Fault], place: Place = ()) -> None:
        self._faults, self._place = list(faults), place

    def __call__(self, *keys: str | int) -> bool:
        places = [(*self._place, key) for key in keys] or [self._place]
        return not any(
            fault.place[: len(place)] == place[: len(fault.place)]
            for fault in self._faults
            for place in places
        )

    def within(self, *steps: str | int) -> "Soundness":
        return Soundness(self._faults, (*self._place, *steps))


@dataclass(frozen=True)
class Kind(Generic[I, C]):
    inputs: type[I]
    """With `economics`, which is mere `Money` where no deaths are counted."""
    changes: type[C]
    """What a variant may alter. With all its defaults, it is today."""
    calculate: Callable[[I, Sequence[C], Job], Outcome]
    """It gets today's changes first, and raises `InvalidInput` for data that bear no fit."""
    faults: Callable[[I, Soundness], Iterable[Fault]]
    change_faults: Callable[[I, C, Soundness], Iterable[Fault]] = lambda _i, _c, _sound: ()
    """The `Soundness` is that of the inputs."""


def lacking(entry: Schema, *names: str) -> list[Fault]:
    return [Fault("required", (name,)) for name in names if getattr(entry, name) in (None, [])]


def repeated_ids(rows: Iterable[Any], key: str = "id") -> Iterator[Fault]:
    seen = set()
    for index, row in enumerate(rows):
        if (name := getattr(row, key)) in seen and name is not None:
            yield Fault("duplicate_id", (index, key), {"id": printable(str(name))})
        seen.add(name)
