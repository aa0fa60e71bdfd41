"""The frequency of blocks, as the three rockfall studies enter and show it."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from riskweb.charts import curves
from riskweb.charts.base import Figure
from riskweb.studies.layout import Borrowing, Line, Now, Part, Section, Table, Value
from riskweb.ui.data_tables import Column, Listing
from simulations.validation.paths import Json

VOLUME_NAMES = ("volume", "vol", "v", "block volume", "volumen", "kubatur", "volume m3", "size")
_AT = "inputs.frequency"


def volume_column() -> Value:
    return Value("volume_m3", _("Volume"), "m³", holds="volume", names=VOLUME_NAMES, is_summed=True)


def experts_table(path: str, *, is_locked: bool = False) -> Table:
    return Table(
        "experts",
        path,
        _("Experts' estimates"),
        _(
            "How many blocks a year exceed a volume, as a lognormal distribution. Give its mean "
            "and variation (standard deviation over mean), or else λ and ζ of its logarithm."
        ),
        [
            Value("name", _("Who"), holds="text", names=("expert",)),
            Value("volume_m3", _("Above"), "m³", holds="volume", names=VOLUME_NAMES),
            Value("mean", _("Mean"), _("a year"), names=("frequency",)),
            Value("variation", _("Variation"), names=("cov", "c.o.v.", "cv")),
            Value("log_mean", "λ", names=("lambda",)),
            Value("log_deviation", "ζ", names=("zeta",)),
        ],
        is_locked=is_locked,
    )


def prior_line(at: str) -> Line:
    values = [
        Value(
            f"{at}.prior.a_mean", _("Mean of a"), _("a year"), _("Blocks above 1 m³."), needed=False
        ),
        Value(f"{at}.prior.a_deviation", _("Standard deviation of a"), _("a year"), needed=False),
        Value(f"{at}.prior.b_mean", _("Mean of b"), needed=False),
        Value(f"{at}.prior.b_deviation", _("Standard deviation of b"), needed=False),
    ]
    return Line(values, optional=f"{at}.prior")


def evidence_tables(at: str, *, is_locked: bool = False) -> list[Table]:
    years = Value("years", _("Period"), _("years"))
    counts = Table(
        "counts",
        f"{at}.counts",
        _("Counts"),
        _(
            "Blocks seen in a range of volumes. Leave the upper end empty for all larger ones. "
            "The share is that of the detached blocks which would have been seen, such as those "
            "that reach the road."
        ),
        [
            Value("from_m3", _("From"), "m³", holds="volume"),
            Value("to_m3", _("To"), "m³", holds="volume"),
            Value("blocks", _("Blocks"), holds="whole", names=("count", "number")),
            years,
            Value("share", _("Share seen"), holds="share"),
        ],
        is_locked=is_locked,
    )
    inventories = Table(
        "inventories",
        f"{at}.inventories",
        _("Inventories"),
        _("Each lists every block above its threshold. Do not count the same blocks above too."),
        [
            Value("id", _("Inventory"), holds="text"),
            Value("threshold_m3", _("Threshold"), "m³", holds="volume"),
            years,
            Value("share", _("Share seen"), holds="share"),
        ],
        is_locked=is_locked,
    )
    blocks = Table(
        "blocks",
        f"{at}.blocks",
        _("The inventories' blocks"),
        _("One row for each block. Name its inventory if there are several."),
        [volume_column(), Value("inventory", _("Inventory"), holds="text")],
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


def frequency_section(now: Now, share_hint: str) -> Section:
    source = Value(f"{_AT}.source", _("Take it from"), choices=sources())
    share = Value(
        f"{_AT}.share", _("Share that arrives"), hint=share_hint, holds="share", size="wide"
    )
    intro = _("Blocks above a volume v come a · v^−b times a year.")
    return Section(_("Frequency of blocks"), [Line([source, share]), *_of_source(now)], intro)


def _of_source(now: Now) -> Sequence[Part]:
    source = now(f"{_AT}.source")
    if source == "experts":
        return [experts_table(f"{_AT}.experts")]
    if source == "inventory":
        hint = _("The law is fitted from here up, and extrapolated to smaller blocks.")
        values = [
            Value(f"{_AT}.threshold_m3", _("Complete from"), "m³", hint, needed=True),
            Value(f"{_AT}.years", _("Period"), _("years"), needed=True),
        ]
        title, hint = _("Inventory"), _("One row for each block.")
        return [Line(values), Table("blocks", f"{_AT}.blocks", title, hint, [volume_column()])]
    if source == "posterior":
        name = now(f"{_AT}.taken_from")
        note = _("A copy of the evidence of “%(name)s”. Take it again after changing that study.")
        button = Borrowing(
            "frequency", _("Take it from a frequency study…"), note % {"name": name} if name else ""
        )
        tables = evidence_tables(f"{_AT}.evidence", is_locked=True)
        prior = [prior_line(f"{_AT}.evidence")] if now(f"{_AT}.evidence.prior") else []
        return [button, *prior, *(table for table in tables if now(table.path))]
    values = [
        Value(f"{_AT}.blocks_per_year", _("Blocks"), _("a year"), needed=True),
        Value(f"{_AT}.volume_m3", _("Above a volume of"), "m³", needed=True),
        Value(f"{_AT}.exponent", _("Exponent b"), needed=True),
    ]
    return [Line(values)]


def law_chart(named: Sequence[tuple[str, Json]], points: Json, share: float = 1) -> Figure:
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


def law_listing(curve: Json) -> Listing:
    """At the powers of ten."""
    is_certain, a_year = curve["p05"] == curve["p95"], _("a year")
    keys = ("volumes_m3", "mean") if is_certain else ("volumes_m3", "mean", "p05", "p50", "p95")
    columns = [Column(_("Above"), "figure", "m³"), Column(_("Mean"), "rough", a_year)]
    columns += [Column(f"{percent} %", "rough", a_year) for percent in (5, 50, 95)]
    rows = list(zip(*(curve[key] for key in keys), strict=True))[::4]
    return Listing(_("Frequency of blocks"), columns[: len(keys)], rows)


def parameter_listing(named: Sequence[tuple[str, Json]]) -> Listing:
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
    return Listing(_("Parameters of the power law"), columns, rows)
