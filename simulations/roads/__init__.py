"""Five published models of the risk to a road."""

from simulations.messages import MESSAGES as _ALL_MESSAGES
from simulations.roads.messages import MESSAGES as _OWN_MESSAGES

_ALL_MESSAGES.update(_OWN_MESSAGES)
