"""Runs and reports of a study: starting them, and the worker's part."""

import json
from collections.abc import Callable

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.exceptions import InvalidState
from riskweb.exchange.files.project_file import document_text
from riskweb.projects.models import Project
from riskweb.reports import services as reports
from riskweb.reports.models import Report
from riskweb.runs import services as runs
from riskweb.runs.models import ACTIVE, Run, Snapshot, Status
from riskweb.studies.presentation import StudyResultView
from riskweb.studies.report import write_files
from riskweb.studies.services import load_document
from simulations import __version__
from simulations.studies import Study, load_study, run_study
from simulations.studies.result_types import StudyResult
from simulations.validation.faults import InvalidInput
from simulations.validation.paths import JsonDict

KIND = "study"
_SHARE_OF_THE_CALCULATION = 0.5


def _load_complete(user: User, study: Project) -> Study:
    require_permission(user, Permission.EDIT, study.organisation_id)
    try:
        return load_study(load_document(study))
    except InvalidInput as error:
        raise InvalidState(error.faults) from None


def start(user: User, study: Project) -> Run:
    """Queue a calculation, or return the one that is under way for the same input."""
    content = _load_complete(user, study)
    options = {
        "seed": content.seed,
        "of": content.fingerprint(of_calculation=True),
        "engine": __version__,
    }
    if under_way := study.runs.filter(options__of=options["of"], status__in=ACTIVE).first():
        return under_way
    text = document_text(content.as_document())
    run = runs.queue_frozen(user, study, KIND, options, content.fingerprint(), text)
    runs.delete_old_runs(user, study, KIND)
    return run


def is_current(run: Run, study: Project) -> bool:
    """Whether the run is of the study as it is now, and by this engine."""
    return (run.options["of"], run.options["engine"]) == (
        study.details["calculation_hash"],
        __version__,
    )


def latest_result(study: Project) -> Run | None:
    """The newest finished run of the study as it is now, or else the newest finished one."""
    done = study.runs.filter(status=Status.DONE)
    current = done.filter(
        options__of=study.details["calculation_hash"] or "", options__engine=__version__
    )
    return current.first() or done.first()


def result_view(run: Run) -> StudyResultView:
    return StudyResultView(json.loads(Snapshot.objects.get(runs=run).text), run.outcome())


def calculate(run: Run, on_progress: Callable[[float], None]) -> StudyResult:
    """Carry out a run of the kind "study"."""
    return run_study(load_study(json.loads(Snapshot.objects.get(runs=run).text)), None, on_progress)


def start_report(user: User, study: Project) -> Report:
    """Freeze the study as it is now, and queue its report."""
    based_on, content = study.edit_count, _load_complete(user, study)
    text, options = document_text(content.as_document()), {"draws": None, "seed": content.seed}
    return reports.freeze(user, study, "study_report", content, text, based_on, options)


def make_report(run: Run, on_progress: Callable[[float], None]) -> JsonDict:
    """Carry out a run of the kind "study_report"."""
    report = Report.objects.select_related("organisation", "created_by").get(run=run)
    document = report.document()
    result = run_study(
        load_study(document), None, lambda done: on_progress(done * _SHARE_OF_THE_CALCULATION)
    )
    view = StudyResultView(document, result)
    made = write_files(
        view,
        reports.cover_info(report),
        check_cancelled=lambda: on_progress(_SHARE_OF_THE_CALCULATION),
    )
    variant, economics = dict(view.variant or {}), document["inputs"]["economics"]
    summary = {
        "engine_version": result["engine_version"],
        "currency": result["currency"],
        "settings": {key: value for key, value in economics.items() if key != "currency"},
        "risk": result["baseline"]["risk"],
        "variant": variant.get("id"),
        "is_recommended": view.pays or bool(document.get("report", {}).get("variant")),
        "variant_name": variant.get("name"),
        "risk_with_variant": variant.get("risk"),
        **{
            key: variant.get(key)
            for key in ("annual_cost", "benefit_cost_ratio", "probability_efficient")
        },
    }
    return reports.finish(report, result, summary, made)
