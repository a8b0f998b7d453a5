"""Demo 24 beside POV-Ray: the same scene, depth and antialiasing, each as a whole process.

`python -m tests.benchmarks.povray FOLDER` runs this comparison alone, and leaves both pictures.
"""

import runpy
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from common.software.film import CONTRAST
from common.software.rays import FAINTEST
from common.software.surfaces import Sphere
from tests.support import ROOT, read_png, user_environment

DEMO = ROOT / "demos" / "24_ray_tracing.py"
SIZE = 1280, 720
CLOSE = 8  # of 255, in every channel
WITHOUT = {"shadow": "shadows=False", "reflection": "max_depth=0"}


def compare(folder: Path, runs: int) -> dict:
    """Median wall seconds of each, and how well the pictures agree.

    `agreement` is the share of pixels that are CLOSE. Most of a picture would agree with no
    shadows or bounces at all, so `shadow_agreement` and `reflection_agreement` count only the
    pixels that those change.
    """
    if not shutil.which("povray"):
        raise FileNotFoundError("this benchmark needs POV-Ray: sudo apt install povray")
    folder = Path(folder).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    demo = runpy.run_path(str(DEMO))
    (folder / "scene.pov").write_text(scene_text(demo), encoding="utf-8")
    commands = {"shadelab": _shadelab("shadelab.png"), "povray": _povray(demo)}
    for effect, setting in WITHOUT.items():  # first, so that they warm the caches too
        _run([*_shadelab(f"no_{effect}.png"), "--set", setting], folder)
    seconds = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            seconds[name].append(_run(command, folder))

    result = {f"{name}_seconds": statistics.median(times) for name, times in seconds.items()}
    ours, theirs = read_png(folder / "shadelab.png"), read_png(folder / "povray.png")
    close = np.abs(ours - theirs).max(axis=2) <= CLOSE
    result["agreement"] = float(close.mean())
    for effect in WITHOUT:
        changed = np.abs(ours - read_png(folder / f"no_{effect}.png")).max(axis=2) > 2 * CLOSE
        result[f"{effect}_agreement"] = float(close[changed].mean())
    return result


def scene_text(demo: dict) -> str:
    """The demo's values in POV-Ray's language."""
    camera, (width, height) = demo["camera"], SIZE
    right, up, back = camera.view_matrix()[:3, :3]
    lens = camera.projection_matrix(width / height)
    light = np.array(demo["light_diffuse"][:3])
    lines = [
        "#version 3.7;",
        f"global_settings {{ assumed_gamma 1 max_trace_level {demo['max_depth'] + 1}",
        f"  adc_bailout {FAINTEST} ambient_light rgb {_v(demo['lmodel_ambient'])} }}",
        f"camera {{ location {_v(camera.eye)} direction {_v(-back)}",
        f"  right {_v(2 * right / lens[0, 0])} up {_v(2 * up / lens[1, 1])} }}",
        f"light_source {{ {_v(demo['light_position'])} rgb {_v(light)} }}",
        "sky_sphere { pigment { gradient y color_map {",
        f"  [0.5 rgb {_v(demo['BACKGROUND'])}] [1 rgb {_v(demo['sky_color'])}] }}",
        "  scale 2.00001 translate -1.000005 * y } }",
    ]
    for surface in demo["scene"].surfaces:
        textures = [_texture(finish, demo["mat_shininess"]) for finish in surface.finishes]
        if isinstance(surface, Sphere):
            inside = f"interior {{ ior {surface.finishes[0].index} }}"
            shape = f"sphere {{ {_v(surface.center)}, {surface.radius}"
            lines.append(f"{shape} {textures[0]} {inside} }}")
        else:
            half = surface.tiles / 2
            lines += [
                f"box {{ <0, -0.001, 0>, <{surface.tiles}, 0, {surface.tiles}>",
                f"  texture {{ checker {' '.join(textures)} translate -0.5 * y }}",
                f"  translate <-{half}, 0, -{half}> }}",
            ]
    return "\n".join(lines) + "\n"


def _texture(finish, shininess):
    # POV-Ray scales a surface's own colour by 1 − transmit, and the demo does not.
    color = np.array(finish.color[:3]) / (1 - finish.glass)
    mirror = f"0, {finish.glass} fresnel on" if finish.glass else finish.mirror
    return (
        f"texture {{ pigment {{ rgb {_v(color)} transmit {finish.glass} }} "
        f"finish {{ ambient 1 diffuse 1 specular {finish.shine} roughness {1 / shininess} "
        f"reflection {{ {mirror} }} conserve_energy }} }}"
    )


def _v(values):
    return "<{:.7f}, {:.7f}, {:.7f}>".format(*values[:3])


def _shadelab(picture):
    options = ["--set", "show=traced", "--size", "{}x{}".format(*SIZE), "--screenshot", picture]
    # The tracer smooths its own edges, so OpenGL's multisampling would change no pixel.
    return [sys.executable, "-m", "common", "24", "--samples", "0", *options]


def _povray(demo):
    # Method 1 is the demo's rule: n × n rays where neighbours differ by more than the threshold.
    n = demo["edge_samples"]
    edges = [f"+A{CONTRAST}", "+AM1", f"+R{n}", "-J", "Antialias_Gamma=1"] if n > 1 else ["-A"]
    picture = [f"+W{SIZE[0]}", f"+H{SIZE[1]}", "+FN", "File_Gamma=1", "+Opovray.png"]
    return ["povray", "+Iscene.pov", "-D", *picture, *edges]


def _run(command, folder):
    # With compiled modules, as an installed package has.
    env = user_environment(PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=str(folder / "cache"))
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=600)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return time.perf_counter() - start


if __name__ == "__main__":
    for name, value in compare(Path(sys.argv[1]), runs=5).items():
        print(f"{name:22}{value:.3f}")
