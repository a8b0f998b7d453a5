"""A material as data, for the code that lights surfaces without OpenGL."""

from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False)
class Material:
    """The values of glMaterial, with OpenGL's defaults. Each may be an array, one row a point."""

    ambient: ArrayLike = (0.2, 0.2, 0.2)  # k_a
    diffuse: ArrayLike = (0.8, 0.8, 0.8)  # k_d
    specular: ArrayLike = (0.0, 0.0, 0.0)  # k_s
    shininess: ArrayLike = 0.0  # α
    emission: ArrayLike = (0.0, 0.0, 0.0)
