"""The lighting equation, term by term: as the lectures write it, and as OpenGL computes it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.errors import ShadelabError
from common.materials import Material
from common.normals import reflect
from common.vectors import Array, dot, floats, length, normalize

MODELS = ("phong", "halfway", "opengl")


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
    alignment: Array  # r·v or n·h
    ambient: Array
    diffuse: Array
    specular: Array


@dataclass(frozen=True, eq=False)
class Shading:
    """The terms at each point, as unclamped RGB."""

    v: Array
    emission: Array
    global_ambient: Array
    lights: list[LightTerms]

    @property
    def ambient(self) -> Array:
        return sum((light.ambient for light in self.lights), self.global_ambient)

    @property
    def diffuse(self) -> Array:
        return sum((light.diffuse for light in self.lights), np.zeros_like(self.emission))

    @property
    def specular(self) -> Array:
        return sum((light.specular for light in self.lights), np.zeros_like(self.emission))

    @property
    def total(self) -> Array:
        total: Array = self.emission + self.global_ambient
        for light in self.lights:
            for term in (light.ambient, light.diffuse, light.specular):
                total += term
        return total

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
    p, n = np.broadcast_arrays(floats(points), floats(normals))

    def real(values: ArrayLike) -> Array:
        return np.asarray(values, dtype=p.dtype)

    def rgb(color: ArrayLike) -> Array:
        return real(color)[..., :3]

    def times(factor: Array, k: Array, L: ArrayLike = (1, 1, 1)) -> Array:
        # Laid out like p, because numpy is much faster when its operands agree.
        color = np.multiply(k, rgb(L), order="F" if p.flags.f_contiguous else "C")
        product: Array = np.multiply(factor[..., None], color, out=np.empty_like(p))
        return product

    k_a, k_d, k_s = rgb(material.ambient), rgb(material.diffuse), rgb(material.specular)
    v = real([0, 0, 1]) if eye is None else normalize(real(eye) - p)
    one = np.ones(p.shape[:-1], p.dtype)

    terms = []
    for i, light in enumerate(lights):
        position = real(light.position)
        if position.shape != (4,):
            raise ShadelabError(f"a light's position needs x, y, z and w, not {light.position!r}")
        if position[3] == 0:
            l, q, attenuation = normalize(position[:3]), one * np.inf, one
        else:
            to_light = position[:3] / position[3] - p
            q = length(to_light)
            l = to_light / (q + (q == 0))[..., None]
            a, b, c = light.attenuation
            attenuation = 1 / np.maximum(a + (b + c * q) * q, 1e-30)

        spot = one
        if light.spot_cutoff != 180:
            cos_phi = -dot(l, normalize(real(light.spot_direction)))
            inside = cos_phi >= math.cos(math.radians(light.spot_cutoff))
            spot = one * inside * np.maximum(cos_phi, 0) ** light.spot_exponent

        l_dot_n = dot(l, n)
        alignment = dot(reflect(l, n), v) if model == "phong" else dot(n, normalize(l + v))
        highlight = _highlight(alignment, real(material.shininess), facing=l_dot_n > 0)

        reach = attenuation * spot
        direct = reach if visible is None else reach * real(visible[i])
        terms.append(
            LightTerms(
                *(l, q, attenuation, spot, l_dot_n, alignment),
                ambient=times(reach if model == "opengl" else one, k_a, light.ambient),
                diffuse=times(direct * np.maximum(l_dot_n, 0), k_d, light.diffuse),
                specular=times(direct * highlight, k_s, light.specular),
            )
        )
    return Shading(v, times(one, rgb(material.emission)), times(one, k_a, ambient), terms)


def _highlight(alignment: Array, shininess: Array, facing: Array) -> Array:
    """max(alignment, 0)^α, clamped before the power; none on a surface that faces away."""
    base = np.maximum(alignment, 0)
    # Powers below 1e-30 are left at 0: one that underflows takes a hundred times as long.
    shows = facing & (base >= np.exp(-69 / np.maximum(shininess, 1e-3)))
    highlight: Array = np.power(base, shininess, out=np.zeros(shows.shape, base.dtype), where=shows)
    return highlight
