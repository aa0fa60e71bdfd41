"""The stored file of each study."""

from django.db import models

from riskweb.projects.models import Project


class StudyFile(models.Model):
    """A study as it is now, gaps and all. Apart from its project's row, since it may be large."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="study_file")
    text = models.TextField()

    def __str__(self) -> str:
        return f"File of study {self.project_id}"
