"""The section on the choice of variant: the frontier, and the cost of saving lives."""

from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import questions as charts
from riskweb.formatting import percent, ratio
from riskweb.results.summary_text import money
from riskweb.results.tables import ResultTables
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.value_text import quoted
from simulations.site.analyses.choice import Choice, Option, choice
from simulations.site.result_types import OptionId
from simulations.verdicts import breaks_even

Namer = Callable[[OptionId], str]


def build_section(tables: ResultTables, budget: float | None = None) -> AnalysisSection:
    """The comparison of all options. `budget` is the greatest annual cost allowed."""
    comparison = choice(tables.project, tables.result, budget)

    def name(option: OptionId) -> str:
        return tables.variant_names.get(option["id"] or "") or _("Doing nothing")

    options = sorted(
        comparison["options"], key=lambda option: (option["annual_cost"], option["risk"])
    )
    chart = charts.frontier(options, name, tables.money)
    notes = [
        _(
            "A marginal ratio is the further risk removed over the further cost, coming from the "
            "option before it on the frontier. A step is worth taking while that is at least 1."
        ),
        _("An option is beaten by one that costs no more and leaves no more risk."),
        _(
            "The net cost per life saved first deducts the material damage that is spared. Below "
            "0, that alone pays for the variant."
        ),
    ]
    if options[0]["probability_best"] is None:
        notes.append(
            _("The probability of being best needs a Monte Carlo run of the present input.")
        )
    elif budget is not None:
        notes.append(_("The probability of being best is among all options, whatever they cost."))
    listings = [_frontier_table(tables, options, name), _lives_table(tables, options, name)]
    caption = _("Remaining risk against cost. The line is the frontier.")
    return AnalysisSection(
        list(_sentences(tables, comparison, name)),
        [(chart, caption)],
        listings,
        notes,
        dict(zip((_("Frontier"), _("Lives saved")), listings, strict=True)),
    )


def _sentences(tables: ResultTables, comparison: Choice, name: Namer) -> Iterator[str]:
    by_id = {option["id"]: option for option in comparison["options"]}
    best, safe = by_id[comparison["best_net_benefit"]["id"]], comparison["cheapest_within_limit"]
    best_ratio = by_id[comparison["best_ratio"]["id"]] if comparison["best_ratio"] else None
    is_limited = not all(option["is_affordable"] for option in comparison["options"])
    if (
        best_ratio
        and breaks_even(best_ratio["benefit_cost_ratio"])
        and (best is best_ratio or best["id"] is None)
    ):
        yield _("“%(variant)s” breaks even, and no variant does better.") % {
            "variant": name(best_ratio)
        }
        best_ratio = None
    elif best["id"] is None:
        yield _("No variant within the budget pays.") if is_limited else _("No variant pays.")
    else:
        sentence = _("“%(variant)s” has the greatest net benefit: %(amount)s a year.")
        if is_limited:
            sentence = _(
                "Within the budget, “%(variant)s” has the greatest net benefit: %(amount)s a year."
            )
        yield sentence % {
            "variant": name(best),
            "amount": money(tables.project, best["net_benefit"]),
        }
    if best_ratio and best_ratio is not best:
        yield _(
            "“%(variant)s” has the highest ratio, %(ratio)s, but a net benefit of only %(amount)s: "
            "the best ratio is not the best choice here."
        ) % {
            "variant": name(best_ratio),
            "ratio": ratio(best_ratio["benefit_cost_ratio"]),
            "amount": money(tables.project, best_ratio["net_benefit"]),
        }
    if uncosted := [name(o) for o in comparison["options"][1:] if o["benefit_cost_ratio"] is None]:
        yield _("No costs are entered for %(names)s, so this comparison is not fair yet.") % {
            "names": quoted(uncosted)
        }
    if best["probability_best"] is not None and not is_limited:
        yield _("“%(variant)s” is the best of all options in %(share)s of the draws.") % {
            "variant": name(best),
            "share": percent(best["probability_best"]),
        }
    if by_id[None]["above_limit"]:
        if safe:
            yield _("“%(variant)s” is the cheapest variant that leaves nobody above the limit.") % {
                "variant": name(safe)
            }
        elif is_limited:
            yield _("Every variant within the budget leaves somebody above the limit.")
        else:
            yield _("Every variant leaves somebody above the limit.")
    if by_id[None]["unjudged"]:
        yield _("More people may be above the limit, where a lethality is not assessed.")


def _standing(option: Option, name: Namer) -> str:
    if not option["is_affordable"]:
        return _("over the budget")
    if option["beaten_by"]:
        return _("beaten by “%(variant)s”") % {"variant": name(option["beaten_by"][-1])}
    return (
        _("on the frontier") if option["is_on_frontier"] else _("a dearer one is the better step")
    )


def _frontier_table(tables: ResultTables, options: list[Option], name: Namer) -> DataTable:
    columns = [
        Column(_("Option")),
        Column(_("Annual cost"), "money", tables.money),
        Column(_("Risk"), "money", tables.money),
        Column(_("Net benefit"), "money", tables.money),
        Column(_("Ratio"), "ratio"),
        Column(_("Marginal ratio"), "ratio"),
        Column(_("Standing")),
    ]
    rows = [
        [
            name(option),
            option["annual_cost"],
            option["risk"],
            option["net_benefit"],
            option["benefit_cost_ratio"],
            option["marginal_ratio"],
            _standing(option, name),
        ]
        for option in options
    ]
    return DataTable(_("From the cheapest option to the dearest"), columns, rows)


def _lives_table(tables: ResultTables, options: list[Option], name: Namer) -> DataTable:
    columns = [
        Column(_("Option")),
        Column(_("Cost per life saved"), "money", tables.project.currency),
        Column(_("Net cost per life saved"), "money", tables.project.currency),
        Column(_("Above the limit"), "figure", _("places")),
        Column(_("Probability of being best"), "percent"),
    ]
    rows = [
        [
            name(option),
            option["cost_per_life_saved"],
            option["net_cost_per_life_saved"],
            option["above_limit"],
            option["probability_best"],
        ]
        for option in options
    ]
    return DataTable(_("Lives saved, and how sure the choice is"), columns, rows)
