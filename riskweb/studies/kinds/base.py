"""What each kind must say about itself, and the sections that all share."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.formatting import significant
from riskweb.languages import StrOrPromise
from riskweb.studies.layout import CURRENCY, StudyLayout
from riskweb.ui import labels
from riskweb.ui.fields import Choice, LongText, Money, Number, Percent, Text
from riskweb.ui.layout import under
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


@dataclass(frozen=True)
class StudyUI:
    """How one kind of study is entered and shown."""

    title: StrOrPromise
    question: StrOrPromise
    source: StrOrPromise
    start: JsonDict
    """The inputs of an empty study."""
    inputs: Callable[[StudyLayout], None]
    """Lays out the sections that are this kind's own."""
    changes: Callable[[StudyLayout], None]
    """Lays out what a variant can change."""
    answer: Callable[[JsonDict], AnalysisSection]
    """From a result: what this kind adds to the ratio. Its notes are the method's assumptions."""
    counts_deaths: bool = True
    fault_subject: Callable[[Fault], str | None] = attrgetter("item")
    """What a fault is about, in words."""

    def lay_out(self, form: StudyLayout) -> None:
        """The form of the study's inputs: its name, the kind's own sections, and money."""
        hint = _("The place, and where the figures are from. It opens the report.")
        form.row(name=Text(_("Name"), size="full"))
        form.row(description=LongText(_("Description"), hint))
        self.inputs(form)
        form.section(_("Money"))
        money = {
            "currency": Text(_("Currency"), size="narrow"),
            "value_of_life": Money(_("Value of a life"), unit=CURRENCY),
            "interest_rate": Percent(_("Interest rate"), size="narrow"),
            "cost_method": Choice(_("Yearly cost of an investment"), labels.COST_METHODS),
        }
        if not self.counts_deaths:
            del money["value_of_life"]
        form.row(**under("inputs__economics", **money))

    def lay_out_variant(self, form: StudyLayout) -> None:
        """The form of a variant: its name, its changes and its measures."""
        form.row(
            name=Text(_("Name"), size="wide"),
            id=Text(_("Id"), _("Made from the name, if left empty."), needed=False),
        )
        form.section(_("What it changes"), _("What you leave empty stays as it is today."))
        self.changes(form)
        form.section(_("What it costs"))
        yearly = labels.a_year(CURRENCY)
        form.table(
            "measures",
            _("Measures"),
            _("For pure upkeep, enter an investment of 0. Empty running costs are none."),
            name=Text(_("Measure")),
            investment=Money(_("Investment"), unit=CURRENCY),
            lifetime_years=Number(_("Lifetime"), unit=_("years")),
            residual_value=Money(_("Residual value"), unit=CURRENCY),
            operation_cost=Money(_("Operation"), unit=yearly),
            maintenance_cost=Money(_("Maintenance"), unit=yearly),
            repair_cost=Money(_("Repair"), unit=yearly),
        )


def rough(number: float | None) -> str:
    """The number to three significant digits."""
    return significant(number, 3)


def return_period(frequency: float | None) -> float | None:
    """The years between events of this yearly frequency, or None if it is next to 0."""
    return 1 / frequency if frequency and frequency > 1e-15 else None


def situations(result: JsonDict) -> list[JsonDict]:
    """The results of the baseline and of each variant, each with its `name`."""
    return [result["baseline"] | {"name": _("Today")}, *result["variants"]]


def yearly_money(result: JsonDict) -> str:
    """The unit of a yearly amount, such as "CHF a year"."""
    return labels.a_year(result["currency"])


def deaths_sentence(fatalities: float) -> str:
    if (years := return_period(fatalities)) and years > 1:
        return _("%(deaths)s deaths are expected a year, or one in %(years)s years.") % {
            "deaths": rough(fatalities),
            "years": rough(years),
        }
    return _("%(deaths)s deaths are expected a year.") % {"deaths": rough(fatalities)}
