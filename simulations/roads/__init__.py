"""Five published models of the risk to a road."""

from simulations.messages import register as _register
from simulations.roads.messages import MESSAGES as _OWN_MESSAGES

_register(_OWN_MESSAGES)
