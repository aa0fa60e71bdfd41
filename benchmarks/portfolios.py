"""The portfolio studies on synthetic data, from the file's content to the result.

Each has its example's three variants. The plain simulations have none, run on one core, and do
only the stated part of the work.
"""

from functools import partial
from typing import Any

import numpy as np

from benchmarks import plain_portfolios as plain
from benchmarks.cases import Cases, Work, example, run_cases, study
from simulations.portfolios.data import synthetic
from simulations.portfolios.data.datasets import Synthetic
from simulations.portfolios.data.encoding import pack_numbers, pack_texts
from simulations.portfolios.data.grids import GridSpec

_REGION = Synthetic(seed=1, size_km=200, count=2_230_000)
_RAIN = Synthetic(seed=2, size_km=200, peak=320)
_HIGHEST_SLOPES = {
    "alpha_slope": {"low": 0.4, "high": 0.4},
    "beta_slope": {"low": 0.08, "high": 0.08},
}
_AARGAU = [{"id": name, "n0": 4.49, "decay": 1.52} for name in ("West", "Middle", "East")]


def _uploaded() -> dict[str, Any]:
    """The buildings, packed as after an upload."""
    stock = synthetic.buildings(_REGION)
    texts = {
        key: pack_texts(np.array(names)[codes].tolist())
        for key, (names, codes) in (("zone", stock.zone), ("group", stock.group))
    }
    return (
        {"crs": stock.crs}
        | {key: pack_numbers(getattr(stock, key)) for key in ("x", "y", "value")}
        | texts
    )


def _annual(**slopes: Any) -> Work:
    document = example("hail_annual_risk", buildings=_uploaded(), zones=_AARGAU, runs=1)
    document["inputs"]["vulnerability"] |= slopes
    return study(document)


def _plain_hail(events: int) -> Work:
    """Without `events`, one simulation of each step."""
    stock, inputs = synthetic.buildings(_REGION), example("hail_event_set")["inputs"]
    frame, rng = GridSpec.around(stock.x, stock.y, 500), np.random.default_rng(1)
    cells, storms, (x, y) = frame.cells_at(stock.x, stock.y), inputs["storms"], frame.centres()

    def loss(sizes: Any) -> float:
        slopes = plain.hail_slopes(rng, inputs["vulnerability"])
        return plain.hail_losses(
            rng, stock.value, cells, sizes, slopes, inputs["vulnerability"]
        ).sum()

    def storm() -> float:
        half, at = rng.uniform(500, 50_000), rng.integers(x.size)
        outline = x[at], y[at], half, half / rng.uniform(2, 10), rng.normal(45, 20)
        return loss(plain.storm_field(rng, x, y, outline, 1.13, storms)[0])

    if events:
        return lambda: np.mean([storm() for _ in range(events)])
    sizes = np.log(4.49) / 1.52 + 0.1 * np.arange(47)
    frequencies = -np.diff(4.49 * np.exp(-1.52 * sizes), append=0)
    return lambda: frequencies @ [loss(np.full(frame.size, size)) for size in sizes]


def _plain_sinkholes() -> float:
    rng, values = (
        np.random.default_rng(1),
        synthetic.buildings(Synthetic(seed=1, size_km=20, count=5000)).value,
    )
    ratios = {"total_loss_share": 1 / 14, "shape": 0.295, "scale": 0.071, "sample_size": 13}
    years = (
        plain.sinkhole_year(rng, values, 3.03, {"low": 0.5, "high": 5}, ratios)
        for _ in range(100_000)
    )
    return float(np.mean([own.sum() for own in years]))


def _landslides() -> dict[str, Any]:
    layer = {"synthetic": {"seed": 3, "size_km": 200}}
    rainfalls = [{"return_period": 100, "rain": {"synthetic": _RAIN.model_dump()}}]
    return example(
        "landslide_event",
        buildings=_uploaded(),
        rainfalls=rainfalls,
        lithology=layer,
        susceptible=layer,
    )


def _plain_landslides() -> Work:
    """It is given shares and hit probabilities, and so is spared the overlay."""
    rng, rain = np.random.default_rng(1), synthetic.rain(_RAIN).values
    laws = np.array(
        [(row["alpha"], row["beta"]) for row in example("landslide_event")["inputs"]["laws"]]
    )
    by_class = np.vstack([np.zeros((1, 4, 2)), laws.reshape(4, 5, 2).swapaxes(0, 1)])
    alpha, beta = np.moveaxis(by_class[np.digitize(rain, [100, 130, 160, 190, 220])], -1, 0)
    shares, hit = np.full(alpha.shape, 0.25), np.full(rain.size, 0.4)
    return lambda: np.mean(
        [plain.landslide_run(rng, shares, alpha, beta, hit, 7211)[1].sum() for _ in range(1000)]
    )


CASES: Cases = {
    "A million sinkhole years, eight combinations": lambda: study(
        example("sinkhole_portfolio", years=10**6)
    ),
    "  Plain: a tenth of the years, one combination": lambda: _plain_sinkholes,
    "10,000 landslide runs, 40,000 cells, with the overlay": lambda: study(_landslides()),
    "  Plain: a tenth of the runs, no overlay": _plain_landslides,
    "Yearly hail risk, 2.23 million buildings, one run": _annual,
    "  with both slopes at their highest": lambda: _annual(**_HIGHEST_SLOPES),
    "  Plain: a tenth of one run": lambda: _plain_hail(0),
    "500,000 hailstorms over those buildings": lambda: study(
        example("hail_event_set", buildings=_uploaded(), zones=_AARGAU, radar=[], events=500_000)
    ),
    "  Plain: 50 storms": lambda: _plain_hail(50),
    **{
        f"The example of {kind}": partial(lambda own: study(example(own)), kind)
        for kind in (
            "sinkhole_portfolio",
            "landslide_event",
            "hail_event",
            "hail_annual_risk",
            "hail_event_set",
        )
    },
}

if __name__ == "__main__":
    run_cases("benchmarks.portfolios", CASES)
