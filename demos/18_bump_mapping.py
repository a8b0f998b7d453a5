"""Bump mapping: tilt the normals, and a smooth surface looks carved.

    n′ = normalize(n − ∇B),  where B is the bumps' height
    I = k_a A + k_d L_d max(l·n′, 0)

Try: write a pattern of your own in B(), such as height * np.sin(30 * p[..., 0]) / 2.
"""

from functools import cache

import numpy as np
from OpenGL.GL import *

from common import Camera, Mesh, Step, clear, clock, draw, label, mark_light, run, shapes, views
from common.figures import geometry, pixels
from common.gl.driver import require
from common.gl.textures import bind_image
from common.vectors import Array, color_bytes, normalize, rotation, vector

height = 0.045  # of the bumps (-0.1 to 0.1)
pattern = "studs"  # studs | ridges
rows = 14  # from pole to pole (2 to 32)

light_position = [-2.2, 2.2, 2.6, 1.0]
light_speed = 30.0  # degrees a second (0 to 180)
light_diffuse = [1.0, 1.0, 1.0, 1.0]  # L_d
lmodel_ambient = [0.2, 0.2, 0.2, 1.0]  # A, the global ambient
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


def B(p: Array) -> Array:
    """The height field: how far the surface should stand out, at points p of the unit sphere."""
    return height * geometry.relief(pattern, rows, p)


def bumped(n: Array) -> Array:
    """n′ leans away from uphill. ∇B comes from a small step along each axis."""
    here, nudges = B(n), 0.002 * np.eye(3, dtype=n.dtype)
    slopes = [(B(normalize(n + d)) - here) / 0.002 for d in nudges]
    return normalize(n - np.stack(slopes, axis=-1))


@cache
def normal_map() -> Array:
    return color_bytes((bumped(pixels.sphere_texels()) + 1) / 2)


@cache
def displaced_sphere() -> Mesh:
    """The real thing: many more vertices, each moved out by B."""
    fine = shapes.sphere(slices=224)
    n = fine.normals.astype("f")
    return Mesh(n * (1 + B(n))[:, None], fine.triangles, bumped(n))


def use_dot3() -> None:
    """DOT3 takes two colours as vectors, and gives their dot product at every pixel."""
    require("DOT3")
    glEnable(GL_TEXTURE_2D)
    bind_image(normal_map())
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE)
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_DOT3_RGB)
    glTexEnvi(GL_TEXTURE_ENV, GL_SOURCE0_RGB, GL_TEXTURE)  # n′
    glTexEnvi(GL_TEXTURE_ENV, GL_SOURCE1_RGB, GL_PRIMARY_COLOR)  # l


def draw_bumped(sphere: Mesh, light: Array) -> None:
    glPushAttrib(GL_ALL_ATTRIB_BITS)
    glDisable(GL_LIGHT0)
    draw(sphere)  # k_a A alone
    glDisable(GL_LIGHTING)
    use_dot3()
    l = normalize(light[:3] - light[3] * sphere.vertices)
    glEnable(GL_BLEND)  # add k_d L_d times l·n′ to what is there
    k_d = vector("mat_diffuse", mat_diffuse, 4)
    glBlendColor(*k_d * vector("light_diffuse", light_diffuse, 4))
    glBlendFunc(GL_CONSTANT_COLOR, GL_ONE)
    glDepthFunc(GL_LEQUAL)
    draw(sphere, colors=(l + 1) / 2)
    glPopAttrib()


def display() -> None:
    clear()
    glEnable(GL_CULL_FACE)
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    turn = rotation(light_speed * clock() if light_speed else 0, 0, 0, -1)
    light = turn @ vector("light_position", light_position, 4)

    for i in views(TITLES[left], TITLES[right]):
        camera.apply()
        glLightfv(GL_LIGHT0, GL_POSITION, light)
        kind, mesh = (left, right)[i], shapes.sphere(slices=64)
        if kind == "bumped":
            draw_bumped(mesh, light)
        if kind == "normals":
            pixels.show_texture(mesh, normal_map())
        if kind == "displaced":
            mesh = displaced_sphere()
        if kind in ("smooth", "displaced"):
            draw(mesh)
        label(f"{len(mesh.triangles):,} triangles")
        mark_light(GL_LIGHT0, "")


steps = [
    Step(  # see B, bumped
        "The same mesh twice. On the right, each pixel is lit with a normal n′, tilted by the "
        "slope of a height field B."
    ),
    Step(  # see normal_map, use_dot3, draw_bumped
        "A texture holds n′ as a colour, and each vertex holds l as a colour. The DOT3 texture "
        "mode gives l·n′ at every pixel, with no shader.",
        left="normals",
    ),
    Step(  # see B, displaced_sphere
        "At the outline. A bump map moves nothing, so its outline stays a circle. Displacement "
        "moves the vertices, and needs many more of them.",
        ask="These bumps are only shading. Where on the sphere could you tell?",
        left="bumped",
        right="displaced",
        height=0.08,
    ),
    Step(  # see B, bumped
        "A negative height tilts every normal the other way, and studs become dimples. Only the "
        "light's direction tells the eye which is which.",
        height=-0.025,
        rows=22,
        mat_diffuse=[0.85, 0.85, 0.85, 1.0],
    ),
    Step(  # see B, bumped
        "Each side of a ridge has one slope. Lambert's law does the rest: the side that leans "
        "towards the light is the brighter one.",
        pattern="ridges",
        rows=10,
    ),
    Step(  # see bumped, draw_bumped
        "With no height there is no slope, so n′ = n, and DOT3 gives OpenGL's own diffuse picture.",
        ask="What will the bump-mapped sphere look like with height = 0?",
        height=0.0,
    ),
]

if __name__ == "__main__":
    run(display)
