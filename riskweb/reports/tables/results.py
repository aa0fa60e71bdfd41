"""The figures of a result. Where two sides are shown, they are today and the proposed variant."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from riskweb.reports.report_data import ReportData
from riskweb.results.departure_text import name_with_id
from riskweb.results.tables import ResultTables
from riskweb.ui.data_tables import Column, DataTable, Format, field
from simulations.site.risk.breakdown import HazardFactors
from simulations.validation.paths import JsonDict

_SPREAD = ("mean", "standard_error", "p05", "p50", "p95")
_MAX_HAZARDS_ABREAST = 20


def variants(tables: ResultTables, money: Format = "money") -> DataTable:
    amounts = {
        "material": _("Material risk"),
        "human": _("Human risk"),
        "risk": _("Risk"),
        "annual_cost": _("Annual cost"),
        "benefit": _("Benefit"),
    }
    columns = [
        Column(_("Variant")),
        *(Column(label, money, tables.money, key) for key, label in amounts.items()),
        Column(_("Ratio"), "ratio", key="benefit_cost_ratio"),
        Column(_("Above the limit"), "figure", _("places"), "above_limit"),
    ]
    rows = [[row["name"], *(row.get(c.key) for c in columns[1:])] for row in tables.situations()]
    return DataTable(_("Risk, cost and benefit of each variant"), columns, rows)


def _sides(tables: ResultTables) -> dict[str, str]:
    return {"before": _("today")} | ({"after": _("with the variant")} if tables.after else {})


def _risk_columns(tables: ResultTables) -> list[Column]:
    names = (_("Material"), _("Human"), _("Risk"))
    return [Column(name, "money", side) for side in _sides(tables).values() for name in names]


def _risk_cells(tables: ResultTables, row: JsonDict) -> list[Any]:
    cells = []
    for side in _sides(tables):
        own = row[side]
        material, human = (
            own[key] if own[key] or own.get(flag, True) else _("not assessed")
            for key, flag in (("material", "damage_assessed"), ("human", "deaths_assessed"))
        )
        cells += [material, human, own["material"] + own["human"]]
    return cells


def _risk_total(tables: ResultTables) -> list[Any]:
    return [_("Total"), *_risk_cells(tables, {"before": tables.before, "after": tables.after})]


def objects(tables: ResultTables, most: int | None = None) -> DataTable:
    """The greatest risk first. Those beyond `most` are added up in one row."""
    order = tables.object_order()
    rows = [
        [
            name_with_id(tables.project.objects[index]),
            *_risk_cells(tables, tables.object_row(index)),
        ]
        for index in order[:most]
    ]
    if rest := order[len(rows) :]:
        sums = {
            side: {
                key: sum(getattr(tables, side)["objects"][index][key] for index in rest)
                for key in ("material", "human")
            }
            for side in _sides(tables)
        }
        rows.append([_("All others"), *_risk_cells(tables, sums)])
    title = _("Risk by object, %(money)s") % {"money": tables.money}
    columns = [field("object", "text"), *_risk_columns(tables)]
    return DataTable(title, columns, rows, _risk_total(tables))


def hazards(tables: ResultTables) -> DataTable:
    rows = []
    for hazard in tables.hazards():
        rows += [
            [f"{hazard['name']}, {row['years']}", *_risk_cells(tables, row)]
            for row in hazard["scenarios"]
        ]
        if len(tables.project.hazards) > 1:
            whole = _("%(hazard)s, all scenarios") % {"hazard": hazard["name"]}
            rows.append([whole, *_risk_cells(tables, hazard)])
    title = _("Risk by hazard and scenario, %(money)s") % {"money": tables.money}
    return DataTable(
        title, [Column(_("Scenario")), *_risk_columns(tables)], rows, _risk_total(tables)
    )


def objects_by_hazard(report_data: ReportData) -> DataTable:
    """With many hazards that each reach few objects, a row for each pair that has a risk."""
    tables, model = report_data.tables, report_data.model
    risks = [HazardFactors(model, e).risk_by_object() for e in model.situations[0].impacts]
    title = _("Risk today by object and hazard, %(money)s") % {"money": tables.money}
    objects, hazards = tables.project.objects, tables.project.hazards
    columns = [field("object", "text"), field("hazard", "text"), Column(_("Risk"), "money")]
    has_risk = np.array(risks, dtype=bool)
    if len(hazards) > _MAX_HAZARDS_ABREAST and has_risk.sum() * len(columns) < has_risk.size:
        pairs = [
            [name_with_id(objects[index]), hazards[own].label, float(risks[own][index])]
            for index in tables.object_order()
            for own in np.flatnonzero(has_risk[:, index])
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


def _judgement(figures: JsonDict) -> str:
    if figures["above_limit"]:
        return _("above the limit")
    if not figures["deaths_assessed"]:
        return _("not assessed")
    return _("within the limit") if figures["has_people"] else _("no people")


def _judged_cells(figures: JsonDict) -> list[Any]:
    is_known = figures["individual_risk"] or figures["deaths_assessed"]
    return [figures["individual_risk"] if is_known else None, _judgement(figures)]


def people(tables: ResultTables) -> DataTable:
    columns, rows = [Column(_("Object or route"))], []
    for side in _sides(tables).values():
        columns += [
            Column(_("Individual risk"), "scientific", side),
            Column(_("Verdict"), unit=side),
        ]
    for place in tables.people_order():
        row = tables.people_row(place)
        name = (
            name_with_id(tables.project.objects[place[1]]) if place[0] == "objects" else row["name"]
        )
        rows.append([name, *(cell for side in _sides(tables) for cell in _judged_cells(row[side]))])
    return DataTable(_("One person's probability of death a year"), columns, rows)


def objects_in_every_situation(tables: ResultTables) -> DataTable:
    columns = [
        Column(_("Variant")),
        field("object", "text"),
        Column(_("Material risk"), "cents", tables.money),
        Column(_("Human risk"), "cents", tables.money),
        Column(_("Deaths"), "scientific", _("a year")),
        Column(_("Individual risk"), "scientific", _("a year")),
        Column(_("Verdict")),
    ]
    missing = _("not assessed")
    rows = [
        [
            situation["name"],
            own["id"],
            own["material"] if own["material"] or own["damage_assessed"] else missing,
            own["human"] if own["human"] or own["deaths_assessed"] else missing,
            own["fatalities"] if own["fatalities"] or own["deaths_assessed"] else missing,
            *_judged_cells(own),
        ]
        for situation in tables.situations()
        for own in situation["objects"]
    ]
    return DataTable(_("Results by object"), columns, rows)


def rules(tables: ResultTables) -> DataTable:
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


def _spread(point: float, summary: JsonDict) -> Sequence[float]:
    return [point, *(summary[key] for key in _SPREAD)]


def risk_spread(tables: ResultTables) -> DataTable:
    simulation = tables.result["simulation"]
    drawn = [simulation["baseline"], *simulation["variants"]]
    rows = [
        [row["name"], *_spread(row["risk"], own["risk"])]
        for row, own in zip(tables.situations(), drawn, strict=True)
    ]
    title = _("Spread of the risk, %(money)s") % {"money": tables.money}
    return DataTable(title, _spread_columns("money"), rows)


def ratio_spread(tables: ResultTables) -> DataTable:
    drawn = tables.result["simulation"]["variants"]
    rows = [
        [
            row["name"],
            *_spread(row["benefit_cost_ratio"], own["benefit_cost_ratio"]),
            own["probability_efficient"],
        ]
        for row, own in zip(tables.situations()[1:], drawn, strict=True)
        if own["benefit_cost_ratio"]
    ]
    columns = [*_spread_columns("ratio"), Column(_("Ratio reaches 1"), "percent")]
    columns[3] = columns[3]._replace(format="scientific")
    return DataTable(_("Spread of the benefit/cost ratio"), columns, rows)
