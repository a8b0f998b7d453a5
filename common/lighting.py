"""The lighting equation, term by term: as the lectures write it, and as OpenGL computes it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from types import EllipsisType

import numpy as np
from numpy.typing import ArrayLike

from common.errors import ShadelabError
from common.materials import Material
from common.normals import reflect
from common.vectors import Array, dot, floats, length, nonzero_span, normalize

MODELS = ("phong", "halfway", "opengl")

_Rows = slice | EllipsisType


@dataclass(frozen=True, eq=False)
class Light:
    """The values of glLight, with the defaults of GL_LIGHT0."""

    position: ArrayLike = (0.0, 0.0, 1.0, 0.0)
    ambient: ArrayLike = (0.0, 0.0, 0.0)  # L_a
    diffuse: ArrayLike = (1.0, 1.0, 1.0)  # L_d
    specular: ArrayLike = (1.0, 1.0, 1.0)  # L_s
    attenuation: tuple[float, float, float] = (1.0, 0.0, 0.0)  # a, b, c
    spot_direction: ArrayLike = (0.0, 0.0, -1.0)
    spot_cutoff: float = 180.0  # θ
    spot_exponent: float = 0.0  # e


@dataclass(frozen=True, eq=False)
class LightTerms:
    """One light's share. The three colours include the attenuation and the spot factor."""

    l: Array
    q: Array  # the distance; infinite for a distant light
    attenuation: Array
    spot: Array
    l_dot_n: Array
    ambient: Array
    diffuse: Array
    specular: Array
    _alignment: Callable[[], Array]

    @property
    def alignment(self) -> Array:
        """r·v or n·h."""
        return self._alignment()


@dataclass(frozen=True, eq=False)
class Shading:
    """The terms at each point, as unclamped RGB."""

    emission: Array
    global_ambient: Array
    lights: list[LightTerms]
    _v: Callable[[], Array]

    @property
    def v(self) -> Array:
        return self._v()

    @property
    def ambient(self) -> Array:
        return _sum([self.global_ambient, *(light.ambient for light in self.lights)])

    @property
    def diffuse(self) -> Array:
        return _sum([_black(self.emission), *(light.diffuse for light in self.lights)])

    @property
    def specular(self) -> Array:
        return _sum([_black(self.emission), *(light.specular for light in self.lights)])

    @property
    def total(self) -> Array:
        terms = [self.emission, self.global_ambient]
        for light in self.lights:
            terms += light.ambient, light.diffuse, light.specular
        return _sum(terms)

    @property
    def color(self) -> Array:
        return np.clip(self.total, 0, 1)


def shade(
    points: ArrayLike,
    normals: ArrayLike,
    material: Material,
    lights: Sequence[Light],
    *,
    ambient: ArrayLike = (0.2, 0.2, 0.2),
    eye: ArrayLike | None = None,
    model: str = "opengl",
    visible: Sequence[ArrayLike] | None = None,
) -> Shading:
    """Light one point or an array of them. Everything is in one space; any will do.

    "phong" has (r·v)^α and "halfway" has (n·h)^α. "opengl" is "halfway" with each light's ambient
    term attenuated too. With no `eye`, v = (0, 0, 1): OpenGL's distant viewer, in eye space.
    `visible` gives, for each light, the share of it that reaches each point: 0 in shadow.
    Like OpenGL, this uses the normals as they come, unit length or not.
    """
    if model not in MODELS:
        raise ShadelabError(f"the lighting model must be one of {', '.join(MODELS)}, not {model!r}")
    p, n = floats(points), floats(normals)
    if p.shape != n.shape:
        p, n = np.broadcast_arrays(p, n)

    def real(values: ArrayLike) -> Array:
        return np.asarray(values, dtype=p.dtype)

    def rgb(color: ArrayLike) -> Array:
        return real(color)[..., :3]

    def part(values: Array, rows: _Rows, axes: int = 2) -> Array:
        return values[rows] if values.shape[:1] == p.shape[:1] and values.ndim == axes else values

    def times(factor: Array, k: Array, L: ArrayLike = (1, 1, 1), rows: _Rows = ...) -> Array:
        """factor k L, which is 0 outside `rows`."""
        L = rgb(L)
        if not np.count_nonzero(L) or (k.ndim == 1 and not np.count_nonzero(k)):
            return black
        product = np.empty_like(p)  # because numpy is much faster when its operands are alike
        if rows is not ...:
            product[: rows.start] = product[rows.stop :] = 0
        some = np.multiply(part(k, rows), L, out=product[rows])
        if factor is not one:
            some *= factor[..., None]
        return product

    def view(rows: _Rows = ...) -> Array:
        return real([0, 0, 1]) if eye is None else normalize(part(real(eye), rows) - p[rows])

    def alignment(l: Array, rows: _Rows = ...) -> Array:
        l, v = part(l, rows), view(rows)
        return dot(reflect(l, n[rows]), v) if model == "phong" else dot(n[rows], normalize(l + v))

    k_a, k_d, k_s = rgb(material.ambient), rgb(material.diffuse), rgb(material.specular)
    one, black = np.ones(p.shape[:-1], p.dtype), _black(p)
    # The highlight is most of the work, so matte points at either end of the array are left out.
    shiny = nonzero_span(k_s) if k_s.ndim == p.ndim == 2 and len(k_s) == len(p) else ...
    shininess, glossy = part(real(material.shininess), shiny, axes=1), k_s[shiny].any()

    terms = []
    for i, light in enumerate(lights):
        position = real(light.position)
        if position.shape != (4,):
            raise ShadelabError(f"a light's position needs x, y, z and w, not {light.position!r}")
        if position[3] == 0:
            l, q, attenuation = normalize(position[:3]), one * np.inf, one
        else:
            l = position[:3] / position[3] - p
            q = length(l)
            l /= (q + np.finfo(q.dtype).tiny)[..., None]
            a, b, c = light.attenuation
            steady = (a, b, c) == (1, 0, 0)
            attenuation = one if steady else 1 / np.maximum(a + (b + c * q) * q, 1e-30)

        spot = one
        if light.spot_cutoff != 180:
            cos_phi = -dot(l, normalize(real(light.spot_direction)))
            inside = cos_phi >= math.cos(math.radians(light.spot_cutoff))
            spot = one * inside * np.maximum(cos_phi, 0) ** light.spot_exponent

        l_dot_n = dot(l, n)
        reach = attenuation if spot is one else attenuation * spot
        direct, specular = reach if visible is None else reach * real(visible[i]), black
        if glossy:
            highlight = _highlight(alignment(l, shiny), shininess, facing=l_dot_n[shiny] > 0)
            specular = times(direct[shiny] * highlight, k_s, light.specular, shiny)
        terms.append(
            LightTerms(
                *(l, q, attenuation, spot, l_dot_n),
                ambient=times(reach if model == "opengl" else one, k_a, light.ambient),
                diffuse=times(direct * l_dot_n.clip(0, np.inf), k_d, light.diffuse),
                specular=specular,
                _alignment=partial(alignment, l),
            )
        )
    return Shading(times(one, rgb(material.emission)), times(one, k_a, ambient), terms, view)


def _highlight(alignment: Array, shininess: Array, facing: Array) -> Array:
    """max(alignment, 0)^α, clamped before the power; none on a surface that faces away."""
    base = np.maximum(alignment, 0)
    # Powers too small to add to 1 are left at 0: they are slow, and most points have them.
    least = np.finfo(base.dtype).eps ** (1 / np.maximum(shininess, 1e-3))
    shows = facing & (base >= least)
    highlight: Array = np.power(base, shininess, out=np.zeros(shows.shape, base.dtype), where=shows)
    return highlight


def _black(like: Array) -> Array:
    """Zeros that take no memory, and that `_sum` passes over."""
    return np.ndarray(like.shape, like.dtype, bytes(like.itemsize), strides=(0,) * like.ndim)


def _sum(terms: list[Array]) -> Array:
    first, *others = [term for term in terms if any(term.strides)] or terms[:1]
    total: Array = first + others.pop(0) if others else first.copy("K")
    for term in others:
        total += term
    return total
