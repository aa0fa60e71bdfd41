"""A curve as one line of text: "0: 0; 0.5: 0.25; 1: 0.4"."""

import re

from riskweb.exchange.parsing.numbers import read_number
from riskweb.formatting import editable
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate


def write_curve(points: list[list[float]], decimal: str = ".") -> str:
    return "; ".join(": ".join(editable(n, 0, decimal) for n in point) for point in points)


def read_curve(text: str, decimal: str = ".") -> list[list[float]]:
    """The curve's points as [x, y] pairs. Raises `InvalidInput`.

    >>> read_curve("0: 0; 0,5 0,25\\n1\\t0.4;")
    [[0.0, 0.0], [0.5, 0.25], [1.0, 0.4]]
    """
    points = []
    for point in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        numbers = re.split(r"[\s:=]+", point)
        if len(numbers) != 2:
            raise InvalidInput(
                [Fault("not_a_curve_point", (), {"given": f'"{escape_and_truncate(point)}"'})]
            )
        points.append([read_number(number, decimal=decimal) for number in numbers])
    return points
