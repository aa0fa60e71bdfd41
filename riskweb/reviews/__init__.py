"""Submitting a report to an agency, and deciding on it."""

from riskweb.reviews.messages import MESSAGES as _OWN_MESSAGES
from simulations.validation.messages import register as _register

_register(_OWN_MESSAGES)
