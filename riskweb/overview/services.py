"""Leaving a site out of the programme, or marking it as an alternative to another."""

from collections.abc import Iterator, Sequence

from django.db import transaction
from django.http import Http404
from pydantic import Field

from riskweb.accounts.models import Organisation, User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.overview.models import SiteMark
from riskweb.overview.sites import site_names
from riskweb.ui.query import RowId
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Schema, validate_or_raise


class Marking(Schema):
    """How a site counts in the programme."""

    is_excluded: bool = Field(False, description="Whether it is left out of the programme.")
    alternative_to: RowId | None = Field(
        None,
        description="The `series` of a site at the same place. Of such alternatives, at most one "
        "is funded. Null makes it a site of its own.",
    )


def require_markable(user: User, organisation: Organisation, series: int) -> None:
    """Raise unless the user may mark the site.

    Engineers mark the organisation's own projects, and reviewers what was submitted to it.
    """
    if series not in site_names(user, organisation):
        raise Http404
    is_own = organisation.projects.filter(pk=series).exists()
    require_permission(user, Permission.EDIT if is_own else Permission.REVIEW, organisation.pk)


def get_marking(user: User, organisation: Organisation, series: int) -> JsonDict:
    """The site's present `Marking`, as plain data."""
    site_mark = organisation.site_marks.filter(series=series).first() or SiteMark()
    group = (
        organisation.site_marks.filter(group=site_mark.group).exclude(group="").order_by("series")
    )
    names = site_names(user, organisation)
    others = (row.series for row in group if row.series != series and row.series in names)
    return {"is_excluded": site_mark.is_excluded, "alternative_to": next(others, None)}


@transaction.atomic
def mark(
    user: User,
    organisation: Organisation,
    series: int,
    data: JsonDict,
    prior_faults: Sequence[Fault] = (),
) -> None:
    """Change how a site counts. What `data` leaves out stays as it is."""

    def faults(entry: Marking) -> Iterator[Fault]:
        if entry.alternative_to not in {None, *site_names(user, organisation)} - {series}:
            yield Fault("unknown_site", ("alternative_to",))

    require_markable(user, organisation, series)
    query = validate_or_raise(Marking, data, prior_faults, faults)
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
    present = get_marking(user, organisation, series)
    site_mark, _is_new = organisation.site_marks.get_or_create(series=series)
    if "is_excluded" in data:
        site_mark.is_excluded = query.is_excluded
    if "alternative_to" in data and query.alternative_to != present["alternative_to"]:
        site_mark.group = (
            SiteMark.ensure_group(organisation.pk, query.alternative_to)
            if query.alternative_to
            else ""
        )
    site_mark.save()
