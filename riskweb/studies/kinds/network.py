"""road_network"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import base, curves
from riskweb.formatting import brief, scientific, signed, significant
from riskweb.studies.kinds.base import StudyUI, yearly_money
from riskweb.studies.layout import CURRENCY, StudyLayout
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, Money, Number, Percent, Text
from simulations.validation.paths import JsonDict

TRAFFIC_NAMES = ("traffic", "vehicles", "aadt", "dtv", "tjm", "tgm", "verkehr", "trafic")
_MAX_CHARTED = 15


def _inputs(form: StudyLayout) -> None:
    form.section(_("Alternative roads"))
    form.table(
        "inputs__roads",
        _("Roads"),
        _(
            "Give each road's yearly risk of a death while all are open, or else its blocks a "
            "year and the probability of a death for each. Detour and repair are those of one "
            "closure, for all traffic together."
        ),
        id=Text(_("Road"), headers=("strasse", "route", "strada")),
        name=Text(_("Name")),
        vehicles_per_day=Number(
            _("Vehicles"), unit=_("a day"), headers=TRAFFIC_NAMES, is_summed=True
        ),
        annual_risk=Number(_("Risk"), unit=_("a year"), headers=("social risk",)),
        blocks_per_year=Number(_("Or blocks"), unit=_("a year"), headers=("blocks",)),
        death_probability=Number(_("Deadliness"), unit=_("a block"), headers=("pf",)),
        closure_probability=Percent(_("Closed in a year"), headers=("p",)),
        closure_days=Number(_("Closed for"), unit=_("days"), headers=("closure", "duration")),
        detour_cost=Money(_("Detour"), unit=form.current("inputs__cost_unit") or CURRENCY),
        repair_cost=Money(_("Repair"), unit=CURRENCY),
    )
    form.row(
        inputs__cost_unit=Text(_("Unit of the detours"), _("Such as minutes. Empty for money.")),
        inputs__money_per_cost_unit=Money(
            _("Worth of one such unit"), unit=CURRENCY, size="medium"
        ),
    )
    form.section(_("While a road is closed"))
    form.table(
        "inputs__diversions",
        _("Diversions"),
        _(
            "The shares of each closed road must add up to 100 %. Leave the destination empty "
            "for trips that are given up, or that take a safe road."
        ),
        closed=Text(_("Closed road"), headers=("from",)),
        to=Text(_("Traffic goes to")),
        share=Percent(_("Share"), headers=("anteil", "part")),
    )
    unlisted = {
        "refuse": _("Are an error"),
        "by_traffic": _("Feed all others in proportion to their traffic"),
    }
    form.row(inputs__unlisted=Choice(_("Roads with no diversions"), unlisted, size="wide"))


def _changes(form: StudyLayout) -> None:
    form.table(
        "changes__roads",
        _("Roads that it protects"),
        _("Stopping blocks lowers both the road's risk and its closures."),
        key="protected",
        road=Text(_("Road")),
        stopped_share=Percent(_("Blocks stopped")),
        closure_days=Number(_("Closed for"), unit=_("days")),
    )


def _answer(result: JsonDict) -> AnalysisSection:
    summary, roads, money = result["summary"], result["details"]["roads"], yearly_money(result)
    unit = result["details"]["cost_unit"]
    economic = (
        f"{significant(summary['economic_risk'], 4)} {unit}"
        if unit
        else f"{result['currency']} {brief(summary['economic_risk'])}"
    )
    all_open = summary["social_risk_all_open"]
    growth = summary["social_risk"] / all_open if all_open else 1
    sentences = [
        _("The social risk is %(social)s deaths a year; closures change it by %(change)s %%.")
        % {"social": scientific(summary["social_risk"]), "change": signed(100 * (growth - 1), 1)},
        _("The economic risk is %(economic)s a year.") % {"economic": economic},
    ]
    if roads[0]["benefit_if_protected"]:
        sentences.append(
            _(
                "At equal cost, protect “%(road)s” first: that removes up to %(currency)s "
                "%(benefit)s a year."
            )
            % {
                "road": roads[0]["name"],
                "currency": result["currency"],
                "benefit": brief(roads[0]["benefit_if_protected"]),
            }
        )
        safest = max(roads, key=lambda road: road["lives_saved_if_protected"])
        if safest is not roads[0]:
            sentences.append(
                _("Protecting “%(road)s” saves the most lives.") % {"road": safest["name"]}
            )

    first = roads[:_MAX_CHARTED]
    material = [road["material_saved_if_protected"] for road in first]
    human = [
        road["benefit_if_protected"] - saved for road, saved in zip(first, material, strict=True)
    ]
    parts = [(_("Detours and repairs"), material, base.MATERIAL), (_("Lives"), human, base.HUMAN)]
    deadliest = sorted(roads, key=lambda road: -road["social_risk"])[:_MAX_CHARTED]
    total = summary["social_risk"] or 1
    shares = [(_("Share"), [100 * road["social_risk"] / total for road in deadliest], base.HUMAN)]
    deaths = _("deaths a year")
    columns = {
        "name": Column(_("Road")),
        "own_risk": Column(_("Risk, all open"), "scientific", deaths),
        "social_risk": Column(_("Social risk"), "scientific", deaths),
        "network_risk_while_closed": Column(_("Network while it is closed"), "scientific", deaths),
        "economic_risk": Column(
            _("Economic risk"),
            "money",
            labels.a_year(unit or result["currency"]),
        ),
        "share": Column(_("Share of all risk"), "percent"),
        "lives_saved_if_protected": Column(_("Protection saves"), "scientific", deaths),
        "benefit_if_protected": Column(_("Protection removes"), "money", money),
    }
    sums = [summary[key] for key in ("social_risk_all_open", "social_risk")]
    ranking = DataTable.from_records(
        _("Roads, in the order in which to protect them"),
        columns,
        roads,
        [_("Total"), *sums, None, summary["economic_risk"], None, None, None],
    )
    return AnalysisSection(
        sentences,
        [
            (
                curves.bars([r["name"] for r in first], parts, money),
                _("What protecting one road in full would remove"),
            ),
            (
                # xgettext: no-python-format
                curves.bars([r["name"] for r in deadliest], shares, _("% of the social risk")),
                _("Where the deaths occur"),
            ),
        ],
        [ranking],
        [
            _(
                "Roads close independently, at most once a year, and never at the same time. A "
                "road's risk grows in proportion to its traffic; jams and traffic accidents are "
                "left out. An accident counts as one death."
            ),
            _(
                "Protecting a road also spares the others its diverted traffic, so these "
                "benefits do not add up. The order says nothing of costs: price a variant for that."
            ),
        ],
    )


UI = StudyUI(
    gettext_lazy("Road network"),
    gettext_lazy("Which of several alternative roads should be protected first?"),
    "Marchelli, Peila & Chiaia, “Quantitative risk assessment for viable infrastructures "
    "subjected to rockfall”",
    {"unlisted": "refuse"},
    _inputs,
    _changes,
    _answer,
)
