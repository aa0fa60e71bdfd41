"""The REST API. Its endpoints are thin: the pages' services do the work."""

from riskweb.api.messages import MESSAGES as _OWN_MESSAGES
from simulations.messages import MESSAGES as _ALL_MESSAGES

_ALL_MESSAGES.update(_OWN_MESSAGES)
