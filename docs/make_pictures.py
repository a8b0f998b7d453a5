"""Draw the manual's pictures again: `python docs/make_pictures.py [FOLDER]`."""

import shlex
import sys
from pathlib import Path

from common.lab.cli import main
from common.lab.script.experiment import Experiment
from common.lab.stage.messages import View
from common.lab.stage.runner import Runner
from common.lab.system import catalog, files
from common.lab.system.options import DEFAULT_SIZE, Start
from common.lab.ui.controller import DemoController
from common.lab.ui.live import Live
from common.lab.ui.screen import DemoScreen
from common.lab.ui.viewing import Viewing
from common.paths import Place

BEST_STEP = {1: 3, 5: 3, 6: 3, 7: 2, 9: 2, 11: 3, 12: 2, 13: 5, 16: 3, 17: 6, 18: 3, 20: 3, 23: 2}
TEAPOT = Path(__file__).resolve().parent.parent / "tests/lab/guests/programs/glut_teapot.py"

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("pictures")
folder.mkdir(exist_ok=True)
pictures = {
    "window": "5 --panel --probe 280,200",
    "own": f"{shlex.quote(str(TEAPOT))} --panel --probe 290,170",
    **{
        f"{d.number:02}": f"{d.number} --step {BEST_STEP.get(d.number, 1)} --size 640x400"
        for d in catalog.demos()
    },
}
for name, command in pictures.items():
    if main([*shlex.split(command), "--screenshot", str(folder / f"{name}.png")]):
        sys.exit(1)

# What T shows, once the teapot's light has been put behind it.
with Runner() as runner:
    viewing = Viewing(Experiment(TEAPOT), View())
    viewing.experiment.set_literals(Place(TEAPOT, 15), {2: -1.0, 3: -0.5, 4: -2.0})
    window = DemoController(DemoScreen(viewing), Live(viewing, runner, Start()))
    window.act("tries")
    while window.news is None:
        window.update(DEFAULT_SIZE, 0.01)
    files.write_png(folder / "tries.png", window.screen.screenshot(DEFAULT_SIZE))
    window.live.checking.close()
