"""rockfall_frequency"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.formatting import significant
from riskweb.studies.kinds import blocks
from riskweb.studies.kinds.base import StudyUI, deaths_sentence, rough, situations
from riskweb.studies.layout import CURRENCY, CopyButton, StudyLayout
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Money, Number, Percent
from simulations.validation.paths import JsonDict

SOURCE = gettext_lazy("Straub and Schubert (2008), on modelling uncertainty in rockfall hazards")


def _inputs(form: StudyLayout) -> None:
    intro = _(
        "Blocks above a volume v come a · v^−b times a year. Say what a regional model or "
        "like cliffs suggest, as two lognormal distributions, or leave all four empty."
    )
    form.section(_("Prior"), intro)
    blocks.prior_row(form, "inputs__evidence")
    hint = _("Uncut, a lognormal b would give small blocks an infinite mean frequency.")
    form.row(inputs__evidence__largest_b=Number(_("Largest b"), hint, size="wide"))
    form.section(_("Evidence"), _("Any of these, in any number."))
    blocks.evidence_tables(form, "inputs__evidence")
    form.section(_("Risk and scenarios"))
    form.table(
        "inputs__consequences",
        _("Consequences"),
        _(
            "Expected from each detached block, from this volume up to the next row's. Allow "
            "for those that miss the road. Smaller blocks do no harm."
        ),
        from_m3=blocks.volume_column(_("From")),
        deaths=Number(_("Deaths"), unit=_("a block"), headers=("fatalities",)),
        damage=Money(_("Damage"), unit=CURRENCY),
    )
    form.table(
        "inputs__return_periods",
        _("Return periods"),
        _("Optional. The result gives the block volume for each."),
        years=Number(_("Return period"), unit=_("years"), headers=("t",)),
    )
    form.add(CopyButton("return-periods", _("Take them from a site project…")))


def _changes(form: StudyLayout) -> None:
    form.row(
        changes__stops_up_to_m3=Number(
            _("Stops blocks up to"), _("As a net or a ditch does."), unit="m³"
        ),
        changes__frequency_factor=Percent(
            _("Blocks that still fall"), _("After scaling or anchoring.")
        ),
        changes__deaths_factor=Percent(
            _("Deaths that remain"), _("With less traffic, or a warning.")
        ),
    )


def _answer(result: JsonDict) -> AnalysisSection:
    details, band = result["details"], result["baseline"]["fatalities_band"]
    names = {
        "prior": _("Prior"),
        "experts": _("With the experts"),
        "counts": _("With the counts"),
        "inventories": _("With the inventories"),
    }
    stages = [(names[stage["added"]], stage) for stage in details["stages"]]
    first, last = details["stages"][0], details["stages"][-1]
    charted = [(names[first["added"]], first["curve"])]
    charted += [(_("Posterior"), last["curve"])] * (len(stages) > 1)
    a_year = _("deaths a year")
    above = (_("Above %(volume)s m³") % {"volume": significant(v)} for v in details["limits_m3"])
    steps = DataTable(
        _("How the evidence moves the risk"),
        [
            Column(_("Evidence")),
            *(Column(n, "rough", _("a year")) for n in above),
            Column(_("Risk"), "rough", a_year),
        ],
        [[name, *stage["blocks_per_year"], stage["fatalities"]] for name, stage in stages],
    )
    levels = {"p05": "5 %", "p50": "50 %", "p95": "95 %"}
    volumes = DataTable.from_records(
        _("Block volumes for return periods"),
        {"return_period": Column(_("Return period"), "figure", _("years"))}
        | {k: Column(n, "rough", "m³") for k, n in ({"volume_m3": _("Volume")} | levels).items()},
        details["volumes"],
    )
    risks = DataTable.from_records(
        _("Credible range of the risk"),
        {"name": Column(_("Situation"))}
        | {k: Column(n, "rough", a_year) for k, n in ({"fatalities": _("Mean")} | levels).items()},
        (situation | situation["fatalities_band"] for situation in situations(result)),
    )
    return AnalysisSection(
        [
            deaths_sentence(result["summary"]["annual_risk"]),
            _("With a probability of 90 %%, the true figure lies between %(low)s and %(high)s.")
            % {"low": rough(band["p05"]), "high": rough(band["p95"])},
        ],
        [
            (
                blocks.law_chart(charted, details),
                _("Detached blocks: the mean and its credible band"),
            )
        ],
        [
            steps,
            volumes,
            risks,
            blocks.parameter_listing(stages),
            blocks.law_listing(last["curve"]),
        ],
        [
            _(
                "Blocks detach independently, at a steady rate, and one power law holds for all "
                "volumes. Each piece of evidence counts as independent of the others."
            ),
            _(
                "Consequences are those of a detached block: a count's share enters only the "
                "likelihood. A return period's volume is that of a detached block too, at which "
                "the mean frequency is once in that period."
            ),
        ],
    )


UI = StudyUI(
    gettext_lazy("Rockfall frequency"),
    gettext_lazy("How often do blocks fall, given a prior, experts, counts and inventories?"),
    SOURCE,
    {"evidence": {"largest_b": 6}},
    _inputs,
    _changes,
    _answer,
)
