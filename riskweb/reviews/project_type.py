"""What a review asks of a project, whichever its type."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable

from django.http import HttpRequest

from riskweb.diff import ValueChange
from riskweb.projects.history.diff import ChangedEntry, Difference
from riskweb.projects.models import Project
from riskweb.projects.project_type import ProjectType
from riskweb.projects.services.edit import Edit
from riskweb.reports.models import Report
from riskweb.reviews.comparison import ComparisonSide
from riskweb.reviews.finding_types import RevisionFindings
from riskweb.reviews.findings import Whose
from riskweb.reviews.models import Submission
from riskweb.reviews.source import FrozenSource
from simulations.site.result_types import Result
from simulations.studies.result_types import StudyResult
from simulations.validation.paths import JsonDict

OnProgress = Callable[[float], None]


class ReviewedType(ProjectType):
    """A type of project whose reports can be submitted, checked, compared and restored."""

    has_objects: bool
    """Whether a revision has objects to comment on, and a map of them."""
    uses_catalogue: bool
    """Whether a revision is checked against the agency's catalogue, as well as its rules."""
    api_restore_refusal: str | None = None
    """The code of the fault with which the API refuses to restore a revision, if it does."""
    compared_figures: Collection[str]
    """The keys of the figures that a comparison shows."""
    review_template: str
    results_template: str

    @abstractmethod
    def calculate(self, report: Report, on_progress: OnProgress) -> Result | StudyResult:
        """The result that this engine gives for the report's frozen input."""

    @abstractmethod
    def restore(self, edit: Edit, report: Report, number: int) -> None:
        """Replace the draft by the report of the revision with this number."""

    @abstractmethod
    def effects(self, report: Report, options: JsonDict, on_progress: OnProgress) -> JsonDict:
        """Each variant's ratio with the agency's values, `alone` and all `together`."""

    @abstractmethod
    def agency_ratios(self, submission: Submission) -> dict[Whose | None, float | None]:
        """The recommended variant's ratio, by whose values were put in place of the office's."""

    @abstractmethod
    def findings(self, submission: Submission, variant_id: str | None) -> RevisionFindings:
        """The departures and findings of a revision, as the API gives them."""

    @abstractmethod
    def review_context(self, request: HttpRequest, source: FrozenSource) -> JsonDict:
        """The context of `review_template`, which opens the submission's page."""

    @abstractmethod
    def results_context(self, request: HttpRequest, source: FrozenSource) -> JsonDict:
        """The context of `results_template`."""

    @abstractmethod
    def comparison_side(self, state: Report | Project) -> ComparisonSide:
        """A revision's report, or the draft, ready to be compared."""

    @abstractmethod
    def diff(self, before: JsonDict, after: JsonDict) -> Iterable[ValueChange]:
        """What differs between two documents."""

    @abstractmethod
    def describe(self, changes: Iterable[ValueChange], after: JsonDict) -> list[Difference]:
        """Changes from `diff` in words. `after` is the later of the two documents."""

    @abstractmethod
    def change_as_dict(self, change: ValueChange) -> ChangedEntry:
        """A change from `diff`, as the API gives it."""
