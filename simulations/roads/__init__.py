"""Five published models of the risk to a road."""

from simulations.roads.messages import MESSAGES as _OWN_MESSAGES
from simulations.validation.messages import register as _register

_register(_OWN_MESSAGES)
