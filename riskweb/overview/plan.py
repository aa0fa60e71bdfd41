"""The sites in one currency, and the variants chosen among them."""

from dataclasses import dataclass

from pydantic import Field

from riskweb.accounts.models import Organisation, User
from riskweb.overview.sites import Site, Sites, Stage, sites_of
from simulations.faults import Fault, InvalidInput
from simulations.places import Json
from simulations.schema import Currency
from simulations.site.questions.programme import Budget, programme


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
        return [site for site in self.sites.found if site.figures["currency"] != self.currency]


def plan_for(user: User, organisation: Organisation, wish: Wish) -> Plan:
    sites = sites_of(user, organisation, wish.stage)
    used = [site.figures["currency"] for site in sites.found]
    currencies = sorted(set(used), key=lambda code: (-used.count(code), code))
    if wish.budget is not None and not wish.currency and len(currencies) > 1:
        raise InvalidInput(
            [Fault("currency_needed", ("currency",), {"currencies": ", ".join(currencies)})]
        )
    currency = wish.currency or next(iter(currencies), None)
    considered = [site for site in sites.found if site.figures["currency"] == currency]
    is_ready = considered and not sites.pending
    found = programme([site.figures for site in considered], wish) if is_ready else None
    return Plan(wish, sites, currencies, currency, considered, found)
