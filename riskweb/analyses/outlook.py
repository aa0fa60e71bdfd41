"""The section on a variant's value over the years."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import questions as charts
from riskweb.formatting import rate, ratio, significant
from riskweb.results.summary_text import money
from riskweb.results.tables import ResultTables
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable
from simulations.site.analyses.outlook import OutlookResult, VariantOutlook, outlook
from simulations.site.schema.project import Outlook

_MAX_CURVES = 4
_YEARS_LISTED = 10


def build_section(tables: ResultTables) -> AnalysisSection:
    values = outlook(tables.project, tables.result)
    rows = sorted(
        values["variants"], key=lambda v: (v["id"] != tables.after_id, -v["net_present_value"])
    )
    curves = [(tables.variant_names[row["id"]], row["cumulative"]) for row in rows[:_MAX_CURVES]]
    caption = _("Benefits less costs so far, discounted. What remains at the horizon is left out.")
    present_values = _present_values(tables, values)
    return AnalysisSection(
        list(_sentences(tables, values, rows[0])),
        [(charts.cumulative_value(curves, tables.project.currency), caption)],
        [present_values, _selected_years(tables, rows[0])],
        list(_assumptions(tables, values)),
        {
            _("Present values"): present_values,
            _("Year by year"): _every_year(tables, values),
        },
    )


def _sentences(
    tables: ResultTables, values: OutlookResult, variant: VariantOutlook
) -> Iterator[str]:
    years = values["horizon_years"]
    figures = {
        "span": ngettext("%(count)s year", "%(count)s years", years) % {"count": years},
        "variant": tables.after_name,
        "amount": money(tables.project, abs(variant["net_present_value"])),
        "rest": money(tables.project, variant["net_present_value"] - variant["cumulative"][-1]),
    }
    if variant["present_value_ratio"] is None:
        yield (
            _("No costs are entered for “%(variant)s”, so its value cannot be told yet.") % figures
        )
        return
    if variant["net_present_value"] >= 0:
        yield _("Over %(span)s, “%(variant)s” gains %(amount)s in today's money.") % figures
    else:
        yield _("Over %(span)s, “%(variant)s” loses %(amount)s in today's money.") % figures
    if variant["remaining_value"] >= 1:
        yield _("That counts %(rest)s for what its measures are still worth at the end.") % figures
    yield _("The ratio of the present values is %(ratio)s.") % {
        "ratio": ratio(variant["present_value_ratio"])
    }
    if variant["payback_years"] is None:
        yield _("The benefits alone do not pay it back within that time.")
    else:
        yield _("It pays back in year %(year)s.") % {"year": variant["payback_years"]}
    if len(rates := variant["internal_rates"]) == 1:
        yield _("Its internal rate of return is %(rate)s.") % {"rate": rate(rates[0])}
    elif rates:
        yield _("It has several internal rates of return, so go by the present value.")


def _present_values(tables: ResultTables, values: OutlookResult) -> DataTable:
    currency = tables.project.currency
    columns = [
        Column(_("Variant")),
        Column(_("Present benefit"), "money", currency),
        Column(_("Present cost"), "money", currency),
        Column(_("Net present value"), "money", currency),
        Column(_("Ratio"), "ratio"),
        Column(_("Payback"), "figure", _("years")),
        Column(_("Internal rate of return"), "rate"),
    ]
    rows = [
        [
            tables.variant_names[row["id"]],
            row["present_benefit"],
            row["present_cost"],
            row["net_present_value"],
            row["present_value_ratio"],
            row["payback_years"],
            _("several") if row["internal_rates"][1:] else next(iter(row["internal_rates"]), None),
        ]
        for row in values["variants"]
    ]
    return DataTable(
        _("Present values until year %(year)s") % {"year": values["horizon_years"]}, columns, rows
    )


def _selected_years(tables: ResultTables, variant: VariantOutlook) -> DataTable:
    """The cash flows of evenly spaced years, and of those in which something is replaced."""
    costs, last = variant["costs"], len(variant["costs"]) - 1
    usual = min(costs[1:])
    dearer = [year for year, cost in enumerate(costs) if cost > usual][:_YEARS_LISTED]
    years = sorted({0, 1, last, *range(0, last, max(1, last // _YEARS_LISTED)), *dearer})
    heads = (_("Benefit"), _("Cost"), _("Net so far, discounted"))
    return DataTable(
        _("Selected years of “%(variant)s”") % {"variant": tables.after_name},
        [Column(_("Year")), *(Column(head, "money", tables.project.currency) for head in heads)],
        [[str(n), variant["benefits"][n], costs[n], variant["cumulative"][n]] for n in years],
    )


def _every_year(tables: ResultTables, values: OutlookResult) -> DataTable:
    heads = (_("Benefit"), _("Cost"), _("Net so far, discounted"))
    columns = [
        Column(_("Variant")),
        Column(_("Year"), "figure"),
        *(Column(head, "money", tables.project.currency) for head in heads),
    ]
    rows = [
        [tables.variant_names[variant["id"]], year, *amounts]
        for variant in values["variants"]
        for year, amounts in enumerate(
            zip(variant["benefits"], variant["costs"], variant["cumulative"], strict=True)
        )
    ]
    return DataTable("", columns, rows)


def _assumptions(tables: ResultTables, values: OutlookResult) -> Iterator[str]:
    project, given = tables.project, tables.project.outlook or Outlook()
    yield _(
        "Values grow by %(values)s a year and the value of a life by %(life)s. Costs stay the "
        "same, and all is discounted at %(interest)s."
    ) % {
        "values": rate(given.value_growth),
        "life": rate(given.value_of_life_growth),
        "interest": rate(values["interest_rate"]),
    }
    processes = {hazard.process for hazard in project.hazards}
    if changes := [
        f"{labels.PROCESSES[process]} × {significant(factor)}"
        for process, factor in given.frequency_factors.items()
        if process in processes
    ]:
        yield _("Frequencies change evenly until year %(year)s, and then stay: %(changes)s.") % {
            "year": given.climate_years,
            "changes": ", ".join(changes),
        }
    else:
        yield _("Frequencies stay as today.")
    yield _(
        "A measure is replaced at the end of its lifetime. What it is still worth at the horizon "
        "is deducted from the cost."
    )
    if project.settings.cost_method != "annuity":
        yield _("Discounting matches the annuity method, and not this project's linear one.")
