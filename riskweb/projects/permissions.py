"""The projects and studies that a user may see or edit."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.projects.models import SITE, Project
from riskweb.projects.project_type import type_named


def _visible_projects(user: User) -> QuerySet[Project]:
    """The projects of every type in the user's organisations.

    Rights are narrowed here once. Every other row is reached through its project.
    """
    return Project.objects.filter(organisation__memberships__user=user)


def projects_for(user: User) -> QuerySet[Project]:
    """The site projects that the user may see."""
    return _visible_projects(user).filter(kind=SITE)


def studies_for(user: User) -> QuerySet[Project]:
    return _visible_projects(user).filter(kind__in=list(type_named("study").kinds))


def _get(rows: QuerySet[Project], user: User, pk: int, permission: Permission) -> Project:
    project = get_object_or_404(rows.select_related("organisation"), pk=pk)
    if permission is not Permission.READ:
        require_permission(user, permission, project.organisation_id)
    return project


def get_project(user: User, pk: int, permission: Permission = Permission.READ) -> Project:
    """A site project. Gives 404 if the user cannot see it, and 403 without the permission."""
    return _get(projects_for(user), user, pk, permission)


def get_study(user: User, pk: int, permission: Permission = Permission.READ) -> Project:
    return _get(studies_for(user), user, pk, permission)


def get_project_or_study(user: User, pk: int, permission: Permission = Permission.READ) -> Project:
    return _get(_visible_projects(user), user, pk, permission)
