"""`python -m scripts.validation` works out the tables of docs/validation.md, and writes them in."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any, Literal

from riskweb.config.paths import EXAMPLES
from riskweb.formatting import fixed, scientific
from simulations.site import assess, load_project
from simulations.studies import load_study, run_study
from simulations.validation.paths import JsonDict

PAGE = EXAMPLES.parent / "docs" / "validation.md"
Rows = Iterator[tuple[str, str, float]]
"""What it is, the figure as published, and ours."""


def _example(name: str) -> JsonDict:
    return json.loads((EXAMPLES / f"{name}.json").read_bytes())


def _study(kind: str, **inputs: Any) -> JsonDict:
    document = _example(kind)
    study = load_study(document | {"inputs": document["inputs"] | inputs, "variants": []})
    return dict(run_study(study))


def chardonne() -> Rows:
    result = assess(load_project(_example("chardonne")))
    today, (nets,) = result["baseline"], result["variants"]
    published: dict[Literal["material", "human", "risk", "individual_risk_sum"], tuple[str, ...]]
    published = {
        "material": ("Material risk, CHF a year", "53,614.13", "85.30"),
        "human": ("Human risk, CHF a year", "206,405.33", "1.63"),
        "risk": ("Risk, CHF a year", "260,019.47", "86.93"),
        "individual_risk_sum": ("Individual risks, summed", "1.66e-2", "1.25e-7"),
    }
    for key, (what, before, after) in published.items():
        yield f"{what}: today", before, today[key]
        yield f"{what}: with nets", after, nets[key]
    yield "Annual cost, CHF", "111,938.13", nets["annual_cost"]
    yield "Benefit/cost ratio", "2.32", nets["benefit_cost_ratio"] or 0.0


def road_rockfall() -> Rows:
    one_or_two = {"occupants": {"distribution": "whole_numbers", "low": 1, "high": 2}}
    more = {
        "frequency": _example("road_rockfall")["inputs"]["frequency"] | {"blocks_per_year": 130}
    }
    cases: dict[str, tuple[JsonDict, str]] = {
        "A": ({}, "16.8 51.6 21.0 7.2 6.0"),
        "B, 130 blocks": (more, "12.9 34.9 15.3 5.9 5.0"),
        "C, one or two occupants": (one_or_two, "11.3 35.0 14.1 4.8 3.9"),
        "D, both": (more | one_or_two, "8.6 24.0 10.4 3.9 3.3"),
    }
    levels = {"mean": "mean", "p025": "2.5 %", "p50": "median", "p95": "95 %", "p975": "97.5 %"}
    for name, (inputs, published) in cases.items():
        today = _study("road_rockfall", **inputs)["baseline"]
        if not inputs:
            yield "Deaths a year, by classes", "0.106", today["class_based_risk"]
        deaths = today["years"] | {"mean": today["fatalities"]}
        for (key, level), years in zip(levels.items(), published.split(), strict=True):
            yield f"Case {name}: years between deaths, {level}", years, 1 / deaths[key]


def rockfall_frequency() -> Rows:
    prior, _with_expert, whole = _study("rockfall_frequency")["details"]["stages"]
    yield "Prior: blocks over 0.1 m³ a year", "11", prior["blocks_per_year"][0]
    yield "With all evidence: deaths a year", "0.085", whole["fatalities"]


def structure_reliability() -> Rows:
    fit = _study("structure_reliability")["details"]["frequency"]
    yield "a", "0.302", fit["a"]
    yield "b", "1.21", fit["b"]
    yield "Var(a)", "9.23e-3", fit["covariance"][0][0]
    yield "Cov(a, b)", "3.59e-3", fit["covariance"][0][1]
    yield "Var(b)", "1.63e-2", fit["covariance"][1][1]


def road_network() -> Rows:
    summary = _study("road_network")["summary"]
    yield "Social risk, 10⁻⁸ a year", "118.13", summary["social_risk"] * 1e8
    yield "Economic risk, minutes", "31.7", summary["economic_risk"]


def portfolios() -> Rows:
    rows = _study("sinkhole_portfolio")["details"]["combinations"]
    yield "Sinkholes: range of factors over fixed factor", "1.83", rows[4]["mean"] / rows[0]["mean"]
    aargau = [{"id": name, "n0": 4.49, "decay": 1.52} for name in ("West", "Middle", "East")]
    steps = _study("hail_annual_risk", zones=aargau, shortest_period=30, step_cm=0.8, runs=1)[
        "details"
    ]["steps"]
    yield "Hail: years for the 30-year size plus 0.8 cm", "101", steps[1]["return_period"]
    yield "Hail: years for the 30-year size plus 1.6 cm", "342", steps[2]["return_period"]
    for calibration in ("scaled", "matched"):
        laws = _study(
            "hail_event_set", zones=aargau, radar=[], events=2000, calibration=calibration
        )["details"]["laws"]
        yield f"Hail: λ of a {calibration} event set", "1.51", laws[1]["simulated_decay"]


TABLES: list[Callable[[], Rows]] = [
    chardonne,
    road_rockfall,
    rockfall_frequency,
    structure_reliability,
    road_network,
    portfolios,
]


def _as_published(number: float, published: str) -> str:
    return (
        scientific(number) if "e" in published else fixed(number, len(published.partition(".")[2]))
    )


def with_tables(page: str) -> str:
    for table in TABLES:
        rows = [
            f"| {what} | {theirs} | {_as_published(ours, theirs)} |\n"
            for what, theirs, ours in table()
        ]
        mark = f"<!-- {table.__name__} -->\n"
        head = "| | Published | Riskweb |\n|---|--:|--:|\n"
        page, count = re.subn(rf"{mark}(\|.*\n)*", "".join([mark, head, *rows]), page)
        if count != 1:
            raise ValueError(f"The page needs the mark {mark} once.")
    return page


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
