"""Where the review of a study differs from that of a site project."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from django.utils.translation import gettext as _

from riskweb.diff import ValueChange
from riskweb.projects.models import Project
from riskweb.reviews.agency_reference import departures_from_fixed, has_other_currency, later_check
from riskweb.reviews.comparison import Figure
from riskweb.reviews.models import Submission
from riskweb.studies import runs
from riskweb.studies.diff import changed_values
from riskweb.studies.presentation import StudyResultView
from riskweb.studies.services import load_document
from riskweb.ui.value_text import field_text, value_text
from simulations.studies.result import appraisal
from simulations.studies.schema import study_schema
from simulations.validation.faults import format_path
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored


def is_of_study(side: Submission | Project) -> bool:
    return side.report.is_of_study if isinstance(side, Submission) else side.is_study


def study_result_view(submission: Submission) -> StudyResultView:
    return StudyResultView(submission.report.document(), submission.report.result())


def effects(submission: Submission, fixed: JsonDict) -> JsonDict:
    """Each variant's ratio with the settings that the agency has fixed."""
    report = submission.report
    study, result, summary = report.study(), report.result(), report.summary
    departed = departures_from_fixed(summary["settings"], summary["currency"], fixed)

    def ratios(changes: JsonDict) -> list[float | None]:
        economics = study.inputs.economics.model_copy(update=changes)
        pairs = zip(study.variants, result["variants"], strict=True)
        return [
            appraisal(v, result["baseline"], own, economics)["benefit_cost_ratio"]
            for v, own in pairs
        ]

    theirs = {str(found.key[0]): found.default for found in departed}
    return {
        "alone": {key: ratios({key: value}) for key, value in theirs.items()},
        "together": ratios(theirs) if theirs else None,
    }


def ratio_with_fixed(submission: Submission, variant_id: str | None, key: str = "") -> float | None:
    """With one setting of the agency's, or with all. None until it is known, or if none differs."""
    run = submission.latest_run("effects")
    found = run and run.outcome()
    ratios = found and (found["alone"].get(key) if key else found["together"])
    ids = [variant["id"] for variant in submission.report.result()["variants"]] if ratios else []
    return ratios[ids.index(variant_id)] if ratios and variant_id in ids else None


@dataclass
class StudySide:
    document: JsonDict
    result: JsonDict | None
    """None for a draft that has not been calculated as it is."""

    @classmethod
    def of(cls, study: Submission | Project) -> Self:
        if isinstance(study, Submission):
            return cls(study.report.document(), study.report.result())
        document, run = load_document(study), runs.latest_result(study)
        result = run.outcome() if run and runs.is_current(run, study) else None
        if study.details["input_hash"]:
            # It has no gaps, so its defaults can be written out, as they are in a revision.
            document = from_stored(study_schema(study.kind), document).as_document()
        return cls(document, result)

    def situations(self) -> dict[str | None, JsonDict]:
        every = [self.result["baseline"], *self.result["variants"]] if self.result else []
        return {own.get("id"): own for own in every}


def figures(before: StudySide, after: StudySide) -> Iterator[Figure]:
    old, new = before.situations(), after.situations()
    for key, own in (old | new).items():
        rows = [(_("Risk"), "risk", "money")]
        if key is not None:
            rows += [
                (_("Annual cost"), "annual_cost", "money"),
                (_("Benefit/cost ratio"), "benefit_cost_ratio", "ratio"),
            ]
        for label, field, format in rows:
            sides = (side.get(key, {}).get(field) for side in (old, new))
            yield Figure(own.get("name", _("Today")), label, format, *sides)


def changed(before: StudySide, after: StudySide) -> list[ValueChange]:
    """Each under its path in the study file."""
    return [
        ValueChange(("study", ""), *({format_path(place): value} for value in values))
        for place, *values in changed_values(before.document, after.document)
    ]


def findings(submission: Submission, variant_id: str | None) -> JsonDict:
    """As the API gives them."""
    shown, summary = study_result_view(submission), submission.report.summary
    variant: JsonDict = next(
        (own for own in shown.result["variants"] if own["id"] == variant_id), {}
    )
    departures = [
        {
            "kind": "setting",
            "place": ["inputs", "economics", key],
            "where": _("Money"),
            "what": field_text(found.key),
            "default": value_text(key, found.default),
            "used": value_text(key, found.used),
            "reason": None,
            "variant": variant.get("name"),
            "ratio": variant.get("benefit_cost_ratio"),
            "ratio_with_default": ratio_with_fixed(submission, variant_id, key),
            "is_set_by_agency": True,
            "is_later": submission.fixed_when_submitted.get(key) != found.default,
        }
        for found in departures_from_fixed(
            summary["settings"], summary["currency"], submission.fixed
        )
        for key in [str(found.key[0])]
    ]
    is_foreign = has_other_currency(summary["currency"], submission.fixed)
    return {
        "run": submission.runs.filter(kind="effects").latest("pk").pk,
        "ratio_with_all_defaults": ratio_with_fixed(submission, variant_id),
        "checked_again_at": (later := later_check(submission)) and later.created_at,
        "departures": departures,
        "findings": [
            {
                "key": "currency",
                "title": _("Another currency than the agency's"),
                "texts": [summary["currency"]] * is_foreign,
            },
            {
                "key": "warnings",
                "title": _("Reservations of the calculation"),
                "texts": shown.warnings,
            },
        ],
    }
