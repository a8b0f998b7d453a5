"""Running a script in the way that the options ask for."""

import json
import sys
from pathlib import Path
from typing import Any

from common.errors import UsageError
from common.lab import context, files
from common.lab.options import Options


def launch(path: Path | None, options: Options, fixed: dict[str, Any] | None = None) -> int:
    """Open a script, or with no `path` the gallery. `fixed` replaces some of its literals."""
    context.prepare()
    if not (options.screenshot or options.probe):
        if context.has_display():
            from common.lab.window import Window

            return Window(options).run(path, fixed)
        assert path is not None
        options.screenshot = files.unused(Path.cwd() / f"{path.stem}.png")
        _without_window(path, options, fixed)
        print("There is no display, so the picture is in this file:", file=sys.stderr)
        print(options.screenshot)
        return 0
    assert path is not None
    _without_window(path, options, fixed)
    return 0


def _without_window(path: Path, options: Options, fixed: dict[str, Any] | None) -> None:
    context.open_hidden(options.size)
    from common.explain import call_rules, report
    from common.explain.recorder import Recorder
    from common.gl.canvas import Canvas
    from common.lab.experiment import Experiment
    from common.lab.lesson import Lesson
    from common.lab.stage import Stage

    # With three numbers where four are read, a picture is wrong by chance. That must be said.
    recorder = Recorder(path)
    with context.script_output_to_stderr():
        stage = Stage(Experiment(path, fixed), Canvas(options.samples), wait=True)
        stage.experiment.start_at(options.step, options.settings)
        stage.time, stage.click = options.time or 0.0, options.probe
        lesson = Lesson(stage)
        size = lesson.layout(options.size).picture.size if options.panel else options.size
        if options.probe and not (options.probe[0] < size[0] and options.probe[1] < size[1]):
            raise UsageError(f"--probe is outside the picture, which is {size[0]}x{size[1]}")
        if options.probe:
            stage.render(size, record=True)
        else:
            with recorder.watching(stage.experiment.script().namespaces, settings_only=True):
                stage.render(size)
        if options.screenshot and options.panel:
            lesson.hints = [found for found in stage.findings() if found.severity == "warning"]
    calls = (stage.recording or recorder.take()).calls
    for rule, line, message in dict.fromkeys(call_rules.arguments(calls)):
        print(f"{path}, line {line}: {rule}: {message}", file=sys.stderr)
    if options.screenshot and options.panel:
        files.write_png(options.screenshot, lesson.screenshot(options.size))
    elif options.screenshot:
        files.write_png(options.screenshot, stage.screenshot())
    if options.probe:
        assert stage.probe is not None
        if options.json:
            print(json.dumps(report.as_json(stage.probe, stage.pixel)))
        else:
            print(report.as_text(report.rows(stage.probe, options.probe, stage.pixel)))
