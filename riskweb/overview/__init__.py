"""An organisation's sites side by side, and what a budget should pay for."""

from riskweb.overview.messages import MESSAGES as _OWN_MESSAGES
from simulations.validation.messages import register as _register

_register(_OWN_MESSAGES)
