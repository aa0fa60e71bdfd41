"""hail_annual_risk"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import base, curves
from riskweb.studies.kinds.base import StudyUI, yearly_money
from riskweb.studies.kinds.portfolios import hail, losses, sections
from riskweb.studies.layout import StudyLayout
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Number, WholeNumber
from simulations.validation.paths import JsonDict

_MAX_BARS, _RUNS_FOR_A_RANGE = 15, 20


def _inputs(form: StudyLayout) -> None:
    hail.zoned_sections(form)
    form.section(_("Steps of size"), _("Left empty, they are the source's."))
    form.row(
        inputs__shortest_period=Number(_("Shortest return period"), unit=_("years")),
        inputs__longest_period=Number(_("Longest return period"), unit=_("years")),
        inputs__step_cm=Number(_("Step of size"), unit="cm"),
    )
    sections.terms_and_simulation(
        form,
        inputs__runs=WholeNumber(_("Runs"), _("Each has slopes of its own.")),
        inputs__simulations=WholeNumber(_("Simulations a step")),
    )


def _answer(result: JsonDict) -> AnalysisSection:
    details, unit = result["details"], yearly_money(result)
    ends = {key: losses.money(result, details["loss"][key]) for key in ("p05", "p95")}
    sentences = [hail.yearly_sentence(result)]
    if details["runs"] >= _RUNS_FOR_A_RANGE:
        sentences.append(
            _("Depending on the slopes, that lies between %(p05)s and %(p95)s in nine runs of ten.")
            % ends
        )
    sentences += losses.bad_year(
        result, _("With all zones struck at once, the %(years)s-year loss is %(loss)s.")
    )
    zones = details["zones"][:_MAX_BARS]
    by_zone = curves.bars(
        [row["zone"] for row in zones],
        [(_("Mean loss"), [row["loss"] for row in zones], base.MATERIAL)],
        unit,
    )
    steps = {
        "zone": Column(_("Zone")),
        "size": Column(_("Hailstone size"), "rough", "cm"),
        "return_period": Column(_("Return period"), "rough", _("years")),
        "damaged": Column(_("Damaged buildings"), "rough"),
        "loss": Column(_("Mean loss"), "money", result["currency"]),
    }
    spreads = [
        (_("Loss, %(money)s") % {"money": unit}, details["loss"]),
        (_("Damaged buildings a year"), details["damaged"]),
    ]
    return AnalysisSection(
        sentences,
        [
            losses.exceedance(result, _("Loss by return period, with all zones struck at once")),
            *losses.map_charts(result),
            (by_zone, _("Today's loss by zone")),
            (
                losses.spread_chart([(_("Today"), details["loss"])], spreads[0][0]),
                _("The yearly risk from run to run"),
            ),
        ],
        [
            losses.zone_listing(result),
            losses.tail_listing(result, _("Loss at return periods, with all zones struck at once")),
            losses.spread_listing(_("Today, from run to run"), spreads),
            losses.means_listing(result),
            DataTable.from_records(_("Steps of size"), steps, details["steps"]),
            losses.curve_listing(result, _("Exceedance curve")),
        ],
        [
            _(
                "Each step lets stones of one size fall on a whole zone. That does not change the "
                "mean, but no real storm is so wide: the losses at return periods are far too "
                "high for a large region. An event set gives those. Each step stands for the "
                "sizes up to the next, and stones more frequent than the first step are left out, "
                "so the mean errs on the low side."
            ),
            *losses.notes(),
        ],
    )


UI = StudyUI(
    gettext_lazy("Yearly hail risk"),
    gettext_lazy(
        "What does hail cost in an average year, going by each zone's frequency of sizes?"
    ),
    hail.SOURCE,
    hail.START,
    _inputs,
    sections.changes,
    _answer,
    counts_deaths=False,
)
