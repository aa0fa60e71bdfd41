"""The frequency of blocks, as the three rockfall studies enter and show it."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from riskweb.charts import curves
from riskweb.charts.base import Figure
from riskweb.studies.layout import (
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

VOLUME_NAMES = ("volume", "vol", "v", "block volume", "volumen", "kubatur", "volume m3", "size")
_AT = "inputs.frequency"


def volume_column() -> FieldSpec:
    return FieldSpec(
        "volume_m3", _("Volume"), "m³", holds="volume", names=VOLUME_NAMES, is_summed=True
    )


def experts_table(path: str, *, is_locked: bool = False) -> TableSpec:
    return TableSpec(
        "experts",
        path,
        _("Experts' estimates"),
        _(
            "How many blocks a year exceed a volume, as a lognormal distribution. Give its mean "
            "and variation (standard deviation over mean), or else λ and ζ of its logarithm."
        ),
        [
            FieldSpec("name", _("Who"), holds="text", names=("expert",)),
            FieldSpec("volume_m3", _("Above"), "m³", holds="volume", names=VOLUME_NAMES),
            FieldSpec("mean", _("Mean"), _("a year"), names=("frequency",)),
            FieldSpec("variation", _("Variation"), names=("cov", "c.o.v.", "cv")),
            FieldSpec("log_mean", "λ", names=("lambda",)),
            FieldSpec("log_deviation", "ζ", names=("zeta",)),
        ],
        is_locked=is_locked,
    )


def prior_line(at: str) -> FieldRow:
    values = [
        FieldSpec(
            f"{at}.prior.a_mean", _("Mean of a"), _("a year"), _("Blocks above 1 m³."), needed=False
        ),
        FieldSpec(
            f"{at}.prior.a_deviation", _("Standard deviation of a"), _("a year"), needed=False
        ),
        FieldSpec(f"{at}.prior.b_mean", _("Mean of b"), needed=False),
        FieldSpec(f"{at}.prior.b_deviation", _("Standard deviation of b"), needed=False),
    ]
    return FieldRow(values, optional=f"{at}.prior")


def evidence_tables(at: str, *, is_locked: bool = False) -> list[TableSpec]:
    years = FieldSpec("years", _("Period"), _("years"))
    counts = TableSpec(
        "counts",
        f"{at}.counts",
        _("Counts"),
        _(
            "Blocks seen in a range of volumes. Leave the upper end empty for all larger ones. "
            "The share is that of the detached blocks which would have been seen, such as those "
            "that reach the road."
        ),
        [
            FieldSpec("from_m3", _("From"), "m³", holds="volume"),
            FieldSpec("to_m3", _("To"), "m³", holds="volume"),
            FieldSpec("blocks", _("Blocks"), holds="whole", names=("count", "number")),
            years,
            FieldSpec("share", _("Share seen"), holds="share"),
        ],
        is_locked=is_locked,
    )
    inventories = TableSpec(
        "inventories",
        f"{at}.inventories",
        _("Inventories"),
        _("Each lists every block above its threshold. Do not count the same blocks above too."),
        [
            FieldSpec("id", _("Inventory"), holds="text"),
            FieldSpec("threshold_m3", _("Threshold"), "m³", holds="volume"),
            years,
            FieldSpec("share", _("Share seen"), holds="share"),
        ],
        is_locked=is_locked,
    )
    blocks = TableSpec(
        "blocks",
        f"{at}.blocks",
        _("The inventories' blocks"),
        _("One row for each block. Name its inventory if there are several."),
        [volume_column(), FieldSpec("inventory", _("Inventory"), holds="text")],
        is_locked=is_locked,
    )
    return [experts_table(f"{at}.experts", is_locked=is_locked), counts, inventories, blocks]


def sources() -> dict[str, str]:
    return {
        "typed": _("A law that I type"),
        "inventory": _("A fit to an inventory"),
        "experts": _("A fit to experts' estimates"),
        "posterior": _("A frequency study"),
    }


def frequency_section(now: ValueGetter, share_hint: str) -> SectionSpec:
    source = FieldSpec(f"{_AT}.source", _("Take it from"), choices=sources())
    share = FieldSpec(
        f"{_AT}.share", _("Share that arrives"), hint=share_hint, holds="share", size="wide"
    )
    intro = _("Blocks above a volume v come a · v^−b times a year.")
    return SectionSpec(
        _("Frequency of blocks"), [FieldRow([source, share]), *_of_source(now)], intro
    )


def _of_source(now: ValueGetter) -> Sequence[SectionPart]:
    source = now(f"{_AT}.source")
    if source == "experts":
        return [experts_table(f"{_AT}.experts")]
    if source == "inventory":
        hint = _("The law is fitted from here up, and extrapolated to smaller blocks.")
        values = [
            FieldSpec(f"{_AT}.threshold_m3", _("Complete from"), "m³", hint, needed=True),
            FieldSpec(f"{_AT}.years", _("Period"), _("years"), needed=True),
        ]
        title, hint = _("Inventory"), _("One row for each block.")
        return [
            FieldRow(values),
            TableSpec("blocks", f"{_AT}.blocks", title, hint, [volume_column()]),
        ]
    if source == "posterior":
        name = now(f"{_AT}.taken_from")
        note = _("A copy of the evidence of “%(name)s”. Take it again after changing that study.")
        button = CopyButton(
            "frequency", _("Take it from a frequency study…"), note % {"name": name} if name else ""
        )
        tables = evidence_tables(f"{_AT}.evidence", is_locked=True)
        prior = [prior_line(f"{_AT}.evidence")] if now(f"{_AT}.evidence.prior") else []
        return [button, *prior, *(table for table in tables if now(table.path))]
    values = [
        FieldSpec(f"{_AT}.blocks_per_year", _("Blocks"), _("a year"), needed=True),
        FieldSpec(f"{_AT}.volume_m3", _("Above a volume of"), "m³", needed=True),
        FieldSpec(f"{_AT}.exponent", _("Exponent b"), needed=True),
    ]
    return [FieldRow(values)]


def law_chart(named: Sequence[tuple[str, JsonDict]], points: JsonDict, share: float = 1) -> Figure:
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
        if own := points.get(key):
            traces.append(curves.dots(name, [(v, n * share) for v, n in own], symbol))
    x, y = _("Volume, m³"), _("Larger blocks a year")
    return curves.chart(traces, x, y, log_x=True, log_y=True)


def law_listing(curve: JsonDict) -> DataTable:
    """At the powers of ten."""
    is_certain, a_year = curve["p05"] == curve["p95"], _("a year")
    keys = ("volumes_m3", "mean") if is_certain else ("volumes_m3", "mean", "p05", "p50", "p95")
    columns = [Column(_("Above"), "figure", "m³"), Column(_("Mean"), "rough", a_year)]
    columns += [Column(f"{percent} %", "rough", a_year) for percent in (5, 50, 95)]
    rows = list(zip(*(curve[key] for key in keys), strict=True))[::4]
    return DataTable(_("Frequency of blocks"), columns[: len(keys)], rows)


def parameter_listing(named: Sequence[tuple[str, JsonDict]]) -> DataTable:
    columns = [
        Column(_("Taken from")),
        *(Column(label, "rough") for label in ("a", "b", _("Deviation of a"), _("Deviation of b"))),
        Column(_("Covariance"), "scientific"),
    ]
    rows = []
    for name, own in named:
        (of_a, of_both), (_same, of_b) = own["covariance"]
        spread = [math.sqrt(of_a), math.sqrt(of_b), of_both] if of_a else [None] * 3
        rows.append([name, own["a"], own["b"], *spread])
    return DataTable(_("Parameters of the power law"), columns, rows)
