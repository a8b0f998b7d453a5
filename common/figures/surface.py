"""Diagrams at a point p of a surface: its vectors, the angles between them, and arriving light."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from OpenGL import GL

from common.camera import Camera
from common.figures.notes import written
from common.gl.frame import current, viewport
from common.gl.labels import label
from common.gl.markers import COLORS, WHITE, arrow, lines, mark_light
from common.gl.state import matrices, modelview
from common.gl.views import views
from common.vectors import Array, dot, floats, normalize, perpendiculars

_SAME = 0.9995  # the cosine above which two arrows would hide one another
_BEAM_WIDTH, _BEAM_LENGTH = 0.6, 1.35


def direction(
    degrees: ArrayLike, toward: ArrayLike = (1, 0, 0), start: ArrayLike = (0, 1, 0)
) -> Array:
    """Unit vectors that lean by `degrees` from `start`, to the side where `toward` is."""
    u = normalize(start)
    side = normalize(floats(toward) - dot(toward, u) * u)
    side = side if side.any() else perpendiculars(u)[0]
    lean = np.radians(floats(degrees))[..., None]
    return np.asarray(np.sin(lean) * side + np.cos(lean) * u)


def light_here(light: int = GL.GL_LIGHT0) -> Array:
    """The (x, y, z, w) that OpenGL holds for a light, brought into the current coordinates."""
    return np.asarray(np.linalg.pinv(modelview()) @ GL.glGetLightfv(light, GL.GL_POSITION))


def vectors(p: ArrayLike, size: float = 1.0, /, *arcs: str, **named: ArrayLike) -> list[float]:
    """An arrow from p for each named unit vector. Returns the degrees of arcs such as "nl"."""
    shown: dict[str, ArrayLike] = {}
    for name, u in named.items():
        twin = next((other for other, v in shown.items() if dot(u, v) > _SAME), None)
        if twin is None:
            shown[name] = u
        else:  # two that coincide share one arrow: "n = l"
            shown[f"{twin} = {name}"] = shown.pop(twin)
    for name, u in shown.items():
        arrow(p, size * floats(u), name)
    radii = size * (0.55 + 0.15 * np.arange(len(arcs)))
    return [_arc(p, named[arc[0]], named[arc[1]], r) for arc, r in zip(arcs, radii, strict=True)]


def _arc(p: ArrayLike, a: ArrayLike, b: ArrayLike, radius: float) -> float:
    """Draw the arc at p between the unit vectors a and b, and return its size in degrees."""
    turn = float(np.arccos(np.clip(dot(a, b), -1, 1)))
    across = normalize(floats(b) - dot(a, b) * floats(a))
    t = np.linspace(0, turn, 25)[:, None]
    lines(floats(p) + radius * (np.cos(t) * floats(a) + np.sin(t) * across), strip=True)
    return float(np.degrees(turn))


def ring(n: ArrayLike, radius: float = 0.3) -> None:
    """Paint a ring on the unit sphere, round the point whose normal is along n."""
    t = np.linspace(0, 2 * np.pi, 60)
    circle = np.column_stack([np.cos(t), np.sin(t)]) @ perpendiculars(n)
    lines(1.005 * normalize(normalize(n) + radius * circle), (1.0, 0.6, 0.2), 3, strip=True)


def two_views(camera: Camera, p: Array, **named: Array) -> Iterator[int]:
    """A loop over two views: the camera's, with p marked, and p's n, l, v and r from the side."""
    n = named["n"]
    across = np.cross(named["v"] - named["l"], n)
    across = normalize(across) if across.any() else perpendiculars(n)[0]
    target = p + 0.35 * n
    side_view = Camera(target + 12 * across, target, up=n, fov=9, aspect=1.15)
    for side in views("your view", "from the side", columns=2):
        (side_view if side else camera).apply()
        yield side
        if side:
            vectors(p, **named)
            l, v, r = (named[name] for name in "lvr")
            label(f"l·n = {dot(l, n):.2f}    r·v = {dot(r, v):.2f}")
        else:
            offset = 0.4 * (n + modelview()[1, :3])
            arrow(p + offset, -offset, color=(0.1, 0.5, 0.8))
            label("the point", at=p + 1.2 * offset)


def beam(p: ArrayLike, n: ArrayLike, l: ArrayLike, spread: float) -> None:
    """A square beam that arrives at p from l, and its footprint, `spread` times as long as wide."""
    across = np.cross(floats(l), floats(n))
    across = normalize(across if dot(l, n) < _SAME else np.cross([0.64, 0, 0.77], floats(n)))
    across = across if across.any() else perpendiculars(n)[0]
    square = _BEAM_WIDTH / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    along = np.cross(floats(n), across)
    foot = floats(p) + 0.01 * floats(n) + square @ [across, spread * along]
    mouth = floats(p) + _BEAM_LENGTH * floats(l) + square @ [across, np.cross(floats(l), across)]
    lines(mouth, COLORS["l"], 3, strip=True)
    lines(foot, WHITE, 5, strip=True)
    for start, end in zip(mouth[:4], foot, strict=False):
        arrow(start, end - start, color=COLORS["l"])


def show_position(position: ArrayLike, d: ArrayLike, p: ArrayLike) -> None:
    """A light's GL_POSITION; and unless d is zero, three rays that travel along it to round p."""
    label(f"GL_POSITION = {written(position)}", "bottom left")
    if not np.any(d):
        return
    step, gap = 1.7 * normalize(d), 0.7 * normalize(np.cross(floats(d), [0.0, 1.0, 0.0]))
    for i in (-1, 0, 1):
        arrow(floats(p) + i * gap - step, step)
    label("d", at=floats(p) - 0.5 * step)
    label(f"d = {written(d)}", at="top left")


def show_light(light: int = GL.GL_LIGHT0, near: ArrayLike | None = None) -> None:
    """Arrows from all round if a light is only ambient; else its marker, or an arrow `near`."""
    if not floats(GL.glGetLightfv(light, GL.GL_DIFFUSE))[:3].any():
        _all_round()
    elif near is None:
        mark_light(light)
    else:  # clear of a unit cube, and in a colour that shows on white
        *position, w = light_here(light)
        l = normalize(position - w * floats(near))
        arrow(floats(near) + 0.95 * l, 0.45 * l, "to the light", color=(1.0, 0.65, 0.1))


def _all_round() -> None:
    view = viewport()
    half = np.array([view.w, view.h, 1]) / 2  # the arrows are laid out in pixels
    size = current().text_size
    with matrices(np.diag([*1 / half[:2], -1 / (4 * size), 1]), np.eye(4)):
        for t in np.radians(np.arange(11.25, 360, 22.5)):
            out = np.array([np.cos(t), np.sin(t), 0])
            edge = out / np.linalg.norm(out, 6) * (half - size / 2)
            arrow(edge, -2.2 * size * normalize(edge), color=COLORS["l"])
    label("ambient light", at="top", color=COLORS["l"])
