"""The section on break-even: the inputs at which a ratio would be 1."""

import numpy as np
from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import questions as charts
from riskweb.formatting import ratio, significant
from riskweb.results.summary_text import money
from riskweb.results.tables import ResultTables
from riskweb.ui.data_tables import Column, DataTable
from simulations.site.analyses.break_even import BreakEven, RatioBasis, WhatIf, break_evens, what_if
from simulations.verdicts import breaks_even, reaches_one

_POINTS = 81


def ratio_basis(tables: ResultTables) -> RatioBasis:
    """What the ratio of the compared variant depends on."""
    return RatioBasis.from_result(
        tables.project, tables.result, list(tables.variant_names).index(tables.after_id or "")
    )


def build_section(tables: ResultTables) -> AnalysisSection:
    rows = break_evens(tables.project, tables.result)
    compared, basis = next(row for row in rows if row["id"] == tables.after_id), ratio_basis(tables)
    table = _table(tables, rows)
    section = AnalysisSection(
        _sentences(tables, basis, compared), listings=[table], sheets={_("Break-even"): table}
    )
    if (as_entered := compared["benefit_cost_ratio"] or 0) > 0:
        caption = _("The ratio of “%(variant)s” as one input changes.") % {
            "variant": tables.after_name
        }
        # Wide enough for the curves to cross 1.
        widest = 10 if 0.125 < as_entered < 8 else 100
        factors = np.geomspace(1 / widest, widest, _POINTS).round(5).tolist()
        chart = charts.ratio_against_factors(factors, _curves(basis, factors), as_entered)
        section.charts.append((chart, caption))
    section.notes.append(
        _(
            "Each figure changes one input and leaves the others. A running cost follows the "
            "investment if it is the measure type's share of it, and stays if it is an amount of "
            "its own. Where a cell is empty, no value of that input gives a ratio of 1."
        )
    )
    return section


def _sentences(tables: ResultTables, basis: RatioBasis, row: BreakEven) -> list[str]:
    project, figures = (
        tables.project,
        {"variant": tables.after_name, "ratio": ratio(row["benefit_cost_ratio"])},
    )
    if row["benefit_cost_ratio"] is None:
        return [_("“%(variant)s” has no cost, and so no ratio to break even.") % figures]
    if basis.benefit() < 0:
        return [_("“%(variant)s” raises the risk, so it would not pay even for free.") % figures]
    if not basis.benefit():
        return [_("“%(variant)s” removes no risk, so it cannot pay.") % figures]
    if breaks_even(row["benefit_cost_ratio"]):
        return [_("“%(variant)s” breaks even as entered, with a ratio of %(ratio)s.") % figures]
    ways = []
    if row["investment"]:
        now = sum(measure.investment for measure in basis.measures)
        ways.append(
            _("an investment of %(other)s instead of %(now)s")
            % {"other": money(project, row["investment"]), "now": money(project, now)}
        )
    if row["lifetime_years"]:
        ways.append(
            _("a lifetime of %(years)s years") % {"years": significant(row["lifetime_years"], 3)}
        )
    elif row["lifetime_factor"]:
        ways.append(
            _("lifetimes %(factor)s times as long")
            % {"factor": significant(row["lifetime_factor"], 3)}
        )
    if row["value_of_life"] is not None:
        ways.append(
            _("a value of life of %(other)s") % {"other": money(project, row["value_of_life"])}
        )
    if row["frequency_factor"]:
        ways.append(
            _("events %(factor)s times as frequent")
            % {"factor": significant(row["frequency_factor"], 3)}
        )
    if reaches_one(row["benefit_cost_ratio"]):
        opening = _("“%(variant)s” pays, with a ratio of %(ratio)s.")
        sentence = _("It would just break even with any one of these: %(ways)s.")
    else:
        opening = _("“%(variant)s” does not pay, with a ratio of %(ratio)s.")
        sentence = _("It would break even with any one of these: %(ways)s.")
    return [opening % figures, *([sentence % {"ways": "; ".join(ways)}] if ways else [])]


def _curves(basis: RatioBasis, factors: list[float]) -> dict[str, list[float | None]]:
    """For each input by its label, the ratio at each factor on that input."""
    life = basis.settings.value_of_life
    inputs = {
        _("Investment"): ("investment_factor", 1.0),
        _("Lifetime"): ("lifetime_factor", 1.0),
        _("Frequency of events"): ("frequency_factor", 1.0),
        _("Value of a life"): ("value_of_life", life),
    }
    return {
        label: [
            what_if(basis, WhatIf().model_copy(update={key: now * factor}))["benefit_cost_ratio"]
            for factor in factors
        ]
        for label, (key, now) in inputs.items()
    }


def _table(tables: ResultTables, rows: list[BreakEven]) -> DataTable:
    currency, times = tables.project.currency, _("× as entered")
    columns = [
        Column(_("Variant")),
        Column(_("Ratio"), "ratio", _("as entered")),
        Column(_("Investment"), "money", currency),
        Column(_("Investment"), "rough", times),
        Column(_("Lifetime"), "rough", _("years")),
        Column(_("Lifetime"), "rough", times),
        Column(_("Value of a life"), "money", currency),
        Column(_("Frequency of events"), "rough", times),
    ]
    cells = [
        [
            tables.variant_names[row["id"]],
            row["benefit_cost_ratio"],
            row["investment"],
            row["investment_factor"],
            row["lifetime_years"],
            row["lifetime_factor"],
            row["value_of_life"],
            row["frequency_factor"],
        ]
        for row in rows
    ]
    return DataTable(_("The inputs at which the ratio is 1"), columns, cells)
