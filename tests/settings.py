"""The product's settings, pointed away from the developer's own data and servers."""

import atexit
import os
import shutil
import tempfile

os.environ["RISKWEB_DATA"] = tempfile.mkdtemp(prefix="riskweb-tests-")
atexit.register(shutil.rmtree, os.environ["RISKWEB_DATA"], ignore_errors=True)
os.environ.pop("REDIS_URL", None)
os.environ["DATABASE_URL"] = os.environ.get("RISKWEB_TEST_DATABASE_URL", "")

from riskweb.settings import *  # noqa: E402, F403

# Each test client would otherwise list all static files before its first request.
WHITENOISE_AUTOREFRESH = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
