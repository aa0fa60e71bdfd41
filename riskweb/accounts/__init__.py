"""Users, organisations and who may do what."""

from riskweb.accounts.messages import MESSAGES as _OWN_MESSAGES
from simulations.validation.messages import register as _register

_register(_OWN_MESSAGES)
