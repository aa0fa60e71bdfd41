"""What each kind must say about itself, and the sections that all share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from riskweb.analyses.section import AnalysisSection
from riskweb.formatting import significant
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
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


@dataclass(frozen=True)
class StudyUI:
    title: StrOrPromise
    question: StrOrPromise
    source: StrOrPromise
    start: JsonDict
    """The inputs of an empty study."""
    inputs: Callable[[ValueGetter], Sequence[SectionSpec]]
    changes: Callable[[], Sequence[SectionPart]]
    answer: Callable[[JsonDict], AnalysisSection]
    """From a result: what this kind adds to the ratio. Its notes are the method's assumptions."""
    counts_deaths: bool = True
    item_of: Callable[[Fault], str | None] = attrgetter("item")
    """What a fault is about, in words."""

    def sections(self, now: ValueGetter) -> list[SectionSpec]:
        return [_about(), *self.inputs(now), _economics(self.counts_deaths)]

    def variant_sections(self) -> list[SectionSpec]:
        names = FieldRow(
            [
                FieldSpec("name", _("Name"), holds="text", size="wide"),
                FieldSpec(
                    "id",
                    _("Id"),
                    hint=_("Made from the name, if left empty."),
                    holds="text",
                    needed=False,
                ),
            ]
        )
        return [
            SectionSpec("", [names]),
            SectionSpec(
                _("What it changes"),
                self.changes(),
                _("What you leave empty stays as it is today."),
            ),
            SectionSpec(_("What it costs"), [_measures()]),
        ]


def _about() -> SectionSpec:
    hint = _("The place, and where the figures are from. It opens the report.")
    return SectionSpec(
        "",
        [
            FieldRow([FieldSpec("name", _("Name"), holds="text", size="full")]),
            FieldRow([FieldSpec("description", _("Description"), hint=hint, holds="prose")]),
        ],
    )


def _economics(counts_deaths: bool) -> SectionSpec:
    at = "inputs.economics"
    values = [
        FieldSpec(f"{at}.currency", _("Currency"), holds="text", size="narrow"),
        FieldSpec(f"{at}.value_of_life", _("Value of a life"), CURRENCY, holds="money"),
        FieldSpec(f"{at}.interest_rate", _("Interest rate"), holds="share", size="narrow"),
        FieldSpec(
            f"{at}.cost_method", _("Yearly cost of an investment"), choices=labels.COST_METHODS
        ),
    ]
    return SectionSpec(
        _("Money"), [FieldRow(values if counts_deaths else [values[0], *values[2:]])]
    )


def _measures() -> TableSpec:
    yearly = labels.a_year(CURRENCY)
    return TableSpec(
        "measures",
        "measures",
        _("Measures"),
        _("For pure upkeep, enter an investment of 0. Empty running costs are none."),
        [
            FieldSpec("name", _("Measure"), holds="text"),
            FieldSpec("investment", _("Investment"), CURRENCY, holds="money"),
            FieldSpec("lifetime_years", _("Lifetime"), _("years")),
            FieldSpec("residual_value", _("Residual value"), CURRENCY, holds="money"),
            FieldSpec("operation_cost", _("Operation"), yearly, holds="money"),
            FieldSpec("maintenance_cost", _("Maintenance"), yearly, holds="money"),
            FieldSpec("repair_cost", _("Repair"), yearly, holds="money"),
        ],
    )


def rough(number: float | None) -> str:
    return significant(number, 3)


def return_period(frequency: float | None) -> float | None:
    return 1 / frequency if frequency and frequency > 1e-15 else None


def situations(result: JsonDict) -> list[JsonDict]:
    """Today and each variant, with its `name`."""
    return [result["baseline"] | {"name": _("Today")}, *result["variants"]]


def yearly_money(result: JsonDict) -> str:
    return labels.a_year(result["currency"])


def deaths_sentence(fatalities: float) -> str:
    if (years := return_period(fatalities)) and years > 1:
        return _("%(deaths)s deaths are expected a year, or one in %(years)s years.") % {
            "deaths": rough(fatalities),
            "years": rough(years),
        }
    return _("%(deaths)s deaths are expected a year.") % {"deaths": rough(fatalities)}
