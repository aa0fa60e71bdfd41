from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.projects.models import SITE, Project


def _of_any_kind(user: User) -> QuerySet[Project]:
    """Rights are narrowed here once; every other row is reached through its project."""
    return Project.objects.filter(organisation__memberships__user=user)


def projects_for(user: User) -> QuerySet[Project]:
    return _of_any_kind(user).filter(kind=SITE)


def studies_for(user: User) -> QuerySet[Project]:
    return _of_any_kind(user).exclude(kind=SITE)


def _one_of(rows: QuerySet[Project], user: User, pk: int, permission: Permission) -> Project:
    project = get_object_or_404(rows.select_related("organisation"), pk=pk)
    if permission is not Permission.READ:
        require_permission(user, permission, project.organisation_id)
    return project


def get_project(user: User, pk: int, permission: Permission = Permission.READ) -> Project:
    return _one_of(projects_for(user), user, pk, permission)


def get_study(user: User, pk: int, permission: Permission = Permission.READ) -> Project:
    return _one_of(studies_for(user), user, pk, permission)


def get_project_or_study(user: User, pk: int, permission: Permission = Permission.READ) -> Project:
    return _one_of(_of_any_kind(user), user, pk, permission)
