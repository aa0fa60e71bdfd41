"""The sentences, chart and table that present a programme."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import economics
from riskweb.formatting import brief, ratio
from riskweb.overview.plan import Plan
from riskweb.overview.sites import Site
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.value_text import quoted
from simulations.site.analyses.programme import ProgrammeResult, SiteVariant
from simulations.site.risk.costs import benefit_cost_ratio
from simulations.verdicts import breaks_even, reaches_one

_MAX_CHARTED = 20
_SUMS: Final = ("investment", "annual_cost", "benefit")


def build_section(plan: Plan, programme: ProgrammeResult) -> AnalysisSection:
    money = labels.a_year(plan.currency or "")
    bars = [
        (f"{number}. {site.name}", site.figures["risk"], chosen["benefit"] if chosen else 0.0)
        for number, (site, chosen) in enumerate(plan.rows[:_MAX_CHARTED], start=1)
        if plan.counted[plan.places[number - 1]] is site
    ]
    caption = _("The sites with the greatest risk, and what the chosen variants remove.")
    return AnalysisSection(
        list(_sentences(plan, programme)),
        [(economics.risk_removed(bars, money), caption)],
        [_table(plan, programme, money)],
        list(_notes(plan)),
    )


def _sentences(plan: Plan, programme: ProgrammeResult) -> Iterator[str]:
    chosen = [variant for _site, variant in plan.rows if variant]
    figures: dict[str, str] = {
        key: f"{plan.currency}\u00a0{brief(programme[key])}" for key in _SUMS
    }
    if not chosen:
        yield (
            _("No variant can be chosen.")
            if plan.query.budget is None
            else _("No variant can be chosen within this budget.")
        )
    else:
        yield ngettext(
            "Protecting %(count)s site of %(all)s removes %(benefit)s of risk a year.",
            "Protecting %(count)s sites of %(all)s removes %(benefit)s of risk a year.",
            len(chosen),
        ) % (figures | {"count": len(chosen), "all": len(plan.counted)})
        yield _(
            "That takes an investment of %(investment)s and costs %(annual_cost)s a year in all, "
            "a ratio of %(ratio)s."
        ) % (figures | {"ratio": ratio(_ratio(programme))})
    if chosen and plan.query.budget is not None:
        left = plan.query.budget - programme[plan.query.limits]
        yield _("%(amount)s of the budget is left.") % {
            "amount": f"{plan.currency}\u00a0{brief(max(left, 0))}"
        }
    if poor := [
        s.name
        for s, variant in plan.rows
        if variant and not reaches_one(variant["benefit_cost_ratio"])
    ]:
        yield _("The chosen variant does not pay at %(names)s.") % {"names": quoted(poor)}
    if too_dear := [
        site.name for site, variant in plan.rows if variant and _has_better_variant(site, variant)
    ]:
        yield _("At %(names)s, a cheaper variant has the greater net benefit.") % {
            "names": quoted(too_dear)
        }
    if twins := _likely_copies(plan):
        yield _(
            "%(names)s have the same risk today. If they are one place, mark them as alternatives, "
            "or it may be funded twice."
        ) % {"names": quoted(twins)}
    if before := sum(bool(plan.considered[n].figures["above_limit"]) for n in plan.counted):
        yield _(
            "Sites with somebody above the individual limit: %(today)s today, %(after)s afterwards."
        ) % {"today": before, "after": programme["sites_above_limit"]}
    if unjudged := [site.name for site in plan.considered if site.figures["unjudged"]]:
        yield _(
            "More people may be above the limit at %(names)s, where a lethality is not assessed."
        ) % {"names": quoted(unjudged)}
    if not programme["is_proven_best"]:
        yield _("The search ran out of time, so a slightly better choice may exist.")


def _likely_copies(plan: Plan) -> list[str]:
    """The names of the first sites that look like copies of each other, and count apart."""
    by_risk: dict[float, dict[int, str]] = defaultdict(dict)
    for place, site in zip(plan.places, plan.considered, strict=True):
        by_risk[site.figures["risk"]][place] = site.name
    return next(
        (list(names.values()) for risk, names in by_risk.items() if risk and len(names) > 1), []
    )


def _has_better_variant(site: Site, chosen: SiteVariant) -> bool:
    """Whether a cheaper variant than the chosen one has a greater net benefit."""
    return any(
        0 < other["annual_cost"] < chosen["annual_cost"]
        and other["net_benefit"] > max(chosen["net_benefit"], 0)
        for other in site.figures["variants"]
    )


def _why_none(plan: Plan, programme: ProgrammeResult, index: int) -> str:
    """Why no variant is chosen at this site."""
    site, aim = plan.considered[index], plan.query.aim
    if any(programme["chosen"][n] for n in plan.alternatives[plan.places[index]]):
        return _("none (an alternative is chosen)")
    if not (variants := site.figures["variants"]):
        return _("none (no variant)")
    if not (
        priced := [variant for variant in variants if variant["benefit_cost_ratio"] is not None]
    ):
        return _("none (no costs entered)")
    if aim == "net_benefit" and breaks_even(
        max(variant["benefit_cost_ratio"] or 0 for variant in priced)
    ):
        return _("none (only breaks even)")
    if max(variant[aim] for variant in priced) <= 0:
        return _("none (does not pay)")
    return _("none (budget)")


def _ratio(programme: ProgrammeResult) -> float | None:
    return benefit_cost_ratio(programme["benefit"], programme["annual_cost"])


def status_text(site: Site) -> str:
    """Whether the site's figures are those of a draft or of a revision, and in which state."""
    if not site.submission:
        return _("Draft")
    text = _("%(state)s, revision %(number)s") % {
        "state": site.submission.get_state_display(),
        "number": site.submission.number,
    }
    if site.draft is None:
        return f"{text} ({site.office})"
    return _("%(standing)s (edited since)") % {"standing": text} if site.is_edited_since else text


def _name(plan: Plan, index: int) -> str:
    name = f"{index + 1}. {plan.considered[index].name}"
    if others := [str(n + 1) for n in plan.alternatives[plan.places[index]] if n != index]:
        return _("%(name)s (alternative to %(numbers)s)") % {
            "name": name,
            "numbers": ", ".join(others),
        }
    return name


def _table(plan: Plan, programme: ProgrammeResult, money: str) -> DataTable:
    columns = [
        Column(_("Site")),
        Column(_("Standing")),
        Column(_("Risk today"), "money", money),
        Column(_("Chosen variant")),
        Column(_("Investment"), "money", str(plan.currency)),
        Column(_("Annual cost"), "money", money),
        Column(_("Benefit"), "money", money),
        Column(_("Ratio"), "ratio"),
        Column(_("Above the limit"), "figure", _("places, today → after")),
    ]
    rows = [
        [
            _name(plan, number - 1),
            status_text(site),
            site.figures["risk"],
            chosen["name"] if chosen else _why_none(plan, programme, number - 1),
            *(chosen[key] if chosen else None for key in _SUMS),
            chosen["benefit_cost_ratio"] if chosen else None,
            f"{site.figures['above_limit']} → {(chosen or site.figures)['above_limit']}"
            if plan.counted[plan.places[number - 1]] is site
            else None,
        ]
        for number, (site, chosen) in enumerate(plan.rows, start=1)
    ]
    risk = sum(site.figures["risk"] for site in plan.counted.values())
    sums = (programme[key] for key in _SUMS)
    total = [_("Total"), None, risk, None, *sums, _ratio(programme), None]
    return DataTable(_("Sites in %(currency)s") % {"currency": plan.currency}, columns, rows, total)


def _notes(plan: Plan) -> Iterator[str]:
    aim = {"aim": _("benefit") if plan.query.aim == "benefit" else _("net benefit")}
    if plan.query.people_first:
        yield (
            _(
                "The choice leaves as few sites as it can above the individual limit, then as few "
                "places, and only then seeks the greatest %(aim)s."
            )
            % aim
        )
    else:
        yield (
            _(
                "Of all sets of variants within the budget, at most one per site, this has the "
                "greatest %(aim)s."
            )
            % aim
        )
    yield _(
        "Figures are point estimates, and the sites are taken not to overlap. Any of a site's "
        "variants can be chosen, not only the recommended one, unless it has no costs."
    )
    settings = {(s.figures["value_of_life"], s.figures["interest_rate"]) for s in plan.considered}
    if len(settings) > 1:
        yield _(
            "The sites differ in the value of a life or the interest rate, so their figures are "
            "not strictly comparable."
        )
    if len(plan.counted) < len(plan.considered):
        yield _("Of alternatives, at most one is funded, and only one counts in the totals.")
    if excluded := plan.excluded:
        yield _("Excluded from the programme: %(names)s.") % {
            "names": quoted([s.name for s in excluded])
        }
    if others := plan.others:
        yield _("In other currencies, and never added: %(names)s.") % {
            "names": quoted([f"{site.name} ({site.figures['currency']})" for site in others])
        }
    if unfinished := plan.sites.unfinished:
        yield _("Unfinished, and left out: %(names)s.") % {
            "names": quoted([project.name for project in unfinished])
        }
