"""Bump mapping: tilt the normals, and a smooth surface looks carved.

    n′ = normalize(n − ∇h)        I = k_a L_a + k_d L_d max(l·n′, 0)

Try: write a pattern of your own in h(), such as height * np.sin(30 * n[..., 0]) / 2.
"""

from functools import cache

import numpy as np
from OpenGL.GL import *

from common import Camera, Mesh, Step, clock, draw, label, mark_light, run, shapes, views
from common.errors import count
from common.gl.driver import require
from common.gl.textures import bind_image
from common.vectors import Array, normalize, rotation, vector

height = 0.045  # of the bumps (-0.1 to 0.1)
pattern = "studs"  # studs | ridges
rows = 14  # from pole to pole (2 to 32)

light_position = [-2.2, 2.2, 2.6, 1.0]
light_speed = 30.0  # degrees a second (0 to 180)
light_diffuse = [1.0, 1.0, 1.0, 1.0]  # L_d
lmodel_ambient = [0.2, 0.2, 0.2, 1.0]  # L_a
mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d and k_a

left = "smooth"  # smooth | bumped | normals | displaced
right = "bumped"  # smooth | bumped | normals | displaced

camera = Camera(eye=(0, 0, 5.5), fov=24)

TITLES = {
    "smooth": "plain OpenGL",
    "bumped": "bump mapped",
    "normals": "the normal map, (n′ + 1)/2",
    "displaced": "displaced",
}


def h(n: Array) -> Array:
    """The height field: how far the surface should stand out, at points n of the unit sphere."""
    longitude, latitude = np.arctan2(n[..., 0], n[..., 2]), np.arcsin(np.clip(n[..., 1], -1, 1))
    up = count("rows", rows, 2, 32) * latitude / np.pi
    y = 2 * (up - up.round())  # from −1 to 1 across a row
    if pattern == "ridges":
        return np.asarray(height * (np.abs(y) - 0.5))
    studs = np.round(2 * rows * np.cos(np.pi * up.round() / rows))  # as many as fit in the row
    along = studs * longitude / (2 * np.pi)
    x = 2 * (along - along.round())
    return np.asarray(height * (np.maximum(1 - x * x - y * y, 0) ** 1.5 - 0.5))


def bumped(n: Array) -> Array:
    """n′: the normal leans away from uphill. ∇h comes from a small step along each axis."""
    here, step = h(n), 0.002
    slopes = [(h(normalize(n + step * axis)) - here) / step for axis in np.eye(3, dtype=n.dtype)]
    return normalize(n - np.stack(slopes, axis=-1))


@cache
def normal_map() -> Array:
    """n′ for each texel, stored as the colour (n′ + 1)/2. s is longitude, and t is latitude."""
    s, t = np.meshgrid(*((np.arange(side, dtype="f") + 0.5) / side - 0.5 for side in (512, 256)))
    ring, y = np.cos(np.pi * t), np.sin(np.pi * t)
    n = np.stack([ring * np.sin(2 * np.pi * s), y, ring * np.cos(2 * np.pi * s)], axis=-1)
    return np.asarray(np.round(255 * (bumped(n) + 1) / 2), np.uint8)


@cache
def displaced_sphere() -> Mesh:
    """The real thing: many more vertices, each moved out by h."""
    fine = shapes.sphere(slices=224)
    n = fine.normals.astype("f")
    return Mesh(n * (1 + h(n))[:, None], fine.triangles, bumped(n))


def draw_bumped(sphere: Mesh, light: Array) -> None:
    require("DOT3")
    glDisable(GL_LIGHT0)
    draw(sphere)  # the ambient term alone

    # DOT3 takes two colours as vectors, and gives their dot product at every pixel.
    glDisable(GL_LIGHTING)
    glEnable(GL_TEXTURE_2D)
    bind_image(normal_map())
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE)
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_DOT3_RGB)
    glTexEnvi(GL_TEXTURE_ENV, GL_SOURCE0_RGB, GL_TEXTURE)  # n′
    glTexEnvi(GL_TEXTURE_ENV, GL_SOURCE1_RGB, GL_PRIMARY_COLOR)  # l
    l = normalize(light[:3] - light[3] * sphere.vertices)

    glEnable(GL_BLEND)  # multiply l·n′ by k_d L_d, and add it to what is there
    glBlendColor(*vector("mat_diffuse", mat_diffuse, 4) * vector("light_diffuse", light_diffuse, 4))
    glBlendFunc(GL_CONSTANT_COLOR, GL_ONE)
    glDepthFunc(GL_LEQUAL)
    draw(sphere, colors=(l + 1) / 2)


def draw_normal_map(sphere: Mesh) -> None:
    glDisable(GL_LIGHTING)
    glEnable(GL_TEXTURE_2D)
    bind_image(normal_map())
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE)
    draw(sphere)


def set_light_and_material(turn: Array) -> None:
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glPushMatrix()
    glMultMatrixd(turn.T)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glPopMatrix()
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    glEnable(GL_CULL_FACE)
    turn = rotation(light_speed * clock() if light_speed else 0, 0, 0, -1)
    for i in views(TITLES[left], TITLES[right]):
        kind = (left, right)[i]
        mesh = displaced_sphere() if kind == "displaced" else shapes.sphere(slices=64)
        camera.apply()
        set_light_and_material(turn)
        glPushAttrib(GL_ALL_ATTRIB_BITS)
        if kind == "bumped":
            draw_bumped(mesh, turn @ vector("light_position", light_position, 4))
        elif kind == "normals":
            draw_normal_map(mesh)
        else:
            draw(mesh)
        glPopAttrib()
        label(f"{len(mesh.triangles):,} triangles")
        mark_light(GL_LIGHT0, "")


steps = [
    Step("The same mesh twice. On the right, each pixel is lit with a normal that h has tilted."),
    Step(
        "A texture holds n′ as a colour, and each vertex holds l as a colour. The DOT3 texture "
        "mode gives l·n′ at every pixel, with no shader.",
        left="normals",
    ),
    Step(
        "At the outline. A bump map moves nothing, so its outline stays a circle. Displacement "
        "moves the vertices, and needs many more of them.",
        ask="These bumps are only shading. Where on the sphere could you tell?",
        left="bumped",
        right="displaced",
        height=0.08,
    ),
    Step(
        "A negative height tilts every normal the other way, and studs become dimples. Only the "
        "light's direction tells the eye which is which.",
        height=-0.025,
        rows=22,
        mat_diffuse=[0.85, 0.85, 0.85, 1.0],
    ),
    Step(
        "Each side of a ridge has one slope. Lambert's law does the rest: the side that leans "
        "towards the light is the brighter one.",
        pattern="ridges",
        rows=10,
    ),
    Step(
        "With no height there is no slope, so n′ = n, and DOT3 gives OpenGL's own diffuse picture.",
        ask="What will the bump-mapped sphere look like with height = 0?",
        height=0.0,
    ),
]

if __name__ == "__main__":
    run(display)
