"""What is wrong with an input, where, and in a form that can be translated."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from typing_extensions import TypedDict

from simulations.validation.messages import MESSAGES
from simulations.validation.paths import KeyPath

_LONGEST_QUOTE = 60
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class FaultDict(TypedDict):
    """A `Fault` as plain data."""

    code: str
    """Stays the same between releases; the message may not."""
    place: list[str | int]
    """The path in the project file."""
    params: dict[str, Any]
    """The values that fill in the message."""
    item: str | None
    """Your id of the entry that it lies in."""
    message: str


@dataclass(frozen=True)
class Fault:
    """One error or warning. `code` selects the message and `params` fill it in."""

    code: str
    place: KeyPath = ()
    params: Mapping[str, Any] = field(default_factory=dict)
    item: str | None = None
    """The user's id of the entry that `place` lies in."""

    def message(self, translate: Callable[[str], str] = str) -> str:
        """The fault in words. Control characters from a file are spelt out, for terminals."""
        text = translate(MESSAGES[self.code]) % self.params
        return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)

    def within(self, *outer: str | int) -> "Fault":
        """The same fault, with `outer` put before its place."""
        return replace(self, place=(*outer, *self.place))

    @property
    def path(self) -> str:
        """The place as text, such as ``objects[3].value``."""
        return format_path(self.place)

    @property
    def where(self) -> str:
        """The path, followed by the entry's id if that is known."""
        return f'{self.path} ("{self.item}")' if self.item else self.path

    def as_dict(self) -> FaultDict:
        return {
            "code": self.code,
            "place": list(self.place),
            "params": dict(self.params),
            "item": self.item,
            "message": self.message(),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Fault":
        return cls(data["code"], tuple(data["place"]), data["params"], data["item"])

    def __str__(self) -> str:
        return f"{self.where}: {self.message()}" if self.place else self.message()


class InvalidInput(ValueError):
    """Raised for input that is refused. It carries all the `faults`, not only the first."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def prefix_faults(faults: Iterable[Fault], *place: str | int) -> Iterator[Fault]:
    """The faults, each with `place` put before its own."""
    return (fault.within(*place) for fault in faults)


def merge_faults(causes: list[Fault], others: Iterable[Fault]) -> list[Fault]:
    """Add to `causes` those of `others` that do not lie at or under a place already named."""
    named = {fault.place for fault in causes}
    fresh = [
        fault
        for fault in others
        if not any(fault.place[:depth] in named for depth in range(len(fault.place) + 1))
    ]
    return causes + fresh


def format_path(place: KeyPath) -> str:
    """The place as it is written in messages: ``objects[3].value``."""
    steps = (f"[{s}]" if isinstance(s, int) else f".{escape_and_truncate(s)}" for s in place)
    return "".join(steps).removeprefix(".")


def escape_and_truncate(text: str) -> str:
    """Shorten untrusted text and spell out the characters that a terminal would act on."""
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def format_number(number: float) -> str:
    """30.0 as ``30`` and 1e-06 as ``0.000001``, for messages."""
    text = f"{number:.12g}"
    return f"{number:.6f}" if text == "1e-06" else text


def format_first_names(names: list[str], limit: int = 5) -> str:
    """The first few names, quoted."""
    quoted = ", ".join(f'"{name}"' for name in names[:limit])
    return quoted + (", …" if len(names) > limit else "")
