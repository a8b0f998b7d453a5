"""Noticing that a script, or a file that it reads, has been saved."""

import time
from pathlib import Path

from common.errors import ShadelabError
from common.lab.experiment import Experiment
from common.lab.source import read_bytes

_GAP = 0.4  # seconds that an editor may leave a file empty or missing while it saves


class Watcher:
    """Asks by path, so a save by rename is seen; and reads the script, so a quick second one is."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._stamps: dict[Path, tuple[int, ...]] = {}
        self._empty_since: float | None = None

    def saved(self) -> bool:
        try:
            data = read_bytes(self._experiment.path)
        except ShadelabError:
            data = None
        stamps = {path: _stamp(path) for path in self._experiment.files}
        changed = [
            stamp for path, stamp in stamps.items() if self._stamps.get(path, stamp) != stamp
        ]
        edited = data != self._experiment.data
        if (edited and not data) or any(not stamp[0] for stamp in changed):
            self._empty_since = self._empty_since or time.monotonic()
            if time.monotonic() < self._empty_since + _GAP:
                return False
        self._stamps, self._empty_since = stamps, None
        return edited or bool(changed)


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return (0,)
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino
