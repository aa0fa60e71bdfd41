"""Keeping a server running: probes, the status page, outages, backups."""

from riskweb.operations.messages import MESSAGES as _OWN_MESSAGES
from simulations.messages import MESSAGES as _ALL_MESSAGES

_ALL_MESSAGES.update(_OWN_MESSAGES)
