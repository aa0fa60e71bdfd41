"""Runs the riskweb command for `python -m riskweb`."""

import sys

from riskweb.cli import main

sys.exit(main())
