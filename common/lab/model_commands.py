"""`shadelab view` and `shadelab info`. OpenGL is imported only to draw with it."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from common import formats
from common.errors import UsageError, nearest
from common.lab import context, files
from common.lab.options import Options, Parser, add_options, read_options
from common.lab.source import Source, to_code
from common.lighting import Light
from common.materials import Material
from common.scene import Part, Scene
from common.software.raster import SHADINGS, render
from common.vectors import color_bytes

VIEWER = Path(__file__).with_name("viewer_script.py")
_FILE = "a .scene (or .txt), .des or .obj file"


def view(argv: list[str]) -> int:
    parser = Parser("shadelab view", "Show a scene or a model, and reload it when it is saved.")
    parser.add_argument("file", metavar="FILE", type=Path, help=_FILE)
    parser.add_argument("--shading", choices=SHADINGS, default="gouraud", type=str.lower)
    parser.add_argument("--software", action="store_true", help="use our rasteriser, not OpenGL's")
    add_options(parser)
    args = parser.parse_args(argv)
    options = read_options(args)
    fixed = {"file": str(args.file.absolute()), "shading": args.shading, "software": args.software}

    unasked = not (options.screenshot or options.probe or context.has_display())
    if unasked:
        options.screenshot = files.unused(Path.cwd() / f"{args.file.stem}.png")
    if args.software and options.screenshot and not (options.panel or options.probe):
        _software_screenshot(options.screenshot, options, fixed)
        status = 0
    else:
        context.prepare()  # before anything imports OpenGL
        from common.gl.scenes import load_scene
        from common.lab.launch import launch

        load_scene(args.file.absolute())  # a faulty file is reported as itself, not as the viewer
        status = launch(VIEWER, options, fixed)
    if unasked:
        print("There is no display, so the picture is in this file:", file=sys.stderr)
        print(options.screenshot)
    return status


def _software_screenshot(path: Path, options: Options, fixed: dict[str, Any]) -> None:
    """What the viewer would draw. It cannot be run for this, because it imports OpenGL."""
    import pygame

    values = _viewer_values(options, fixed)
    scene = _read(Path(values["file"]))
    if scene.bare:
        scene = scene.fitted()
    if scene.bare or not values["own_lights"]:
        diffuse, specular = values["light_diffuse"], values["light_specular"]
        key = Light(values["light_position"], diffuse=diffuse, specular=specular)
        scene = scene.relit(key, values["lmodel_ambient"])
    terms = (values[f"mat_{term}"] for term in ("ambient", "diffuse", "specular", "shininess"))
    scene = scene.repainted(Material(*terms), everything=not values["own_materials"])
    image = render(scene, scene.camera(), options.size, values["shading"])
    pixels = color_bytes(image).tobytes()
    files.write_png(path, pygame.image.frombytes(pixels, options.size, "RGB"))


def _viewer_values(options: Options, fixed: dict[str, Any]) -> dict[str, Any]:
    values = Source.read(VIEWER).values(fixed)
    if options.step != 1:
        raise UsageError(f"there is no step {options.step}: the viewer has only one")
    for name, value in options.settings.items():
        if name not in values:
            raise UsageError(f"the viewer has no top-level name {name}.{nearest(name, values)}")
        if _kind(value) != _kind(values[name]):
            raise UsageError(
                f"--set {name}={to_code(value)} is the wrong kind of value: "
                f"the viewer has {name} = {to_code(values[name])}"
            )
    values |= options.settings
    if values["shading"] not in SHADINGS:
        raise UsageError(f"--set shading: it must be one of {', '.join(SHADINGS)}")
    if values["mat_shininess"] < 0:
        raise UsageError("--set mat_shininess: it must be 0 or more")
    return values


def _kind(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_kind(item) for item in value]
    return float if isinstance(value, int | float) else type(value)


def info(argv: list[str]) -> int:
    parser = Parser("shadelab info", "Count and measure what is in a scene or a model.")
    parser.add_argument("file", metavar="FILE", type=Path, help=_FILE)
    parser.add_argument("--json", action="store_true", help="give the result as JSON")
    args = parser.parse_args(argv)
    scene = _read(args.file)
    materials = {repr(material): material for material in map(_material, scene.parts)}
    facts = {
        "objects": scene.object_count,
        "vertices": scene.vertex_count,
        "triangles": sum(len(part.mesh.triangles) for part in scene.parts),
        "area": sum(part.mesh.area for part in scene.parts),
        "bounds": (scene.bounds + 0.0).tolist(),  # + 0.0 turns −0 into 0
        "materials": list(materials.values()),
    }
    print(json.dumps(facts) if args.json else _as_text(facts))
    return 0


def _read(path: Path) -> Scene:
    scene = formats.read(path)
    for warning in scene.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    return scene


def _material(part: Part) -> dict[str, Any]:
    terms = ("ambient", "diffuse", "specular", "emission", "shininess")
    return {"name": part.name} | {t: np.asarray(getattr(part.material, t)).tolist() for t in terms}


def _as_text(facts: dict[str, Any]) -> str:
    def triple(values: list[float]) -> str:
        return "({:.7g}, {:.7g}, {:.7g})".format(*values)

    rows = [(name, f"{facts[name]:,}") for name in ("objects", "vertices", "triangles")]
    rows += [
        ("area", f"{facts['area']:.8g}"),
        ("bounds", " to ".join(map(triple, facts["bounds"]))),
    ]
    rows += [
        (
            "material",
            f"{m['name']}: diffuse {triple(m['diffuse'])}, specular {triple(m['specular'])}, "
            f"shininess {m['shininess']:g}",
        )
        for m in facts["materials"]
    ]
    text = "\n".join(f"{name:<11}{value}" for name, value in rows)
    encoding = sys.stdout.encoding or "utf-8"  # a material's name may be in any script
    return text.encode(encoding, "backslashreplace").decode(encoding)
