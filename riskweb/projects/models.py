"""A project's rows.

Ids and references are columns, so the database keeps them unique and whole. The rest of each
entry is kept in `details` exactly as the project file has it, already checked by the core's
input rules, so that no rule is stated twice and an export loses nothing.
"""

from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from riskweb.accounts.models import Organisation, User
from riskweb.projects.project_type import ProjectType, type_for_kind
from riskweb.ui import labels
from simulations.validation.paths import JsonDict

SITE = "site"


class EntryModel(models.Model):
    """A row that stores one entry of the project file, with a version for edit conflicts."""

    COLUMNS: ClassVar[tuple[str, ...]] = ()
    """The keys of the file's entry that are stored in columns or in other rows."""

    details = models.JSONField(default=dict)
    version = models.PositiveIntegerField(default=1)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True
        ordering = ["pk"]

    def entry(self) -> JsonDict:
        """The entry as the project file has it, without the lists of rows that belong to it."""
        return dict(self.details)

    @classmethod
    def details_of(cls, entry: JsonDict) -> JsonDict:
        """The part of an entry that is stored in `details`."""
        return {key: value for key, value in entry.items() if key not in cls.COLUMNS}


class Project(EntryModel):
    """A site project or a study. Its own entry is the head of the project file."""

    COLUMNS = ("name", "object_types", "objects", "hazards", "intensities", "variants")

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    name = models.CharField(max_length=200)
    edit_count = models.PositiveBigIntegerField(default=0)
    """Rises with every change to any row; `version` only with the project's own settings."""
    kind = models.CharField(max_length=40, default=SITE)
    """A study is a project of another kind. It shares the rights, the lock, the log, the reports
    and the revisions, and has one document in place of the rows."""

    def __str__(self) -> str:
        return self.name

    def entry(self) -> JsonDict:
        return {"name": self.name, **self.details}

    @property
    def project_type(self) -> ProjectType:
        """The object that answers for projects of this `kind`."""
        return type_for_kind(self.kind)

    @property
    def currency(self) -> str:
        return str(self.details["currency"])


class ProjectEntryModel(EntryModel):
    """An entry that belongs to a project."""

    project = models.ForeignKey(Project, models.CASCADE)

    class Meta(EntryModel.Meta):
        abstract = True


class KeyedEntryModel(ProjectEntryModel):
    """An entry that has an id of the user's choice."""

    COLUMNS: ClassVar[tuple[str, ...]] = ("id",)

    key = models.CharField(max_length=200)
    """The user's own id."""

    class Meta(ProjectEntryModel.Meta):
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["project", "key"], name="%(class)s_unique_key")
        ]

    def __str__(self) -> str:
        return str(self.details.get("name") or self.key)

    def entry(self) -> JsonDict:
        return {"id": self.key, **self.details}


class ObjectType(KeyedEntryModel):
    @property
    def shape(self) -> Any:
        return self.details["shape"]


class SiteObject(KeyedEntryModel):
    COLUMNS = ("id", "type")

    type = models.ForeignKey(ObjectType, models.CASCADE)

    def entry(self) -> JsonDict:
        return super().entry() | {"type": self.type.key}


class Hazard(KeyedEntryModel):
    COLUMNS = ("id", "scenarios")

    @property
    def process(self) -> Any:
        return self.details["process"]


class Scenario(ProjectEntryModel):
    COLUMNS = ("return_period",)

    hazard = models.ForeignKey(Hazard, models.CASCADE, related_name="scenarios")
    return_period = models.FloatField()

    class Meta:
        ordering = ["return_period"]
        constraints = [
            models.UniqueConstraint(fields=["hazard", "return_period"], name="one_scenario")
        ]

    def __str__(self) -> str:
        return labels.years(self.return_period)

    def entry(self) -> JsonDict:
        return {"return_period": self.return_period, **self.details}


class Variant(KeyedEntryModel):
    COLUMNS = ("id", "measures", "intensities", "protections")


class Measure(ProjectEntryModel):
    variant = models.ForeignKey(Variant, models.CASCADE, related_name="measures")

    def __str__(self) -> str:
        return str(self.details.get("name") or self.details.get("type") or gettext("Measure"))


class Protection(ProjectEntryModel):
    """A variant's change to one object, for one process."""

    COLUMNS = ("object", "process")

    variant = models.ForeignKey(Variant, models.CASCADE, related_name="protections")
    site_object = models.ForeignKey(SiteObject, models.CASCADE, related_name="protections")
    process = models.CharField(max_length=40)

    class Meta(ProjectEntryModel.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["variant", "site_object", "process"], name="one_protection"
            )
        ]

    def __str__(self) -> str:
        return gettext("Change to %(object)s") % {"object": self.site_object}

    def entry(self) -> JsonDict:
        return {"object": self.site_object.key, "process": self.process, **self.details}


class Intensity(ProjectEntryModel):
    """One cell: how a scenario reaches an object, in a variant or else in the baseline."""

    COLUMNS = ("object", "hazard", "return_period")

    site_object = models.ForeignKey(SiteObject, models.CASCADE, related_name="intensities")
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="intensities")
    variant = models.ForeignKey(Variant, models.CASCADE, null=True, related_name="intensities")

    class Meta(ProjectEntryModel.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["site_object", "scenario", "variant"], name="one_variant_cell"
            ),
            models.UniqueConstraint(
                fields=["site_object", "scenario"],
                condition=models.Q(variant=None),
                name="one_baseline_cell",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.site_object}, {self.scenario}"


class ChangeSource(models.TextChoices):
    """How a change came in."""

    BROWSER = "browser", _("in the browser")
    API = "api", _("through the API")


class Change(models.Model):
    """One line of a project's log. A creation has no `before`, a deletion no `after`."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="changes")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    model = models.CharField(max_length=30)
    row_id = models.BigIntegerField(null=True)
    row_version = models.PositiveIntegerField(null=True)
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)
    door = models.CharField(max_length=10, choices=ChangeSource, default=ChangeSource.BROWSER)
    about = models.JSONField(default=dict)
    """What the row belongs to, was copied from or read from, and what went with it."""

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["project", "model", "row_id"], name="changes_of_a_row")]

    def __str__(self) -> str:
        return f"{self.model} {self.row_id} at {self.at}"


class StoredFile(models.Model):
    """An upload. It lives in the database, so that workers need no shared disk."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class IntensityMap(ProjectEntryModel):
    """A map that was read, simplified for drawing. No result depends on it.

    `details` has its `perimeter` and its `zones` by class, as GeoJSON in WGS 84.
    """

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="maps")
    variant = models.ForeignKey(Variant, models.CASCADE, null=True, related_name="maps")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="maps")

    def __str__(self) -> str:
        return f"Map of {self.scenario}"
