"""Standing between a script and OpenGL for a while, however the script imported it."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

_LIBRARIES = "OpenGL.GL", "OpenGL.GLU", "OpenGL.GLUT"

# It is given the function's name, the function itself, and the arguments.
Handler = Callable[[str, Callable[..., Any], tuple[Any, ...]], Any]


class _StandIn:
    __slots__ = ("handler", "name", "real")

    def __init__(self, name: str, real: Callable[..., Any], handler: Handler) -> None:
        self.name, self.real, self.handler = name, real, handler

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if kwargs:
            names = getattr(self.real, "argNames", ())[len(args) :]
            if set(names) != set(kwargs):
                return self.real(*args, **kwargs)
            args += tuple(kwargs[name] for name in names)
        return self.handler(self.name, self.real, args)

    def __bool__(self) -> bool:
        return bool(self.real)  # PyOpenGL's way to ask whether the driver has a function

    def __getattr__(self, name: str) -> Any:
        return getattr(self.real, name)


@contextmanager
def intercept(
    handler: Handler, wanted: Callable[[str], object], namespaces: Iterable[dict[str, Any]] = ()
) -> Iterator[None]:
    """Send the wanted gl functions, in PyOpenGL and in `namespaces`, to `handler`."""
    libraries = [vars(sys.modules[name]) for name in _LIBRARIES if name in sys.modules]
    stand_ins = {
        id(real): _StandIn(name, real, handler)
        for library in libraries
        for name, real in library.items()
        if name.startswith("gl") and callable(real) and wanted(name)
    }
    ours = {id(stand_in) for stand_in in stand_ins.values()}
    spaces = [*libraries, *namespaces]
    for space in spaces:
        space.update({k: stand_ins[id(v)] for k, v in space.items() if id(v) in stand_ins})
    try:
        yield
    finally:
        for space in spaces:
            space.update({k: v.real for k, v in space.items() if id(v) in ours})
        for stand_in in stand_ins.values():  # in case the script kept one
            stand_in.handler = lambda name, real, args: real(*args)
