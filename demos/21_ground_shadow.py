"""Ground-plane shadows: draw the objects a second time, squashed flat onto the floor.

    with the light at the origin, p lands on −d p/(a p_x + b p_y + c p_z)

Try: negate all four numbers of the plane. Then turn fix_sign off: which way round works?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, draw, mark_light, run, shapes
from common.errors import ShadelabError, UnsupportedError
from common.normals import plane_normal
from common.shadows import shadow_matrix
from common.vectors import Array, vector

light_position = [-1.0, 3.5, -0.2, 1.0]  # w = 1: a point; w = 0: a direction
plane = [0.0, 1.0, 0.0, 0.0]  # ax + by + cz + d = 0 (-2 to 2)
shadow_color = [0.05, 0.05, 0.08, 0.45]  # alpha counts when blended
method = "opaque"  # opaque | blended | stencil
fix_sign = True  # False: the slide's matrix

CLAY, BLUE = [0.8, 0.6, 0.4, 1.0], [0.1, 0.5, 0.8, 1.0]
TILES = [[0.8, 0.8, 0.8, 1.0], [0.65, 0.65, 0.65, 1.0]]

camera = Camera(eye=(0.0, 8.0, 11.5), target=(0.0, 0.8, 0.0), fov=28, aspect=1.45)


def draw_scene() -> None:
    """The ten-step recipe."""
    *light, w = vector("light_position", light_position, 4)
    origin = np.array(light) / w if w else np.zeros(3)  # a distant light has no place to go to

    draw_floor()  # 1. Draw the plane.
    glDisable(GL_DEPTH_TEST)  # 2. Depth test off, or floor and shadow fight for the same depth.
    glDisable(GL_LIGHTING)  # 3. Lighting off, and the shadow's colour on.
    glColor4fv(shadow_color)
    begin_blending()
    glPushMatrix()  # 4. Save the modelview matrix.
    glTranslated(*origin)  # 5. Move the origin to the light.
    glMultMatrixd(projection(origin).T)  # 6. Project. OpenGL reads columns, hence the .T.
    glTranslated(*-origin)  # The slide forgets to move the origin back.
    draw_objects()  # 7. Draw the casters, which come out flat.
    glPopMatrix()  # 8. Restore the matrix.
    end_blending()
    glEnable(GL_LIGHTING)  # 9. Lighting and depth test on.
    glEnable(GL_DEPTH_TEST)
    draw_objects()  # 10. Draw everything else.


def projection(origin: Array) -> Array:
    """The matrix that slides each point along its light ray, onto the plane."""
    if light_position[3] == 0:
        return shadow_matrix(plane, light_position)  # (P·L)I − L Pᵀ takes a direction too

    a, b, c, d = plane
    d += float(origin @ (a, b, c))  # measured from the light
    if abs(d) <= 1e-9 * np.linalg.norm(plane):
        raise ShadelabError(
            "the light lies in the shadow plane, so every shadow on it is a mere line: "
            "move light_position off the plane"
        )
    matrix = np.array(
        [
            [-d, 0, 0, 0],
            [0, -d, 0, 0],
            [0, 0, -d, 0],
            [a, b, c, 0],
        ]
    )
    # With the normal towards the light, w comes out negative, and OpenGL clips such points.
    return -matrix if fix_sign and d > 0 else matrix


def begin_blending() -> None:
    """Beyond the recipe: darken the floor instead of painting over it."""
    if method != "opaque":
        glEnable(GL_BLEND)
        glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    if method == "stencil":
        glStencilFunc(GL_EQUAL, 1, 1)  # draw only where the floor left its mark,
        glStencilOp(GL_KEEP, GL_KEEP, GL_ZERO)  # and rub the mark out: once for each pixel


def end_blending() -> None:
    glDisable(GL_BLEND)
    glDisable(GL_STENCIL_TEST)


def draw_floor() -> None:
    if method == "stencil":
        if not glGetIntegerv(GL_STENCIL_BITS):
            raise UnsupportedError('this driver has no stencil buffer: use method = "blended"')
        glEnable(GL_STENCIL_TEST)
        glStencilFunc(GL_ALWAYS, 1, 1)
        glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE)  # mark the floor's pixels with a 1

    n = plane_normal(plane)
    center = -plane[3] / np.linalg.norm(plane[:3]) * n
    if n @ ((0, 1, 0) - center) < 0:
        n = -n  # face the objects, whichever way the plane is written
    heading = np.degrees(np.arctan2(n[0], n[2]))
    glPushMatrix()
    glTranslated(*center)
    glRotated(heading, 0, 1, 0)  # these three tip the y axis over to n
    glRotated(np.degrees(np.arccos(n[1])), 1, 0, 0)
    glRotated(-heading, 0, 1, 0)
    glNormal3f(0, 1, 0)
    for x in range(-4, 4):
        for z in range(-3, 3):
            glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, TILES[(x + z) % 2])
            glBegin(GL_QUADS)
            for i, k in ((0, 0), (0, 1), (1, 1), (1, 0)):
                glVertex3f(x + i, 0, z + k)
            glEnd()
    glPopMatrix()


def draw_objects() -> None:
    for mesh, color, place in (
        (shapes.torus(0.6, 0.2, slices=64, sides=32), CLAY, (-1.0, 1.5, 0.2)),
        (shapes.sphere(0.55, slices=64), BLUE, (1.0, 1.0, 0.2)),
    ):
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, color)
        glPushMatrix()
        glTranslatef(*place)
        draw(mesh)
        glPopMatrix()


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    camera.apply()

    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    draw_scene()
    mark_light(GL_LIGHT0)


steps = [
    Step(
        "OpenGL's lights cast no shadows. These are the objects drawn again, dark and unlit, "
        "through a matrix that projects them from the light onto the floor."
    ),
    Step(
        "A distant light's rays are parallel, so they do not magnify: "
        "the ring's shadow is the size of the ring.",
        ask="The light becomes distant: w = 0. Do the shadows grow or shrink?",
        light_position=[-1.0, 3.5, -0.2, 0.0],
    ),
    Step(
        "Any plane will do. The same four numbers tilt the floor and fill the matrix.",
        plane=[0.18, 1.0, -0.05, 0.0],
    ),
    Step(
        "The slide's matrix as written, with the plane's normal towards the light. "
        "Every w is negative, so OpenGL clips the whole shadow. Negate the matrix.",
        fix_sign=False,
    ),
    Step(
        "The matrix knows one endless plane and nothing else. "
        "The ring casts no shadow on the sphere, and the shadows run off the floor into thin air.",
        ask="With the sign mended, we put the sphere in the ring's shadow. Will it go dark?",
        light_position=[-3.4, 2.8, 0.2, 1.0],
    ),
    Step(
        "Blending lets the tiles show through. But every layer of surface darkens the floor "
        "again, so the overlap is too dark.",
        method="blended",
        light_position=[-3.4, 2.8, 0.2, 1.0],
    ),
    Step(
        "The stencil buffer marks the floor's pixels, and lets each be darkened once. "
        "The shadow is even, and it stops at the edge.",
        method="stencil",
        light_position=[-3.4, 2.8, 0.2, 1.0],
    ),
]

if __name__ == "__main__":
    run(display)
