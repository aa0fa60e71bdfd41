"""What each kind must say about itself, and the sections that all share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from riskweb.analyses.section import Answer
from riskweb.formatting import significant
from riskweb.studies.layout import CURRENCY, Line, Now, Part, Section, Table, Value
from riskweb.ui import labels
from simulations.validation.faults import Fault
from simulations.validation.paths import Json


@dataclass(frozen=True)
class Face:
    title: StrOrPromise
    question: StrOrPromise
    source: StrOrPromise
    start: Json
    """The inputs of an empty study."""
    inputs: Callable[[Now], Sequence[Section]]
    changes: Callable[[], Sequence[Part]]
    answer: Callable[[Json], Answer]
    """From a result: what this kind adds to the ratio. Its notes are the method's assumptions."""
    counts_deaths: bool = True
    item_of: Callable[[Fault], str | None] = attrgetter("item")
    """What a fault is about, in words."""

    def sections(self, now: Now) -> list[Section]:
        return [_about(), *self.inputs(now), _economics(self.counts_deaths)]

    def variant_sections(self) -> list[Section]:
        names = Line(
            [
                Value("name", _("Name"), holds="text", size="wide"),
                Value(
                    "id",
                    _("Id"),
                    hint=_("Made from the name, if left empty."),
                    holds="text",
                    needed=False,
                ),
            ]
        )
        return [
            Section("", [names]),
            Section(
                _("What it changes"),
                self.changes(),
                _("What you leave empty stays as it is today."),
            ),
            Section(_("What it costs"), [_measures()]),
        ]


def _about() -> Section:
    hint = _("The place, and where the figures are from. It opens the report.")
    return Section(
        "",
        [
            Line([Value("name", _("Name"), holds="text", size="full")]),
            Line([Value("description", _("Description"), hint=hint, holds="prose")]),
        ],
    )


def _economics(counts_deaths: bool) -> Section:
    at = "inputs.economics"
    values = [
        Value(f"{at}.currency", _("Currency"), holds="text", size="narrow"),
        Value(f"{at}.value_of_life", _("Value of a life"), CURRENCY, holds="money"),
        Value(f"{at}.interest_rate", _("Interest rate"), holds="share", size="narrow"),
        Value(f"{at}.cost_method", _("Yearly cost of an investment"), choices=labels.COST_METHODS),
    ]
    return Section(_("Money"), [Line(values if counts_deaths else [values[0], *values[2:]])])


def _measures() -> Table:
    yearly = labels.a_year(CURRENCY)
    return Table(
        "measures",
        "measures",
        _("Measures"),
        _("For pure upkeep, enter an investment of 0. Empty running costs are none."),
        [
            Value("name", _("Measure"), holds="text"),
            Value("investment", _("Investment"), CURRENCY, holds="money"),
            Value("lifetime_years", _("Lifetime"), _("years")),
            Value("residual_value", _("Residual value"), CURRENCY, holds="money"),
            Value("operation_cost", _("Operation"), yearly, holds="money"),
            Value("maintenance_cost", _("Maintenance"), yearly, holds="money"),
            Value("repair_cost", _("Repair"), yearly, holds="money"),
        ],
    )


def rough(number: float | None) -> str:
    return significant(number, 3)


def return_period(frequency: float | None) -> float | None:
    return 1 / frequency if frequency and frequency > 1e-15 else None


def situations(result: Json) -> list[Json]:
    """Today and each variant, with its `name`."""
    return [result["baseline"] | {"name": _("Today")}, *result["variants"]]


def yearly_money(result: Json) -> str:
    return labels.a_year(result["currency"])


def deaths_sentence(fatalities: float) -> str:
    if (years := return_period(fatalities)) and years > 1:
        return _("%(deaths)s deaths are expected a year, or one in %(years)s years.") % {
            "deaths": rough(fatalities),
            "years": rough(years),
        }
    return _("%(deaths)s deaths are expected a year.") % {"deaths": rough(fatalities)}
