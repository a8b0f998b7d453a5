"""`run`, the last line of every script."""

import sys
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from common.errors import ShadelabError

HANDED = "__handed__"  # a list in the globals of a script that the lab is loading


def run(display: Callable[[], object]) -> None:
    """Open this script in the lab, with the options on the command line."""
    caller = sys._getframe(1).f_globals
    if HANDED in caller:
        caller[HANDED].append(display)
        return
    if "__file__" not in caller:
        raise ShadelabError("run(display) works only in a script that is saved as a file")
    from common.lab.cli import main

    # The lab loads the file afresh, so that it can give the top-level names other values.
    sys.exit(main([str(Path(caller["__file__"]).absolute()), *sys.argv[1:]]))


def _report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """A script run by Python itself can fail in one of our functions before it reaches `run`."""
    if "no valid context" in str(error):
        error = ShadelabError(
            "OpenGL is called before there is a window. Draw only inside display, "
            "and write run(display), not run(display())"
        ).with_traceback(trace)
    if not isinstance(error, ShadelabError) or trace is None:
        _python_report(kind, error, trace)
        return
    from common.lab.faults import Fault

    print(Fault.of(error, Path(trace.tb_frame.f_code.co_filename)), file=sys.stderr)


_python_report, sys.excepthook = sys.excepthook, _report
