"""What the three studies of hail share."""

from django.utils.translation import gettext as _

from riskweb.formatting import significant
from riskweb.studies.kinds.base import rough
from riskweb.studies.kinds.portfolios import losses, sections
from riskweb.studies.layout import StudyLayout
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Number, Text
from riskweb.ui.layout import under
from simulations.validation.paths import JsonDict

START = sections.START | {
    "vulnerability": {
        "alpha_slope": {"low": 0.1, "high": 0.4},
        "beta_slope": {"low": 0.01, "high": 0.08},
    }
}
SOURCE = sections.source(9)
_AT = "inputs__vulnerability"


def slope_rows(form: StudyLayout) -> None:
    """Add the optional ranges for the slopes of α and β."""
    for key, title in (("alpha_slope", _("Slope of α")), ("beta_slope", _("Slope of β"))):
        sections.span(form, f"{_AT}__{key}", title, _("per cm"))
        form.optional.append(f"{_AT}__{key}")


def _ratio_labels() -> dict[str, str]:
    return {"shape": _("Shape"), "scale": _("Scale at 0 cm"), "scale_per_cm": _("Plus per cm")}


def ratio_row(form: StudyLayout) -> None:
    """Add the parameters of the Pareto loss ratio to the form."""
    fields = {key: Number(text, needed=True, size="small") for key, text in _ratio_labels().items()}
    form.row(_("Pareto loss ratio"), **under(_AT, **fields))


def vulnerability_section(form: StudyLayout) -> None:
    intro = _(
        "At d cm, a cell's share of damaged buildings is gamma(α, β), with α and β their slopes "
        "times d. A new study starts with the source's slopes. It gives no figures for the loss "
        "ratio: a study of one storm fits them to claims."
    )
    form.section(_("What hail does"), intro)


def zoned_sections(form: StudyLayout) -> None:
    """Add the buildings, a law of hail for each zone, and the vulnerability."""
    hint = _("With places and values, and with zones if there are several laws.")
    sections.buildings(form, hint)
    form.section(_("Hazard"))
    form.table(
        "inputs__zones",
        _("Laws by zone"),
        _(
            "Stones of d cm or more fall on one place n₀ · exp(−λ d) times a year. For Aargau, "
            "the source has 4.49 and 1.52."
        ),
        id=Text(_("Zone"), headers=sections.ZONE_NAMES),
        n0=Number("n₀", unit=_("a year")),
        decay=Number("λ", unit=_("per cm"), headers=("lambda",)),
    )
    sections.zone_map(form, _("Map of zones"))
    vulnerability_section(form)
    slope_rows(form)
    ratio_row(form)
    hint = _("The buildings of a cell share one draw.")
    form.row(inputs__cell_m=Number(_("Cell size"), hint, unit="m"))


def parameter_listing(result: JsonDict) -> DataTable:
    """The vulnerability's parameters as the calculation used them."""
    used = result["details"]["vulnerability"]
    rows = [
        [title, used[key]["low"], used[key]["high"]]
        for key, title in (("alpha_slope", _("Slope of α")), ("beta_slope", _("Slope of β")))
    ]
    rows += [
        [_("Pareto loss ratio: %(name)s") % {"name": label}, used[key], None]
        for key, label in _ratio_labels().items()
    ]
    return DataTable(
        _("Vulnerability as used"),
        [Column(_("Parameter")), Column(_("Value"), "rough"), Column(_("Up to"), "rough")],
        rows,
    )


def yearly_sentence(result: JsonDict) -> str:
    """The sentence on the damage in an average year."""
    return _(
        "Of %(count)s buildings, hail damages %(damaged)s in an average year, for %(loss)s."
    ) % {
        "count": significant(result["details"]["exposure"]["buildings"]),
        "damaged": rough(result["summary"]["damaged_per_year"]),
        "loss": losses.money(result, result["baseline"]["risk"]),
    }
