"""`riskweb assess`: a project file in, its result out."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Final

from pydantic_core import to_json

from riskweb.cli.printing import text_table
from riskweb.cli.progress import Progress
from riskweb.exchange.files.project_file import open_project
from riskweb.formatting import fixed, percent, ratio, scientific
from simulations.site import Project, assess
from simulations.site.monte_carlo.run import DEFAULT_SEED
from simulations.site.monte_carlo.summary import get_simulation, is_precise_enough
from simulations.site.result import build_validated_model, point_estimate, run_options
from simulations.site.result_types import ObjectRisk, Result, Simulation, SituationRisk
from simulations.validation.faults import Fault, InvalidInput

_MAX_OBJECTS = 50
_MANY_OBJECTS = 10_000
_SPREAD: Final = ("mean", "p05", "p50", "p95")


def load_input(arguments: Namespace, prior_faults: Sequence[Fault] = ()) -> tuple[Project, int]:
    """The project and the seed, or the faults of both, together with `prior_faults`."""
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    faults = list(prior_faults)
    given = {"seed": seed, "precision": getattr(arguments, "precision", None)}
    try:
        run_options(given | {"draws": 1 if arguments.draws is None else arguments.draws})
    except InvalidInput as error:
        faults += [replace(fault, place=(f"--{fault.place[0]}",)) for fault in error.faults]
    try:
        project = open_project(arguments.file)
    except InvalidInput as error:
        faults += [f if f.place else f.within(arguments.file.name) for f in error.faults]
    if faults:
        raise InvalidInput(faults)
    return project, seed


def print_warnings(result: Result) -> None:
    for warning in result["warnings"]:
        print(f"warning: {warning['message']}", file=sys.stderr)


def _calculate(project: Project, seed: int, arguments: Namespace) -> Result:
    if arguments.draws is None:
        # The table does not show the hash.
        return point_estimate(build_validated_model(project), with_hash=arguments.json)
    with Progress("Calculating") as progress:
        return assess(
            project,
            draws=arguments.draws,
            seed=seed,
            precision=arguments.precision,
            sampling=arguments.sampling,
            progress=lambda done: progress(done / arguments.draws),
        )


def run(arguments: Namespace) -> None:
    project, seed = load_input(arguments)
    result = _calculate(project, seed, arguments)
    print_warnings(result)
    for flag in ("seed", "precision", "sampling"):
        if getattr(arguments, flag) is not None and arguments.draws is None:
            print(f"warning: --{flag} has no effect without --draws.", file=sys.stderr)
    if arguments.draws and arguments.precision and not is_precise_enough(get_simulation(result)):
        print("warning: --precision was not reached. Allow more --draws.", file=sys.stderr)
    if arguments.json and len(project.objects) > _MANY_OBJECTS:
        # Ten times as fast. It differs only in how it spells numbers such as 1e-05.
        print(to_json(result, indent=1, ensure_ascii=True).decode())
    elif arguments.json:
        print(json.dumps(result, indent=1, allow_nan=False))
    else:
        print("\n\n".join(_sections(project, result)))


def _sections(project: Project, result: Result) -> Iterator[str]:
    yield (
        f"{project.name}\nMoney in {project.currency} a year; integration "
        f"{project.settings.integration}, costs by {project.settings.cost_method}."
    )
    names = ["Baseline", *(variant.label for variant in project.variants)]
    situations = [result["baseline"], *result["variants"]]
    if project.objects:
        yield _objects(project, names, situations)
    yield _totals(project, names, situations)
    if simulation := result.get("simulation"):
        yield _simulation(names, simulation)


def _objects(project: Project, names: list[str], situations: list[SituationRisk]) -> str:
    risks = [[row["material"] + row["human"] for row in s["objects"]] for s in situations]
    ranked = sorted(range(len(project.objects)), key=lambda index: -risks[0][index])
    rows = []
    for index in ranked[:_MAX_OBJECTS]:
        row = situations[0]["objects"][index]
        individual = scientific(row["individual_risk"]) + (" !" if row["above_limit"] else "  ")
        money = [row["material"], row["human"], *(risk[index] for risk in risks)]
        rows.append([row["id"], individual, *map(fixed, money)])
    table = text_table(["Object", "Individual risk", "Material", "Human", *names], rows)
    if len(ranked) > _MAX_OBJECTS:
        table += f"\nand {len(ranked) - _MAX_OBJECTS:,} objects with less risk: see --json."
    return table


def _totals(project: Project, names: list[str], situations: Sequence[Mapping[str, object]]) -> str:
    def line(label: str, key: str, show: Any = fixed) -> list[str]:
        return [label, *(show(s[key]) if key in s else "" for s in situations)]

    limit = scientific(project.settings.individual_risk_limit)
    rows = [
        line("Material risk", "material"),
        line("Human risk", "human"),
        line("Total risk", "risk"),
        line("Deaths a year", "fatalities", scientific),
        line(f"Objects above {limit} (!)", "objects", _count_above_limit),
    ]
    if project.variants:
        rows += [
            line("Benefit", "benefit"),
            line("Annual cost", "annual_cost"),
            line("Benefit/cost ratio", "benefit_cost_ratio", ratio),
        ]
    return text_table(["", *names], rows)


def _count_above_limit(objects: list[ObjectRisk]) -> str:
    return str(sum(row["above_limit"] for row in objects))


def _simulation(names: list[str], simulation: Simulation) -> str:
    drawn = [simulation["baseline"], *simulation["variants"]]
    rows = [
        [f"Risk: {name}", *(fixed(situation["risk"][key], 0) for key in _SPREAD), ""]
        for name, situation in zip(names, drawn, strict=True)
    ]
    for name, variant in zip(names[1:], simulation["variants"], strict=True):
        if spread := variant["benefit_cost_ratio"]:
            efficient = percent(variant["probability_efficient"])
            rows.append([f"Ratio: {name}", *(ratio(spread[key]) for key in _SPREAD), efficient])
    title = f"{simulation['draws']:,} draws, seed {simulation['seed']}"
    return text_table([title, "Mean", "5 %", "50 %", "95 %", "Ratio >= 1"], rows)
