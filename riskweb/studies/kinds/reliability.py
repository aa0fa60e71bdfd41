"""structure_reliability"""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import curves
from riskweb.formatting import brief, scientific
from riskweb.studies.kinds import blocks
from riskweb.studies.kinds.base import StudyUI, return_period, rough, situations
from riskweb.studies.kinds.frequency import SOURCE
from riskweb.studies.layout import (
    CURRENCY,
    FieldRow,
    FieldSpec,
    SectionPart,
    SectionSpec,
    TableSpec,
    ValueGetter,
)
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable
from simulations.validation.paths import JsonDict

_ENERGY_NAMES = ("energy", "e", "kinetic energy", "total kinetic energy", "energie", "energia")


def _energies(now: ValueGetter) -> TableSpec:
    volume = FieldSpec("volume_m3", _("Volume"), "m³", holds="volume", names=blocks.VOLUME_NAMES)
    if now("inputs.energy.source") == "samples":
        return TableSpec(
            "samples",
            "inputs.energy.samples",
            _("Energy samples"),
            _(
                "One row for each run of your trajectory program. Give 0 for a block that stops "
                "short."
            ),
            [
                volume,
                FieldSpec("energy_kj", _("Energy"), "kJ", holds="energy", names=_ENERGY_NAMES),
            ],
        )
    return TableSpec(
        "energies",
        "inputs.energy.distributions",
        _("Energy by volume"),
        _("Lognormal. The variation is the standard deviation over the mean."),
        [
            volume,
            FieldSpec("mean_kj", _("Mean"), "kJ", holds="energy", names=_ENERGY_NAMES),
            FieldSpec("variation", _("Variation"), names=("cov", "c.o.v.", "cv")),
        ],
    )


def _inputs(now: ValueGetter) -> Sequence[SectionSpec]:
    sources = {"distributions": _("Distributions"), "samples": _("Samples")}
    shapes = {name: labels.DISTRIBUTIONS[name] for name in ("lognormal", "normal")}
    capacity = [
        FieldSpec("inputs.capacity.distribution", _("Distribution"), choices=shapes, size="column"),
        FieldSpec("inputs.capacity.mean_kj", _("Mean"), "kJ", _("Not the design value.")),
        FieldSpec(
            "inputs.capacity.variation", _("Variation"), hint=_("Standard deviation over mean.")
        ),
        FieldSpec(
            "inputs.capacity.volume_exponent",
            _("Exponent of the volume"),
            hint=_("Above 0 if larger blocks are borne better. The mean is then for 1 m³."),
        ),
    ]
    failure = [
        FieldSpec("inputs.failure.deaths", _("Deaths"), hint=_("Expected; often well under 1.")),
        FieldSpec("inputs.failure.repair_cost", _("Repair"), CURRENCY, holds="money"),
        FieldSpec("inputs.failure.closure_days", _("Closure"), _("days")),
        FieldSpec(
            "inputs.failure.closure_cost_per_day",
            _("Cost of a day's closure"),
            CURRENCY,
            holds="money",
        ),
    ]
    return [
        # xgettext: no-python-format
        blocks.frequency_section(now, _("100 % if the energies allow for the blocks that miss.")),
        SectionSpec(
            _("Energy at the structure"),
            [
                FieldRow([FieldSpec("inputs.energy.source", _("Given as"), choices=sources)]),
                _energies(now),
            ],
            _("Cover the volumes that could break it. Beyond them, energy goes with the volume."),
        ),
        SectionSpec(_("Capacity of the structure"), [FieldRow(capacity)]),
        SectionSpec(_("Consequences of one failure"), [FieldRow(failure)]),
    ]


def _changes() -> Sequence[SectionPart]:
    return [
        FieldRow(
            [
                FieldSpec(
                    "changes.capacity_kj", _("Mean capacity"), "kJ", _("After strengthening.")
                ),
                FieldSpec("changes.capacity_variation", _("Its variation")),
                FieldSpec(
                    "changes.energy_factor",
                    _("Energy that remains"),
                    hint=_("With a cushion, or a net above."),
                    holds="share",
                ),
                FieldSpec(
                    "changes.frequency_factor",
                    _("Blocks that still fall"),
                    hint=_("After scaling or anchoring."),
                    holds="share",
                ),
            ]
        )
    ]


def _answer(result: JsonDict) -> AnalysisSection:
    details, summary, every = result["details"], result["summary"], situations(result)
    frequency, volumes = details["frequency"], details["volumes_m3"]
    probability, best = (summary[f"annual_failure_probability{end}"] for end in ("", "_best"))
    sentences = [
        _("The structure fails with a probability of %(probability)s a year.")
        % {"probability": scientific(probability)}
    ]
    if probability != best:
        sentences.append(
            _("Without the uncertainty about a and b, that would be %(probability)s.")
            % {"probability": scientific(best)}
        )
    sentences.append(
        _("Each failure costs %(currency)s %(damage)s and %(deaths)s lives.")
        % {
            "currency": result["currency"],
            "damage": brief(details["damage_of_a_failure"]),
            "deaths": rough(details["deaths_of_a_failure"]),
        }
    )
    fragility = curves.chart(
        curves.lines([(own["name"], volumes, own["fragility"]) for own in every]),
        _("Volume, m³"),
        _("Probability of failure"),
        log_x=True,
    )
    titles = (_("With uncertainty"), _("Without"), "5 %", "95 %")
    failures = DataTable(
        _("Yearly probability of failure"),
        [
            Column(_("Situation")),
            *(Column(n, "scientific") for n in titles),
            Column(_("Once in"), "rough", _("years")),
        ],
        [
            [
                own["name"],
                own["failure_probability"],
                own["failure_probability_best"],
                own["failure_band"]["p05"],
                own["failure_band"]["p95"],
                return_period(own["failure_probability"]),
            ]
            for own in every
        ],
    )
    by_volume = DataTable(
        _("Fragility"),
        [Column(_("Volume"), "rough", "m³"), *(Column(own["name"], "percent") for own in every)],
        list(zip(volumes, *(own["fragility"] for own in every), strict=True))[::5],
    )
    return AnalysisSection(
        sentences,
        [
            (fragility, _("Fragility: the chance that a block breaks it")),
            (
                blocks.law_chart([(_("Mean"), details["law"])], frequency, frequency["share"]),
                _("Blocks that arrive"),
            ),
        ],
        [
            failures,
            blocks.parameter_listing([(blocks.sources()[frequency["source"]], frequency)]),
            by_volume,
            blocks.law_listing(details["law"]),
        ],
        [
            _(
                "The structure fails if the energy of the year's largest block exceeds its "
                "capacity. The two are independent, and the structure neither ages nor keeps "
                "damage from earlier blocks."
            ),
            _(
                "Every failure has the same consequences, and strengthening does not alter them. "
                "The ratio takes the probability with the uncertainty about a and b."
            ),
        ],
    )


UI = StudyUI(
    gettext_lazy("Reliability of a gallery or net"),
    gettext_lazy("How likely is a protective structure to fail, and does strengthening it pay?"),
    SOURCE,
    {
        "frequency": {"source": "experts", "share": 1},
        "energy": {"source": "distributions"},
        "capacity": {"distribution": "lognormal"},
    },
    _inputs,
    _changes,
    _answer,
)
