"""A study: one document, calculated by the model of its kind."""

from collections.abc import Iterable, Iterator

from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from riskweb.diff import ValueChange
from riskweb.events.models import EventType
from riskweb.exchange.files.project_file import document_text
from riskweb.projects.history.diff import ChangedEntry, Difference
from riskweb.projects.models import Change, Project
from riskweb.projects.services.edit import Edit
from riskweb.reports.models import Report
from riskweb.reviews.agency_reference import (
    departures_from_fixed,
    fixed_and_used,
    has_other_currency,
)
from riskweb.reviews.comparison import ComparisonSide
from riskweb.reviews.finding_types import Departure, RevisionFindings
from riskweb.reviews.findings import Whose
from riskweb.reviews.models import Submission
from riskweb.reviews.project_type import OnProgress, ReviewedType
from riskweb.reviews.source import FrozenSource
from riskweb.studies import runs, services
from riskweb.studies.diff import changed_values, describe_change
from riskweb.studies.kinds import STUDY_UIS
from riskweb.studies.labels import FieldLabels, study_currency
from riskweb.studies.page_contexts import inputs_context, result_context
from riskweb.studies.presentation import StudyResultView
from riskweb.ui.value_text import field_text, value_text
from simulations.studies import Study, run_study
from simulations.studies.result import appraisal
from simulations.studies.result_types import StudyResult
from simulations.studies.schema import study_schema
from simulations.validation.faults import format_path
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored


class StudyType(ReviewedType):
    kinds = STUDY_UIS
    url_name, list_url_name = "study", "studies"
    steps = {
        "inputs": _("Inputs"),
        "variants": _("Variants"),
        "results": _("Results"),
        "report": _("Report"),
    }
    texts = {
        "list": _("Studies"),
        "file": _("Study file"),
        "import": _("Import a study file"),
        "imported": _("The study was imported."),
        "export": _("Export the study file"),
        "report": _(
            "A PDF to send, and a workbook with all inputs and results. This does not submit it."
        ),
        "report_refused": _("Calculate it to see why"),
        "no_result": _("The draft has not been calculated as it is now."),
    }
    deleted_event, history_page_size = EventType.STUDY_DELETED, 20
    has_objects = uses_catalogue = False
    api_restore_refusal = "study_is_put_back"
    compared_figures = ("risk", "annual_cost", "benefit_cost_ratio")
    review_template, results_template = "reviews/_study.html", "reviews/study_results.html"

    create = staticmethod(services.create)
    duplicate = staticmethod(services.duplicate)
    diff = staticmethod(changed_values)

    def steps_done(self, project: Project) -> dict[str, bool]:
        details = project.details
        return {"inputs": bool(details["input_hash"]), "variants": details["variants"] > 0}

    def file_text(self, project: Project) -> str:
        return document_text(services.load_document(project))

    def fingerprint(self, project: Project) -> str | None:
        return project.details["input_hash"]

    def history_lines(self, project: Project, log: Iterable[Change]) -> Iterator[JsonDict]:
        document = services.load_document(project)
        for line in log:
            yield {"differences": self.describe((line.after or {}).get("changes", ()), document)}

    def calculate(self, report: Report, on_progress: OnProgress) -> StudyResult:
        return run_study(_study(report.document()), progress=on_progress)

    def restore(self, edit: Edit, report: Report, number: int) -> None:
        services.change(edit.user, edit.project, lambda _draft: report.document())
        edit.log_revision("restored", number)

    def effects(self, report: Report, options: JsonDict, on_progress: OnProgress) -> JsonDict:
        study, result = _study(report.document()), report.result()

        def ratios(changes: JsonDict) -> list[float | None]:
            economics = study.inputs.economics.model_copy(update=changes)
            return [
                appraisal(variant, result["baseline"], losses, economics)["benefit_cost_ratio"]
                for variant, losses in zip(study.variants, result["variants"], strict=True)
            ]

        departed = departures_from_fixed(
            report.summary["settings"], report.summary["currency"], options["fixed"]
        )
        theirs = {str(value.key[0]): value.default for value in departed}
        return {
            "alone": {key: ratios({key: value}) for key, value in theirs.items()},
            "together": ratios(theirs) if theirs else None,
        }

    def agency_ratios(self, submission: Submission) -> dict[Whose | None, float | None]:
        return {"agency": _ratio_with_fixed(submission, submission.report.summary["variant"])}

    def findings(self, submission: Submission, variant_id: str | None) -> RevisionFindings:
        view, summary = _result_view(submission.report), submission.report.summary
        variant = next((v for v in view.result["variants"] if v["id"] == variant_id), None)
        departures: list[Departure] = [
            {
                "kind": "setting",
                "place": ["inputs", "economics", key],
                "where": gettext("Money"),
                "what": field_text(value.key),
                "default": value_text(key, value.default),
                "used": value_text(key, value.used),
                "reason": None,
                "variant": variant["name"] if variant else None,
                "ratio": variant["benefit_cost_ratio"] if variant else None,
                "ratio_with_default": _ratio_with_fixed(submission, variant_id, key),
                "is_set_by_agency": True,
                "is_later": submission.fixed_when_submitted.get(key) != value.default,
            }
            for value in departures_from_fixed(
                summary["settings"], summary["currency"], submission.fixed
            )
            for key in [str(value.key[0])]
        ]
        is_foreign = has_other_currency(summary["currency"], submission.fixed)
        return {
            "ratio_with_all_defaults": _ratio_with_fixed(submission, variant_id),
            "departures": departures,
            "findings": [
                {
                    "key": "currency",
                    "title": gettext("Another currency than the agency's"),
                    "texts": [summary["currency"]] * is_foreign,
                },
                {
                    "key": "warnings",
                    "title": gettext("Reservations of the calculation"),
                    "texts": view.warnings,
                },
            ],
        }

    def review_context(self, request: HttpRequest, source: FrozenSource) -> JsonDict:
        submission, summary = source.submission, source.submission.report.summary
        return {
            "view": _result_view(submission.report),
            "departed": fixed_and_used(summary, submission.fixed),
            "together": _ratio_with_fixed(submission, summary["variant"]),
        }

    def results_context(self, request: HttpRequest, source: FrozenSource) -> JsonDict:
        view = _result_view(source.submission.report)
        return result_context(view) | {"inputs": inputs_context(view.labels)}

    def comparison_side(self, state: Report | Project) -> ComparisonSide:
        result: StudyResult | None
        if isinstance(state, Report):
            document, result = state.document(), state.result()
        else:
            document, run = services.load_document(state), runs.latest_result(state)
            result = run.outcome() if run and runs.is_current(run, state) else None
            if self.fingerprint(state):
                # It has no gaps, so its defaults can be written out, as they are in a revision.
                document = _study(document).as_document()
        names = {v["id"]: v["name"] for v in result["variants"]} if result else {}
        return ComparisonSide(document, study_currency(document), result, names)

    def describe(self, changes: Iterable[ValueChange], after: JsonDict) -> list[Difference]:
        labels = FieldLabels(after)
        return [describe_change(labels, change) for change in changes]

    def change_as_dict(self, change: ValueChange) -> ChangedEntry:
        before, after = ({format_path(change.place): value} for value in change[1:])
        return {"part": "study", "within": "", "before": before, "after": after}


def _study(document: JsonDict) -> Study:
    return from_stored(study_schema(document["kind"]), document)


def _result_view(report: Report) -> StudyResultView:
    return StudyResultView(report.document(), report.result())


def _ratio_with_fixed(
    submission: Submission, variant_id: str | None, key: str = ""
) -> float | None:
    """A variant's ratio with the agency's setting `key`, or with all of them.

    None until it is known, or if no setting differs.
    """
    run = submission.latest_run("effects")
    outcome = run and run.outcome()
    ratios = outcome and (outcome["alone"].get(key) if key else outcome["together"])
    ids = [variant["id"] for variant in submission.report.result()["variants"]] if ratios else []
    return ratios[ids.index(variant_id)] if ratios and variant_id in ids else None
