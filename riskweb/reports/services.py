"""Freezing a project as a report, and the worker's part in it."""

import json
from collections.abc import Callable, Mapping, Sequence

from django.db import transaction
from django.utils import timezone

from riskweb.accounts.models import Logo, User
from riskweb.events.models import EventType, record_event
from riskweb.exceptions import InvalidState
from riskweb.exchange.files.project_file import project_text
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.maps.features import centre
from riskweb.projects.models import Project
from riskweb.projects.storage.intensity_maps import discard_unused_files, maps_by_scope
from riskweb.reports.calculation import calculate
from riskweb.reports.files import ReportFiles, write_files
from riskweb.reports.models import Report
from riskweb.reports.recommendation import pays
from riskweb.reports.report_data import CoverInfo, ReportData
from riskweb.runs import services as runs
from riskweb.runs.models import Run
from simulations import __version__, site
from simulations.site.analyses.choice import count_above_limit
from simulations.site.analyses.programme import SiteFigures, site_figures
from simulations.site.monte_carlo.run import RunOptions
from simulations.site.result_types import Result
from simulations.studies.schema import Study
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

KEPT_REPORTS = 5
"""Per project, besides those that were submitted."""

_SHARE_OF_DRAWS = 0.3


def next_revision(project: Project) -> int:
    """The number that the project's next submission would have."""
    return project.submissions.count() + 1


def start(
    user: User, project: Project, given: JsonDict, prior_faults: Sequence[Fault] = ()
) -> Report:
    """Freeze the project as it is now, and queue its report."""
    based_on = Project.objects.filter(pk=project.pk).values_list("edit_count", flat=True).first()
    project_data, options = runs.frozen_input(user, project, RunOptions, given, prior_faults)
    if not project_data.intensities and not any(
        variant.intensities for variant in project_data.variants
    ):
        raise InvalidInput([Fault("nothing_to_report")])
    text = project_text(project_data)
    return freeze(user, project, "report", project_data, text, based_on or 0, options.model_dump())


@transaction.atomic
def freeze(
    user: User,
    project: Project,
    run_kind: str,
    content: site.Project | Study,
    text: str,
    based_on: int,
    options: JsonDict,
) -> Report:
    """Store `content`, whose file is `text`, with the maps as a report, and queue its run.

    `based_on` is the project's `edit_count` just before the content was read.
    """
    runs.lock(project.pk)
    # Or the maps below could be those of another moment than the input.
    if not Project.objects.filter(pk=project.pk, edit_count=based_on).exists():
        raise InvalidState([Fault("report_out_of_date")])
    report = project.reports.create(
        organisation_id=project.organisation_id,
        run=runs.queue(user, project.organisation_id, run_kind, {}),
        created_by=user,
        kind=project.kind,
        revision=next_revision(project),
        name=content.name,
        based_on=based_on,
        input_hash=content.fingerprint(),
        options=options,
    )
    report.store_file("input", text.encode())
    for scope, row in maps_by_scope(project).items():
        place = scope._replace(variant=scope.variant or "")._asdict()
        report.maps.create(**place, file_id=row.file_id, details=row.details)
    for old in project.reports.all()[KEPT_REPORTS:]:
        Run.objects.filter(report=old).discard()
        record_event(
            EventType.REPORT_DELETED, old.organisation_id, project=project.pk, report=old.pk
        )
        old.delete()
    discard_unused_files(project.organisation_id)
    return report


def is_current(report: Report, project: Project) -> bool:
    """Whether making the report again would give the same one."""
    if report.revision != next_revision(project):
        return False
    if report.summary.get("engine_version", __version__) != __version__:
        return False
    if report.based_on == project.edit_count:
        return True
    has_same_maps = map_files(report) == map_files(project)
    return has_same_maps and report.input_hash == project.project_type.fingerprint(project)


def map_files(state: Report | Project) -> dict[ScenarioKey, int]:
    """The id of each scenario's map file in a report or a draft. No input hash covers these."""
    if isinstance(state, Report):
        return {row.scope: row.file_id for row in state.maps.defer("details")}
    return {scope: row.file_id for scope, row in maps_by_scope(state).items()}


def latest_draft(project: Project) -> Report | None:
    """The newest report for the next revision. Those for an earlier one are passed over."""
    drafts = project.reports.filter(revision=next_revision(project))
    return drafts.select_related("run", "created_by").first()


def make_report(run: Run, on_progress: Callable[[float], None]) -> JsonDict:
    """What a worker does with a run of the kind "report"."""
    report = Report.objects.select_related("organisation", "created_by").get(run=run)
    project_data = report.project_data()
    result = calculate(
        project_data, **report.options, progress=lambda share: on_progress(_SHARE_OF_DRAWS * share)
    )
    maps = {row.scope: row.details for row in report.maps.all()}
    report_data = ReportData(project_data, result, cover_info(report), maps)
    made = write_files(
        report_data,
        progress=lambda share: on_progress(_SHARE_OF_DRAWS + (1 - _SHARE_OF_DRAWS) * share),
    )
    return finish(report, result, _summary(report_data), made)


def cover_info(report: Report) -> CoverInfo:
    return CoverInfo(
        report.organisation.name,
        report.created_at,
        Logo.of(report.organisation_id),
        str(report.created_by or ""),
        report.revision,
    )


def finish(
    report: Report, result: Mapping[str, object], summary: JsonDict, made: ReportFiles
) -> JsonDict:
    """Store a report's result, summary and files, and return the outcome of its run."""
    summary = summary | {"unprintable": made.unprintable}
    contents = made.contents | {"result": json.dumps(result, allow_nan=False).encode()}
    with transaction.atomic():
        # Of two workers that have both come this far, only the first writes.
        unfinished = Report.objects.filter(pk=report.pk, finished_at=None)
        if unfinished.update(finished_at=timezone.now(), summary=summary):
            for kind, data in contents.items():
                report.store_file(kind, data)
    return {"report": report.pk}


class SiteSummary(SiteFigures):
    """What the overview of sites keeps of one."""

    centre: list[float] | None
    """Longitude and latitude."""


def site_summary(project_data: site.Project, result: Result) -> SiteSummary:
    """The figures and the location that the overview of sites shows."""
    return {**site_figures(project_data, result), "centre": centre(project_data)}


def _summary(report_data: ReportData) -> JsonDict:
    tables, result = report_data.tables, report_data.result
    after, variants = tables.after, report_data.simulation["variants"]
    drawn = next((v for v in variants if v["id"] == tables.after_id), None)
    return {
        "engine_version": result["engine_version"],
        "currency": report_data.project_data.currency,
        "settings": report_data.project_data.settings.model_dump(),
        "risk": tables.before["risk"],
        "variant": tables.after_id,
        "is_recommended": bool(report_data.details.variant) or pays(tables.after),
        "above_limit": count_above_limit(report_data.project_data, after or tables.before),
        "variant_name": tables.after_name,
        "risk_with_variant": after["risk"] if after else None,
        "annual_cost": after["annual_cost"] if after else None,
        "benefit_cost_ratio": after["benefit_cost_ratio"] if after else None,
        "probability_efficient": drawn["probability_efficient"] if drawn else None,
        "site": site_summary(report_data.project_data, result),
    }
