"""Normals, constructions and triangles, with their numbers worked out beside them.

A figure of a surface returns that surface, for the demo to light and draw.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike
from OpenGL import GL

from common import shapes
from common.camera import Camera
from common.errors import ShadelabError, count
from common.figures.notes import show_working, written
from common.gl.drawing import draw_image
from common.gl.frame import clicked, view_size
from common.gl.insets import inset
from common.gl.labels import label
from common.gl.markers import COLORS, WHITE, arrow, lines
from common.gl.scenes import load_mesh
from common.gl.state import decoration, matrices
from common.mesh import Mesh
from common.normals import face_normal, plane_normal, sphere_normal
from common.software.picking import movable
from common.vectors import Array, floats, length, normalize, perpendiculars, vector

_GREY = (0.32, 0.34, 0.4)
_TURN = np.linspace(0, 2 * np.pi, 49)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN), 0 * _TURN])


def _square(centre: ArrayLike, n: ArrayLike, half: float = 1.0) -> Array:
    """The corners of a square at right angles to n, anticlockwise from n's side."""
    s, t = perpendiculars(n)
    corners: Array = floats(centre) + half * np.array([s + t, t - s, -s - t, s - t])
    return corners


def polyhedron(name: str, height: float = 0.8) -> tuple[Array, Array]:
    """The vertices and faces of "bunny", "cube", or a "peak" whose tip is vertex 0."""
    if name == "bunny":
        bunny = load_mesh("bunny.obj")
        return bunny.vertices, bunny.triangles
    if name == "peak":
        corners = [(0, height, 0), (0.7, 0, 0.7), (0.7, 0, -0.7), (-0.7, 0, -0.7), (-0.7, 0, 0.7)]
        faces = [(0, 1, 2), (0, 2, 3), (0, 3, 4), (0, 4, 1)]
        return np.array(corners) - (0, 0.5, 0), np.array(faces)
    if name != "cube":
        raise ShadelabError(f"there is no polyhedron {name!r}: use bunny, peak or cube")
    quads = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    signs = [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
    return 0.44 * np.array(signs), np.array(quads)


def polygon_mesh(corners: Array, normals: Array, colors: Array | None = None) -> Mesh:
    """Convex polygons as a mesh. Each array is (polygons, corners, 3), so corners share nothing."""
    polygons, sides, _ = corners.shape
    index = np.arange(polygons * sides).reshape(polygons, sides)
    fans = np.vstack([index[:, [0, i, i + 1]] for i in range(1, sides - 1)])
    rgb = None if colors is None else colors.reshape(-1, 3)
    return Mesh(corners.reshape(-1, 3), fans, normals.reshape(-1, 3), rgb)


def relief(pattern: str, rows: int, p: Array) -> Array:
    """Rows of "studs" or "ridges" round the unit sphere: from −0.5 to 0.5 at its points p."""
    longitude, latitude = np.arctan2(p[..., 0], p[..., 2]), np.arcsin(np.clip(p[..., 1], -1, 1))
    up = count("rows", rows, 2, 32) * latitude / np.pi
    y = 2 * (up - up.round())  # from −1 to 1 across a row
    if pattern == "ridges":
        return np.asarray(np.abs(y) - 0.5)
    studs = np.round(2 * rows * np.cos(np.pi * up.round() / rows))  # as many as fit in the row
    along = studs * longitude / (2 * np.pi)
    x = 2 * (along - along.round())
    return np.asarray(np.maximum(1 - x * x - y * y, 0) ** 1.5 - 0.5)


def show_plane(plane: ArrayLike, n: Array) -> Array:
    """The axes, n and the equation of (a, b, c, d). Returns a square of that plane."""
    p: Array = -floats(plane)[3] * plane_normal(plane) / length(floats(plane)[:3])
    equation = "{:g}x + {:g}y + {:g}z + {:g} = 0".format(*floats(plane)).replace("+ -", "− ")
    show_working(f"{equation.replace('-', '−')} has n = {written(n)}")
    arrow(p, n, "n")
    for name, axis in zip("xyz", np.eye(3), strict=True):
        lines([-1.2 * axis, 1.4 * axis], width=1)
        label(name, at=1.5 * axis)
    return _square(p, n)


def show_tangent(p: Array, gradient: Array, n: Array) -> Array:
    """n at the point p of a sphere round the origin. Returns a square of the tangent plane."""
    sphere_normal(p)  # refuses the centre
    arrow(p, 0.8 * n, "n")
    show_working(f"the gradient 2p = {written(gradient)} gives n = {written(n)}")
    return _square(1.005 * p, n, 0.25)


def show_scaled(scale: float) -> Mesh:
    """After glScalef: a normal, as long as OpenGL will make it. Returns a sphere that fits."""
    if scale <= 0:
        raise ShadelabError(f"scale must be above 0, not {scale:g}")
    out, size = normalize([1.0, 1.0, -0.4]), 1 if GL.glIsEnabled(GL.GL_NORMALIZE) else 1 / scale
    arrow(1.1 * out / scale, 0.45 * size * out / scale, "n")
    show_working(f"|n| = {written(size)}")
    return shapes.sphere(1.1 / scale)


def show_cross(
    corners: ArrayLike, cross: Array, n: Array, worked: bool = False, ink: ArrayLike = WHITE
) -> Array:
    """A triangle's two edges from p_0 and its normal; if `worked`, the cross product's numbers."""
    p = floats(corners)
    face_normal(*p)  # refuses collinear points
    edges = p[1:] - p[0]
    if worked:
        a, b = ([f"({written(x)})" if x < 0 else written(x) for x in edge] for edge in edges)
        parts = ",  ".join(f"{a[i]}·{b[j]} − {a[j]}·{b[i]}" for i, j in ((1, 2), (2, 0), (0, 1)))
        show_working(
            f"e_1 = p_1 − p_0 = {written(edges[0])},   e_2 = p_2 − p_0 = {written(edges[1])}",
            f"e_1 × e_2 = ({parts}) = {written(cross)}",
            f"n = {written(cross)} / {written(length(cross))} = {written(n)}",
        )
    else:
        show_working(f"(p_1 − p_0) × (p_2 − p_0) gives n = {written(n)}")
    for i, corner in enumerate(p):
        out = 0.25 * normalize(corner - p.mean(axis=0))
        if worked:  # a long label, so above or below
            label(f"p_{i} = {written(corner)}", corner + np.copysign([0, 0.2, 0], out))
        else:
            label(f"p_{i}", corner + out)
    with decoration(), _in_front():  # so that n shows behind the triangle too
        for i, edge in enumerate(edges, 1):
            arrow(p[0], edge, color=ink)
            if worked:
                label(f"e_{i}", at=p[0] + edge / 2 + 0.2 * normalize(edge - edges.mean(axis=0)))
        arrow(p.mean(axis=0), n, "n")
    return p


def show_reflection(p: Array, n: Array, l: Array, r: Array, worked: bool = False) -> Array:
    """n, l and r at p; if `worked`, how r is constructed. Returns a square of the surface."""
    along = (l + r) / 2  # the part of l along n
    size = 0.86 / max(float(length(along)), 0.6) if worked else 1.6
    for name, v in (("l", l), ("r", r)):
        arrow(p, size * v, name)
    lines([p + size * l, p + size * r], width=1)
    if worked:
        show_working(
            f"l = {written(l)},   n = {written(n)},   l·n = {written(l @ n)}",
            f"r = 2(l·n)n − l = {written(2 * along)} − {written(l)} = {written(r)}",
        )
        _show_rhombus(p, l, along, size)
    else:
        show_working(f"l·n = {written(l @ n)},  r·n = {written(r @ n)},  r = {written(r)}")
        arrow(p, size * n, "n")
    return _square(p, n, 1.1)


def _show_rhombus(p: Array, l: Array, along: Array, size: float) -> None:
    middle, top, aside = p + size * along, p + 2 * size * along, 0.3 * normalize(l - along)
    arrow(p, size * along, color=COLORS["n"])
    arrow(middle, size * along, "2(l·n)n", COLORS["n"])
    label("(l·n)n", middle - 0.25 * size * along + aside, COLORS["n"])
    arrow(top, -size * l, color=COLORS["l"])
    label("−l", top - size * l / 2 - aside, COLORS["l"])
    lines([p + size * l, top], _GREY)


def show_normals(
    corners: Array, normals: Array, flat: bool, working: tuple[Array, float] | None = None
) -> None:
    """A few polygons' normals. `working`, the first corner's sum and divisor, adds the numbers."""
    tip = corners[0, 0]
    if flat:
        names = [f"n_{i + 1}" if working else "" for i in range(len(corners))]
        with decoration():
            if working:
                rows = (f"n_{i} = {written(n)}" for i, n in enumerate(normals[:, 0], 1))
                show_working(*rows, at="top")
                GL.glDisable(GL.GL_DEPTH_TEST)  # the faces at the back count too
            for polygon, n, name in zip(corners, normals[:, 0], names, strict=True):
                arrow(polygon.mean(axis=0), 0.55 * n, name)
    elif working:
        total, divisor = working
        show_working(
            f"sum = {written(total)}",
            f"|sum| = {written(length(total))}",
            f"n = sum / {written(divisor)} = {written(normals[0, 0])}",
            at="top",
        )
        arrow(tip, 0.45 * normals[0, 0], "n")
    elif (corners[:, 0] == tip).all():  # a fan: only its hub has faces all round it
        show_working(f"|n| = {written(length(normals[0, 0]))}")
        arrow(tip, 0.55 * normals[0, 0], "n")
    else:
        for pair in np.unique(np.dstack([corners, normals]).reshape(-1, 6), axis=0):
            arrow(pair[:3], 0.3 * pair[3:])


def chessboard() -> Array:
    """An 8 × 8 image whose dark squares get redder with u and greener with v."""
    rows = [[(7, 7, 7) if (u + v) % 2 else (u, v, 4) for u in range(8)] for v in range(8)]
    return np.asarray(np.divide(rows, 8))


class Triangle:
    """A triangle in the plane z = 0 with a colour for each corner, and a point p to weigh in it.

    p is at `point`, or under a later click. Everything is drawn in order, with no depth test.
    """

    @staticmethod
    def camera(slanted: bool) -> Camera:
        """Face on, or slanted to show what stands on the triangle."""
        if slanted:
            return Camera((-1, -7, 6), (0.05, -0.3, 0.2), up=(0, 0, 1), fov=18, aspect=1.7)
        return Camera((0, -0.12, 4), (0, -0.12, 0), aspect=1.3)

    def __init__(
        self,
        corners: ArrayLike,
        colors: ArrayLike,
        point: Sequence[float],
        camera: Camera,
        ink: ArrayLike,
        fill: ArrayLike = _GREY,
    ) -> None:
        GL.glDisable(GL.GL_DEPTH_TEST)
        p = movable(point, clicked(), camera, view_size())
        rows = enumerate(np.asarray(corners, dtype=object))
        self.corners = np.array([[*vector(f"p{i}", row[:-1], 2), row[-1]] for i, row in rows])
        self._colors, self._p, self._ink, self._plain = floats(colors), p, ink, fill
        self.points = (*self.corners, p)
        if length(np.cross(*self.corners[1:] - self.corners[0])) < 2e-9:
            raise ShadelabError("p0, p1 and p2 are collinear, so there are no weights: move one")

    def show_areas(self, areas: ArrayLike, whole: float, alpha: Array) -> None:
        """The three pieces that p cuts, each in the colour of the corner opposite."""
        show_working(f"α = {written(areas)} / {written(whole)} = {written(alpha)}")
        for i in np.argsort(-alpha):  # a negative piece overlaps the others, so it goes on top
            piece = self.corners.copy()
            piece[i] = self._p
            _fill(piece, self._colors[i] * (1 if alpha[i] >= 0 else 0.5))
            label(f"α_{i} = {written(alpha[i])}", piece.mean(axis=0))
            lines(piece[[0, 1, 2, 0]], width=1, strip=True)
        lines(self.corners[[0, 1, 2, 0]], width=4, strip=True)

    def show_system(self, matrix: Array, right: Array, alpha: Array) -> None:
        """The 2×2 system, and its solution as a walk from p_2 to p."""
        rows = (
            f"{written(a)} α_0 + {written(b)} α_1 = {written(c)}".replace("+ −", "− ")
            for (a, b), c in zip(matrix, right, strict=True)
        )
        show_working(*rows, at="bottom left")
        show_working(f"α = {written(alpha)}", at="bottom right")
        _fill(self.corners, self._plain)
        start = self.corners[2]
        for i, aside in enumerate([(-0.55, 0.1, 0), (0.55, 0.1, 0)]):
            leg = alpha[i] * (self.corners[i] - self.corners[2])
            arrow(start, leg, color=self._colors[i])
            label(f"α_{i} (p_{i} − p_2)", start + leg / 2 + aside)
            start = start + leg

    def show_color(self, alpha: Array, color: Array) -> None:
        """A disc of the blended colour, round p."""
        show_working(f"α = {written(alpha)}", f"colour = Σ α_i c_i = {written(color)}")
        _disc(self._p, 0.2, color)

    def show_normal(self, alpha: Array, normals: Array, n: Array) -> None:
        """The corners' normals, and their blend beside a line of unit length."""
        show_working(f"α = {written(alpha)}", f"n = Σ α_i n_i = {written(n)}")
        _fill(self.corners, self._plain)
        for corner, normal, color in zip(self.corners, normals, self._colors, strict=True):
            arrow(corner, 0.7 * normal, color=color)
        lines([self._p, self._p + 0.7 * normalize(n)])
        arrow(self._p, 0.7 * n, color=self._ink)
        label(f"|n| = {written(length(n))}", self._p + 0.7 * n + [0.45, 0, 0], self._ink)

    def show_texture(self, alpha: Array, uvs: ArrayLike, uv: Array, image: ArrayLike) -> None:
        """The triangle with an image on it, and an inset of the image with (u, v) marked."""
        show_working(f"α = {written(alpha)}", f"(u, v) = Σ α_i (u_i, v_i) = {written(uv)}")
        board, uvs = floats(image), floats(uvs)
        size = board.shape[1::-1]
        GL.glPushAttrib(GL.GL_ENABLE_BIT | GL.GL_CURRENT_BIT)
        GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGB, *size, 0, GL.GL_RGB, GL.GL_FLOAT, board)
        for which in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, which, GL.GL_NEAREST)
        GL.glEnable(GL.GL_TEXTURE_2D)
        GL.glColor3f(1, 1, 1)
        GL.glBegin(GL.GL_TRIANGLES)
        for corner, place in zip(self.corners, uvs, strict=True):
            GL.glTexCoord2f(*place)
            GL.glVertex3f(*corner)
        GL.glEnd()
        GL.glPopAttrib()
        over = Camera(eye=(0.5, 0.5, 0.5), target=(0.5, 0.5, 0), fov=90)
        with inset("the texture"), matrices(over.projection_matrix(1), over.view_matrix()):
            draw_image(board[::-1])
            lines([[*uvs[i], 0] for i in (0, 1, 2, 0)], (0, 0, 0), width=3, strip=True)
            _disc([*uv, 0], 0.04, (0, 0, 0))

    def show_depth(self, alpha: Array, depths: ArrayLike, z: float) -> None:
        """The corners' depths as heights, and an arrow from p as tall as their blend."""
        show_working(f"α = {written(alpha)}", f"z = Σ α_i z_i = {written(z)}")
        raised = self.corners + np.outer(floats(depths), [0, 0, 1])
        _fill(self.corners, self._plain)
        with decoration():
            GL.glEnable(GL.GL_BLEND)
            GL.glBlendFunc(GL.GL_ONE, GL.GL_ONE)  # see-through
            _fill(raised, (0.0, 0.25, 0.5))
        lines(np.stack([self.corners, raised], axis=1))
        for corner in raised:
            label(written(corner[2]), np.add(corner, [0, 0, 0.15]))
        arrow(self._p, [0, 0, z], color=self._ink)
        label(f"z = {written(z)}", np.add(self._p, [0.35, 0, z / 2]), self._ink)

    def show_points(self, color: ArrayLike) -> None:
        """A dot of this colour at p, and the names of p and the corners."""
        _disc(self._p, 0.035, color)
        label("p", np.add(self._p, [0.2, -0.1, 0]))
        for i, corner in enumerate(self.corners):
            outside = corner + 0.2 * normalize(corner - self.corners.mean(axis=0))
            label(f"p_{i}", outside, self._colors[i] + 0.3)


@contextmanager
def _in_front() -> Iterator[None]:
    """Of everything, even of what is drawn later."""
    GL.glPushAttrib(GL.GL_VIEWPORT_BIT)
    GL.glDepthRange(0, 0.001)
    try:
        yield
    finally:
        GL.glPopAttrib()


def _fill(corners: Array, colors: ArrayLike) -> None:
    """In one colour, or one for each corner."""
    GL.glBegin(GL.GL_POLYGON)
    for corner, color in zip(corners, np.broadcast_to(colors, corners.shape), strict=True):
        GL.glColor3f(*color)
        GL.glVertex3f(*corner)
    GL.glEnd()


def _disc(centre: ArrayLike, radius: float, color: ArrayLike) -> None:
    rim = floats(centre) + radius * _CIRCLE
    _fill(rim, color)
    lines(rim, strip=True)
