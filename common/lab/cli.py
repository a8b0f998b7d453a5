"""The `shadelab` command."""

import sys

from common.errors import ShadelabError, UsageError
from common.lab import catalog, context, files
from common.lab.options import Parser, add_options, read_options


def main(argv: list[str] | None = None) -> int:
    try:
        parser = Parser("shadelab", "")
        parser.add_argument("demo")
        add_options(parser)
        args = parser.parse_args(argv)
        options = read_options(args)
        path = catalog.find(args.demo)
        context.open_hidden(options.size)
        from common.gl.canvas import Canvas
        from common.gl.frame import Frame
        from common.lab import pictures
        from common.lab.experiment import Experiment

        experiment = Experiment(path)
        experiment.start_at(options.step, options.settings)
        canvas = Canvas(options.samples)
        frame = Frame(options.size, options.time or 0.0, click=options.probe)
        pictures.render(experiment, canvas, frame)
        assert options.screenshot
        files.write_png(options.screenshot, pictures.compose(canvas.read(), frame.sprites))
    except ShadelabError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    return 0
