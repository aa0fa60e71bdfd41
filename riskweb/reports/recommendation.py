"""What the report recommends, in words."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from riskweb.formatting import percent, ratio
from riskweb.reports.report_data import ReportData
from riskweb.results import summary_text
from simulations.site.analyses.choice import choice, count_above_limit
from simulations.site.result_types import Appraisal, VariantRisk
from simulations.verdicts import breaks_even, reaches_one


def pays(variant: Appraisal | None) -> bool:
    """Whether the variant pays or breaks even. One without a cost need only remove some risk."""
    if variant is None or variant["benefit"] <= 0:
        return False
    return variant["benefit_cost_ratio"] is None or reaches_one(variant["benefit_cost_ratio"])


def recommendation_text(report_data: ReportData) -> str:
    """Which variant is recommended, with its benefit, cost and ratio."""
    project, variant = report_data.project_data, report_data.tables.after
    if variant is None:
        return _("The risk is %(risk)s a year. No protective measure has been assessed.") % {
            "risk": summary_text.money(project, report_data.result["baseline"]["risk"])
        }
    figures = {
        "variant": report_data.tables.after_name,
        "benefit": summary_text.money(project, abs(variant["benefit"])),
        "cost": summary_text.money(project, variant["annual_cost"]),
        "ratio": ratio(variant["benefit_cost_ratio"]),
    }
    if pays(variant):
        opening = _("“%(variant)s” is recommended.")
    elif report_data.details.variant:
        opening = _("“%(variant)s” is recommended, although it does not pay.")
    else:
        opening = _("No variant is worth its cost. The nearest is “%(variant)s”.")
    if variant["benefit"] < 0:
        reason = _("It adds %(benefit)s of risk a year, and costs %(cost)s a year.")
    elif variant["benefit_cost_ratio"] is None:
        reason = _("It removes %(benefit)s of risk a year. No cost is given, so it has no ratio.")
    else:
        reason = _(
            "It removes %(benefit)s of risk a year for %(cost)s a year, a benefit/cost ratio "
            "of %(ratio)s."
        )
    closing = [_("It breaks even.")] if breaks_even(variant["benefit_cost_ratio"]) else []
    return " ".join([opening % figures, reason % figures, *closing])


def recommendation_reasons(report_data: ReportData) -> Iterator[str]:
    """Sentences on the other variants, on how certain the ratio is, and on people."""
    project, result, tables = report_data.project_data, report_data.result, report_data.tables
    variant, leading = tables.after, summary_text.leading_variant(result)
    if variant and leading and len(project.variants) > 1 and pays(leading):
        yield _("Of the %(count)s variants, “%(variant)s” leaves the least risk plus cost.") % {
            "count": len(project.variants),
            "variant": tables.variant_names[leading["id"]],
        }
    if variant and variant["benefit_cost_ratio"] is not None:
        yield from _certainty(report_data, variant)
    if people := " ".join(summary_text.people_remarks(project, result, variant)):
        yield people
    if variant and count_above_limit(project, variant):
        cheapest = choice(project, result)["cheapest_within_limit"]
        if cheapest and cheapest["id"]:
            yield _("“%(variant)s” is the cheapest variant that leaves nobody above the limit.") % {
                "variant": tables.variant_names[cheapest["id"]]
            }
        else:
            yield _("Every variant leaves somebody above the limit.")


def _certainty(report_data: ReportData, variant: VariantRisk) -> Iterator[str]:
    """How far the ratio varies over the draws, and over the integration rules."""
    index = report_data.result["variants"].index(variant)
    drawn = report_data.simulation["variants"][index]
    if spread := drawn["benefit_cost_ratio"]:
        yield _(
            "The ratio reaches 1 with a probability of %(share)s. In nine draws out of ten, it "
            "lies between %(low)s and %(high)s."
        ) % {
            "share": percent(drawn["probability_efficient"]),
            "low": ratio(spread["p05"]),
            "high": ratio(spread["p95"]),
        }
    rows = (rule["variants"][index] for rule in report_data.result["integration_rules"].values())
    ratios = [row["benefit_cost_ratio"] for row in rows if row["benefit_cost_ratio"] is not None]
    yield _("The four integration rules give ratios from %(low)s to %(high)s.") % {
        "low": ratio(min(ratios)),
        "high": ratio(max(ratios)),
    }
