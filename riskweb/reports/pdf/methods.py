"""The chapter on the methods that the project uses, and their sources."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import ReportData
from simulations.site import Project
from simulations.site.schema.choices import TABLE_NAMES
from simulations.site.schema.project import Protection, SiteObject
from simulations.validation.paths import leaves

_THESIS = (
    "Nicolet, P. (2017). Quantitative risk analysis for natural hazards at local and regional "
    "scales. PhD thesis, University of Lausanne. Chapters 3 to 5."
)
_VEHICLES = (
    "Nicolet, P., Jaboyedoff, M., Cloutier, C., Crosta, G. B. and Lévy, S. (2016). Brief "
    "communication: On direct impact probability of landslides on vehicles. Natural Hazards and "
    "Earth System Sciences 16, 995–1004. doi:10.5194/nhess-16-995-2016."
)
_INDICES = (
    "Saltelli, A., Annoni, P., Azzini, I., Campolongo, F., Ratto, M. and Tarantola, S. (2010). "
    "Variance based sensitivity analysis of model output. Design and estimator for the total "
    "sensitivity index. Computer Physics Communications 181, 259–270."
)
_MAX_SOURCES = 50


def write(document: Document, report_data: ReportData) -> None:
    project = report_data.project_data
    holders: list[SiteObject | Protection] = [*project.objects]
    holders += [entry for variant in project.variants for entry in variant.protections]
    flows = [holder.traffic for holder in holders if holder.traffic]
    document.heading(_("Methods"))
    document.text(
        _(
            "The calculation follows Nicolet (2017) and was made with Riskweb, which is not "
            "EconoMe and is approved by no authority. Risk and ratio count direct damage and "
            "deaths, but neither injuries nor the cost of closures."
        )
    )
    _event(document, project)
    if flows:
        _traffic(document, any(flow.impact_method not in (None, "both") for flow in flows))
    _integration(document, project)
    _costs(document, project)
    document.heading(_("Uncertainty"), 2)
    document.text(" ".join(_draws(project)))
    document.heading(_("References"), 2)
    document.bullets([_THESIS, *([_VEHICLES] if flows else []), _INDICES])
    if sources := _catalogue_sources(project):
        document.text(_("The project's catalogue values name these sources:"), leads=True)
        document.bullets(sources[:_MAX_SOURCES])


def _event(document: Document, project: Project) -> None:
    document.heading(_("One event"), 2)
    document.text(
        _("An event does the damage D, kills a given person with the probability r, and N in all:"),
        leads=True,
    )
    document.add("formula", name="event")
    text = _(
        "Ps is the spatial probability, E the value exposed, n the number of occupants and p the "
        "share of the time that they are present. Vulnerability V and lethality λ depend on the "
        "object's type, the process and the intensity. Lines and areas are summed over their "
        "parts in each intensity class. Deaths become money through the value of a life."
    )
    tables = [t for e in project.object_types for n in TABLE_NAMES for t in getattr(e, n).values()]
    if any(table.curve for table in tables):
        text += " " + _(
            "Where a curve is given, it is read at the measured intensity: linear between its "
            "points, and flat beyond them."
        )
    if any(s.failure_probability for hazard in project.hazards for s in hazard.scenarios):
        text += " " + _(
            "Where a variant may fail, an event does the mean of what it does with and without it."
        )
    document.text(text)


def _traffic(document: Document, has_other_methods: bool) -> None:
    document.text(_("On a road or a railway (Nicolet et al. 2016):"), leads=True)
    document.add("formula", name="traffic")
    text = _(
        "W is the event's width on the route, q the vehicles a day, v their speed in km/h, Lv "
        "their length and nv the persons in each. One person passes z times a day. The lethality "
        "is averaged over the length reached. Running into fallen material and derailment are "
        "left out."
    )
    if has_other_methods:
        text += " " + _(
            "Where the annex names another impact method, the length W + Lv is replaced: by Lv "
            "alone; by W alone, with all persons hit; or, for side and front, extended by the "
            "distance driven while the mass crosses, with at most one vehicle hit."
        )
    document.text(text)


def _integration(document: Document, project: Project) -> None:
    rule = project.settings.integration
    between = {
        "step": _("Up to the next scenario, the consequence stays that of the more frequent one."),
        "linear": _("Between two scenarios, the consequence is linear in the frequency."),
        "power_law": _(
            "Between two scenarios, the consequence follows a power law through both, and is 0 "
            "if either is."
        ),
        "log_linear": _("Between two scenarios, the consequence is linear in ln f."),
    }
    document.heading(_("From scenarios to a year"), 2)
    document.text(
        _("The m scenarios are sorted by falling frequency f, the inverse of the return period.")
        + f" {between[rule]}",
        leads=True,
    )
    document.add("formula", name=rule)
    document.text(
        _(
            "The yearly risk R is found in this way for each object, hazard and kind of "
            "consequence, and then added up. Events more frequent than the first scenario count "
            "as harmless."
        )
    )


def _costs(document: Document, project: Project) -> None:
    settings = project.settings
    document.heading(_("Costs and ratios"), 2)
    document.text(
        _(
            "A measure with running costs C₀, investment I, residual value S and lifetime t costs, "
            "each year at the interest rate i:"
        ),
        leads=True,
    )
    is_annuity = settings.cost_method == "annuity" and settings.interest_rate
    document.add("formula", name="annuity_cost" if is_annuity else "linear_cost")
    document.text(
        _("A variant's ratio is the yearly risk that it removes, over the cost of its measures.")
    )


def _draws(project: Project) -> Iterator[str]:
    if project.uncertainty.return_period_spread > 1:
        yield _(
            "The logarithm of each return period is drawn from a triangular distribution, as wide "
            "as the spread under “Settings”."
        )
    else:
        yield _("Return periods are fixed.")
    if project.uncertainty.vary_vulnerability:
        yield _(
            "Each vulnerability and lethality is drawn from a triangular distribution that runs "
            "from the class below to the class above."
        )
    else:
        yield _("Vulnerabilities and lethalities are fixed.")
    if project.uncertainty.inputs:
        yield _("The values under “Uncertain inputs” are multiplied by a drawn factor.")
    yield _(
        "Nothing else varies. Today's situation and all variants meet the same draws. Sobol "
        "indices are estimated as in Saltelli et al. (2010)."
    )


def _catalogue_sources(project: Project) -> list[str]:
    holders = [
        *project.object_types,
        *(scenario for hazard in project.hazards for scenario in hazard.scenarios),
        *(measure for variant in project.variants for measure in variant.measures),
    ]
    return sorted(
        {
            value
            for holder in holders
            for place, value in leaves(holder.as_entry().get("defaults", {}))
            if place[-1] == "source"
        }
    )
