"""Reading and drawing models. `models.py NAME ARGS` prints one measurement as JSON."""

import json
import sys
import tracemalloc
from pathlib import Path

from common.lab.system import context
from tests.benchmarks.measuring import timed


def measured(work, runs):
    times = timed(work, runs)
    tracemalloc.start()
    work()
    return {"times": times, "memory": tracemalloc.get_traced_memory()[1]}


def read(model, reader):
    if reader == "trimesh":
        import trimesh

        return measured(lambda: trimesh.load(model, process=False), 5)
    from common.formats import read

    return measured(lambda: read(Path(model)), 5)


def read_and_draw(model):
    context.open_hidden()
    from OpenGL import GL

    from common import draw
    from common.formats import read
    from common.gl.canvas import Canvas
    from tests.support import drawing

    canvas = Canvas()

    def work():
        scene = read(Path(model))
        with drawing(canvas, (1280, 720)):
            GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
            scene.camera().apply()
            for switch in (GL.GL_DEPTH_TEST, GL.GL_LIGHTING, GL.GL_LIGHT0):
                GL.glEnable(switch)
            for part in scene.parts:
                draw(part.mesh)
        GL.glFinish()

    return measured(work, 5)


def rasterise(model):
    from common import Camera, load_scene
    from common.software.raster import render

    scene = load_scene(model)
    return timed(lambda: render(scene, Camera(eye=(0, 0, 3)), (1280, 720), "gouraud"), 7)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
