"""Where the demos and scenes are: inside the package once installed, beside it in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
INSTALLED = (PACKAGE / "demos").is_dir()
DEMOS = (PACKAGE if INSTALLED else PACKAGE.parent) / "demos"
SCENES = DEMOS.parent / "scenes"
