"""Set Shadelab up on first use, and run it. This file needs only Python.

python start.py          the gallery
python start.py 4        demo 4; anything that `shadelab` takes works here
python start.py test     the tests
"""

from __future__ import annotations

import hashlib
import io
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "shadelab-installed.txt"  # written last, so an interrupted install has none


def fingerprint() -> str:
    """Changes when the dependencies do, or when the folder is moved."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("setup.cfg", "pyproject.toml"))
    return hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()


def step(command: list[str], advice: str) -> None:
    if subprocess.run(command, stdout=sys.stderr).returncode:
        sys.exit(f"Setting up failed. {advice}")


def make_venv() -> None:
    """From nothing, even when it is the old one's Python that runs this."""
    base = sys.executable
    if Path(sys.prefix).resolve() == VENV.resolve():
        base = os.path.realpath(getattr(sys, "_base_executable", base))
        with suppress(OSError):  # Windows cannot delete a running program, but can rename it
            PYTHON.rename(VENV / f"old-{os.getpid()}")
    shutil.rmtree(VENV.resolve(), ignore_errors=True)
    step(
        [base, "-m", "venv", str(VENV)],
        "Close any other Shadelab, and check that this folder can be written to. "
        "On Debian or Ubuntu: sudo apt install python3-venv",
    )


def set_up(with_tests: bool) -> None:
    done = STAMP.read_text().split() if STAMP.exists() and PYTHON.exists() else []
    if done[:1] == [fingerprint()] and ("tests" in done or not with_tests):
        return
    print(f"Setting up in {VENV}. This takes a minute, once.", file=sys.stderr, flush=True)
    if done:
        STAMP.unlink()
    if done[:1] != [fingerprint()]:  # pip would take a half-written package for a whole one
        make_venv()
    with_tests = with_tests or "tests" in done
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    step(
        [*pip, "--editable", f"{ROOT}[test]" if with_tests else str(ROOT)],
        "Check your internet connection and the message above, then run this again.",
    )
    STAMP.write_text(fingerprint() + " tests" * with_tests)


def main(args: list[str]) -> int:
    if sys.version_info < (3, 10):  # noqa: UP036
        sys.exit(f"Shadelab needs Python 3.10 or later, and this is {sys.version.split()[0]}.")
    if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # as Shadelab does
    testing = args[:1] == ["test"]
    set_up(testing)
    if testing:
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *args[1:]]
    else:
        command = [str(PYTHON.with_name("shadelab" + PYTHON.suffix)), *args]
    # Ctrl+C and the exit status are Shadelab's own. Windows has no true exec.
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        print("Interrupted. Run this again to carry on.", file=sys.stderr)
        sys.exit(130)
