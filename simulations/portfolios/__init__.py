"""Five models of what a region's buildings lose (Nicolet 2017, chapters 7 to 9)."""

from simulations.messages import MESSAGES as _ALL_MESSAGES
from simulations.portfolios.messages import MESSAGES as _OWN_MESSAGES

_ALL_MESSAGES.update(_OWN_MESSAGES)
