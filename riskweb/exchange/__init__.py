"""Reading and writing users' files and typed values. No Django here."""

from riskweb.exchange import messages as _messages
from riskweb.exchange.overlay import messages as _gis_messages
from riskweb.exchange.tables.records import messages as _record_messages
from simulations.validation.messages import register as _register

for _module in (_messages, _gis_messages, _record_messages):
    _register(_module.MESSAGES)
