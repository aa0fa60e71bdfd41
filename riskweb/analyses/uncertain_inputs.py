"""The section on which inputs vary in a Monte Carlo run, and by how much."""

from collections.abc import Iterator
from typing import Final

from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import economics
from riskweb.charts import influence as charts
from riskweb.formatting import significant
from riskweb.results.tables import ResultTables
from riskweb.ui import labels
from riskweb.ui.assumption_text import Names, names_of
from riskweb.ui.data_tables import Column, DataTable
from simulations.site import Project
from simulations.site.schema.uncertainty import Distribution, UncertainInput, distribution_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial

_MAX_CHARTED = 20
_FIGURES: Final = ("p05", "p50", "mean", "p95")


def build_section(tables: ResultTables) -> AnalysisSection:
    inputs = tables.project.uncertainty.inputs or []
    section = AnalysisSection(list(_sentences(tables.project)))
    if inputs:
        names = names_of(tables.project)
        ranges = [(_name(entry, names), entry.summary()) for entry in inputs]
        caption = _("Nine draws out of ten, as multiples of the values as entered.")
        section.charts = [(charts.factor_ranges(ranges[:_MAX_CHARTED]), caption)]
        heads = ("5 %", _("Median"), _("Mean"), "95 %")
        columns = [Column(_("Input")), *(Column(head, "ratio") for head in heads)]
        rows = [[name, *(summary[key] for key in _FIGURES)] for name, summary in ranges]
        section.listings = [DataTable(_("The factors drawn"), columns, rows)]
        section.sheets = {_("Factors drawn"): section.listings[0]}
        section.notes = [
            _(
                "Where two entries cover one value, the narrower counts. A presence, a spatial "
                "probability and the interest rate stop at 1. The point estimate takes every "
                "value as entered."
            )
        ]
    return section


def _name(entry: UncertainInput, names: Names) -> str:
    scope = (names[key][entry_id] for key in names if (entry_id := getattr(entry, key)))
    return ", ".join([str(labels.UNCERTAIN[entry.input]), *scope])


def _sentences(project: Project) -> Iterator[str]:
    given = project.uncertainty
    varied = ["return_period"] if given.return_period_spread > 1 else []
    varied += labels.TABLES if given.vary_vulnerability else ()
    varied += [entry.input for entry in given.inputs or ()]
    if names := ", ".join(str(labels.DRAWN_GROUPS[key]) for key in dict.fromkeys(varied)):
        yield _("These vary in a Monte Carlo run: %(names)s.") % {"names": names}
    else:
        yield _("Nothing varies in a Monte Carlo run.")
    yield _("All else is taken as certain, so the true uncertainty is larger than the run's.")


def preview(entry: JsonDict) -> AnalysisSection | None:
    """The chart of a distribution that is being entered. None while it has faults."""
    given, faults = validate_partial(
        Distribution, {key: entry[key] for key in Distribution.model_fields if key in entry}
    )
    if faults or any(distribution_faults(given)):
        return None
    summary = given.summary()
    sentence = _(
        "Nine draws out of ten lie between %(p05)s and %(p95)s times the value as entered. The "
        "mean is %(mean)s."
    ) % {key: significant(summary[key], 3) for key in _FIGURES}
    chart = economics.distribution(summary, _("Factor"), 1, _("As entered"))
    warning = _("That is far from 1. Did you type values in place of factors?")
    return AnalysisSection(
        [sentence, *([warning] if given.is_far_from_one else [])],
        [(chart, _("Distribution of the factor"))],
    )
