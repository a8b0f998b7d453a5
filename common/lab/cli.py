"""The `shadelab` command. Only the subcommand in use is imported, so that it starts fast."""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from common.errors import ShadelabError, UsageError
from common.lab import commands
from common.paths import is_library


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's spin, and our matrices are small
    gc.set_threshold(10_000)  # as in the worker
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An old console may have no α, and Windows gives a file or a pipe its code page.
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")
    try:
        name, rest = (argv[0], argv[1:]) if argv and argv[0] in commands.NAMES else ("run", argv)
        with _without_own_modules():
            return int(import_module(f"common.lab.commands.{name}").main(rest))
    except ShadelabError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt as error:
        print(*error.args or ["Interrupted."], file=sys.stderr)
        return 130
    except BrokenPipeError:  # as in: shadelab list | head
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


@contextmanager
def _without_own_modules() -> Iterator[None]:
    """A module of the user's, such as a queue.py, must not be taken for Python's."""
    was = list(sys.path)
    if was and not is_library(Path(was[0]).resolve() / "any.py"):
        sys.path.append(sys.path.pop(0))
    try:
        yield
    finally:
        sys.path[:] = was
