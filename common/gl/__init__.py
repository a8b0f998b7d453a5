"""Drawing with OpenGL, in a context that someone else has opened."""

import sys
from importlib import import_module

if "pygame" not in sys.modules and "pkg_resources" not in sys.modules:
    # pygame loads pkg_resources if it can. That is slow, prints a warning, and is not needed.
    sys.modules["pkg_resources"] = None  # type: ignore[assignment]
    try:
        import_module("pygame")
    finally:
        del sys.modules["pkg_resources"]
