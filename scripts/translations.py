"""Brings the catalogues up to date with the texts in the code, and compiles them.

It needs GNU gettext. Run it again after filling in what it lists as missing.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES = sorted(ROOT.glob("riskweb/locale/*/LC_MESSAGES/django.po"))
_PLAIN = ["--no-wrap", "--no-location"]


def extract(folder: Path) -> Path:
    """Into a template in that empty folder."""
    for name in ("riskweb", "simulations", "templates"):
        shutil.copytree(
            ROOT / name, folder / name, ignore=shutil.ignore_patterns("locale", "__pycache__")
        )
    (folder / "locale").mkdir()
    env = {key: value for key, value in os.environ.items() if key != "DJANGO_SETTINGS_MODULE"}
    command = [sys.executable, "-m", "django", "makemessages", "--locale", "en", "--keep-pot"]
    subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True)
    return folder / "locale" / "django.pot"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        template = extract(Path(folder))
        for po in CATALOGUES:
            merge = ["msgmerge", "--quiet", "--no-fuzzy-matching", *_PLAIN, str(po), str(template)]
            merged = subprocess.run(merge, check=True, capture_output=True).stdout
            kept = ["msgattrib", "--no-obsolete", *_PLAIN]
            lines = subprocess.run(kept, input=merged, check=True, capture_output=True).stdout
            # The date would change the file at every run.
            po.write_bytes(b"".join(n for n in lines.splitlines(True) if b"POT-Creation" not in n))
            subprocess.run(
                ["msgfmt", "--check-format", "--output-file", po.with_suffix(".mo"), po], check=True
            )
            subprocess.run(["msgattrib", "--untranslated", *_PLAIN, po], check=True)


if __name__ == "__main__":
    main()
