"""What the three studies of hail share."""

from django.utils.translation import gettext as _

from riskweb.formatting import significant
from riskweb.studies.kinds.base import rough
from riskweb.studies.kinds.portfolios import losses, sections
from riskweb.studies.layout import FieldRow, FieldSpec, SectionPart, SectionSpec, TableSpec
from riskweb.ui.data_tables import Column, DataTable
from simulations.validation.paths import JsonDict

START = sections.START | {
    "vulnerability": {
        "alpha_slope": {"low": 0.1, "high": 0.4},
        "beta_slope": {"low": 0.01, "high": 0.08},
    }
}
SOURCE = sections.source(9)
_AT = "inputs.vulnerability"


def slopes() -> list[SectionPart]:
    titles = {"alpha_slope": _("Slope of α"), "beta_slope": _("Slope of β")}
    return [
        sections.span(f"{_AT}.{key}", title, _("per cm"), optional=True)
        for key, title in titles.items()
    ]


def _ratio_labels() -> dict[str, str]:
    return {"shape": _("Shape"), "scale": _("Scale at 0 cm"), "scale_per_cm": _("Plus per cm")}


def ratios() -> list[SectionPart]:
    values = [
        FieldSpec(f"{_AT}.{key}", label, needed=True, size="small")
        for key, label in _ratio_labels().items()
    ]
    return [FieldRow(values, _("Pareto loss ratio"))]


def vulnerability(parts: list[SectionPart]) -> SectionSpec:
    intro = _(
        "At d cm, a cell's share of damaged buildings is gamma(α, β), with α and β their slopes "
        "times d. A new study starts with the source's slopes. It gives no figures for the loss "
        "ratio: a study of one storm fits them to claims."
    )
    return SectionSpec(_("What hail does"), parts, intro)


def zoned_sections() -> list[SectionSpec]:
    zones = TableSpec(
        "zones",
        "inputs.zones",
        _("Laws by zone"),
        _(
            "Stones of d cm or more fall on one place n₀ · exp(−λ d) times a year. For Aargau, "
            "the source has 4.49 and 1.52."
        ),
        [
            FieldSpec("id", _("Zone"), holds="text", names=sections.ZONE_NAMES),
            FieldSpec("n0", "n₀", _("a year")),
            FieldSpec("decay", "λ", _("per cm"), names=("lambda",)),
        ],
    )
    hint = _("With places and values, and with zones if there are several laws.")
    cell = FieldSpec(
        "inputs.cell_m", _("Cell size"), "m", _("The buildings of a cell share one draw.")
    )
    return [
        SectionSpec(_("What is at risk"), [sections.buildings(hint)]),
        SectionSpec(_("Hazard"), [zones, sections.zone_map(_("Map of zones"))]),
        vulnerability([*slopes(), *ratios(), FieldRow([cell])]),
    ]


def parameter_listing(result: JsonDict) -> DataTable:
    own = result["details"]["vulnerability"]
    rows = [
        [title, own[key]["low"], own[key]["high"]]
        for key, title in (("alpha_slope", _("Slope of α")), ("beta_slope", _("Slope of β")))
    ]
    rows += [
        [_("Pareto loss ratio: %(name)s") % {"name": label}, own[key], None]
        for key, label in _ratio_labels().items()
    ]
    return DataTable(
        _("Vulnerability as used"),
        [Column(_("Parameter")), Column(_("Value"), "rough"), Column(_("Up to"), "rough")],
        rows,
    )


def yearly_sentence(result: JsonDict) -> str:
    return _(
        "Of %(count)s buildings, hail damages %(damaged)s in an average year, for %(loss)s."
    ) % {
        "count": significant(result["details"]["exposure"]["buildings"]),
        "damaged": rough(result["summary"]["damaged_per_year"]),
        "loss": losses.money(result, result["baseline"]["risk"]),
    }
