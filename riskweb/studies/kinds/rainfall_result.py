"""rainfall_slopes: its result, from the risk curves back through each step."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import base, curves
from riskweb.charts.base import Figure
from riskweb.formatting import brief, percent, signed, significant
from riskweb.studies.kinds.base import situations, yearly_money
from riskweb.ui.data_tables import Column, DataTable
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict

_MAX_RANKED = 15
_PERIODS_LISTED = (10, 100)


def _class_name(row: JsonDict) -> str:
    words = {"large": _("large"), "moderate": _("moderate"), "small": _("small")}
    return ", ".join(filter(None, (row["group"], words.get(row["likelihood"], row["likelihood"]))))


def fault_subject(fault: Fault) -> str | None:
    """What a fault is about, in words. A fragility curve is named by its group and class."""
    if fault.item and fault.place == ("inputs", "fragility"):
        group, _comma, name = fault.item.rpartition(", ")
        return _class_name({"group": group, "likelihood": name})
    return fault.item


def _name(slope: JsonDict) -> str:
    return f"{slope['id']} {slope['name'] or ''}".strip()


def _risk_curves(result: JsonDict, named: list[tuple[str, JsonDict]]) -> Figure:
    odds = [1 / years for years in result["details"]["return_periods"]]
    traces = curves.lines([(name, row["risk_curve"], odds) for name, row in named])
    x = _("Expected loss, %(currency)s") % {"currency": result["currency"]}
    return curves.chart(traces, x, _("Yearly probability of more"), log_y=True)


def _fits(details: JsonDict) -> Iterator[tuple[Figure, str]]:
    rainfall, x = details["rainfall_mm"], _("Effective rainfall, mm")
    maxima = sorted((year["mm"] for year in details["years"] if year["is_used"]), reverse=True)
    traces = [curves.line(_("Distribution"), rainfall, [1 / t for t in details["return_periods"]])]
    if maxima:
        ranked = [(mm, rank / (len(maxima) + 1)) for rank, mm in enumerate(maxima, start=1)]
        traces.append(curves.dots(_("Yearly maxima"), ranked))
    yield (
        curves.chart(traces, x, _("Yearly probability of more"), log_y=True),
        _("A year's heaviest rain"),
    )

    traces, fitted = [], [row for row in details["classes"] if row["median_mm"]]
    for row, style in zip(fitted, curves.styles(curves.MAX_LINES), strict=False):
        traces.append(curves.line(_class_name(row), rainfall, row["failure_probability"], style))
        traces.append(
            curves.dots(_class_name(row), row["observed"], colour=style.colour)
            | {"showlegend": False}
        )
    if traces:
        yield (
            curves.chart(traces, x, _("Share of slopes that fail")),
            _("Fragility, with the observed shares"),
        )

    traces = []
    for row, style in zip(details["volumes"], curves.styles(curves.MAX_LINES), strict=False):
        heights, name = (
            np.linspace(min(row["heights_m"]), max(row["heights_m"]), 20),
            row["group"] or _("Mean volume"),
        )
        volumes = row["factor_m3"] * np.exp(row["growth_per_m"] * heights)
        traces.append(curves.line(name, heights.tolist(), volumes.tolist(), style))
        traces.append(
            curves.dots(name, row["observed"], colour=style.colour) | {"showlegend": False}
        )
    if traces:
        yield (
            curves.chart(traces, _("Height, m"), _("Volume, m³"), log_y=True),
            _("Failed volume, with past failures"),
        )


def _rankings(result: JsonDict) -> Iterator[DataTable]:
    details, currency, money = result["details"], result["currency"], yearly_money(result)
    losses = {"average_annual_loss": Column(_("Average loss"), "money", money)} | {
        f"T{years}": Column(_("In %(years)s-year rain") % {"years": years}, "money", currency)
        for years in _PERIODS_LISTED
    }

    def with_losses(row: JsonDict) -> JsonDict:
        curve = zip(details["return_periods"], row["risk_curve"], strict=True)
        return row | {f"T{years:g}": loss for years, loss in curve}

    columns = {
        "name": Column(_("Slope")),
        "section": Column(_("Section")),
        "class": Column(_("Class")),
        "score": Column(_("Score"), "ratio"),
        "failures": Column(_("Past failures"), "figure"),
        "failure_probability": Column(_("Fails"), "percent", _("a year")),
        "volume_m3": Column(_("Volume"), "rough", "m³"),
        "loss_of_a_failure": Column(_("A failure costs"), "money", currency),
    }
    yield DataTable.from_records(
        _("Slopes, in the order in which to treat them"),
        columns | losses,
        (with_losses(r) | {"name": _name(r), "class": _class_name(r)} for r in details["slopes"]),
    )
    unnamed = _("Whole road") if len(details["sections"]) == 1 else "–"
    yield DataTable.from_records(
        _("Sections"),
        {"id": Column(_("Section")), "slopes": Column(_("Slopes"), "figure")} | losses,
        (with_losses(row) | {"id": row["id"] or unnamed} for row in details["sections"]),
    )
    every = situations(result)
    yield DataTable.from_records(
        _("What the loss is made of"),
        {
            "name": Column(_("Situation")),
            "human": Column(_("Casualties"), "money", money),
            "restoration": Column(_("Restoration"), "money", money),
            "detours": Column(_("Detours"), "money", money),
            "ids": Column(_("Treats")),
        },
        (
            s | {"ids": ", ".join(s["treated"][:30]) + " …" * (len(s["treated"]) > 30)}
            for s in every
        ),
    )
    risks = (situation["risk_curve"] for situation in every)
    yield DataTable(
        _("Risk curves"),
        [
            Column(_("Return period"), "figure", _("years")),
            Column(_("Effective rainfall"), "rough", "mm"),
            *(Column(situation["name"], "money", currency) for situation in every),
        ],
        list(zip(details["return_periods"], details["rainfall_mm"], *risks, strict=True)),
    )


def _steps(details: JsonDict) -> Iterator[DataTable]:
    def origin(row: JsonDict) -> str:
        return _("typed") if row["is_typed"] else _("fitted")

    yield DataTable.from_records(
        _("Classes and their fragility"),
        {
            "class": Column(_("Class")),
            "slopes": Column(_("Slopes"), "figure"),
            "failures": Column(_("Past failures"), "figure"),
            "median_mm": Column(_("Median"), "rough", "mm"),
            "log_deviation": Column(_("Deviation of ln"), "rough"),
            "origin": Column(_("Curve")),
        },
        (
            r | {"class": _class_name(r), "origin": origin(r) if r["median_mm"] else _("none")}
            for r in details["classes"]
        ),
    )
    yield DataTable(
        _("Inspection items"),
        [
            Column(_("Item")),
            Column(_("Group")),
            Column(_("Score range"), "ratio"),
            Column(_("Scores of its categories")),
        ],
        [
            [
                item["item"],
                fit["group"],
                item["range"],
                "; ".join(f"{name}: {signed(score)}" for name, score in item["scores"].items()),
            ]
            for fit in details["discriminants"]
            for item in fit["items"]
        ],
    )
    yield DataTable.from_records(
        _("Limits of the classes"),
        {
            "group": Column(_("Group")),
            "moderate_from": Column(_("Moderate from"), "ratio"),
            "large_from": Column(_("Large from"), "ratio"),
            "correlation_ratio": Column(_("Correlation ratio η²"), "ratio"),
        },
        (fit | {"group": fit["group"] or _("All")} for fit in details["discriminants"]),
    )
    yield DataTable.from_records(
        _("Volume curves"),
        {
            "group": Column(_("Group")),
            "factor_m3": Column(_("Factor"), "rough", "m³"),
            "growth_per_m": Column(_("Growth"), "rough", "1/m"),
            "origin": Column(_("Curve")),
        },
        (r | {"group": r["group"] or _("All"), "origin": origin(r)} for r in details["volumes"]),
    )
    yield DataTable(
        _("Distribution of the yearly maximum"),
        [
            Column(_("Median"), "rough", "mm"),
            Column(_("Shift b"), "rough", "mm"),
            Column(_("Deviation of ln"), "rough"),
        ],
        [[details["law"][key] for key in ("median_mm", "shift_mm", "log_deviation")]],
    )
    yield DataTable(
        _("Yearly maxima"),
        [
            Column(_("Year")),
            Column(_("Effective rainfall"), "rough", "mm"),
            Column(_("Hours lacking"), "percent"),
            Column(_("Used")),
        ],
        [
            [str(y["year"]), y["mm"], y["missing"], _("yes") if y["is_used"] else _("no")]
            for y in details["years"]
        ],
    )
    rain = details["rain"] or {}
    yield DataTable(
        _("Half-lives tried"),
        [Column(_("Half-life"), "figure", _("hours")), Column(_("Log-likelihood"), "cents")],
        [[row["hours"], row["log_likelihood"]] for row in rain.get("half_lives_tried", ())],
    )
    yield DataTable(
        _("Longest gaps in the rain record"),
        [Column(_("From")), Column(_("To")), Column(_("Hours"), "figure")],
        [[gap["from"], gap["to"], gap["hours"]] for gap in rain.get("gaps", ())],
    )


def build_section(result: JsonDict) -> AnalysisSection:
    """The sentences, charts, tables and notes of a result."""
    details, loss = result["details"], result["summary"]["average_annual_loss"]
    worst = details["slopes"][:_MAX_RANKED]
    sentences = [
        _("Slope failures cost %(currency)s %(loss)s in an average year.")
        % {"currency": result["currency"], "loss": brief(loss)}
    ]
    if loss:
        sentences.append(
            _("Slope “%(name)s” comes first, with %(share)s of that.")
            % {"name": _name(worst[0]), "share": percent(worst[0]["average_annual_loss"] / loss)}
        )
    if rain := details["rain"]:
        sentences.append(
            _(
                "The fits rest on %(years)s years of rain, with %(events)s events and "
                "%(failures)s failures in them, at a half-life of %(hours)s hours."
            )
            % {
                "years": significant(rain["years"], 3),
                "events": significant(rain["events"]),
                "failures": significant(rain["failures_counted"]),
                "hours": significant(rain["half_life_hours"]),
            }
        )
    part = (_("Average loss"), [row["average_annual_loss"] for row in worst], base.MATERIAL)
    charts = [
        (
            _risk_curves(result, [(row["name"], row) for row in situations(result)]),
            _("Risk curve of the road"),
        ),
        (
            curves.bars(list(map(_name, worst)), [part], yearly_money(result)),
            _("The slopes to treat first"),
        ),
        (
            _risk_curves(result, [(_name(row), row) for row in worst]),
            _("Risk curves of the worst slopes"),
        ),
    ]
    if len(sections := details["sections"]) > 1:
        ranked = sorted(sections, key=lambda row: -row["average_annual_loss"])
        charts.append(
            (
                _risk_curves(result, [(r["id"] or "–", r) for r in ranked]),
                _("Risk curves of the worst sections"),
            )
        )
    return AnalysisSection(
        sentences,
        [*charts, *_fits(details)],
        [*_rankings(result), *_steps(details)],
        [
            _(
                "A risk curve gives the loss to be expected from a year's heaviest rain, and the "
                "area under it is the average annual loss. One gauge stands for the whole road."
            ),
            _(
                "Each failure closes the road on its own, so the detours of failures in one storm "
                "add up, and traffic is as on any day. Both overstate the loss where a road is "
                "closed ahead of heavy rain. The uncertainty of the fits is not carried into the "
                "ratio."
            ),
        ],
    )
