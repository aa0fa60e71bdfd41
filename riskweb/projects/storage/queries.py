"""Query expressions that several lists share."""

from typing import Any

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce


def count_subquery(rows: QuerySet[Any], link: str) -> Coalesce:
    """An annotation that counts the `rows` whose field `link` points at the outer row.

    With a join in its place, PostgreSQL would read the rows of every project.
    """
    linked = rows.filter(**{link: OuterRef("pk")}).order_by().values(link)
    return Coalesce(Subquery(linked.annotate(count=Count(link)).values("count")), 0)
