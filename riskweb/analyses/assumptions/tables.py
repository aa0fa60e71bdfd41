"""The table of each list of assumptions, with a row for every entry in the file's order."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from riskweb.ui import labels
from riskweb.ui.assumption_text import distribution_text, names_of, occupancy_text, scope_text
from riskweb.ui.data_tables import Column, DataTable, field
from simulations.site import Project
from simulations.site.schema.choices import MAIN_CLASSES
from simulations.site.schema.societal import Societal


def uncertain_inputs(project: Project) -> DataTable:
    heads = (_("Input"), _("Of"), _("Factor on it"), _("Drawn"), _("Group"))
    names = names_of(project)
    rows = [
        [
            str(labels.UNCERTAIN[entry.input]),
            scope_text(entry.as_entry(), names),
            distribution_text(entry.as_entry()),
            str(labels.DRAWN[entry.drawn]),
            entry.group,
        ]
        for entry in project.uncertainty.inputs or ()
    ]
    return DataTable(_("Uncertain inputs"), list(map(Column, heads)), rows)


def acceptance_lines(project: Project) -> DataTable:
    columns = [
        field("name", "text"),
        Column(_("For one death or more"), "scientific", _("a year")),
        Column(pgettext("of a line", "Slope"), "figure"),
    ]
    lines = (project.societal or Societal()).acceptance_lines
    return DataTable(
        _("Acceptance lines"), columns, [[e.name, e.frequency, e.slope] for e in lines]
    )


def situations(project: Project) -> DataTable:
    """The table of occupancy situations."""
    columns = [
        field("name", "text"),
        Column(_("Share of all time"), "rate"),
        Column(_("Who is there")),
    ]
    entries, names = (project.societal or Societal()).situations, names_of(project)
    rows = [[entry.name, entry.share, occupancy_text(entry.as_entry(), names)] for entry in entries]
    return DataTable(_("Occupancy situations"), columns, rows)


def closures(project: Project) -> DataTable:
    """The table of closures: each object's cost of a day, and its days closed by class."""
    names = names_of(project)["object"]
    columns = [
        field("object", "text"),
        Column(_("Cost of a day"), "money", project.currency),
        *(
            Column(str(labels.CLASSES[key]).capitalize(), "figure", _("days"))
            for key in MAIN_CLASSES
        ),
    ]
    rows = [
        [
            names[entry.object],
            entry.cost_per_day,
            *(getattr(entry.days, key) for key in MAIN_CLASSES),
        ]
        for entry in (project.societal or Societal()).closures
    ]
    return DataTable(_("Closures"), columns, rows)
