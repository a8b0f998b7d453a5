"""The `shadelab` command. Each subcommand imports what it needs, so that all of them start fast."""

import io
import json
import os
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from common.errors import ShadelabError, UsageError, nearest
from common.lab import catalog, context, files
from common.lab.options import Options, Parser, add_options, read_options, read_size
from common.lab.source import read_bytes

_COMMANDS = """other commands, each with its own --help:
  shadelab list                      the demos
  shadelab copy DEMO [PATH]          make your own copy of a demo
  shadelab view FILE                 show a .scene, .des or .obj file
  shadelab info FILE                 say what is in one
  shadelab check SCRIPT              run a script, and say why its picture is wrong
  shadelab handout FOLDER [DEMO...]  write a printable page of every step
  shadelab system                    versions, and what the OpenGL driver can do"""
_HANDOUT_SIZE = "960x540"


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old console may have no α
    try:
        if argv and argv[0] in _SUBCOMMANDS:
            return _SUBCOMMANDS[argv[0]](argv[1:])
        return _run(argv)
    except ShadelabError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt as error:
        print(*error.args or ["Interrupted."], file=sys.stderr)
        return 130
    except BrokenPipeError:  # as in: shadelab list | head
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run(argv: list[str]) -> int:
    parser = Parser("shadelab", "Learn lighting and shading with OpenGL.", _COMMANDS)
    what = "a number, a name or the path of a script; without it, the gallery"
    parser.add_argument("demo", metavar="DEMO", nargs="?", help=what)
    add_options(parser)
    args, extra = parser.parse_known_args(argv)
    try:
        path = None if args.demo is None else catalog.find(args.demo)
    except UsageError:
        if hint := nearest(args.demo, _SUBCOMMANDS, cutoff=0.75):
            raise UsageError(f"there is no command or demo called {args.demo}.{hint}") from None
        raise
    if extra:
        flags = [f"--{name}" for name in vars(args)]
        parser.error(f"what is {' '.join(extra)}?{nearest(extra[0], flags)}")
    options = read_options(args)
    if path is None:
        if options.screenshot or options.probe or options.settings or options.step != Options.step:
            raise UsageError("these options need a demo, as in: shadelab 4 --screenshot a.png")
        context.prepare()
        if not context.has_display():
            print("There is no display, so the demos go into a page instead.", file=sys.stderr)
            return _handout(["handout"])
    from common.lab.launch import launch

    return launch(path, options)


def _list(argv: list[str]) -> int:
    parser = Parser("shadelab list", "List the demos.")
    parser.add_argument("--json", action="store_true", help="as JSON")
    as_json = parser.parse_args(argv).json
    rows, topic = [], ""
    for demo in catalog.demos():
        title, steps = demo.summary().partition(": ")[0], demo.step_count()
        rows.append({"number": demo.number, "name": demo.name, "title": title, "steps": steps})
        rows[-1]["path"] = str(demo.path)
        if not as_json:
            if demo.topic != topic:
                print(topic := demo.topic)
            print(f"  {demo.number:2}  {demo.name:19} {title} ({steps} steps)")
    if as_json:
        print(json.dumps(rows, indent=2))
    return 0


def _copy(argv: list[str]) -> int:
    parser = Parser("shadelab copy", "Make your own copy of a demo. Nothing is overwritten.")
    parser.add_argument("demo", metavar="DEMO", help="a number or a name")
    parser.add_argument("path", metavar="PATH", nargs="?", default=".", help="a file or a folder")
    args = parser.parse_args(argv)
    demo, target = catalog.find(args.demo), Path(args.path)
    if target.is_dir() or args.path.endswith(("/", os.sep)):
        target /= demo.name
    files.write(target, read_bytes(demo), new=True)
    print(target)
    return 0


def _handout(argv: list[str]) -> int:
    parser = Parser("shadelab handout", "Write index.html, with a picture of every step.")
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument(
        "demos", metavar="DEMO", nargs="*", help="demos or scripts; by default, all"
    )
    parser.add_argument("--size", metavar="WxH", default=_HANDOUT_SIZE, help="of each picture")
    args = parser.parse_intermixed_args(argv)
    size = read_size(args.size)
    scripts = [catalog.find(word) for word in args.demos] or [d.path for d in catalog.demos()]
    context.open_hidden(size)
    from common.lab import handout

    with context.script_output_to_stderr():
        complete = handout.write(args.folder, scripts, size)
    print((args.folder / "index.html").absolute())
    return 0 if complete else 1


def _system(argv: list[str]) -> int:
    Parser("shadelab system", "Show versions, and what the OpenGL driver can do.").parse_args(argv)
    from common.lab.system import report

    return report()


def _elsewhere(module: str, name: str) -> Callable[[list[str]], int]:
    return lambda argv: int(getattr(import_module(f"common.lab.{module}"), name)(argv))


_SUBCOMMANDS: dict[str, Callable[[list[str]], int]] = {
    "list": _list,
    "copy": _copy,
    "view": _elsewhere("model_commands", "view"),
    "info": _elsewhere("model_commands", "info"),
    "check": _elsewhere("check_command", "check"),
    "handout": _handout,
    "system": _system,
}
