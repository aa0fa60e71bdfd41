"""The questions that any uploaded table can raise, for projects and studies alike."""

from django.utils.translation import gettext as _

from riskweb.exchange.issues import FileIssue
from riskweb.ui.fields import CHOOSE, Choice, Choices, EntryField, Text
from riskweb.ui.forms import EntryForm
from simulations.validation.paths import JsonDict


def add_table_questions(form: EntryForm, layout: JsonDict) -> None:
    """Add the questions about units, hidden rows and doubtful columns to a form.

    Each field is named after the option that it sets.
    """
    if units := layout.get("unit_columns"):
        form.section(
            _("Units"),
            _("Such as kCHF, cm or mph; 1 takes the numbers as they are. Empty: the file's own."),
            folded=not layout.get("are_units_in_question"),
        )
        form.row(
            **{
                f"units__{field}": Text(_("Unit of “%(name)s”") % {"name": name}, size="column")
                for field, name in units.items()
            }
        )
    fields: dict[str, EntryField] = {}
    if layout.get("has_hidden_rows"):
        answers = {"skip": _("Leave them out"), "keep": _("Import them")}
        fields["hidden_rows"] = Choice(_("Hidden rows"), answers, blank=CHOOSE, size="column")
    if names := layout.get("doubtful_columns"):
        fields["ignore"] = Choices(
            _("Ignore these columns"),
            [(name, name) for name in names],
            _("To use a column instead, say below what it holds."),
        )
    if fields:
        form.section(_("What to leave out"))
        form.row(**fields)


def field_for(fault: FileIssue) -> str:
    """The name of the field that would answer it, if a form has one for its option."""
    return f"units__{fault.params.get('field')}" if fault.option == "units" else fault.option
