"""An intensity as text, so that it can be typed, copied and pasted.

A point reads "high" or, measured, "at 1.2". A line or area reads "low 20; high 70" or
"20 at 0.3; 70 at 2.5". Either may add a spatial probability, "p 0.1", and a line an event
width instead, "width 2".
"""

import re
from collections.abc import Callable, Mapping
from functools import partial

from riskweb.exchange.parsing.class_names import NOT_REACHED, normalise_text, read_class
from riskweb.exchange.parsing.numbers import read_number
from riskweb.formatting import editable
from simulations.site.checks.entry_rules import cell_faults
from simulations.site.schema.choices import CLASSES, Shape
from simulations.site.schema.class_limits import ClassLimits
from simulations.site.schema.intensity import Cell
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.paths import JsonDict, KeyPath, set_at, value_at
from simulations.validation.schema import validate_partial

MAX_LENGTH = 400
MAX_PAIRS_WRITTEN = 3
# A comma between a figure and a word separates parts; between two figures it is a decimal one.
_SEPARATOR = re.compile(r";|,\s*(?=[^\W\d])")
_PART = re.compile(
    r"(?P<word>[^\W\d](?:\D*?[^\W\d])??)[\s:=]*(?P<number>[-+−]?[.,]?\d.*?)?(\s*m[2²]?)?"
)


def validate_cell(
    data: JsonDict, shape: Shape, size_m2: float | None, limits: ClassLimits | None
) -> JsonDict:
    """The cell as it is stored, with the classes of its magnitudes. Raises `InvalidInput`."""
    cell, faults = validate_partial(Cell, data)
    if faults := faults or list(cell_faults(cell, shape, size_m2, limits)):
        raise InvalidInput(faults)
    if limits and cell.measured is not None:
        cell = cell.model_copy(update=cell.classed(limits))
    return cell.as_entry()


class CellText:
    """Writes and reads a cell in the notation that the module describes.

    `words` translates the classes, "width" and "at". English is always understood too.
    """

    def __init__(
        self,
        limits: ClassLimits | None = None,
        words: Mapping[str, str] | None = None,
        decimal: str = ".",
    ) -> None:
        words = words or {}
        self._write, self._read = (
            partial(editable, decimal=decimal),
            partial(read_number, decimal=decimal),
        )
        self.limits, self._at = limits, words.get("at", "at")
        self.class_names = {c: words.get(c, c) for c in (*CLASSES, NOT_REACHED)}
        self.option_names = {
            "spatial_probability": "p",
            "event_width_m": words.get("width", "width"),
            "magnitude": self._at,
        }
        self._class_of = {normalise_text(label): name for name, label in self.class_names.items()}
        self._option_of = {
            "ps": "spatial_probability",
            "w": "event_width_m",
            "width": "event_width_m",
            "at": "magnitude",
        }
        self._option_of |= {normalise_text(label): key for key, label in self.option_names.items()}
        self._pair = re.compile(
            rf"(?P<extent>\d.*?)\s*(?:m[2²]?\s)?(?:@|at|{re.escape(self._at)})\s*(?P<magnitude>\S+)"
        )

    def write(self, cell: JsonDict | None) -> str:
        """The cell as text. With many magnitudes, only the extent of each class is written."""
        if cell is None:
            return ""
        extent, pairs = cell.get("extent", {}), cell.get("magnitudes", ())
        parts = [f"{self.class_names[c]} {self._write(extent[c])}" for c in CLASSES if c in extent]
        if 0 < len(pairs) <= MAX_PAIRS_WRITTEN:
            parts = [
                f"{self._write(amount)} {self._at} {self._write(size)}" for size, amount in pairs
            ]
        parts = parts or [self.class_names[cell.get("intensity", NOT_REACHED)]]
        parts += [
            f"{name} {self._write(cell[k])}" for k, name in self.option_names.items() if k in cell
        ]
        return "; ".join(parts)

    def read(
        self,
        text: str,
        shape: Shape,
        size_m2: float | None,
        convert: Callable[[float], float] = float,
    ) -> JsonDict | None:
        """The validated cell, or None for an empty text. Raises `InvalidInput`.

        `convert` brings each magnitude to the unit of the class limits.
        """
        if len(text) > MAX_LENGTH:
            raise InvalidInput([Fault("text_too_long", (), {"limit": MAX_LENGTH})])
        data: JsonDict = {}
        for part in filter(None, map(str.strip, _SEPARATOR.split(text))):
            if shape != "point" and (pair := self._pair.fullmatch(part)):
                numbers = [convert(self._read(pair["magnitude"])), self._read(pair["extent"])]
                data.setdefault("magnitudes", []).append(numbers)
                continue
            place, value = self._read_part(part, shape)
            if value_at(data, place) is not None:
                raise InvalidInput(
                    [Fault("cell_repeats", (), {"given": f'"{escape_and_truncate(part)}"'})]
                )
            set_at(data, place, convert(float(value)) if place == ("magnitude",) else value)
        return validate_cell(data, shape, size_m2, self.limits) if data else None

    def _class(self, word: str) -> str | None:
        return self._class_of.get(normalise_text(word)) or read_class(word)

    def _read_part(self, part: str, shape: Shape) -> tuple[KeyPath, str | float]:
        if name := self._class(part):
            if shape != "point" and name != NOT_REACHED:
                raise InvalidInput([Fault("cell_extent_needed")])
            return ("intensity",), name
        if (match := _PART.fullmatch(part)) and match["number"]:
            if option := self._option_of.get(normalise_text(match["word"])):
                return (option,), self._read(match["number"])
            if shape != "point" and (name := self._class(match["word"])) in CLASSES:
                return ("extent", str(name)), self._read(match["number"])
        code = "cell_unreadable" if shape == "point" else "cell_extent_needed"
        raise InvalidInput([Fault(code, (), {"given": f'"{escape_and_truncate(part)}"'})])
