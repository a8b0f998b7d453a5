"""Ground-plane shadows: draw the objects a second time, squashed flat onto the floor.

    from a light at the origin, the ray q(t) = pt meets the plane
    at t = −d/(a p_x + b p_y + c p_z)

Try: turn fix_sign off. Then negate all four numbers of the plane: why does the shadow come back?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, mark_light, run
from common.figures import shadows
from common.vectors import Array

light_position = [-1.0, 3.5, -0.2, 1.0]  # w = 0: a direction
plane = [0.0, 1.0, 0.0, 0.0]  # ax + by + cz + d = 0 (-2 to 2)
shadow_color = [0.05, 0.05, 0.08, 0.45]  # alpha is for blending
fix_sign = True  # False: a common slip
CLAY, BLUE = [0.8, 0.6, 0.4, 1.0], [0.1, 0.5, 0.8, 1.0]
TILES = [[0.8, 0.8, 0.8, 1.0], [0.65, 0.65, 0.65, 1.0]]

method = "opaque"  # opaque | blended | stencil
show = "shadows"  # shadows | ray | matrix
ON_RING = [-1.8, 1.5, 0.2]  # where the ray passes

floor = shadows.tiled_floor(plane, TILES)
casters = shadows.scenery("ring and ball", CLAY, BLUE)
light = shadows.light_point(light_position, plane)  # (0, 0, 0) for a distant one
camera = Camera(eye=(0.0, 8.0, 11.5), target=(0.0, 0.8, 0.0), fov=28, aspect=1.45)


def paint(scenery: shadows.Scenery) -> None:
    for mesh, color in scenery:
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, color)
        draw(mesh)


def projection() -> Array:
    if light_position[3] == 0:  # the general form, which takes a direction too
        P, L = np.array(plane), np.array(light_position)
        return np.asarray(np.sign(P @ L) * (P @ L * np.eye(4) - np.outer(L, P)))
    a, b, c, d = plane
    d += float(light @ (a, b, c))  # measured from the light
    M = np.diag([-d, -d, -d, 0])
    M[3] = a, b, c, 0  # OpenGL divides by this row's result, w
    return -M if fix_sign and d > 0 else M  # w < 0 is clipped


def follow_ray() -> None:
    p, n, M = ON_RING - light, plane[:3], projection()
    t = -(plane[3] + light @ n) / (p @ n) if p @ n else np.inf
    shadows.show_ray(light, p, float(t), (M, M @ [*p, 1]) if show == "matrix" else None)


def display() -> None:
    clear()
    camera.apply()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    if method == "stencil":
        shadows.need_stencil(1, otherwise='use method = "blended"')
        glEnable(GL_STENCIL_TEST)
        glStencilOp(GL_KEEP, GL_KEEP, GL_INCR)  # the floor leaves a mark
    paint(floor)  # 1. Draw the plane.
    glDisable(GL_DEPTH_TEST)  # 2. Depth test off.
    glDisable(GL_LIGHTING)  # 3. Lighting off,
    glColor4fv(shadow_color)  # and the shadow's colour.
    if method != "opaque":
        glEnable(GL_BLEND)
        glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    if method == "stencil":
        glStencilFunc(GL_NOTEQUAL, 0, 255)  # draw only on the mark,
        glStencilOp(GL_KEEP, GL_KEEP, GL_ZERO)  # and rub it out
    glPushMatrix()  # 4. Save the modelview matrix.
    glTranslated(*light)  # 5. Move the origin to the light.
    glMultMatrixd(projection().T)  # 6. Project (.T: by columns),
    glTranslated(*-light)  # and move the origin back.
    paint(casters)  # 7. The casters come out flat.
    glPopMatrix()  # 8. Restore the matrix.
    if method != "opaque":
        glDisable(GL_BLEND)
        glDisable(GL_STENCIL_TEST)
    glEnable(GL_LIGHTING)  # 9. Lighting on,
    glEnable(GL_DEPTH_TEST)  # and the depth test.
    paint(casters)  # 10. Draw everything else.
    mark_light(GL_LIGHT0)
    if show != "shadows" and light_position[3] != 0:
        follow_ray()


steps = [
    Step(  # see display
        "OpenGL's lights cast no shadows. These are the objects drawn again, dark and unlit, "
        "through a matrix that projects them from the light onto the floor."
    ),
    Step(  # see projection
        "A distant light's rays are parallel, so they do not magnify: "
        "the ring's shadow is the size of the ring.",
        ask="The light becomes distant: w = 0. Do the shadows grow or shrink?",
        light_position=[-1.0, 3.5, -0.2, 0.0],
    ),
    Step(  # see projection
        "Any plane will do. The same four numbers tilt the floor and fill the matrix.",
        plane=[0.18, 1.0, -0.05, 0.0],
    ),
    Step(  # see projection
        "A common slip: with the plane's normal towards the light, this matrix makes every w "
        "negative, and OpenGL clips the whole shadow. Negate the matrix.",
        fix_sign=False,
    ),
    Step(  # see display
        "The matrix knows one endless plane and nothing else. "
        "The ring casts no shadow on the sphere, and the shadows run off the floor into thin air.",
        ask="With the sign mended, we put the sphere in the ring's shadow. Will it go dark?",
        light_position=[-3.4, 2.8, 0.2, 1.0],
    ),
    Step(  # see display
        "Blending lets the tiles show through. But every layer of surface darkens the floor "
        "again, so the overlap is too dark.",
        method="blended",
        light_position=[-3.4, 2.8, 0.2, 1.0],
    ),
    Step(  # see display
        "The stencil buffer marks the floor's pixels, and lets each be darkened once. "
        "The shadow is even, and it stops at the edge.",
        method="stencil",
        light_position=[-3.4, 2.8, 0.2, 1.0],
    ),
    Step(  # see follow_ray
        "Measured from the light, the floor is y + 3.5 = 0. The ray q(t) = pt passes p at t = 1, "
        "and meets the floor where −2t + 3.5 = 0: at t = 1.75.",
        ask="Where does the matrix come from? Follow one ray: how far past the ring is the floor?",
        show="ray",
    ),
    Step(  # see projection, follow_ray
        "A matrix cannot divide, but OpenGL divides by w. So t's numerator goes on the diagonal "
        "and its denominator in the last row, both negated. Divide by w = 2 to get q.",
        show="matrix",
    ),
]

if __name__ == "__main__":
    run(display)
