"""The forms for the options of the analyses."""

from typing import Any

from django.utils.translation import gettext as _

from riskweb.ui import labels
from riskweb.ui.fields import Choice, Money, Number, Percent, WholeNumber
from riskweb.ui.forms import EntryForm
from simulations.site import Project
from simulations.validation.faults import Fault


class BudgetForm(EntryForm):
    def build_fields(self, unit: str) -> None:
        hint = _("Leave it empty for no limit. It is not saved.")
        self.row(budget=Money(_("Budget for the annual cost"), hint, unit=unit, size="medium"))


class SensitivityForm(EntryForm):
    def build_fields(self) -> None:
        self.row(
            draws=WholeNumber(_("Most draws"), needed=True),
            seed=WholeNumber(_("Seed"), needed=True),
            precision=Percent(
                _("Stop early within"),
                _("Of every index. Optional."),
                unit=_("± points"),
                size="column",
            ),
        )

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        return {"precision": None} | entry, faults


class SocietalForm(EntryForm):
    def build_fields(self) -> None:
        hits = _(
            "Single blocks hit one house or another; a flood or an avalanche hits its whole path. "
            "The expected deaths are the same."
        )
        aversion = _(
            "Off if left empty. N deaths in one accident weigh N to this power, from 1 to 3."
        )
        self.row(
            societal__hits=Choice(labels.FIELDS["hits"], labels.HITS, hits, size="wide"),
            societal__aversion_exponent=Number(
                _("Risk aversion"), aversion, unit=_("exponent"), size="medium"
            ),
        )


class OutlookForm(EntryForm):
    def build_fields(self, project_data: Project) -> None:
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
            for process in dict.fromkeys(hazard.process for hazard in project_data.hazards)
        }
        reached = WholeNumber(
            _("Reached after"), _("Needed with a factor."), unit=_("years"), size="column"
        )
        self.row(**factors, outlook__climate_years=reached)
