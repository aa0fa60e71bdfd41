from collections.abc import Mapping
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _

from riskweb.ui import labels
from riskweb.ui.fields import Money, Number, Percent, WholeNumber
from riskweb.ui.forms import EntryForm
from simulations.site import Project


class BudgetForm(EntryForm):
    def __init__(self, data: QueryDict | None, unit: str) -> None:
        self.unit = unit
        super().__init__(data)

    def lay_out(self) -> None:
        hint = _("Leave it empty for no limit. It is not saved.")
        self.row(budget=Money(_("Budget for the annual cost"), hint, unit=self.unit, size="medium"))


class OutlookForm(EntryForm):
    def __init__(self, data: QueryDict | None, stored: Mapping[str, Any], content: Project) -> None:
        self.processes = dict.fromkeys(hazard.process for hazard in content.hazards)
        super().__init__(data, stored)

    def lay_out(self) -> None:
        a_year, real = _("% a year"), _("Beyond inflation. 0 if left empty.")
        self.row(
            outlook__horizon_years=WholeNumber(
                _("Horizon"),
                _("The longest lifetime, if left empty."),
                unit=_("years"),
                size="column",
            ),
            outlook__value_growth=Percent(_("Growth of values"), real, unit=a_year, size="column"),
            outlook__value_of_life_growth=Percent(
                _("Growth of the value of a life"), real, unit=a_year, size="column"
            ),
        )
        self.section(
            _("Climate"),
            _("Your factors on the frequency of events: 2 makes a 100-year event a 50-year one."),
        )
        factors = {
            f"outlook__frequency_factors__{process}": Number(
                labels.PROCESSES[process], _("1 if left empty."), unit=_("factor"), size="column"
            )
            for process in self.processes
        }
        reached = WholeNumber(
            _("Reached after"), _("The horizon, if left empty."), unit=_("years"), size="column"
        )
        self.row(**factors, outlook__climate_years=reached)
