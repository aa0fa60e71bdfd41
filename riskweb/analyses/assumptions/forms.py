"""A form for each type of assumption."""

from collections.abc import Mapping
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from riskweb.projects.models import Project
from riskweb.projects.services.references import MODELS
from riskweb.ui import labels
from riskweb.ui.fields import Choice, EntryField, Money, Number, Percent, Text
from riskweb.ui.forms import EntryForm
from riskweb.ui.layout import under
from simulations.site.schema.choices import MAIN_CLASSES
from simulations.site.schema.uncertainty import PARAMETERS, SCOPES
from simulations.validation.paths import JsonDict

_MAX_OBJECTS_OFFERED = 300
_BLANK_ROWS = 3


class AssumptionForm(EntryForm):
    """The base of the forms whose fields refer to the project's entries."""

    def __init__(self, data: QueryDict | None, stored: Mapping[str, Any], project: Project) -> None:
        self.project, self._offered = project, dict[str, dict[str, str]]()
        super().__init__(data, stored)

    def reference(self, key: str, stored: str | None, blank: str, **options: Any) -> EntryField:
        """A choice or, among very many objects, the id."""
        label = _("Variant") if key == "variant" else labels.FIELDS[key]
        if key not in self._offered:
            rows = MODELS[key]._default_manager.filter(project=self.project)
            listed = rows[: _MAX_OBJECTS_OFFERED + 1] if key == "object" else rows
            self._offered[key] = {
                row.key: row.key if str(row) == row.key else f"{row} ({row.key})" for row in listed
            }
        choices = self._offered[key]
        if key == "object" and len(choices) > _MAX_OBJECTS_OFFERED:
            return Text(label, _("Its id."), **options)
        gone = {stored: stored} if stored and stored not in choices else {}
        return Choice(label, choices | gone, blank=blank, **options)


class UncertainInputForm(AssumptionForm):
    def build_fields(self) -> None:
        what = Choice(_("What is uncertain"), labels.UNCERTAIN, needed=True, refreshes=True)
        scopes = SCOPES.get(self.current("input") or "value", ())
        self.row(input=what)
        if scopes:
            narrower = {key: self.reference(key, self.stored.get(key), _("All")) for key in scopes}
            self.row(**narrower)
        self._distribution()
        self.section(_("How it is drawn"))
        drawn = _(
            "Once for all, if one misjudgement affects them all. Draws for each object or measure "
            "largely cancel out."
        )
        group = _("Optional. Inputs with one group name rise and fall together.")
        self.row(
            **({"drawn": Choice(_("Drawn"), labels.DRAWN, drawn, size="wide")} if scopes else {}),
            group=Text(_("Group"), group),
        )

    def _distribution(self) -> None:
        self.section(
            _("Distribution"),
            _("Of a factor on the values as entered: 0.8 is 20 % less, and 1.5 is 50 % more."),
        )
        choice = Choice(
            _("Shape"), labels.DISTRIBUTIONS, needed=True, size="column", refreshes=True
        )
        family: Any = self.current("distribution") or "triangular"
        is_log = family == "lognormal"
        words = {
            "low": (_("Lowest"), ""),
            "centre": (_("Median") if is_log else _("Likeliest"), _("1 if left empty.")),
            "high": (_("Highest"), ""),
            "deviation": (
                _("Deviation"),
                _("Standard, of the logarithm.") if is_log else _("Standard, before truncation."),
            ),
        }
        fields = {
            key: Number(*words[key], unit="" if key == "deviation" else "×", needed=needed)
            for key, needed in PARAMETERS.get(family, {}).items()
        }
        self.row(distribution=choice, **fields)


class AcceptanceLineForm(AssumptionForm):
    def build_fields(self) -> None:
        self.section(
            "",
            _(
                "Accidents with N or more deaths may happen F₁ / N^slope times a year. Take both "
                "figures from your authority: Riskweb proposes none."
            ),
        )
        self.row(
            name=Text(_("Name"), _("Such as its source."), needed=True),
            frequency=Number(
                _("F₁"),
                _("For one death or more. 1e-3 works."),
                unit=_("a year"),
                needed=True,
                size="column",
            ),
            slope=Number(
                pgettext("of a line", "Slope"),
                _("With 2, ten times the deaths may be a hundredth as frequent."),
                needed=True,
                size="column",
            ),
        )


class ClosureForm(AssumptionForm):
    def build_fields(self) -> None:
        self.row(
            object=self.reference("object", self.stored.get("object"), _("Choose…"), needed=True),
            cost_per_day=Money(
                _("Cost of a day"),
                _("Detours, lost trade and the like."),
                unit=self.project.currency,
                needed=True,
                size="medium",
            ),
        )
        self.section(
            _("Days closed"),
            _("By the worst intensity that reaches it. A section stands for its whole route."),
        )
        self.row(
            **{
                f"days__{key}": Number(labels.CLASSES[key], unit=_("days"), needed=True)
                for key in MAIN_CLASSES
            }
        )


class SituationForm(AssumptionForm):
    """An occupancy situation: who is there during a share of the time."""

    def build_fields(self) -> None:
        self.row(
            name=Text(_("Name"), _("Such as night, winter or a full hall."), needed=True),
            share=Percent(
                _("Share of all time"),
                _("Situations must not overlap."),
                needed=True,
                size="column",
            ),
        )
        self.section(
            _("Who is there"),
            _(
                "Name a type or one object in each row. What is left empty stays as entered. Save "
                "to get more rows."
            ),
        )
        stored = self.stored.get("occupancy", [])
        self.read_as_list("occupancy")
        for index, row in enumerate([*stored, *(JsonDict() for _row in range(_BLANK_ROWS))]):
            fields = {
                **{
                    key: self.reference(key, row.get(key), "", size="grow")
                    for key in ("type", "object")
                },
                "occupants": Number(_("Occupants")),
                "presence": Number(_("Presence"), unit="0–1"),
                "traffic_factor": Number(_("Traffic"), unit="×"),
            }
            self.row(str(index + 1), **under(f"occupancy__{index}", **fields))


FORMS: dict[str, type[AssumptionForm]] = {
    "inputs": UncertainInputForm,
    "acceptance_lines": AcceptanceLineForm,
    "situations": SituationForm,
    "closures": ClosureForm,
}
