"""The sites in one currency, and the variants chosen among them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from pydantic import Field

from riskweb.accounts.models import Organisation, User
from riskweb.overview.sites import Site, Sites, Stage, sites_for
from simulations.site.analyses.programme import Budget, ProgrammeResult, SiteVariant, programme
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.schema import Currency


class BudgetQuery(Budget):
    """A budget, and the sites that it is for."""

    stage: Stage = Field(
        "all", description="submitted leaves out drafts; approved, open revisions too."
    )
    currency: Currency | None = Field(
        None, description="Of the budget. Needed with one, if the sites have several."
    )


@dataclass
class Plan:
    """An organisation's sites, and the programme chosen for a budget."""

    query: BudgetQuery
    sites: Sites
    currencies: list[str]
    """Of all sites, the most used first."""
    currency: str | None
    considered: list[Site]
    """The sites in that currency that are not excluded."""
    places: list[int]
    """For each of those, the index of the one that stands for it and its alternatives."""
    programme: ProgrammeResult | None
    """None while sites are pending, or if there are none."""

    @property
    def rows(self) -> list[tuple[Site, SiteVariant | None]]:
        """Each considered site with its chosen variant. Empty without a programme."""
        return (
            list(zip(self.considered, self.programme["chosen"], strict=True))
            if self.programme
            else []
        )

    @property
    def others(self) -> list[Site]:
        """The sites that are left out because they have another currency."""
        included = (site for site in self.sites.assessed if not site.mark.is_excluded)
        return [site for site in included if site.figures["currency"] != self.currency]

    @property
    def excluded(self) -> list[Site]:
        return [site for site in self.sites.assessed if site.mark.is_excluded]

    @cached_property
    def counted(self) -> dict[int, Site]:
        """By place, the site whose risk counts in the totals: the funded one, if there is one."""
        rows = zip(self.places, self.rows, strict=False)
        funded = {place: site for place, (site, chosen) in rows if chosen}
        return {place: self.considered[place] for place in self.places} | funded

    @cached_property
    def alternatives(self) -> dict[int, list[int]]:
        """By place, the indices of all its sites."""
        by_place = defaultdict(list)
        for index, place in enumerate(self.places):
            by_place[place].append(index)
        return by_place


def _places(sites: list[Site]) -> list[int]:
    """For each site, the index of the alternative that stands for its place.

    That is one with a revision, or else the oldest.
    """
    first: dict[str, int] = {}
    for index, site in sorted(enumerate(sites), key=lambda p: (not p[1].submission, p[1].series)):
        first.setdefault(site.mark.group, index)
    return [first[site.mark.group] if site.mark.group else n for n, site in enumerate(sites)]


def plan_for(user: User, organisation: Organisation, query: BudgetQuery) -> Plan:
    """Choose variants for the sites that the user sees. Raises `InvalidInput` for a bad query."""
    sites = sites_for(user, organisation, query.stage)
    included = [site for site in sites.assessed if not site.mark.is_excluded]
    used = [site.figures["currency"] for site in included]
    currencies = sorted(set(used), key=lambda code: (-used.count(code), code))
    if query.budget is not None and not query.currency and len(currencies) > 1:
        raise InvalidInput(
            [Fault("currency_needed", ("currency",), {"currencies": ", ".join(currencies)})]
        )
    currency = query.currency or next(iter(currencies), None)
    considered = [site for site in included if site.figures["currency"] == currency]
    is_ready, places = considered and not sites.pending, _places(considered)
    chosen = programme([site.figures for site in considered], query, places) if is_ready else None
    return Plan(query, sites, currencies, currency, considered, places, chosen)
