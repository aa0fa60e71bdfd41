"""The one page that a decision maker reads."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from riskweb.charts import economics
from riskweb.formatting import brief, ratio, scientific, significant
from riskweb.reports import recommendation
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import ReportData
from riskweb.reports.tables import results
from riskweb.results.departure_text import measure_name
from riskweb.results.summary_text import money
from riskweb.results.tables import ResultTables
from riskweb.ui import labels
from riskweb.ui.labels import fault_text
from simulations.site.schema.project import Hazard
from simulations.validation.faults import Fault

_MAX_VARIANTS = 5
_MAX_OMISSIONS = 3
_MAX_LINE_BREAKS = 15


def write(document: Document, report_data: ReportData) -> None:
    tables = report_data.tables
    document.heading(_("Summary"), numbered=False)
    warns = tables.after is not None and not recommendation.pays(tables.after)
    document.add("callout", text=recommendation.recommendation_text(report_data), warns=warns)
    remark = report_data.details.recommendation or ""
    document.text(remark if remark.count("\n") < _MAX_LINE_BREAKS else " ".join(remark.split()))
    document.add("key_figures", figures=list(_key_figures(tables)))
    document.bullets(
        [*recommendation.recommendation_reasons(report_data), *_reservations(report_data)]
    )
    document.facts(list(_scope(report_data)))
    if tables.after:
        listing, situations = results.variants(tables), tables.costs()
        indices = _listed_situations(tables)
        document.table(replace(listing, rows=[listing.rows[n] for n in indices]), captioned=False)
        chart = economics.total_cost([situations[n] for n in indices], tables.money)
        chart["layout"]["height"] = 130 + 34 * len(indices)
        caption = _("Remaining risk plus the cost of the measures. The shortest bar is best.")
        document.chart(chart, caption)


def _scope(report_data: ReportData) -> Iterator[tuple[str, str]]:
    project = report_data.project_data
    if project.hazards:
        yield (
            _("Hazards"),
            _join_first([_with_process(hazard) for hazard in project.hazards]),
        )
    if periods := sorted({s.return_period for h in project.hazards for s in h.scenarios}):
        yield _("Return periods, in years"), _join_first(list(map(significant, periods)), 8, " / ")
    yield _("Objects"), significant(len(project.objects))
    for variant in project.variants:
        if variant.id == report_data.tables.after_id and variant.measures:
            yield (
                _("Measures of the variant"),
                _join_first(list(map(measure_name, variant.measures))),
            )
            yield _("Investment"), money(project, sum(m.investment for m in variant.measures))


def _join_first(texts: list[str], limit: int = 3, between: str = "; ") -> str:
    return between.join(texts[:limit] + ["…"] * (len(texts) > limit))


def _listed_situations(tables: ResultTables) -> list[int]:
    """The indices of the baseline, the proposed variant and the best of the others."""
    ranked = sorted(
        enumerate(tables.result["variants"], start=1),
        key=lambda pair: (pair[1]["id"] != tables.after_id, -pair[1]["net_benefit"]),
    )
    return [0, *sorted(index for index, _variant in ranked[:_MAX_VARIANTS])]


def _key_figures(tables: ResultTables) -> Iterator[dict[str, str]]:
    before, after = tables.before, tables.after
    figures = [(_("Risk today"), brief(before["risk"]), tables.money)]
    if after:
        figures += [
            (_("Risk with the variant"), brief(after["risk"]), tables.money),
            (_("Annual cost"), brief(after["annual_cost"]), tables.money),
            (_("Benefit/cost ratio"), ratio(after["benefit_cost_ratio"]), _("pays if at least 1")),
        ]
    else:
        figures += [
            (_("Material risk"), brief(before["material"]), tables.money),
            (_("Human risk"), brief(before["human"]), tables.money),
            (_("Deaths"), scientific(before["fatalities"]), _("a year")),
        ]
    return ({"label": label, "figure": figure, "unit": unit} for label, figure, unit in figures)


def _reservations(report_data: ReportData) -> Iterator[str]:
    warnings = [Fault.from_dict(warning) for warning in report_data.result["warnings"]]
    omissions = [w for w in warnings if w.code.endswith("_not_assessed")][:_MAX_OMISSIONS]
    yield from map(fault_text, omissions)
    if count := len(report_data.departed):
        yield ngettext(
            "%(count)s value departs from the catalogue.",
            "%(count)s values depart from the catalogue.",
            count,
        ) % {"count": significant(count)}
    scope = _("Only direct damage and deaths are counted.")
    if others := len(warnings) - len(omissions):
        scope += " " + ngettext(
            "See also the reservation under “Scenarios and assumptions”.",
            "See also the reservations under “Scenarios and assumptions”.",
            others,
        )
    yield scope


def _with_process(hazard: Hazard) -> str:
    process = str(labels.PROCESSES[hazard.process])
    return process if hazard.label == process else f"{hazard.label} ({process})"
