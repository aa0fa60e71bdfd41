"""rockfall_frequency"""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.formatting import significant
from riskweb.studies.kinds import blocks
from riskweb.studies.kinds.base import StudyUI, deaths_sentence, rough, situations
from riskweb.studies.layout import (
    CURRENCY,
    CopyButton,
    FieldRow,
    FieldSpec,
    SectionPart,
    SectionSpec,
    TableSpec,
    ValueGetter,
)
from riskweb.ui.data_tables import Column, DataTable
from simulations.validation.paths import JsonDict

SOURCE = gettext_lazy("Straub and Schubert (2008), on modelling uncertainty in rockfall hazards")


def _inputs(_now: ValueGetter) -> Sequence[SectionSpec]:
    at = "inputs.evidence"
    cut = FieldSpec(
        f"{at}.largest_b",
        _("Largest b"),
        hint=_("Uncut, a lognormal b would give small blocks an infinite mean frequency."),
        size="wide",
    )
    consequences = TableSpec(
        "consequences",
        "inputs.consequences",
        _("Consequences"),
        _(
            "Expected from each detached block, from this volume up to the next row's. Allow "
            "for those that miss the road. Smaller blocks do no harm."
        ),
        [
            FieldSpec("from_m3", _("From"), "m³", holds="volume", names=blocks.VOLUME_NAMES),
            FieldSpec("deaths", _("Deaths"), _("a block"), names=("fatalities",)),
            FieldSpec("damage", _("Damage"), CURRENCY, holds="money"),
        ],
    )
    periods = TableSpec(
        "return-periods",
        "inputs.return_periods",
        _("Return periods"),
        _("Optional. The result gives the block volume for each."),
        [FieldSpec("years", _("Return period"), _("years"), names=("t",))],
    )
    return [
        SectionSpec(
            _("Prior"),
            [blocks.prior_line(at), FieldRow([cut])],
            _(
                "Blocks above a volume v come a · v^−b times a year. Say what a regional model or "
                "like cliffs suggest, as two lognormal distributions, or leave all four empty."
            ),
        ),
        SectionSpec(_("Evidence"), blocks.evidence_tables(at), _("Any of these, in any number.")),
        SectionSpec(
            _("Risk and scenarios"),
            [
                consequences,
                periods,
                CopyButton("return-periods", _("Take them from a site project…")),
            ],
        ),
    ]


def _changes() -> Sequence[SectionPart]:
    return [
        FieldRow(
            [
                FieldSpec(
                    "changes.stops_up_to_m3",
                    _("Stops blocks up to"),
                    "m³",
                    _("As a net or a ditch does."),
                ),
                FieldSpec(
                    "changes.frequency_factor",
                    _("Blocks that still fall"),
                    hint=_("After scaling or anchoring."),
                    holds="share",
                ),
                FieldSpec(
                    "changes.deaths_factor",
                    _("Deaths that remain"),
                    hint=_("With less traffic, or a warning."),
                    holds="share",
                ),
            ]
        )
    ]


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
    shown = [(names[first["added"]], first["curve"])]
    shown += [(_("Posterior"), last["curve"])] * (len(stages) > 1)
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
    volumes = DataTable(
        _("Block volumes for return periods"),
        [
            Column(_("Return period"), "figure", _("years")),
            *(Column(label, "rough", "m³") for label in (_("Volume"), "5 %", "50 %", "95 %")),
        ],
        [
            [row[k] for k in ("return_period", "volume_m3", "p05", "p50", "p95")]
            for row in details["volumes"]
        ],
    )
    risks = DataTable(
        _("Credible range of the risk"),
        [
            Column(_("Situation")),
            *(Column(n, "rough", a_year) for n in (_("Mean"), "5 %", "50 %", "95 %")),
        ],
        [
            [
                own["name"],
                own["fatalities"],
                *map(own["fatalities_band"].get, ("p05", "p50", "p95")),
            ]
            for own in situations(result)
        ],
    )
    return AnalysisSection(
        [
            deaths_sentence(result["summary"]["annual_risk"]),
            _("With a probability of 90 %%, the true figure lies between %(low)s and %(high)s.")
            % {"low": rough(band["p05"]), "high": rough(band["p95"])},
        ],
        [(blocks.law_chart(shown, details), _("Detached blocks: the mean and its credible band"))],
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
