"""structure_reliability"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import curves
from riskweb.formatting import brief, scientific
from riskweb.studies.kinds import blocks
from riskweb.studies.kinds.base import StudyUI, return_period, rough, situations
from riskweb.studies.kinds.frequency import SOURCE
from riskweb.studies.layout import CURRENCY, StudyLayout
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, Money, Number, Percent
from simulations.validation.paths import JsonDict

_ENERGY_NAMES = ("energy", "e", "kinetic energy", "total kinetic energy", "energie", "energia")


def _energies(form: StudyLayout) -> None:
    if form.current("inputs__energy__source") == "samples":
        form.table(
            "inputs__energy__samples",
            _("Energy samples"),
            _(
                "One row for each run of your trajectory program. Give 0 for a block that stops "
                "short."
            ),
            volume_m3=blocks.volume_column(),
            energy_kj=Number(_("Energy"), unit="kJ", headers=_ENERGY_NAMES),
        )
    else:
        form.table(
            "inputs__energy__distributions",
            _("Energy by volume"),
            _("Lognormal. The variation is the standard deviation over the mean."),
            key="energies",
            volume_m3=blocks.volume_column(),
            mean_kj=Number(_("Mean"), unit="kJ", headers=_ENERGY_NAMES),
            variation=Number(_("Variation"), headers=("cov", "c.o.v.", "cv")),
        )


def _inputs(form: StudyLayout) -> None:
    # xgettext: no-python-format
    blocks.frequency_section(form, _("100 % if the energies allow for the blocks that miss."))
    intro = _("Cover the volumes that could break it. Beyond them, energy goes with the volume.")
    form.section(_("Energy at the structure"), intro)
    sources = {"distributions": _("Distributions"), "samples": _("Samples")}
    form.row(inputs__energy__source=Choice(_("Given as"), sources, refreshes=True))
    _energies(form)
    form.section(_("Capacity of the structure"))
    shapes = {name: labels.DISTRIBUTIONS[name] for name in ("lognormal", "normal")}
    hint = _("Above 0 if larger blocks are borne better. The mean is then for 1 m³.")
    form.row(
        inputs__capacity__distribution=Choice(_("Distribution"), shapes, size="column"),
        inputs__capacity__mean_kj=Number(_("Mean"), _("Not the design value."), unit="kJ"),
        inputs__capacity__variation=Number(_("Variation"), _("Standard deviation over mean.")),
        inputs__capacity__volume_exponent=Number(_("Exponent of the volume"), hint),
    )
    form.section(_("Consequences of one failure"))
    form.row(
        inputs__failure__deaths=Number(_("Deaths"), _("Expected; often well under 1.")),
        inputs__failure__repair_cost=Money(_("Repair"), unit=CURRENCY),
        inputs__failure__closure_days=Number(_("Closure"), unit=_("days")),
        inputs__failure__closure_cost_per_day=Money(_("Cost of a day's closure"), unit=CURRENCY),
    )


def _changes(form: StudyLayout) -> None:
    form.row(
        changes__capacity_kj=Number(_("Mean capacity"), _("After strengthening."), unit="kJ"),
        changes__capacity_variation=Number(_("Its variation")),
        changes__energy_factor=Percent(
            _("Energy that remains"), _("With a cushion, or a net above.")
        ),
        changes__frequency_factor=Percent(
            _("Blocks that still fall"), _("After scaling or anchoring.")
        ),
    )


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
        curves.lines([(s["name"], volumes, s["fragility"]) for s in every]),
        _("Volume, m³"),
        _("Probability of failure"),
        log_x=True,
    )
    columns = {
        "name": Column(_("Situation")),
        "failure_probability": Column(_("With uncertainty"), "scientific"),
        "failure_probability_best": Column(_("Without"), "scientific"),
        "p05": Column("5 %", "scientific"),
        "p95": Column("95 %", "scientific"),
        "period": Column(_("Once in"), "rough", _("years")),
    }
    rows = (
        s | s["failure_band"] | {"period": return_period(s["failure_probability"])} for s in every
    )
    failures = DataTable.from_records(_("Yearly probability of failure"), columns, rows)
    by_volume = DataTable(
        _("Fragility"),
        [Column(_("Volume"), "rough", "m³"), *(Column(s["name"], "percent") for s in every)],
        list(zip(volumes, *(s["fragility"] for s in every), strict=True))[::5],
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
