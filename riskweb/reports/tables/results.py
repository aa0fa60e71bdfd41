"""The tables of a result. Those with two sides set the baseline beside the proposed variant."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from riskweb.reports.report_data import ReportData
from riskweb.results.departure_text import name_with_id
from riskweb.results.tables import ResultTables, SituationRow
from riskweb.ui.data_tables import Column, DataTable, Format, field
from simulations.sampling.summaries import Spread
from simulations.site.result_types import ObjectRisk, RouteRisk, Totals
from simulations.site.risk.breakdown import HazardFactors

_MAX_HAZARDS_ABREAST = 20


def variants(tables: ResultTables, money: Format = "money") -> DataTable:
    """The risk, cost and ratio of doing nothing and of each variant."""
    amounts = _("Material risk"), _("Human risk"), _("Risk"), _("Annual cost"), _("Benefit")
    columns = [
        Column(_("Variant")),
        *(Column(label, money, tables.money) for label in amounts),
        Column(_("Ratio"), "ratio"),
        Column(_("Above the limit"), "figure", _("places")),
    ]

    def cells(row: SituationRow, *economics: float | None) -> list[object]:
        risks = row["material"], row["human"], row["risk"]
        return [row["name"], *risks, *economics, row["above_limit"]]

    rows = [cells(tables.situations()[0], None, None, None)]
    rows += [
        cells(v, v["annual_cost"], v["benefit"], v["benefit_cost_ratio"]) for v in tables.variants()
    ]
    return DataTable(_("Risk, cost and benefit of each variant"), columns, rows)


def _side_names(tables: ResultTables) -> list[str]:
    return [_("today"), _("with the variant")][: len(tables.sides)]


def _risk_columns(tables: ResultTables) -> list[Column]:
    names = (_("Material"), _("Human"), _("Risk"))
    return [Column(name, "money", side) for side in _side_names(tables) for name in names]


def _risk_cells(sides: Iterable[Totals]) -> Iterator[float]:
    for side in sides:
        yield from (side["material"], side["human"], side["material"] + side["human"])


def _if_assessed(figure: float, is_assessed: bool) -> float | str:
    return figure if figure or is_assessed else _("not assessed")


def _object_cells(sides: Iterable[ObjectRisk]) -> Iterator[float | str]:
    for side in sides:
        yield _if_assessed(side["material"], side["damage_assessed"])
        yield _if_assessed(side["human"], side["deaths_assessed"])
        yield side["material"] + side["human"]


def _risk_total(tables: ResultTables) -> list[Any]:
    return [_("Total"), *_risk_cells(tables.sides)]


def objects(tables: ResultTables, max_rows: int | None = None) -> DataTable:
    """The risk of each object, the greatest first. Those beyond `max_rows` share one row."""
    order = tables.object_order()
    rows = [
        [
            name_with_id(tables.project.objects[index]),
            *_object_cells(side["objects"][index] for side in tables.sides),
        ]
        for index in order[:max_rows]
    ]
    if rest := order[len(rows) :]:
        rows.append([_("All others")])
        for side in tables.sides:
            material = sum(side["objects"][index]["material"] for index in rest)
            human = sum(side["objects"][index]["human"] for index in rest)
            rows[-1] += [material, human, material + human]
    title = _("Risk by object, %(money)s") % {"money": tables.money}
    columns = [field("object", "text"), *_risk_columns(tables)]
    return DataTable(title, columns, rows, _risk_total(tables))


def hazards(tables: ResultTables) -> DataTable:
    """The risk from each scenario, with a sum for each hazard if there are several."""
    rows = []
    for hazard in tables.hazards():
        rows += [
            [f"{hazard.name}, {row.years}", *_risk_cells(row.sides)] for row in hazard.scenarios
        ]
        if len(tables.project.hazards) > 1:
            whole = _("%(hazard)s, all scenarios") % {"hazard": hazard.name}
            rows.append([whole, *_risk_cells(hazard.sides)])
    title = _("Risk by hazard and scenario, %(money)s") % {"money": tables.money}
    return DataTable(
        title, [Column(_("Scenario")), *_risk_columns(tables)], rows, _risk_total(tables)
    )


def objects_by_hazard(report_data: ReportData) -> DataTable:
    """Today's risk with a row per object and a column per hazard.

    With many hazards that each reach few objects, it has a row for each pair that has a risk.
    """
    tables, model = report_data.tables, report_data.model
    risks = [HazardFactors(model, e).risk_by_object() for e in model.situations[0].impacts]
    title = _("Risk today by object and hazard, %(money)s") % {"money": tables.money}
    objects, hazards = tables.project.objects, tables.project.hazards
    columns = [field("object", "text"), field("hazard", "text"), Column(_("Risk"), "money")]
    has_risk = np.array(risks, dtype=bool)
    if len(hazards) > _MAX_HAZARDS_ABREAST and has_risk.sum() * len(columns) < has_risk.size:
        pairs = [
            [name_with_id(objects[index]), hazards[number].label, float(risks[number][index])]
            for index in tables.object_order()
            for number in np.flatnonzero(has_risk[:, index])
        ]
        return DataTable(title, columns, pairs, [_("Total"), None, tables.before["risk"]])
    rows = [
        [name_with_id(objects[index]), *(float(risk[index]) for risk in risks)]
        for index in tables.object_order()
    ]
    return DataTable(
        title,
        [field("object", "text"), *(Column(h.label, "money") for h in hazards)],
        rows,
        [_("Total"), *(hazard["risk"] for hazard in tables.before["hazards"])],
    )


def _judgement(figures: RouteRisk | ObjectRisk) -> str:
    if figures["above_limit"]:
        return _("above the limit")
    if not figures["deaths_assessed"]:
        return _("not assessed")
    return _("within the limit") if figures["has_people"] else _("no people")


def _judged_cells(figures: RouteRisk | ObjectRisk) -> list[Any]:
    is_known = figures["individual_risk"] or figures["deaths_assessed"]
    return [figures["individual_risk"] if is_known else None, _judgement(figures)]


def people(tables: ResultTables) -> DataTable:
    """The individual risk of each object or route with people, and how it is judged."""
    columns, rows = [Column(_("Object or route"))], []
    for side in _side_names(tables):
        columns += [
            Column(_("Individual risk"), "scientific", side),
            Column(_("Verdict"), unit=side),
        ]
    for place in tables.people_order():
        row = tables.people_row(place)
        is_route = place.key == "routes"
        name = row.name if is_route else name_with_id(tables.project.objects[place.position])
        rows.append([name, *(cell for side in row.sides for cell in _judged_cells(side))])
    return DataTable(_("One person's probability of death a year"), columns, rows)


def objects_in_every_situation(tables: ResultTables) -> DataTable:
    """Every object's figures, in the baseline and with each variant."""
    columns = [
        Column(_("Variant")),
        field("object", "text"),
        Column(_("Material risk"), "cents", tables.money),
        Column(_("Human risk"), "cents", tables.money),
        Column(_("Deaths"), "scientific", _("a year")),
        Column(_("Individual risk"), "scientific", _("a year")),
        Column(_("Verdict")),
    ]
    rows = [
        [
            situation["name"],
            row["id"],
            _if_assessed(row["material"], row["damage_assessed"]),
            _if_assessed(row["human"], row["deaths_assessed"]),
            _if_assessed(row["fatalities"], row["deaths_assessed"]),
            *_judged_cells(row),
        ]
        for situation in tables.situations()
        for row in situation["objects"]
    ]
    return DataTable(_("Results by object"), columns, rows)


def rules(tables: ResultTables) -> DataTable:
    """Today's risk and each variant's ratio under each integration rule."""
    names = tables.variant_names.values()
    columns = [
        Column(_("Rule")),
        Column(_("Risk today"), "money", tables.money),
        *(Column(_("Ratio"), "ratio", name) for name in names),
    ]
    rows = [
        [
            _("%(rule)s (used)") % {"rule": row["name"]} if row["chosen"] else str(row["name"]),
            row["risk"],
            *(variant["benefit_cost_ratio"] for variant in row["variants"]),
        ]
        for row in tables.rules()
    ]
    return DataTable(_("The result under each integration rule"), columns, rows)


def _spread_columns(format: Format) -> list[Column]:
    heads = (_("Point estimate"), _("Mean"), _("Its standard error"), "5 %", _("Median"), "95 %")
    return [Column(_("Variant")), *(Column(head, format) for head in heads)]


def _spread_cells(point: float | None, spread: Spread) -> list[float | None]:
    percentiles = spread["p05"], spread["p50"], spread["p95"]
    return [point, spread["mean"], spread["standard_error"], *percentiles]


def risk_spread(report_data: ReportData) -> DataTable:
    """Each situation's risk over the draws, beside its point estimate."""
    tables, simulation = report_data.tables, report_data.simulation
    drawn = [simulation["baseline"], *simulation["variants"]]
    rows = [
        [row["name"], *_spread_cells(row["risk"], spreads["risk"])]
        for row, spreads in zip(tables.situations(), drawn, strict=True)
    ]
    title = _("Spread of the risk, %(money)s") % {"money": tables.money}
    return DataTable(title, _spread_columns("money"), rows)


def ratio_spread(report_data: ReportData) -> DataTable:
    """Each variant's ratio over the draws, beside its point estimate."""
    drawn = report_data.simulation["variants"]
    rows = [
        [
            row["name"],
            *_spread_cells(row["benefit_cost_ratio"], spreads["benefit_cost_ratio"]),
            spreads["probability_efficient"],
        ]
        for row, spreads in zip(report_data.tables.variants(), drawn, strict=True)
        if spreads["benefit_cost_ratio"]
    ]
    columns = [*_spread_columns("ratio"), Column(_("Ratio reaches 1"), "percent")]
    columns[3] = columns[3]._replace(format="scientific")
    return DataTable(_("Spread of the benefit/cost ratio"), columns, rows)
