from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Right, require
from riskweb.projects.models import SITE, Project


def _of_any_kind(user: User) -> QuerySet[Project]:
    """Rights are narrowed here once; every other row is reached through its project."""
    return Project.objects.filter(organisation__memberships__user=user)


def projects_of(user: User) -> QuerySet[Project]:
    return _of_any_kind(user).filter(kind=SITE)


def studies_of(user: User) -> QuerySet[Project]:
    return _of_any_kind(user).exclude(kind=SITE)


def _one_of(rows: QuerySet[Project], user: User, pk: int, right: Right) -> Project:
    project = get_object_or_404(rows.select_related("organisation"), pk=pk)
    if right is not Right.READ:
        require(user, right, project.organisation_id)
    return project


def get_project(user: User, pk: int, right: Right = Right.READ) -> Project:
    return _one_of(projects_of(user), user, pk, right)


def get_study(user: User, pk: int, right: Right = Right.READ) -> Project:
    return _one_of(studies_of(user), user, pk, right)


def get_project_or_study(user: User, pk: int, right: Right = Right.READ) -> Project:
    return _one_of(_of_any_kind(user), user, pk, right)
