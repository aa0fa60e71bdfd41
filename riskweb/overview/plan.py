"""The sites in one currency, and the variants chosen among them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from pydantic import Field

from riskweb.accounts.models import Organisation, User
from riskweb.overview.sites import Site, Sites, Stage, sites_of
from simulations.site.analyses.programme import Budget, programme
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import Json
from simulations.validation.schema import Currency


class Wish(Budget):
    stage: Stage = Field(
        "all", description="submitted leaves out drafts; approved, open revisions too."
    )
    currency: Currency | None = Field(
        None, description="Of the budget. Needed with one, if the sites have several."
    )


@dataclass
class Plan:
    wish: Wish
    sites: Sites
    currencies: list[str]
    """Of all sites, the most used first."""
    currency: str | None
    considered: list[Site]
    places: list[int]
    """For each of those, the index of the one that stands for it and its alternatives."""
    programme: Json | None
    """None while sites are pending, or if there are none."""

    @property
    def rows(self) -> list[tuple[Site, Json | None]]:
        return (
            list(zip(self.considered, self.programme["chosen"], strict=True))
            if self.programme
            else []
        )

    @property
    def others(self) -> list[Site]:
        included = (site for site in self.sites.found if not site.mark.is_excluded)
        return [site for site in included if site.figures["currency"] != self.currency]

    @property
    def excluded(self) -> list[Site]:
        return [site for site in self.sites.found if site.mark.is_excluded]

    @cached_property
    def counted(self) -> dict[int, Site]:
        """By place, the site whose risk counts in the totals: the funded one, if there is one."""
        rows = zip(self.places, self.rows, strict=False)
        funded = {place: site for place, (site, chosen) in rows if chosen}
        return {place: self.considered[place] for place in self.places} | funded

    @cached_property
    def alternatives(self) -> dict[int, list[int]]:
        """By place, the indices of all its sites."""
        found = defaultdict(list)
        for index, place in enumerate(self.places):
            found[place].append(index)
        return found


def _places(sites: list[Site]) -> list[int]:
    """Of alternatives, one with a revision stands for the place, and else the oldest."""
    first: dict[str, int] = {}
    for index, site in sorted(enumerate(sites), key=lambda p: (not p[1].submission, p[1].series)):
        first.setdefault(site.mark.group, index)
    return [first[site.mark.group] if site.mark.group else n for n, site in enumerate(sites)]


def plan_for(user: User, organisation: Organisation, wish: Wish) -> Plan:
    sites = sites_of(user, organisation, wish.stage)
    included = [site for site in sites.found if not site.mark.is_excluded]
    used = [site.figures["currency"] for site in included]
    currencies = sorted(set(used), key=lambda code: (-used.count(code), code))
    if wish.budget is not None and not wish.currency and len(currencies) > 1:
        raise InvalidInput(
            [Fault("currency_needed", ("currency",), {"currencies": ", ".join(currencies)})]
        )
    currency = wish.currency or next(iter(currencies), None)
    considered = [site for site in included if site.figures["currency"] == currency]
    is_ready, places = considered and not sites.pending, _places(considered)
    found = programme([site.figures for site in considered], wish, places) if is_ready else None
    return Plan(wish, sites, currencies, currency, considered, places, found)
