"""The WSGI application of a public server. `riskweb serve` does not go through here."""

import os

from django.core.wsgi import get_wsgi_application

from riskweb.config.environment import require_fit_for_public

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")

require_fit_for_public()
application = get_wsgi_application()
