"""Five models of what a region's buildings lose (Nicolet 2017, chapters 7 to 9)."""

from simulations.messages import register as _register
from simulations.portfolios.messages import MESSAGES as _OWN_MESSAGES

_register(_OWN_MESSAGES)
