"""The overview's forms: a site's mark, and the budget."""

from django.utils.translation import gettext_lazy as _

from riskweb.reviews.forms import RowChoice
from riskweb.ui.fields import Checkbox, Choice, Money
from riskweb.ui.forms import EntryForm
from riskweb.ui.labels import Labels

STAGES: Labels = {
    "all": _("All, drafts too"),
    "submitted": _("Submitted or approved"),
    "approved": _("Approved"),
}
LIMITS: Labels = {"investment": _("Investment"), "annual_cost": _("Annual cost")}
AIMS: Labels = {"benefit": _("Benefit"), "net_benefit": _("Net benefit")}


class MarkForm(EntryForm):
    """Marks a site as excluded, or as an alternative to another."""

    def build_fields(self, others: list[tuple[int, str]]) -> None:
        self.row(
            alternative_to=RowChoice(
                _("An alternative to"),
                others,
                _("Another project for the same place. At most one of them is funded."),
                blank=_("None: a site of its own"),
                size="full",
            )
        )
        hint = _("It then counts in no total, and gets nothing of the budget.")
        self.row(is_excluded=Checkbox(_("Exclude it from the programme"), hint, size="full"))


class BudgetQueryForm(EntryForm):
    def build_fields(self, currencies: list[str]) -> None:
        self.row(
            budget=Money(_("Budget"), _("Empty for no limit."), size="column"),
            currency=Choice(_("Currency"), zip(currencies, currencies, strict=True), size="narrow"),
            limits=Choice(_("It limits the"), LIMITS, size="narrow"),
            aim=Choice(_("For the greatest"), AIMS, size="narrow"),
            stage=Choice(_("Sites"), STAGES, size="column"),
        )
        self.row(
            people_first=Checkbox(_("Sites above the individual limit first"), size="medium"),
        )
