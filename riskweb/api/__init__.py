"""The REST API. Its endpoints are thin: the pages' services do the work."""

from riskweb.api.messages import MESSAGES as _OWN_MESSAGES
from simulations.validation.messages import register as _register

_register(_OWN_MESSAGES)
