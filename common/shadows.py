"""Shadows made by flattening objects onto a plane."""

import numpy as np
from numpy.typing import ArrayLike

from common.errors import ShadelabError
from common.normals import plane_normal
from common.vectors import Array, length, vector


def shadow_matrix(plane: ArrayLike, light: ArrayLike) -> Array:
    """(P·L)I − L Pᵀ, which slides each point along its light ray onto the plane.

    `plane` is (a, b, c, d), with its normal either way. `light` is (x, y, z, w), as for
    GL_POSITION. The rows are as in the lectures; OpenGL reads columns, so pass `.T` to
    glMultMatrixf.
    """
    plane_normal(plane)  # refuses what is not a plane
    P, L = vector("the plane", plane, 4), vector("the light's position", light, 4)
    P /= length(P)
    if L[3] < 0:
        L = -L
    if abs(P @ L) <= 1e-9 * np.abs(P * L).sum():
        where = "lies in" if L[3] else "shines along"
        raise ShadelabError(
            f"the light {where} the shadow plane, so it casts no shadow on it: "
            "move the light off the plane"
        )
    if P @ L < 0:
        P = -P  # otherwise w comes out negative, and OpenGL clips the whole shadow
    matrix: Array = (P @ L) * np.eye(4) - np.outer(L, P)
    return matrix
