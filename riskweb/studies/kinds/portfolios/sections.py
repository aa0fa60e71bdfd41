"""The parts of a form that all portfolio studies share."""

from typing import Any

from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.exchange.tables.vocabulary import OBJECTS
from riskweb.languages import StrOrPromise
from riskweb.studies.layout import CURRENCY, StudyLayout, small_numbers
from riskweb.ui.fields import EntryField, Money, Number, Percent, Text, WholeNumber
from riskweb.ui.layout import under
from simulations.validation.paths import JsonDict

START: JsonDict = {"return_periods": [{"years": years} for years in (10, 20, 100, 200)]}

BUILDING_NAMES = (
    *("building id", "building", "building no", "building number", "gebaude id", "gebaudenummer"),
    *("gebaude nr", "assekuranznummer", "no batiment", "policy"),
)
ID_NAMES = (*OBJECTS.fields["id"], *BUILDING_NAMES)
ZONE_NAMES = (
    *("zone", "hail zone", "hagelzone", "region", "municipality", "commune", "gemeinde", "comune"),
    *("zona", "gemeindename", "ggdename"),
)
LOSS_NAMES = (
    *("loss", "schadensumme", "schadenbetrag", "amount", "betrag", "montant", "importo"),
    *("damage", "schaden", "dommage", "danno"),
)
"""The best first. A column "claim" or "sinistre" more often holds a number than an amount."""
VALUE_NAMES = (*OBJECTS.fields["value"], "sum insured", "versicherungssumme", "building value")
_GROUP_NAMES = (
    "group",
    "gruppe",
    "groupe",
    "gruppo",
    "category",
    "kategorie",
    "categorie",
    "type",
    "typ",
)
_BUILT_NAMES = (
    *("built", "year built", "construction year", "baujahr", "gbauj", "annee de construction"),
    "anno di costruzione",
)


def buildings(
    form: StudyLayout,
    hint: str,
    *,
    needs_place: bool = True,
    by_footprint: bool = False,
    with_year: bool = False,
) -> None:
    """Open the section of what is at risk. Buildings that are hit `by_footprint` need no value."""
    columns: dict[str, Any] = {
        "id": Text(_("Id"), headers=ID_NAMES),
        "x": Number(_("East"), needed=needs_place),
        "y": Number(_("North"), needed=needs_place),
        "value": Money(_("Value"), unit=CURRENCY, needed=True, headers=VALUE_NAMES, is_summed=True),
        "zone": Text(_("Zone"), headers=ZONE_NAMES),
        "group": Text(_("Group"), headers=_GROUP_NAMES),
    }
    if by_footprint:
        del columns["value"]
    if with_year:
        columns["built"] = Number(_("Year built"), headers=_BUILT_NAMES)
    form.section(_("What is at risk"))
    form.table(
        "inputs__buildings",
        _("Buildings"),
        f"{hint} " + _("A variant can be limited to a zone or a group, such as old buildings."),
        type="footprints" if by_footprint else "buildings",
        **columns,
    )


def zone_map(form: StudyLayout, title: str) -> None:
    """Add the layer of named zones to the form."""
    name = Text(_("Zone"), needed=True, headers=(*ZONE_NAMES, "name", "id"))
    hint = _("Optional: named polygons, in place of the buildings' own column of zones.")
    form.table("inputs__zone_map", title, hint, type="areas", name=name)


def susceptible(form: StudyLayout, hint: str) -> None:
    """Add the layer of susceptible ground to the form."""
    form.table("inputs__susceptible", _("Susceptible ground"), hint, type="areas")


def span(form: StudyLayout, at: str, title: str, unit: str = "") -> None:
    """A row for a range of equally likely values."""
    form.row(title, **small_numbers(at, unit, low=_("Lowest"), high=_("Highest")))


def _terms_row(form: StudyLayout, at: str) -> None:
    limit = Money(_("Limit"), _("The most paid, after the deductible."), unit=CURRENCY)
    form.row(**under(at, deductible=Money(_("Deductible"), unit=CURRENCY), limit=limit))


def terms_and_simulation(form: StudyLayout, **settings: EntryField) -> None:
    """The last two sections of every portfolio study. `settings` are the kind's own fields."""
    intro = _("For each damaged building. Without them, the whole loss counts.")
    form.section(_("Insurance terms"), intro)
    _terms_row(form, "inputs__terms")
    form.section(_("Simulation"))
    form.row(**settings, seed=WholeNumber(_("Seed")))
    form.table(
        "inputs__return_periods",
        _("Return periods"),
        _("Losses and tail means are given for these."),
        years=Number(_("Return period"), unit=_("years")),
    )


def changes(form: StudyLayout) -> None:
    """Add what a variant of any portfolio study can change."""
    form.row(
        changes__group=Text(_("Only in the group"), _("Empty for all buildings.")),
        changes__zone=Text(_("Only in the zone"), _("Empty for all buildings.")),
    )
    form.row(
        changes__banned_share=Percent(_("Not built, or removed"), _("As by a building ban.")),
        changes__damage_factor=Percent(
            _("Chance of damage"), _("Of today's, as with stronger roofs.")
        ),
        changes__loss_factor=Percent(_("Loss if damaged"), _("Of today's.")),
    )
    _terms_row(form, "changes")


def source(chapter: int) -> StrOrPromise:
    """The citation of a chapter of the thesis that these models come from."""
    return format_lazy(gettext_lazy("Nicolet (2017), chapter {number}"), number=chapter)
