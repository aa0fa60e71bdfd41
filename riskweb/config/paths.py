"""Where Riskweb finds its own files and keeps the user's."""

import os
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries templates, static files and examples inside the package.
RESOURCES = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
EXAMPLES = RESOURCES / "examples"


def data_folder() -> Path:
    """The folder for the user's data: RISKWEB_DATA, or else the platform's usual one."""
    chosen = os.environ.get("RISKWEB_DATA")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("riskweb", False)
