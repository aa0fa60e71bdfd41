"""Reading and writing users' files and typed values. No Django here."""

from riskweb.exchange.messages import MESSAGES as _OWN_MESSAGES
from simulations.messages import register as _register

_register(_OWN_MESSAGES)
