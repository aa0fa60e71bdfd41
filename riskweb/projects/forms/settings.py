"""A project's own settings."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from riskweb.accounts.models import Organisation
from riskweb.catalogue.lookup import Catalogue
from riskweb.projects.services.presets import starting_periods
from riskweb.ui import labels
from riskweb.ui.fields import Checkbox, Choice, LongText, Money, Number, Percent, Text
from riskweb.ui.forms import EntryForm
from simulations.validation.faults import Fault

_SHOWN = "defaults_shown"


class SettingsForm(EntryForm):
    def build_fields(self) -> None:
        _main_rows(self)
        self.section(_("Method"))
        self.row(
            settings__integration=Choice(
                _("Integration between scenarios"),
                labels.INTEGRATIONS,
                _("Step is the rule of EconoMe and Valdorisk. Results show all four."),
            ),
            settings__cost_method=Choice(
                _("Yearly cost of an investment"),
                labels.COST_METHODS,
                _("Annuity is the method of Valdorisk."),
            ),
            settings__individual_risk_limit=Number(
                _("Individual risk limit"),
                _("Of death. 1e-5 and 0.00001 both work."),
                unit=_("a year"),
                needed=True,
                size="medium",
            ),
        )
        self.section(
            _("Uncertainty"),
            _("For Monte Carlo runs. New projects start with the values of Nicolet (2017)."),
        )
        together = _("0: each varies on its own. 1: all vary together.")
        self.row(
            uncertainty__return_period_spread=Number(
                _("Spread of return periods"),
                _("With 2.5, a 100-year event lies between 40 and 250 years. 1 fixes it."),
                unit=_("factor"),
                needed=True,
                size="medium",
            ),
            uncertainty__return_period_correlation=Number(
                _("Correlation of a hazard's scenarios"),
                together,
                unit="0–1",
                needed=True,
                size="medium",
            ),
        )
        self.row(
            uncertainty__vary_vulnerability=Checkbox(
                _("Vary vulnerability and lethality"),
                _("Each class then ranges from the class below to the class above."),
            ),
            uncertainty__vulnerability_correlation=Number(
                _("Correlation of a table's classes"),
                together,
                unit="0–1",
                needed=True,
                size="medium",
            ),
        )
        self.section(_("Maps"))
        hint = _(
            "Such as EPSG:2056. The first layer imported sets it. Changing it converts nothing."
        )
        self.row(crs=Text(_("Coordinate system"), hint, size="wide"))
        self.section(_("Notes"))
        self.row(commentary=LongText(_("Commentary"), _("Assumptions, sources, open questions.")))


def _main_rows(form: EntryForm) -> None:
    form.row(
        name=Text(_("Project name"), needed=True, size="wide"),
        currency=Text(
            _("Currency"), _("Changing it converts nothing."), needed=True, size="narrow"
        ),
    )
    form.row(
        settings__value_of_life=Money(
            _("Value of a life"),
            _("What society would pay to prevent one death: CHF 5 million in Nicolet (2017)."),
            unit=form.current("currency") or "",
            needed=True,
            size="medium",
        ),
        settings__interest_rate=Percent(
            _("Interest rate"),
            # xgettext: no-python-format
            _("On the capital in a measure: 2 % in the Chardonne example."),
            needed=True,
            size="medium",
        ),
    )


class NewProjectForm(EntryForm):
    """The main settings of a new project, and a hazard to start from."""

    def build_fields(self, owners: Sequence[Organisation]) -> None:
        _main_rows(self)
        if len(owners) > 1:
            choices = [(owner.pk, owner.name) for owner in owners]
            self.row(organisation=Choice(_("Organisation"), choices, needed=True, refreshes=True))
        hint = _("It brings a hazard with its usual scenarios, which you can change later.")
        blank = _("An empty project")
        self.row(
            process=Choice(
                _("Start from"), labels.PROCESSES, hint, blank=blank, size="wide", refreshes=True
            )
        )
        if self.current("process") in labels.PROCESSES:
            self._scenarios(self.current("process"), owners)

    def _scenarios(self, process: str, owners: Sequence[Organisation]) -> None:
        chosen = (owner for owner in owners if str(owner.pk) == self.current("organisation"))
        catalogue, fields = Catalogue(next(chosen, owners[0]).pk), {}
        for years in starting_periods(process):
            known = catalogue.scenario_defaults(process, years).get("spatial_probability")
            field = fields[f"scenarios__{years}"] = Number(
                labels.years(years), unit="0–1", needed=not known, size="small"
            )
            if known:
                field.show_default(known["value"])
        self.hidden_values[_SHOWN] = " ".join(
            field.widget.attrs.get("placeholder", "-") for field in fields.values()
        )
        note = _(
            "The share of the mapped zone that one event really hits: 1 if it covers all of it. A "
            "grey value is the catalogue's."
        )
        if fields:
            self.row(_("Spatial probability"), note, **fields)
        if not all(field.needed for field in fields.values()):
            hint = _("Needed only if you replace a catalogue value. Reviewers will read it.")
            self.row(reason=Text(_("Reason"), hint, size="full"))

    def read(self) -> tuple[dict[str, Any], list[Fault]]:
        entry, faults = super().read()
        # The form may have been sent before it was laid out for the organisation now chosen.
        now = self.hidden_values.get(_SHOWN, "")
        if now and self.data.get(_SHOWN, now) != now:
            faults.append(Fault("other_defaults_shown"))
        return entry, faults
