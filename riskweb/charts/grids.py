"""A map of amounts by cell."""

import math

import numpy as np
from django.utils.translation import gettext as _

from riskweb.charts import base
from riskweb.charts.base import Figure
from riskweb.formatting import significant

_MAX_CELLS_A_SIDE, _DECADES = 120, 4
_COLOURS = ["#e3f1ee", base.MATERIAL, "#35688f", base.HUMAN, "#1d0f38"]


def amounts_heatmap(grid: Figure, unit: str) -> tuple[Figure, float]:
    """A heat map of a study's `map` on a logarithmic scale, and the side of its cells in m.

    It is cropped to the cells with an amount, and cells are joined until few are left.
    """
    row, column = np.divmod(grid["cells"], grid["columns"])
    joined = math.ceil((max(np.ptp(row), np.ptp(column)) + 1) / _MAX_CELLS_A_SIDE)
    down, across = (row - row.min()) // joined, (column - column.min()) // joined
    sums = np.zeros((down.max() + 1, across.max() + 1))
    np.add.at(sums, (down, across), grid["values"])
    sums, km = sums[::-1], grid["cell_m"] / 1000
    west = grid["west"] / 1000 + column.min() * km
    south = grid["north"] / 1000 - (row.min() + joined * len(sums)) * km
    high = math.ceil(math.log10(sums.max()))
    low = min(max(math.floor(math.log10(sums[sums > 0].min())), high - _DECADES), high - 1)
    powers = list(range(low, high + 1))
    trace = {
        "type": "heatmap",
        "z": [[round(math.log10(cell), 2) if cell else None for cell in line] for line in sums],
        "text": [
            [significant(float(f"{cell:.3g}")) if cell else "" for cell in line] for line in sums
        ],
        "x0": float(west + joined * km / 2),
        "y0": float(south + joined * km / 2),
        "dx": joined * km,
        "dy": joined * km,
        "zmin": low,
        "zmax": high,
        "colorscale": [[at / (len(_COLOURS) - 1), colour] for at, colour in enumerate(_COLOURS)],
        "colorbar": {
            "title": {"text": base.text(unit), "side": "right"},
            "tickvals": powers,
            "ticktext": [significant(10.0**power) for power in powers],
            "thickness": 12,
            "outlinewidth": 0,
        },
        "hoverongaps": False,
        "hovertemplate": "%{text}<extra></extra>",
    }
    x = base.axis(_("East, km"), constrain="domain", zeroline=False)
    y = base.axis(_("North, km"), constrain="domain", zeroline=False, scaleanchor="x")
    return base.figure([trace], x, y, 420, showlegend=False), joined * grid["cell_m"]
