"""The decision as a page that an agency can sign. It names the report by its checksum."""

from django.utils import timezone
from django.utils.translation import gettext as _

from riskweb.accounts.models import Logo
from riskweb.formatting import brief, percent, ratio, significant
from riskweb.languages import override_locale
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import CoverInfo, footer, origin_facts
from riskweb.reviews.agency_reference import fixed_and_used, later_check, rules_changed
from riskweb.reviews.models import State, Submission

_KIND = "decision"


def decision_record_pdf(submission: Submission) -> bytes:
    """The decision record as a PDF.

    It is made when first asked for, and then kept, so that a new logo or release cannot alter it.
    """
    report = submission.report
    if not report.files.filter(kind=_KIND).exists():
        effects = submission.latest_run("effects")
        details = report.document().get("report") or {}
        with override_locale(details.get("language"), details.get("numbers")):
            made = _write(submission)
        if effects and effects.is_active:
            return made
        report.store_file(_KIND, made)
    return report.read(_KIND)


def _agency_ratios(submission: Submission) -> list[tuple[str, str]]:
    """The ratios with defaults put back, each under a label that says whose they are."""
    ratios = submission.project_type.agency_ratios(submission)
    labels = {
        "agency": _("Ratio with the agency's values"),
        "shipped": _("Ratio with Riskweb's defaults"),
        "both": _("Ratio with the agency's values and Riskweb's defaults"),
    }
    return [
        (labels[key], ratio(value)) for key, value in ratios.items() if key and value is not None
    ]


def _later_rules(submission: Submission) -> str:
    if (check := later_check(submission)) is None:
        return ""
    opening = _(
        "It was checked again on %(date)s, against a catalogue or rules that were changed after "
        "the submission."
    ) % {"date": check.created_at.date().isoformat()}
    changes = [
        _("%(setting)s: then %(then)s, now %(now)s.")
        % {"setting": setting, "then": then, "now": now}
        for setting, then, now in rules_changed(submission)
    ]
    return " ".join([opening, *changes])


def _write(submission: Submission) -> bytes:
    report, closed_at = submission.report, submission.closed_at or timezone.now()
    summary, version = report.summary, report.summary["engine_version"]
    document = Document(
        _("Decision on “%(name)s”") % {"name": report.name},
        CoverInfo(submission.agency_name, closed_at, Logo.of(submission.agency_id)),
        footer(report.input_hash, report.options["seed"], version),
    )
    document.heading(_("Decision"), numbered=False)
    verdict = _("%(state)s: “%(name)s”, revision %(number)s") % {
        "state": submission.get_state_display(),
        "name": report.name,
        "number": submission.number,
    }
    document.add("callout", text=verdict, warns=submission.state != State.APPROVED)
    document.text(submission.reason)
    if submission.office_id == submission.agency_id:
        document.text(_("This was a review within the organisation that made the report."))
    document.bullets(
        _("%(setting)s: the submission uses %(used)s, where the agency has fixed %(fixed)s.")
        % {"setting": setting, "used": used, "fixed": fixed}
        for setting, fixed, used in fixed_and_used(summary, submission.fixed)
    )
    document.text(_later_rules(submission))
    document.facts(
        [
            (_("Submitted by"), f"{submission.submitted_by_name}, {submission.office_name}"),
            (_("Submitted on"), submission.submitted_at.date().isoformat()),
            (_("Decided by"), f"{submission.closed_by_name}, {submission.agency_name}"),
            (_("Decided on"), closed_at.date().isoformat()),
        ]
    )

    def money(key: str) -> str:
        return _("%(currency)s %(risk)s a year") % {
            "currency": summary["currency"],
            "risk": brief(summary[key]),
        }

    figures = [(_("Risk today"), money("risk"))]
    if summary["variant"]:
        figures += [
            (
                _("Recommended variant")
                if summary["is_recommended"]
                else _("Nearest to paying; none is recommended"),
                summary["variant_name"],
            ),
            (_("Risk with the variant"), money("risk_with_variant")),
            (_("Annual cost"), money("annual_cost")),
            (_("Benefit/cost ratio"), ratio(summary["benefit_cost_ratio"])),
        ]
        if (odds := summary["probability_efficient"]) is not None:
            figures.append((_("Probability that it reaches 1"), percent(odds)))
        figures += _agency_ratios(submission)
    if "above_limit" in summary:
        figures.append(
            (_("Places above the individual limit"), significant(summary["above_limit"]))
        )
    document.heading(_("The figures submitted"), 2, numbered=False)
    document.facts(figures)
    checksums = dict(report.files.values_list("kind", "sha256"))
    document.heading(_("What the decision is on"), 2, numbered=False)
    document.facts(
        [
            (_("Report (SHA-256)"), checksums["pdf"]),
            (_("Workbook (SHA-256)"), checksums["xlsx"]),
            *origin_facts(report.input_hash, version, report.options),
        ],
        small=True,
    )
    document.add("signature", labels=[_("Place and date"), _("Signature")])
    with document.start_render() as render_job:
        return render_job.result().content
