"""The parts of a form that all portfolio studies share."""

from collections.abc import Sequence

from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from riskweb.exchange.tables.vocabulary import OBJECTS
from riskweb.studies.layout import (
    CURRENCY,
    FieldRow,
    FieldSpec,
    SectionPart,
    SectionSpec,
    TableSpec,
)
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


def coordinates(needed: bool = True) -> list[FieldSpec]:
    return [FieldSpec("x", _("East"), needed=needed), FieldSpec("y", _("North"), needed=needed)]


def buildings(
    hint: str, *, needs_place: bool = True, by_footprint: bool = False, with_year: bool = False
) -> TableSpec:
    """Those that are hit `by_footprint` need no value."""
    value = FieldSpec(
        "value", _("Value"), CURRENCY, holds="money", needed=True, names=VALUE_NAMES, is_summed=True
    )
    columns = [
        FieldSpec("id", _("Id"), holds="text", names=ID_NAMES),
        *coordinates(needs_place),
        *[value] * (not by_footprint),
        FieldSpec("zone", _("Zone"), holds="text", names=ZONE_NAMES),
        FieldSpec("group", _("Group"), holds="text", names=_GROUP_NAMES),
        *[FieldSpec("built", _("Year built"), names=_BUILT_NAMES)] * with_year,
    ]
    hint = f"{hint} " + _("A variant can be limited to a zone or a group, such as old buildings.")
    return TableSpec(
        "buildings",
        "inputs.buildings",
        _("Buildings"),
        hint,
        columns,
        sort="footprints" if by_footprint else "buildings",
    )


def zone_map(title: str) -> TableSpec:
    name = FieldSpec(
        "name", _("Zone"), holds="text", needed=True, names=(*ZONE_NAMES, "name", "id")
    )
    hint = _("Optional: named polygons, in place of the buildings' own column of zones.")
    return TableSpec("zone-map", "inputs.zone_map", title, hint, [name], sort="areas")


def susceptible(hint: str) -> TableSpec:
    return TableSpec(
        "susceptible", "inputs.susceptible", _("Susceptible ground"), hint, [], sort="areas"
    )


def span(path: str, title: str, unit: str = "", *, optional: bool = False) -> FieldRow:
    """A range of equally likely values."""
    ends = {"low": _("Lowest"), "high": _("Highest")}
    values = [FieldSpec(f"{path}.{end}", label, unit, size="small") for end, label in ends.items()]
    return FieldRow(values, title, optional=path if optional else "")


def _terms(at: str) -> FieldRow:
    limit = FieldSpec(
        f"{at}.limit", _("Limit"), CURRENCY, _("The most paid, after the deductible."), "money"
    )
    return FieldRow(
        [FieldSpec(f"{at}.deductible", _("Deductible"), CURRENCY, holds="money"), limit]
    )


def terms() -> SectionSpec:
    return SectionSpec(
        _("Insurance terms"),
        [_terms("inputs.terms")],
        _("For each damaged building. Without them, the whole loss counts."),
    )


def simulation(*values: FieldSpec) -> SectionSpec:
    periods = TableSpec(
        "return-periods",
        "inputs.return_periods",
        _("Return periods"),
        _("Losses and tail means are given for these."),
        [FieldSpec("years", _("Return period"), _("years"))],
    )
    return SectionSpec(
        _("Simulation"), [FieldRow([*values, FieldSpec("seed", _("Seed"), holds="whole")]), periods]
    )


def changes() -> Sequence[SectionPart]:
    every = _("Empty for all buildings.")
    return [
        FieldRow(
            [
                FieldSpec("changes.group", _("Only in the group"), hint=every, holds="text"),
                FieldSpec("changes.zone", _("Only in the zone"), hint=every, holds="text"),
            ]
        ),
        FieldRow(
            [
                FieldSpec(
                    "changes.banned_share",
                    _("Not built, or removed"),
                    hint=_("As by a building ban."),
                    holds="share",
                ),
                FieldSpec(
                    "changes.damage_factor",
                    _("Chance of damage"),
                    hint=_("Of today's, as with stronger roofs."),
                    holds="share",
                ),
                FieldSpec(
                    "changes.loss_factor",
                    _("Loss if damaged"),
                    hint=_("Of today's."),
                    holds="share",
                ),
            ]
        ),
        _terms("changes"),
    ]


def source(chapter: int) -> StrOrPromise:
    return format_lazy(gettext_lazy("Nicolet (2017), chapter {number}"), number=chapter)
