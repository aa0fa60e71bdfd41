"""The addresses of the steps through a project."""

from django.urls import reverse

from riskweb.projects.models import Project


def step_url(project: Project, step: str) -> str:
    return reverse(f"{project.project_type.url_name}-{step}", args=[project.pk])
