"""A site project: objects, hazards and variants, stored as rows."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from django.core.paginator import Paginator
from django.db import connection
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from riskweb.accounts.models import User
from riskweb.diff import ValueChange
from riskweb.events.models import EventType
from riskweb.exchange.files.project_file import project_text
from riskweb.projects.history.diff import (
    Difference,
    change_as_dict,
    changed_entries,
    describe_changes,
)
from riskweb.projects.history.log import entry_changes
from riskweb.projects.models import SITE, Change, Project
from riskweb.projects.services import projects
from riskweb.projects.services.edit import Edit
from riskweb.projects.storage import serialize
from riskweb.projects.storage.intensity_maps import add_maps, discard_unused_files
from riskweb.reports.calculation import calculate
from riskweb.reports.models import Report
from riskweb.reports.recommendation import recommendation_text
from riskweb.reports.report_data import CoverInfo, ReportData
from riskweb.results import sections
from riskweb.results.departure_text import name_with_id
from riskweb.results.tables import ResultTables
from riskweb.reviews.agency_reference import AgencyReference, departure_key
from riskweb.reviews.comparison import ComparisonSide
from riskweb.reviews.finding_types import RevisionFindings
from riskweb.reviews.findings import Findings, Whose
from riskweb.reviews.models import Submission
from riskweb.reviews.project_type import OnProgress, ReviewedType
from riskweb.reviews.source import FrozenSource
from riskweb.ui.labels import fault_text
from simulations import site
from simulations.site.analyses.choice import count_above_limit
from simulations.site.departures.effect_on_ratio import effects, ratios_without
from simulations.site.result_types import Result, VariantRisk
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.verdicts import crosses_one

_ENTRIES_IN_A_LINE, _DEPARTURES_PER_PAGE, _MAX_SUGGESTED_OBJECTS = 5, 25, 2000
# Every page asks, and five queries built by the ORM took a third of a small page's time.
_STEPS_DONE = """SELECT
    EXISTS (SELECT 1 FROM projects_siteobject WHERE project_id = %(project)s),
    EXISTS (SELECT 1 FROM projects_hazard WHERE project_id = %(project)s) AND NOT EXISTS (
        SELECT 1 FROM projects_hazard AS hazard WHERE project_id = %(project)s
        AND NOT EXISTS (SELECT 1 FROM projects_scenario WHERE hazard_id = hazard.id)),
    EXISTS (SELECT 1 FROM projects_intensity WHERE project_id = %(project)s AND variant_id IS NULL),
    EXISTS (SELECT 1 FROM projects_measure WHERE project_id = %(project)s)"""


class SiteType(ReviewedType):
    kinds = (SITE,)
    url_name, list_url_name = "project", "projects"
    steps = {
        "settings": _("Settings"),
        "objects": _("Objects"),
        "hazards": _("Hazards"),
        "intensities": _("Intensities"),
        "measures": _("Measures"),
        "results": _("Results"),
        "map": _("Map"),
        "report": _("Report"),
    }
    texts = {
        "list": _("Projects"),
        "file": _("Project file"),
        "import": _("Import a project file"),
        "imported": _("The project was imported."),
        "export": _("Export the project file"),
        "report": _(
            "A PDF to send, and a workbook in which the calculation can be followed. This does "
            "not submit it."
        ),
        "no_result": _("The draft still lacks values, so it has no result."),
    }
    deleted_event, history_page_size = EventType.PROJECT_DELETED, 30
    has_objects = uses_catalogue = True
    compared_figures = (
        *("risk", "material", "human", "benefit", "annual_cost", "benefit_cost_ratio"),
        "above_limit",
    )
    review_template, results_template = "reviews/_site.html", "reviews/results.html"

    duplicate = staticmethod(projects.duplicate)
    diff = staticmethod(changed_entries)
    change_as_dict = staticmethod(change_as_dict)

    def steps_done(self, project: Project) -> dict[str, bool]:
        with connection.cursor() as cursor:
            cursor.execute(_STEPS_DONE, {"project": project.pk})
            done = (True, *map(bool, cursor.fetchone()))
        return dict(zip(self.steps, done, strict=False))

    def create(
        self, user: User, organisation_id: int, document: JsonDict, prior_faults: Sequence[Fault]
    ) -> Project:
        project_data = site.load_project(document, allow_gaps=True, found=prior_faults)
        return projects.import_project(user, organisation_id, project_data)

    def file_text(self, project: Project) -> str:
        return project_text(serialize.load_from_db(project))

    def fingerprint(self, project: Project) -> str:
        return serialize.load_from_db(project).fingerprint()

    def history_lines(self, project: Project, log: Iterable[Change]) -> Iterator[JsonDict]:
        for changes in map(entry_changes, log):
            yield {
                "differences": describe_changes(changes[:_ENTRIES_IN_A_LINE]),
                "count": len(changes) if len(changes) > _ENTRIES_IN_A_LINE else 0,
            }

    def calculate(self, report: Report, on_progress: OnProgress) -> Result:
        return calculate(report.project_data(), **report.options, progress=on_progress)

    def restore(self, edit: Edit, report: Report, number: int) -> None:
        projects.restore(edit, report.project_data(), number)
        add_maps(edit.project, ((m.scope, m.file_id, m.details) for m in report.maps.all()))
        discard_unused_files(report.organisation_id)

    def effects(self, report: Report, options: JsonDict, on_progress: OnProgress) -> JsonDict:
        submitted = report.project_data()
        reference = AgencyReference(submitted, **options)
        departed = reference.departed()
        ratios = effects(reference.project, departed, on_progress)
        alone = dict(zip(map(departure_key, departed), ratios.alone, strict=True))
        shipped = AgencyReference.shipped(submitted).defaults_by_key()
        known = [value for value in departed if alone[departure_key(value)] is not None]
        theirs = [value for value in known if shipped.get(departure_key(value)) != value.default]
        is_mixed = 0 < len(theirs) < len(known)
        of_agency = ratios_without(reference.project, theirs) if is_mixed else None
        return {"alone": alone, "together": ratios.together, "of_agency_alone": of_agency}

    def agency_ratios(self, submission: Submission) -> dict[Whose | None, float | None]:
        report = submission.report
        findings = Findings(
            submission, report.project_data(), report.result(), report.summary["variant"]
        )
        return {
            "agency": findings.ratio_with_agencys_alone(),
            findings.whose_values(): findings.ratio_with_all_defaults(),
        }

    def findings(self, submission: Submission, variant_id: str | None) -> RevisionFindings:
        report = submission.report
        findings = Findings(submission, report.project_data(), report.result(), variant_id)
        return {
            "ratio_with_all_defaults": findings.ratio_with_all_defaults(),
            "ratio_with_agencys_alone": findings.ratio_with_agencys_alone(),
            "departures": [
                {
                    "where": text.where,
                    "what": text.what,
                    "default": text.default,
                    "used": text.used,
                    "kind": effect.departure.kind,
                    "place": [*effect.departure.entry, *effect.departure.key],
                    "reason": effect.departure.reason,
                    "variant": effect.variant,
                    "ratio": effect.submitted,
                    "ratio_with_default": effect.with_default,
                    "is_set_by_agency": effect.is_set_by_agency,
                    "is_later": effect.is_later,
                }
                for effect in findings.effects()
                for text in [findings.text(effect)]
            ],
            "findings": [
                {"key": c.key, "title": c.title, "texts": c.texts} for c in findings.checks()
            ],
        }

    def review_context(self, request: HttpRequest, source: FrozenSource) -> JsonDict:
        submission, report = source.submission, source.submission.report
        project_data = source.project_data
        result: Result = report.result()
        report_data = ReportData(
            project_data, result, CoverInfo(submission.office_name, report.created_at)
        )
        chosen = (v for v in result["variants"] if v["id"] == request.GET.get("variant"))
        variant = next(chosen, report_data.tables.after)
        variant_id = variant["id"] if variant else None
        hazards = {hazard.id: hazard.label for hazard in project_data.hazards}
        variants = report_data.tables.variant_names
        maps = report.maps.select_related("file").defer("details", "file__content")
        findings = Findings(submission, project_data, result, variant_id)
        return _findings_context(request, findings, variant) | {
            "project_data": project_data,
            "statement": recommendation_text(report_data),
            "money": report_data.tables.money,
            "before": result["baseline"],
            "variant": variant,
            "variant_name": variants.get(variant_id or ""),
            "drawn": next(
                (v for v in report_data.simulation["variants"] if v["id"] == variant_id), None
            ),
            "urls": {
                "before": source.url("factors"),
                "after": source.url("factors", variant=variant_id),
                "ratio": source.url("ratio-factors", variant=variant_id),
            },
            "suggested_objects": project_data.objects[:_MAX_SUGGESTED_OBJECTS],
            "maps": [(m, hazards.get(m.hazard, m.hazard), variants.get(m.variant)) for m in maps],
        }

    def results_context(self, request: HttpRequest, source: FrozenSource) -> JsonDict:
        result = (report := source.submission.report).result()
        tables = ResultTables(source, result, request.GET.get("variant", report.summary["variant"]))
        return {
            "warnings": [{"text": fault_text(Fault.from_dict(w))} for w in result["warnings"]],
            "simulation": sections.simulation_section(tables, result["simulation"]),
        } | sections.point_sections(request, tables)

    def comparison_side(self, state: Report | Project) -> ComparisonSide:
        result: Result | None = None
        if isinstance(state, Report):
            project_data, result = state.project_data(), state.result()
        else:
            project_data = serialize.load_from_db(state)
            with suppress(site.InvalidInput):
                result = site.assess(project_data)
        side = ComparisonSide(
            project_data.as_document(),
            project_data.currency,
            result,
            {variant.id: variant.label for variant in project_data.variants},
            {item.id: name_with_id(item) for item in project_data.objects},
        )
        situations = [result["baseline"], *result["variants"]] if result else []
        for figures, situation in zip(side.situations.values(), situations, strict=True):
            figures["above_limit"] = count_above_limit(project_data, situation)
        return side

    def describe(self, changes: Iterable[ValueChange], after: JsonDict) -> list[Difference]:
        return describe_changes(changes)


def _findings_context(
    request: HttpRequest, findings: Findings, variant: VariantRisk | None
) -> JsonDict:
    effects, checks = findings.effects(), findings.checks()
    of_catalogue = [effect for effect in effects if effect.departure.kind != "setting"]
    page = Paginator(of_catalogue, _DEPARTURES_PER_PAGE).get_page(request.GET.get("page"))
    together = findings.ratio_with_all_defaults()
    return {
        "settings": [(e, findings.text(e), None) for e in effects if e.departure.kind == "setting"],
        "departures_page": page,
        "departures": [(e, findings.text(e), findings.object_id(e)) for e in page],
        "together": together,
        "whose": findings.whose_values(),
        "of_agency_alone": findings.ratio_with_agencys_alone(),
        "together_crosses": variant and crosses_one([together, variant["benefit_cost_ratio"]]),
        "has_unknown_effects": findings.calculated and not all(e.is_known for e in effects),
        "found": [check for check in checks if check.texts],
        "clear": [check for check in checks if not check.texts],
    }
