"""A map of amounts by cell."""

import math

import numpy as np
from django.utils.translation import gettext as _

from riskweb.charts import base
from riskweb.charts.base import Figure
from riskweb.formatting import significant

_MAX_CELLS_A_SIDE, _DECADES = 120, 4
_COLOURS = ["#e3f1ee", base.MATERIAL, "#35688f", base.HUMAN, "#1d0f38"]


def amounts_heatmap(listed: Figure, unit: str) -> tuple[Figure, float]:
    """Cut to where there are any, and with cells joined until few are left; with their size."""
    row, column = np.divmod(listed["cells"], listed["columns"])
    joined = math.ceil((max(np.ptp(row), np.ptp(column)) + 1) / _MAX_CELLS_A_SIDE)
    down, across = (row - row.min()) // joined, (column - column.min()) // joined
    sums = np.zeros((down.max() + 1, across.max() + 1))
    np.add.at(sums, (down, across), listed["values"])
    sums, km = sums[::-1], listed["cell_m"] / 1000
    west = listed["west"] / 1000 + column.min() * km
    south = listed["north"] / 1000 - (row.min() + joined * len(sums)) * km
    high = math.ceil(math.log10(sums.max()))
    low = min(max(math.floor(math.log10(sums[sums > 0].min())), high - _DECADES), high - 1)
    powers = list(range(low, high + 1))
    trace = {
        "type": "heatmap",
        "z": [[round(math.log10(cell), 2) if cell else None for cell in own] for own in sums],
        "text": [
            [significant(float(f"{cell:.3g}")) if cell else "" for cell in own] for own in sums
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
    return base.figure([trace], x, y, 420, showlegend=False), joined * listed["cell_m"]
