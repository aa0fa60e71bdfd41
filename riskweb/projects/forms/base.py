"""What the forms of a project's entries share: naming, catalogue defaults and departures."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from django.http import QueryDict
from django.utils.translation import gettext as _

from riskweb.catalogue.lookup import Catalogue
from riskweb.formatting import significant
from riskweb.languages import StrOrPromise
from riskweb.projects.models import ProjectEntryModel
from riskweb.ui.fields import Choices, LongText, Number, Text
from riskweb.ui.forms import EntryForm
from riskweb.ui.layout import field_name
from simulations.site.departures.compare import Proposals, departures
from simulations.validation.schema import Schema

R = TypeVar("R", bound=ProjectEntryModel)


class RowForm(EntryForm, Generic[R]):
    """The form of one row of a site project. `target` is that row, which may be unsaved."""

    def __init__(self, data: QueryDict | None, target: R, stored: Mapping[str, Any]) -> None:
        self.target, self.project = target, target.project
        self.catalogue = Catalogue(self.project.organisation_id)
        self.holes: dict[str, StrOrPromise] = {}
        self.has_defaults = False
        super().__init__(data, stored)

    def naming_row(self, example: StrOrPromise) -> None:
        """Add the fields for the id and the name."""
        self.row(
            id=Text(
                _("Id"),
                _("Short and unique, such as %(example)s.") % {"example": example},
                needed=True,
            ),
            name=Text(_("Name"), _("Shown in results. The id, if left empty."), size="wide"),
        )

    def with_default(
        self, field: Number, hole: str, default: Any, times: StrOrPromise = ""
    ) -> Number:
        """Show the catalogue's `default` in the field or, without one, offer to keep the value.

        `hole` is the value's key in the catalogue. `times` names what the default is multiplied by.
        """
        if default is None:
            self.holes[hole] = field.label or hole
            return field
        text = significant(default.value)
        field.widget.attrs["placeholder"] = f"{text} × {times}" if times else text
        field.catalogue_note = _("Left empty: the catalogue's value. %(source)s.") % {
            "source": default.source.removesuffix(".")
        }
        field.needed, self.has_defaults = False, True
        return field

    def blank_defaults(self, entry: Schema, proposals: Proposals) -> None:
        """Empty the fields that hold the catalogue's value, so that they go on following it."""
        departed = {departure.place for departure in departures(entry, proposals)}
        for place in proposals.keys() - departed:
            self.initial.pop(field_name(place), None)

    def catalogue_section(self) -> None:
        """Add the reason for a departure, and the offer to keep values in the catalogue."""
        if self.has_defaults or self.current("departure_reason"):
            self.section(_("Departure from the catalogue"))
            hint = _("Needed only if you replace a catalogue value. Reviewers will read it.")
            self.row(departure_reason=LongText(_("Reason"), hint))
        if self.holes:
            self.section(
                _("Keep values in the catalogue"),
                _(
                    "The catalogue lacks these. What you keep becomes the default in your "
                    "organisation's future work."
                ),
                folded=True,
            )
            self.row(keep=Choices(_("Values to keep"), self.holes.items()))
            hint = _("Where the values come from: a guideline, a study, or your own estimate.")
            self.row(keep_source=Text(_("Source"), hint, size="grow"))
