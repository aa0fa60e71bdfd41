"""The sentences that sum up a result, and the choice of the variant that they speak of."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from riskweb.formatting import brief, ratio, scientific, significant
from simulations.site import Project
from simulations.site.analyses.choice import count_above_limit, count_unjudged
from simulations.site.result_types import Result, VariantRisk
from simulations.verdicts import breaks_even, reaches_one


def leading_variant(result: Result) -> VariantRisk | None:
    """The variant with the greatest net benefit or, if none pays, with the highest ratio.

    By net benefit alone, the cheapest would always seem the nearest to paying.
    """
    # A variant that is still empty must not lead merely by changing nothing.
    variants = [v for v in result["variants"] if v["annual_cost"] or v["benefit"]]
    best = max(variants or result["variants"], key=lambda v: v["net_benefit"], default=None)
    if best and best["net_benefit"] < 0 < max(v["benefit"] for v in variants):
        return max(variants, key=lambda v: v["benefit_cost_ratio"] or 0)
    return best


def proposed_variant(project: Project, result: Result) -> VariantRisk | None:
    """The variant that the engineer recommends, or else the leading one."""
    chosen = project.report and project.report.variant
    return next((v for v in result["variants"] if v["id"] == chosen), leading_variant(result))


def headline(project: Project, result: Result) -> str:
    """One sentence on whether the leading variant pays."""
    names = {variant.id: variant.label for variant in project.variants}
    risk, best = money(project, result["baseline"]["risk"]), leading_variant(result)
    if best is None:
        if not result["baseline"]["risk"]:
            return _("No risk is found: nothing of value is reached, or nothing reached is harmed.")
        return _("The risk is %(risk)s a year. Add a variant to see whether protection pays.") % {
            "risk": risk
        }
    figures = {
        "variant": names[best["id"]],
        "risk": risk,
        "benefit": money(project, abs(best["benefit"])),
        "cost": money(project, best["annual_cost"]),
        "ratio": ratio(best["benefit_cost_ratio"]),
    }
    if best["benefit"] < 0:
        sentence = _(
            "No variant pays: “%(variant)s” adds %(benefit)s to today's risk of %(risk)s a year."
        )
    elif best["benefit_cost_ratio"] is None:
        sentence = _(
            "“%(variant)s” removes %(benefit)s of today's risk of %(risk)s a year. It has no "
            "cost, and so no benefit/cost ratio."
        )
    elif breaks_even(best["benefit_cost_ratio"]):
        sentence = _(
            "“%(variant)s” breaks even: it removes %(benefit)s of risk a year for %(cost)s, a "
            "benefit/cost ratio of %(ratio)s."
        )
    elif reaches_one(best["benefit_cost_ratio"]):
        sentence = _(
            "“%(variant)s” pays: it removes %(benefit)s of risk a year for %(cost)s, a "
            "benefit/cost ratio of %(ratio)s."
        )
    else:
        sentence = _(
            "No variant pays. The nearest, “%(variant)s”, removes %(benefit)s of risk a year "
            "for %(cost)s, a benefit/cost ratio of %(ratio)s."
        )
    return sentence % figures


def remarks(project: Project, result: Result) -> Iterator[str]:
    """The sentences that follow the headline: on the other variants, and on people."""
    names, best = {v.id: v.label for v in project.variants}, leading_variant(result)
    paying = [v for v in result["variants"] if reaches_one(v["benefit_cost_ratio"])]
    if best and paying and len(result["variants"]) > 1:
        top = max(paying, key=lambda variant: variant["benefit_cost_ratio"] or 0)
        yield _("Of the variants, it leaves the least risk plus cost.")
        if top is not best:
            yield _("“%(variant)s” has the highest ratio, %(ratio)s.") % {
                "variant": names[top["id"]],
                "ratio": ratio(top["benefit_cost_ratio"]),
            }
    yield from people_remarks(project, result, best)


def people_remarks(project: Project, result: Result, variant: VariantRisk | None) -> Iterator[str]:
    """Where the individual limit is exceeded, today and with the variant."""
    if not any(
        row["has_people"]
        for side in (result["baseline"], variant)
        if side
        for row in side["objects"]
    ):
        return
    limit = scientific(project.settings.individual_risk_limit)
    before = count_above_limit(project, result["baseline"])
    yield _("The individual risk limit of %(limit)s is exceeded %(where)s today.") % {
        "limit": limit,
        "where": places(before),
    }
    if unjudged := count_unjudged(result["baseline"]):
        yield ngettext(
            "That leaves out %(count)s object whose lethality is not assessed.",
            "That leaves out %(count)s objects whose lethality is not assessed.",
            unjudged,
        ) % {"count": significant(unjudged)}
    if variant and ((after := count_above_limit(project, variant)) or before):
        yield _("With “%(variant)s”, it is exceeded %(where)s.") % {
            "variant": next(v.label for v in project.variants if v.id == variant["id"]),
            "where": places(after),
        }


def places(count: int) -> str:
    """A count in words, such as "nowhere" or "in 3 places"."""
    if not count:
        return _("nowhere")
    return ngettext("in %(count)s place", "in %(count)s places", count) % {
        "count": significant(count)
    }


def money(project: Project, amount: float) -> str:
    """A rounded amount after the project's currency."""
    return f"{project.currency}\u00a0{brief(amount)}"
