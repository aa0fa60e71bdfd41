from typing import Any

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce


def count_subquery(rows: QuerySet[Any], link: str) -> Coalesce:
    """The rows that point at the outer one. For a join, PostgreSQL would read every project's."""
    own = rows.filter(**{link: OuterRef("pk")}).order_by().values(link)
    return Coalesce(Subquery(own.annotate(count=Count(link)).values("count")), 0)
