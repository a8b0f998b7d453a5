"""Floors, things that cast shadows, lamps, and diagrams of how a shadow comes about."""

from collections.abc import Iterator, Sequence

import numpy as np
import pygame
from numpy.typing import ArrayLike
from OpenGL import GL

from common import shapes
from common.camera import Camera
from common.errors import ShadelabError, UnsupportedError
from common.figures.notes import written
from common.figures.props import posed
from common.gl import labels, text
from common.gl.drawing import draw
from common.gl.frame import Sprite, current, view_size, viewport
from common.gl.insets import inset
from common.gl.markers import COLORS, WHITE, arrow, lines, mark_light
from common.gl.state import decoration, integer, modelview, projection
from common.gl.textures import show_depth
from common.mesh import Mesh, joined
from common.normals import plane_normal
from common.shadows import shadow_matrix
from common.vectors import (
    Array,
    floats,
    length,
    normalize,
    rotation,
    transform,
    translation,
    vector,
)

_Color = Sequence[float]
Scenery = list[tuple[Mesh, _Color]]

_PAINTS = [0.8, 0.6, 0.4, 1.0], [0.1, 0.5, 0.8, 1.0], [0.85, 0.3, 0.25, 1.0]
_RAY, _POINT, _FOUND = COLORS["l"], COLORS["v"], COLORS["r"]


def tiled_floor(plane: ArrayLike, colors: Sequence[_Color]) -> Scenery:
    """Eight by six unit tiles on the plane (a, b, c, d), in colours that take turns."""
    n, P = plane_normal(plane), floats(plane)
    center = -P[3] / length(P) * n
    if n @ ((0, 1, 0) - center) < 0:
        n = -n  # face the objects, whichever way the plane is written
    axis = (n[2], 0, -n[0]) if n[0] or n[2] else (1, 0, 0)
    place = translation(*center) @ rotation(np.degrees(np.arccos(n[1])), *axis)
    tile, parts = shapes.plane(1.0), []
    for i, color in enumerate(colors):
        cells = [(x, z) for x in range(-4, 4) for z in range(-3, 3) if (x + z) % len(colors) == i]
        tiles = joined([tile.transformed(translation(x + 0.5, 0, z + 0.5)) for x, z in cells])
        parts.append((tiles.transformed(place), color))
    return parts


def scenery(subject: str | Mesh, *colors: _Color) -> Scenery:
    """The solids of "ring and ball" or "still life", or a mesh among others, in these colours."""
    if isinstance(subject, Mesh):  # on a floor, beside a ball that a ring shades
        meshes = [
            shapes.plane(8.0, 12),
            posed(subject, (-0.85, -subject.bounds[0, 1], 0.7)),
            posed(shapes.sphere(0.75, 48), (0.8, 0.75, 0.2)),
            posed(shapes.torus(0.33, 0.08, 48, 12), (0.02, 1.9, 0.9)),
        ]
    elif subject == "ring and ball":  # the ring is 1.6 wide, and 1.5 up
        meshes = [
            posed(shapes.torus(0.6, 0.2, 64, 32), (-1.0, 1.5, 0.2)),
            posed(shapes.sphere(0.55, 64), (1.0, 1.0, 0.2)),
        ]
    elif subject == "still life":  # few triangles, since each is drawn once for every light
        meshes = [
            posed(shapes.sphere(0.45, 28), (-1.1, 0.75, 0.1)),
            posed(shapes.cone(0.42, 1.6, 24, 1), (0.55, 0.8, -1.2)),
            posed(shapes.torus(0.45, 0.13, 28, 8), (0.1, 0.95, 1.1)),
        ]
    else:
        raise ShadelabError(f"there is no scenery {subject!r}: use ring and ball, or still life")
    return list(zip(meshes, [*colors, *_PAINTS], strict=False))


def light_point(position: ArrayLike, plane: ArrayLike) -> Array:
    """A light's x, y and z, or zeros if it is distant. It must be able to shadow the plane."""
    light = vector("light_position", position, 4)
    plane_normal(plane)
    if not light[3]:
        shadow_matrix(plane, light)  # refuses a light that shines along the plane
        return np.zeros(3)
    if abs(light @ floats(plane) / light[3]) <= 1e-9 * np.linalg.norm(floats(plane)):
        raise ShadelabError(
            "the light lies in the shadow plane, so every shadow on it is a mere line: "
            "move light_position off the plane"
        )
    point: Array = light[:3] / light[3]
    return point


def need_stencil(bits: int, otherwise: str = "") -> None:
    """Refuse a driver with fewer stencil bits. `otherwise` says what to do without them."""
    if integer(GL.GL_STENCIL_BITS) < bits:
        lack = f"this needs a stencil buffer of depth {bits}, which your driver lacks"
        raise UnsupportedError(f"{lack}: {otherwise}" if otherwise else lack)


def layers(floor: Scenery, count: int) -> Iterator[int]:
    """Draw the floor in the current colour, and then loop over up to 255 layers of shadow.

    The stencil buffer keeps each layer on the floor, and lets it draw on a pixel only once.
    """
    need_stencil(8)
    GL.glClearStencil(255)  # off the floor, no layer will pass
    GL.glClear(GL.GL_STENCIL_BUFFER_BIT)
    GL.glEnable(GL.GL_STENCIL_TEST)
    GL.glStencilOp(GL.GL_KEEP, GL.GL_KEEP, GL.GL_REPLACE)
    GL.glStencilFunc(GL.GL_ALWAYS, 0, 255)
    for mesh, _ in floor:
        draw(mesh)
    GL.glDisable(GL.GL_DEPTH_TEST)
    GL.glEnable(GL.GL_CULL_FACE)  # half a solid casts all its shadow
    for i in range(count):
        GL.glStencilFunc(GL.GL_GREATER, i + 1, 255)
        yield i
    GL.glDisable(GL.GL_CULL_FACE)
    GL.glDisable(GL.GL_STENCIL_TEST)
    GL.glEnable(GL.GL_DEPTH_TEST)


def look_from(position: ArrayLike, fov: float, radius: float) -> None:
    """Load the matrices of a camera at a light, with depths to span `radius` round the origin."""
    light = vector("light_position", position, 4)
    if not light[:3].any():
        raise ShadelabError("the light looks at the origin, so it cannot be there: move it")
    eye = light[:3] / light[3] if light[3] else radius * normalize(light[:3])
    q = float(length(eye))
    Camera(eye, fov=fov, near=max(q - radius, 0.05), far=q + 2 * radius).apply()
    if light[3] == 0:  # parallel rays
        GL.glMatrixMode(GL.GL_PROJECTION)
        GL.glLoadIdentity()
        GL.glOrtho(-radius, radius, -radius, radius, 0, 3 * radius)
        GL.glMatrixMode(GL.GL_MODELVIEW)


def keep_to_view(to_buffer: Array) -> None:
    """Let the bound depth texture shadow nothing beside the light's view, or behind the light."""
    for wrap in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
        GL.glTexParameteri(GL.GL_TEXTURE_2D, wrap, GL.GL_CLAMP_TO_BORDER)
    GL.glTexParameterfv(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_BORDER_COLOR, [1.0] * 4)  # far away
    GL.glClipPlane(GL.GL_CLIP_PLANE0, to_buffer[2])  # keep depth ≥ 0
    GL.glEnable(GL.GL_CLIP_PLANE0)


def stored_depth(buffer: int, s: float, t: float) -> float:
    """The depth in a square depth texture at (s, t). Outside it, 1: as far as can be."""
    if not (0 <= s < 1 and 0 <= t < 1):
        return 1.0
    GL.glPushAttrib(GL.GL_TEXTURE_BIT)
    GL.glBindTexture(GL.GL_TEXTURE_2D, buffer)
    side = int(GL.glGetTexLevelParameteriv(GL.GL_TEXTURE_2D, 0, GL.GL_TEXTURE_WIDTH))
    depths = np.empty((side, side), np.float32)
    GL.glGetTexImage(GL.GL_TEXTURE_2D, 0, GL.GL_DEPTH_COMPONENT, GL.GL_FLOAT, depths)
    GL.glPopAttrib()
    return float(depths[int(t * side), int(s * side)])


def show_lamp(
    center: ArrayLike, side: float, lights: ArrayLike = (), color: _Color = (1.0, 0.95, 0.7)
) -> None:
    """A level, square lamp with a dot for each of its point lights; for one light, its marker."""
    middle, lights = floats(center), floats(lights)
    if len(lights) == 1 or middle[3] == 0:
        mark_light(GL.GL_LIGHT0)
        return
    with decoration():
        GL.glColor3fv(color)
        GL.glDepthMask(GL.GL_FALSE)  # the dots lie in the same plane
        GL.glBegin(GL.GL_QUADS)
        for x, z in ((-0.5, -0.5), (-0.5, 0.5), (0.5, 0.5), (0.5, -0.5)):
            # A little high, so that a face of the demo's own shows from below.
            GL.glVertex4dv(np.add(middle, [x * side, 0.002, z * side, 0]))
        GL.glEnd()
        _dots(lights, (0.85, 0.4, 0.0), 1 + view_size()[1] // 170)


def show_penumbra(center: ArrayLike, side: float, edge: float, height: float, width: float) -> None:
    """The similar triangles that meet at a card's edge, and the sum that gave the `width`."""
    x, y, z, w = floats(center)
    if w != 1:
        return
    corner, ratio = np.array([edge, height, 0.0]), height / (y - height)
    ends = np.array([[x + side / 2, y, z], [x - side / 2, y, z]])
    inner, outer = corner + ratio * (corner - ends) + [0, 0.01, 0]
    lines([ends[0], inner, outer, ends[1]], (1.0, 0.65, 0.1), width=4, strip=True)
    if inner[0] > 1e-9 - ratio * x:
        labels.label("umbra", (-ratio * x, 0, 0.25 - ratio * z))
    labels.label("penumbra", np.add(outer, [0.7, 0, 0]))
    labels.label(f"penumbra = {side:g} × {height:g}/{y - height:g} = {width:.2f}", "bottom right")


def show_ray(light: Array, p: Array, t: float, product: tuple[Array, Array] | None = None) -> None:
    """The ray from a light through p, measured from it, to pt. `product` is a matrix M, and Mp."""
    if product:
        _show_product(product[0], p, product[1])
    if not np.isfinite(t):
        labels.label("this ray is parallel to the plane, and never meets it")
        return
    with decoration():
        GL.glDisable(GL.GL_DEPTH_TEST)
        lines([light, light + p * t], _RAY, width=4)
        arrow(light, p, color=_POINT)
    _point(light + p, "p", _POINT, (-1, -0.5))
    _point(light + p * t, "q", _FOUND, (-1, -0.5))
    labels.label(f"p = {written(p)}", "bottom left", _POINT)
    labels.label(f"q = {written(t)} p = {written(p * t)}", "bottom right", _FOUND)


def _show_product(matrix: Array, p: Array, product: Array) -> None:
    """A 4×4 matrix times the point p, written out at the top right."""
    size = current().text_size
    parts = [
        _bracketed(matrix, size, WHITE),
        _bracketed(np.append(p, 1)[:, None], size, _POINT),
        text.line("=", size),
        _bracketed(product[:, None], size, _FOUND),
    ]
    gap = size // 2
    width, height = sum(part.get_width() + gap for part in parts) + gap, parts[0].get_height()
    plate = pygame.Surface((width, height + 2 * gap), pygame.SRCALPHA)
    pygame.draw.rect(plate, (*text.PAPER, 225), plate.get_rect(), border_radius=gap)
    x = gap
    for part in parts:
        x = plate.blit(part, part.get_rect(midleft=(x, gap + height // 2))).right + gap
    labels.place(plate, "top right")


def show_buffer(buffer: int, mark: ArrayLike | None = None) -> None:
    """A depth texture in an inset, with a dot at the (s, t) of `mark`."""
    with inset("from the light"):
        show_depth(buffer)
        if mark is not None and all(0 <= along < 1 for along in floats(mark)[:2]):
            _spot(labels.pixel(2 * floats(mark)[:2] - 1, viewport()), _FOUND)


def show_comparison(
    position: ArrayLike, to_buffer: Array, point: ArrayLike, stored: float, shadowed: bool
) -> None:
    """The light's ray to a point, with its distance beside that of the depth `stored` on it."""
    light, p = floats(position), vector("point", point)
    s, t, depth = transform(to_buffer, p)
    if not (0 <= s < 1 and 0 <= t < 1 and 0 <= depth <= 1):
        _point(p, "outside the light's view", _POINT, (1, 1))
        return
    start, seen = transform(np.linalg.inv(to_buffer), [(s, t, 0), (s, t, stored)])
    if light[3]:  # a distant light's depths start at its near plane
        start = light[:3] / light[3]
    own, kept = (f"{length(end - start):.2f}" for end in (p, seen))
    with decoration():
        GL.glDisable(GL.GL_DEPTH_TEST)
        lines([start, seen], _RAY, width=4)
        lines(np.linspace(seen, p, 24), WHITE, width=3)  # in pairs, so it is dashed
    _point(seen, f"buffer: {kept}", _FOUND, (1, -1))
    _point(p, f"point: {own}", _POINT, (1, 1))
    verdict = f"> {kept} + bias: in shadow" if shadowed else f"≤ {kept} + bias: lit"
    labels.label(f"{own} {verdict}", "bottom left")


def _dots(points: Array, color: _Color, size: float) -> None:
    GL.glPushAttrib(GL.GL_POINT_BIT)
    GL.glPointSize(size)
    GL.glColor3fv(color)
    GL.glBegin(GL.GL_POINTS)
    for point in points:
        GL.glVertex4dv(point)
    GL.glEnd()
    GL.glPopAttrib()


def _point(point: Array, words: str, color: _Color, way: tuple[float, float]) -> None:
    """A dot over the scene, with words that lie `way` from it: to the right, and down."""
    clip, view = projection() @ modelview() @ [*point, 1], viewport()
    if np.abs(clip[:2]).max() < clip[3]:
        (x, y), size = labels.pixel(clip[:2] / clip[3], view), current().text_size
        _spot((x, y), color)
        tag = text.tag(words, size, view.w, text.to_rgb(color))
        center = round(x + way[0] * (size + tag.get_width()) / 2), round(y + way[1] * size)
        labels.add(tag, tag.get_rect(center=center), view)


def _spot(pixel: tuple[int, int], color: _Color) -> None:
    size = round(0.8 * current().text_size)
    disc = pygame.Surface((4 * size, 4 * size), pygame.SRCALPHA)
    for ink, radius in ((text.PAPER, 2 * size), (text.to_rgb(color), 1.5 * size)):
        pygame.draw.circle(disc, ink, disc.get_rect().center, radius)
    disc = pygame.transform.smoothscale(disc, (size, size))
    current().sprites.append(Sprite(disc, disc.get_rect(center=pixel)))


def _bracketed(matrix: Array, size: int, color: _Color) -> pygame.Surface:
    ink, pitch, lip = text.to_rgb(color), text.line_height(size), size // 4
    cell = max(text.width(written(number), size) for number in matrix.flat) + size // 2
    width, height = cell * matrix.shape[1] + 2 * lip, pitch * len(matrix)
    image = pygame.Surface((width, height), pygame.SRCALPHA)
    for (row, column), number in np.ndenumerate(matrix):
        digits = text.line(written(number), size, ink)
        image.blit(digits, digits.get_rect(midtop=(lip + column * cell + cell // 2, row * pitch)))
    for x, inward in ((0, lip), (width - 2, -lip)):
        corners = [(x + inward, 0), (x, 0), (x, height - 2), (x + inward, height - 2)]
        pygame.draw.lines(image, ink, False, corners, 2)
    return image
