"""Where the demos and scenes are, and whether a file has changed."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# The data is inside the package once installed, and beside it in a checkout.
INSTALLED = (PACKAGE / "demos").is_dir()
DEMOS = (PACKAGE if INSTALLED else PACKAGE.parent) / "demos"
SCENES = DEMOS.parent / "scenes"

Stamp = tuple[int, ...] | None


def stamp(path: Path) -> Stamp:
    """The file's size, and then what else changes whenever it does. None if it is not there."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino
