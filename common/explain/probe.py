"""Why one pixel has its colour. The prediction comes from the recording, never from the picture."""

from dataclasses import dataclass, fields, replace

import numpy as np

from common.explain.recording import BACK, FRONT, Clear, Draw, Recording
from common.explain.visibility import Fragments, Visibility
from common.lighting import Shading
from common.materials import Material
from common.normals import reflect
from common.vectors import Array, color_bytes, normalize

TERMS = ("emission", "ambient", "diffuse", "specular")


@dataclass
class Surface:
    """The lit triangle under a pixel. Points and vectors are in eye space."""

    draw: Draw
    method: str  # "flat", "Gouraud" or "per-pixel"
    side: int
    corners: Array
    weights: Array
    vertex_colors: Array
    point: Array  # where `exact` was worked out: the pixel's point, or the vertex for GL_FLAT
    n: Array
    material: Material
    exact: Shading
    terms: dict[str, Array]  # as they reach the pixel

    def vectors(self) -> list[tuple[str, Array]]:
        """n and v; l, r and h for the brightest light; and l for the others."""
        found = [("n", self.n), ("v", self.exact.v)]
        numbered = zip(self.draw.state.lights, self.exact.lights, strict=True)
        ranked = sorted(numbered, key=lambda pair: -(pair[1].diffuse + pair[1].specular).sum())
        for rank, (number, light) in enumerate(ranked):
            suffix = f" {number}" * (len(ranked) > 1)
            found.append((f"l{suffix}", light.l))
            if rank == 0:
                found.append((f"r{suffix}", reflect(light.l, normalize(self.n))))
                found.append((f"h{suffix}", normalize(light.l + self.exact.v)))
        return found


@dataclass
class Probe:
    kind: str  # "lit", "unlit", "background" or "unmodelled"
    note: str
    line: int | None = None
    color: Array | None = None  # predicted, from 0 to 1
    surface: Surface | None = None

    @property
    def predicted(self) -> list[int] | None:
        return None if self.color is None else to_bytes(self.color)


def to_bytes(color: Array) -> list[int]:
    return [int(c) for c in color_bytes(np.nan_to_num(color))]


def probe(recording: Recording, x: int, y: int) -> Probe:
    """Explain the pixel (x, y), counted from the top left."""
    xs, ys = np.array([x]), np.array([recording.size[1] - 1 - y])
    seen = Visibility(recording, xs, ys)
    for draw in recording.draws:
        if not len(draw.vertices):
            return _unmodelled("a kind of draw call that hides its geometry", draw.line, "may be")
        if draw.state.outlined and _near_an_edge(recording, draw, xs, ys):
            return _unmodelled("a wireframe's line", draw.line, "may be")
    if seen.painted_by[0] < 0:
        return Probe("background", "Nothing is drawn or cleared here.")
    event = recording.events[seen.painted_by[0]]
    if isinstance(event, Clear):
        return Probe("background", "Background: the glClearColor.", event.line, event.color)

    draw, hit = event, seen.shown(event)
    assert hit is not None
    state = draw.state
    if draw.image:
        return _unmodelled("glDrawPixels, from a ready-made image", draw.line)
    if effects := (*state.effects, *["blending"] * state.blending):
        return _unmodelled(" and ".join(effects), draw.line)
    if hit.triangle[0] < 0:
        if state.lighting or np.ptp(draw.colors, axis=0).any():
            return _unmodelled("a shaded line or point", draw.line)
        return Probe("unlit", "An unlit line: its glColor.", draw.line, draw.colors[0, :3])
    if not (state.lighting or state.shader):
        colors = np.clip(draw.colors[:, :3], 0, 1)
        color = colors[draw.provoking[hit.triangle]] if state.flat else hit.blend(draw, colors)
        return Probe("unlit", "Lighting is off here: this is the glColor.", draw.line, color[0])
    return _lit(draw, hit)


def _near_an_edge(recording: Recording, draw: Draw, xs: Array, ys: Array) -> bool:
    edges = draw.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    state = replace(draw.state, line_width=draw.state.line_width + 1)
    wires = replace(draw, state=state, triangles=draw.triangles[:0], segments=edges)
    return bool(Visibility(replace(recording, events=[wires]), xs, ys).painted_by[0] >= 0)


def _unmodelled(how: str, line: int | None, verb: str = "is") -> Probe:
    note = f"This pixel {verb} made with {how}, which the probe does not model."
    return Probe("unmodelled", note, line)


def _lit(draw: Draw, hit: Fragments) -> Probe:
    state, triangle, weights = draw.state, hit.triangle[0], hit.weights[0]
    per_pixel = state.shader is not None and state.shader[0] == "pixel"
    method = "per-pixel" if per_pixel else "flat" if state.flat else "Gouraud"
    corners = draw.triangles[triangle]
    lit = np.repeat(draw.provoking[triangle], 3) if method == "flat" else corners
    side = BACK if state.two_sided and hit.side[0] == BACK and not state.shader else FRONT
    p, n = draw.points[lit], draw.eye_normals[lit] * (-1 if side == BACK else 1)
    material = draw.material(side, lit)
    vertices = draw.shade(p, n, material)

    def between(name: str) -> Array:
        value = np.asarray(getattr(material, name))
        return weights @ value if value.ndim == (1 if name == "shininess" else 2) else value

    here = Material(**{part.name: between(part.name) for part in fields(Material)})
    # Interpolation shortens a normal. A wrong length at the vertices is kept: it is the script's.
    point, normal = weights @ p, normalize(weights @ n) * (weights @ np.linalg.norm(n, axis=1))
    exact = draw.shade(point, normal, here)
    terms = {t: getattr(exact, t) if per_pixel else weights @ getattr(vertices, t) for t in TERMS}
    surface = Surface(
        *(draw, method, side, draw.points[corners], weights, vertices.color),
        *(point, normal, here, exact, terms),
    )
    note = f"Lit, with {method} shading" + ", on the back of the face" * (side == BACK) + "."
    color = exact.color if per_pixel else weights @ vertices.color
    return Probe("lit", note, draw.line, color, surface)
