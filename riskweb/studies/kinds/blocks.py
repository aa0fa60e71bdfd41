"""The frequency of blocks, as the three rockfall studies enter and show it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from riskweb.charts import curves
from riskweb.charts.base import Figure
from riskweb.studies.layout import CopyButton, StudyLayout
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, Number, Percent, Text, WholeNumber
from riskweb.ui.layout import under
from simulations.validation.paths import JsonDict

VOLUME_NAMES = ("volume", "vol", "v", "block volume", "volumen", "kubatur", "volume m3", "size")
_AT = "inputs__frequency"


def volume_column(label: str = "", *, is_summed: bool = False) -> Number:
    return Number(label or _("Volume"), unit="m³", headers=VOLUME_NAMES, is_summed=is_summed)


def experts_table(form: StudyLayout, at: str) -> None:
    form.table(
        f"{at}__experts",
        _("Experts' estimates"),
        _(
            "How many blocks a year exceed a volume, as a lognormal distribution. Give its mean "
            "and variation (standard deviation over mean), or else λ and ζ of its logarithm."
        ),
        name=Text(_("Who"), headers=("expert",)),
        volume_m3=volume_column(_("Above")),
        mean=Number(_("Mean"), unit=_("a year"), headers=("frequency",)),
        variation=Number(_("Variation"), headers=("cov", "c.o.v.", "cv")),
        log_mean=Number("λ", headers=("lambda",)),
        log_deviation=Number("ζ", headers=("zeta",)),
    )


def prior_row(form: StudyLayout, at: str) -> None:
    """Add the optional prior of the power law's a and b."""
    fields = under(
        f"{at}__prior",
        a_mean=Number(_("Mean of a"), _("Blocks above 1 m³."), unit=_("a year"), needed=False),
        a_deviation=Number(_("Standard deviation of a"), unit=_("a year"), needed=False),
        b_mean=Number(_("Mean of b"), needed=False),
        b_deviation=Number(_("Standard deviation of b"), needed=False),
    )
    form.row(**fields)
    form.optional.append(f"{at}__prior")


def evidence_tables(form: StudyLayout, at: str) -> None:
    """The tables of a frequency study, at the place that `at` names."""
    experts_table(form, at)
    form.table(
        f"{at}__counts",
        _("Counts"),
        _(
            "Blocks seen in a range of volumes. Leave the upper end empty for all larger ones. "
            "The share is that of the detached blocks which would have been seen, such as those "
            "that reach the road."
        ),
        from_m3=Number(_("From"), unit="m³"),
        to_m3=Number(_("To"), unit="m³"),
        blocks=WholeNumber(_("Blocks"), headers=("count", "number")),
        years=Number(_("Period"), unit=_("years")),
        share=Percent(_("Share seen")),
    )
    form.table(
        f"{at}__inventories",
        _("Inventories"),
        _("Each lists every block above its threshold. Do not count the same blocks above too."),
        id=Text(_("Inventory")),
        threshold_m3=Number(_("Threshold"), unit="m³"),
        years=Number(_("Period"), unit=_("years")),
        share=Percent(_("Share seen")),
    )
    form.table(
        f"{at}__blocks",
        _("The inventories' blocks"),
        _("One row for each block. Name its inventory if there are several."),
        volume_m3=volume_column(is_summed=True),
        inventory=Text(_("Inventory")),
    )


def sources() -> dict[str, str]:
    """The labels of the ways to get a frequency law, by their keys."""
    return {
        "typed": _("A law that I type"),
        "inventory": _("A fit to an inventory"),
        "experts": _("A fit to experts' estimates"),
        "posterior": _("A frequency study"),
    }


def frequency_section(form: StudyLayout, share_hint: str) -> None:
    """Add the choice of where the frequency comes from, and the inputs of that source."""
    form.section(_("Frequency of blocks"), _("Blocks above a volume v come a · v^−b times a year."))
    form.row(
        inputs__frequency__source=Choice(_("Take it from"), sources(), refreshes=True),
        inputs__frequency__share=Percent(_("Share that arrives"), share_hint, size="wide"),
    )
    source = form.current(f"{_AT}__source")
    if source == "experts":
        experts_table(form, _AT)
    elif source == "inventory":
        hint = _("The law is fitted from here up, and extrapolated to smaller blocks.")
        form.row(
            inputs__frequency__threshold_m3=Number(
                _("Complete from"), hint, unit="m³", needed=True
            ),
            inputs__frequency__years=Number(_("Period"), unit=_("years"), needed=True),
        )
        form.table(
            f"{_AT}__blocks",
            _("Inventory"),
            _("One row for each block."),
            volume_m3=volume_column(is_summed=True),
        )
    elif source == "posterior":
        _copied_evidence(form)
    else:
        form.row(
            inputs__frequency__blocks_per_year=Number(_("Blocks"), unit=_("a year"), needed=True),
            inputs__frequency__volume_m3=Number(_("Above a volume of"), unit="m³", needed=True),
            inputs__frequency__exponent=Number(_("Exponent b"), needed=True),
        )


def _copied_evidence(form: StudyLayout) -> None:
    name = form.current(f"{_AT}__taken_from")
    note = _("A copy of the evidence of “%(name)s”. Take it again after changing that study.")
    label = _("Take it from a frequency study…")
    form.add(CopyButton("frequency", label, note % {"name": name} if name else ""))
    if form.current(f"{_AT}__evidence__prior"):
        prior_row(form, f"{_AT}__evidence")
    evidence_tables(evidence := StudyLayout(), f"{_AT}__evidence")
    for table in evidence.sections[0].parts:
        if form.current(table.name):
            form.add(replace(table, is_locked=True))


def law_chart(named: Sequence[tuple[str, JsonDict]], points: JsonDict, share: float = 1) -> Figure:
    """Named frequency laws with their bands, and the observed or stated points times `share`."""
    traces = []
    for (name, curve), style in zip(named, curves.styles(len(named)), strict=True):
        volumes = curve["volumes_m3"]
        if curve["p05"] != curve["p95"]:
            label = _("%(name)s, 5 to 95 %%") % {"name": name}
            traces.append(curves.band(label, volumes, curve["p05"], curve["p95"], style))
        traces.append(curves.line(name, volumes, curve["mean"], style))
    for key, name, symbol in (
        ("observed", _("Observed"), "circle"),
        ("stated", _("Experts"), "diamond"),
    ):
        if pairs := points.get(key):
            traces.append(curves.dots(name, [(v, n * share) for v, n in pairs], symbol))
    x, y = _("Volume, m³"), _("Larger blocks a year")
    return curves.chart(traces, x, y, log_x=True, log_y=True)


def law_listing(curve: JsonDict) -> DataTable:
    """A frequency law as a table, at the powers of ten of the volume."""
    is_certain, a_year = curve["p05"] == curve["p95"], _("a year")
    keys = ("volumes_m3", "mean") if is_certain else ("volumes_m3", "mean", "p05", "p50", "p95")
    columns = [Column(_("Above"), "figure", "m³"), Column(_("Mean"), "rough", a_year)]
    columns += [Column(f"{percent} %", "rough", a_year) for percent in (5, 50, 95)]
    rows = list(zip(*(curve[key] for key in keys), strict=True))[::4]
    return DataTable(_("Frequency of blocks"), columns[: len(keys)], rows)


def parameter_listing(named: Sequence[tuple[str, JsonDict]]) -> DataTable:
    """The a and b of each named law, with their deviations and covariance."""
    columns = [
        Column(_("Taken from")),
        *(Column(label, "rough") for label in ("a", "b", _("Deviation of a"), _("Deviation of b"))),
        Column(_("Covariance"), "scientific"),
    ]
    rows = []
    for name, law in named:
        (of_a, of_both), (_same, of_b) = law["covariance"]
        spread = [math.sqrt(of_a), math.sqrt(of_b), of_both] if of_a else [None] * 3
        rows.append([name, law["a"], law["b"], *spread])
    return DataTable(_("Parameters of the power law"), columns, rows)
