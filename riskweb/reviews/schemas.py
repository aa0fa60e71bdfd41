"""What people send in during a review, with its bounds. The pages and the API share them."""

from typing import Literal

from pydantic import Field

from riskweb.ui.query import RowId
from simulations.site.schema.choices import CostMethod, Integration
from simulations.validation.schema import Amount, Currency, Id, Prose, Schema, Share


class Handover(Schema):
    """A report to submit, and the organisation that is to decide on it."""

    report: RowId
    agency: RowId = Field(description="An organisation that takes submissions, or your own.")
    message: Prose = ""


class Decision(Schema):
    decision: Literal["approved", "changes_requested", "rejected"]
    reason: Prose = Field("", description="Needed unless it is approved.")


class Remark(Schema):
    """A comment on a submission, or a reply to one."""

    text: Prose
    object: Id | None = Field(None, description="The id of one of the revision's objects.")
    reply_to: RowId | None = None


class FixedSettings(Schema):
    """What is left out is the engineer's choice."""

    value_of_life: Amount | None = None
    currency: Currency | None = Field(None, description="Needed with a value of life.")
    interest_rate: Share | None = None
    integration: Integration | None = None
    cost_method: CostMethod | None = None
    individual_risk_limit: Share | None = None


class RulesEntry(Schema):
    """An organisation's rules for the submissions that it gets."""

    is_agency: bool = Field(False, description="Whether other organisations may submit to it.")
    fixed: FixedSettings = FixedSettings()
    editors_may_approve: bool | None = Field(
        None,
        description="Whether somebody who has edited a project may approve it. At first they may. "
        "If left out, it stays as it is.",
    )
