"""The sections of a results page, each with its charts and tables."""

from collections.abc import Iterator

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils.translation import gettext as _
from typing_extensions import TypedDict

from riskweb.charts import economics, risk
from riskweb.charts.base import Figure
from riskweb.results import summary_text
from riskweb.results.tables import ResultTables
from riskweb.ui import labels
from riskweb.ui.query import search_text
from simulations.site import Project
from simulations.site.departures.compare import departing_entries
from simulations.site.monte_carlo.summary import is_precise_enough
from simulations.site.result_types import DrawnSituation, DrawnVariant, Simulation, VariantRisk
from simulations.site.schema.choices import TABLE_NAMES
from simulations.validation.faults import format_first_names
from simulations.validation.paths import JsonDict

_ROWS_PER_PAGE = 50
ROWS_PER_CHART = 15
_SCENARIOS_PER_CHART = 24


class DrawnVariantRow(DrawnVariant):
    """A variant's spreads, with its name and its point estimate."""

    name: str
    point: VariantRisk


class SimulationSection(TypedDict):
    """What pages and reports show of a Monte Carlo run."""

    draws: int
    seed: int
    precision: float | None
    """Only if one was asked for."""
    is_precise_enough: bool
    baseline: DrawnSituation
    variants: list[DrawnVariantRow]
    compared: DrawnVariantRow | None
    mean_shift: float
    """Of today's mean risk from its point estimate, in per cent."""
    mean_distance: float
    charts: dict[str, Figure]


def point_charts(tables: ResultTables) -> dict[str, Figure]:
    """The charts of the point estimate by name, for the page and the report alike."""
    project, money, after_name = tables.project, tables.money, tables.after_name
    situations, curves = tables.costs(), tables.loss_curves()
    scenarios = [row for hazard in tables.hazards() for row in hazard.scenarios]
    if len(scenarios) > _SCENARIOS_PER_CHART:
        scenarios = sorted(scenarios, key=lambda row: -row.before["risk"])[:_SCENARIOS_PER_CHART]
    objects = [tables.object_row(index) for index in tables.object_order()[:ROWS_PER_CHART]]
    at_risk = [row for row in objects if any(side["risk"] for side in row.sides)]
    rules = [(str(row["name"]), row["risk"], row["chosen"]) for row in tables.rules()]
    charts = {
        "objects": risk.before_and_after(at_risk or objects, after_name, money),
        "scenarios": risk.before_and_after(scenarios, after_name, money),
        "rules": economics.integration_rules(rules, money),
    }
    if people := [tables.people_row(place) for place in tables.people_order()[:ROWS_PER_CHART]]:
        limit = project.settings.individual_risk_limit
        charts["people"] = risk.individual_risk(people, after_name, limit)
    if any(curve for _name, curve in curves):
        charts["losses"] = risk.loss_curves(curves, project.currency)
    if project.variants:
        charts["benefit"] = economics.benefit_against_cost(situations[1:], money)
        charts["total"] = economics.total_cost(situations, money)
    return charts


def point_sections(request: HttpRequest, tables: ResultTables) -> JsonDict:
    """The template context of a results page, with the pages of rows that are asked for."""
    project = tables.project
    objects_page = Paginator(tables.object_order(search_text(request)), _ROWS_PER_PAGE).get_page(
        request.GET.get("page")
    )
    people_page = Paginator(tables.people_order(), _ROWS_PER_PAGE).get_page(
        request.GET.get("people")
    )
    return {
        "tables": tables,
        "money": tables.money,
        "headline": summary_text.headline(project, tables.result),
        "remarks": list(summary_text.remarks(project, tables.result)),
        "situations": tables.situations(),
        "compared": next((row for row in tables.variants() if row["id"] == tables.after_id), None),
        "objects_page": objects_page,
        "object_rows": [tables.object_row(index) for index in objects_page],
        "people_page": people_page,
        "people_rows": [tables.people_row(place) for place in people_page],
        "charted_rows": ROWS_PER_CHART,
        "hazard_rows": tables.hazards(),
        "curves": tables.loss_curves(),
        "rules": tables.rules(),
        "charts": point_charts(tables),
        "damage_curves": list(damage_curves(project)),
        "departures": _departures(project),
    }


def damage_curves(project: Project) -> Iterator[JsonDict]:
    """The `process`, `curves` and `chart` of each process that has damage curves."""
    for process, hazard in {hazard.process: hazard for hazard in project.hazards}.items():
        curves = [
            (f"{entry.label}: {labels.TABLES[name]}", table.curve)
            for entry in project.object_types
            for name in TABLE_NAMES
            if (table := entry.table(name, process)) and table.curve
        ]
        if curves:
            unit = (hazard.limits and hazard.limits.unit) or ""
            yield {"process": process, "curves": curves, "chart": risk.damage_curves(curves, unit)}


def _departures(project: Project) -> list[tuple[str | None, str]]:
    """Each reason given for a departure, with the names of the entries that give it."""
    by_reason: dict[str | None, dict[str, None]] = {}
    for name, entry in departing_entries(project):
        by_reason.setdefault(entry.departure_reason, {})[name] = None
    return [(reason, format_first_names(list(names), 20)) for reason, names in by_reason.items()]


def simulation_section(tables: ResultTables, simulation: Simulation) -> SimulationSection:
    """The figures and charts of a Monte Carlo run. `tables` must be of the same input."""
    money = tables.money
    baseline = simulation["baseline"]
    variants: list[DrawnVariantRow] = [
        {**drawn, "name": tables.variant_names[drawn["id"]], "point": point}
        for drawn, point in zip(simulation["variants"], tables.result["variants"], strict=True)
    ]
    compared = next((row for row in variants if row["id"] == tables.after_id), None)
    title = _("Risk today, %(money)s") % {"money": money}
    point = tables.before["risk"]
    charts = {"risk": economics.distribution(baseline["risk"], title, point, _("Point estimate"))}
    if compared and compared["benefit_cost_ratio"]:
        title = _("Benefit/cost ratio of “%(variant)s”") % {"variant": compared["name"][:40]}
        charts["ratio"] = economics.distribution(
            compared["benefit_cost_ratio"], title, 1, _("Ratio 1")
        )
    shift = 100 * (baseline["risk"]["mean"] / point - 1) if point else 0
    return {
        "draws": simulation["draws"],
        "seed": simulation["seed"],
        "precision": simulation["precision"] if simulation.get("precision_asked") else None,
        "is_precise_enough": is_precise_enough(simulation),
        "baseline": baseline,
        "variants": variants,
        "compared": compared,
        "mean_shift": shift,
        "mean_distance": abs(shift),
        "charts": charts,
    }
