"""Shadow buffer: a point is in shadow if the light sees something nearer.

    in shadow where  depth from the light > buffer(s, t) + bias

Try: right-drag the light, and watch the inset. How small can bias be before the stripes come?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, draw, load_mesh, mark_light, run, shapes, views
from common.errors import ShadelabError
from common.gl.insets import inset
from common.gl.state import modelview, projection
from common.gl.textures import depth_texture, show_depth
from common.vectors import Array, length, normalize, scaling, translation, vector

light_position = [-2.2, 4.4, 2.4, 1.0]  # w = 0: the sun
buffer_size = 1024  # texels a side (16 to 4096)
bias = 2.0  # pushes depths back (0 to 200)
light_fov = 52.0  # the light's view (10 to 150)
depth_filter = GL_LINEAR  # GL_NEAREST | GL_LINEAR

light_diffuse = [1.0, 0.95, 0.85, 1.0]
lmodel_ambient = [0.25, 0.27, 0.33, 1.0]
floor_color = [0.75, 0.75, 0.75, 1.0]
compare = True  # with plain OpenGL

TARGET = (0.15, 1.35, 0.0) if compare else (0.4, 0.75, 0.0)
camera = Camera(eye=(TARGET[0], 5, 9), target=TARGET, fov=21, aspect=1.1 if compare else 1.4)

BUNNY = load_mesh("bunny.obj")
SCENE = [  # each mesh, with its position and its colour
    (shapes.plane(8.0, 12), (0.0, 0.0, 0.0), floor_color),
    (BUNNY, (-0.85, -BUNNY.bounds[0, 1], 0.7), [0.8, 0.6, 0.4, 1.0]),
    (shapes.sphere(0.75, 48), (0.8, 0.75, 0.2), [0.1, 0.5, 0.8, 1.0]),
    (shapes.torus(0.33, 0.08, 48, 12), (0.02, 1.9, 0.9), [0.85, 0.3, 0.25, 1.0]),
]
RADIUS = 3.0  # all that casts a shadow is this near to the origin


def draw_scene() -> None:
    for mesh, position, color in SCENE:
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, color)
        glPushMatrix()
        glTranslatef(*position)
        draw(mesh)
        glPopMatrix()


def look_from_the_light() -> Array:
    """Put the camera at the light. Returns the matrix from the world to (s, t, depth)."""
    light = vector("light_position", light_position, 4)
    if not light[:3].any():
        raise ShadelabError("the light looks at the origin, so it cannot be there: move it")
    eye = light[:3] / light[3] if light[3] else RADIUS * normalize(light[:3])
    q = float(length(eye))
    Camera(eye, fov=light_fov, near=max(q - RADIUS, 0.05), far=q + 2 * RADIUS).apply()
    if light[3] == 0:  # parallel rays
        glMatrixMode(GL_PROJECTION)
        glLoadIdentity()
        glOrtho(-RADIUS, RADIUS, -RADIUS, RADIUS, 0, 3 * RADIUS)
        glMatrixMode(GL_MODELVIEW)
    to_unit_cube = translation(0.5, 0.5, 0.5) @ scaling(0.5, 0.5, 0.5)  # from −1..1 to 0..1
    return np.asarray(to_unit_cube @ projection() @ modelview())


def fill_buffer() -> tuple[int, Array]:
    """Pass 1: keep the depth of what the light sees."""
    with depth_texture(buffer_size) as buffer:
        to_buffer = look_from_the_light()
        glEnable(GL_POLYGON_OFFSET_FILL)
        glPolygonOffset(min(bias, 2), 12000 * bias)  # a part for the slope, and a constant part
        draw_scene()
    return buffer, to_buffer


def draw_lit() -> None:
    """Pass 2: the plain OpenGL picture."""
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    draw_scene()


def draw_shadows(buffer: int, to_buffer: Array) -> None:
    """Pass 3: the scene in ambient light only, painted over it where the comparison says so."""
    glPushAttrib(GL_ALL_ATTRIB_BITS)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, [0.0, 0.0, 0.0, 1.0])

    # A point's texture coordinates are its place in the light's view, with its depth as r.
    for i, coordinate in enumerate((GL_S, GL_T, GL_R, GL_Q)):
        glTexGeni(coordinate, GL_TEXTURE_GEN_MODE, GL_EYE_LINEAR)
        glTexGendv(coordinate, GL_EYE_PLANE, to_buffer[i])
        glEnable(GL_TEXTURE_GEN_S + i)

    # ARB_shadow: the texture gives alpha = 1 where r > the stored depth, and 0 elsewhere.
    glEnable(GL_TEXTURE_2D)
    glBindTexture(GL_TEXTURE_2D, buffer)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_FUNC, GL_GREATER)
    glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_TEXTURE_MODE, GL_ALPHA)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, depth_filter)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, depth_filter)

    # The buffer knows nothing of what is beside the light's view, or behind it: leave that lit.
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_BORDER)
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, [1.0, 1.0, 1.0, 1.0])  # far away
    glClipPlane(GL_CLIP_PLANE0, to_buffer[2])  # keep depth ≥ 0
    glEnable(GL_CLIP_PLANE0)

    glEnable(GL_BLEND)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    glDepthFunc(GL_LEQUAL)
    glEnable(GL_POLYGON_OFFSET_FILL)
    glPolygonOffset(-0.1, -4.0)  # a clipped triangle's depth may round differently
    draw_scene()
    glPopAttrib()


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    buffer, to_buffer = fill_buffer()
    glEnable(GL_CULL_FACE)
    title = f"shadow buffer, {buffer_size} × {buffer_size}"
    titles = ["plain OpenGL", title] if compare else [title]
    for i in views(*titles):
        camera.apply()
        draw_lit()
        if i == len(titles) - 1:
            draw_shadows(buffer, to_buffer)
            with inset("from the light"):
                show_depth(buffer)
        mark_light(GL_LIGHT0)


steps = [
    Step(
        "OpenGL lights each surface as if it were alone. For shadows, first draw the scene from "
        "the light and keep its depths: darker is nearer."
    ),
    Step(
        "A pixel that is further from the light than the stored depth gets ambient light only. So "
        "shadows fall on curved things too, and on the bunny itself.",
        compare=False,
    ),
    Step(
        "Each texel answers for a whole patch of the scene, so the shadows' edges turn to steps.",
        ask="What will the shadows look like if the buffer is only 64 × 64?",
        compare=False,
        buffer_size=64,
        depth_filter=GL_NEAREST,
    ),
    Step(
        "Shadow acne. A texel holds one depth for a sloping patch, so half of the patch is behind "
        "it, and the surface shadows itself.",
        ask="A lit point is compared with its own depth. Will that work with no bias?",
        compare=False,
        bias=0.0,
        buffer_size=512,
    ),
    Step(
        "Too much bias, and light leaks in where a surface is close behind another. The shadows "
        "shrink away from the places where things touch the floor.",
        compare=False,
        bias=105.0,
    ),
    Step(
        "A narrower view spends the texels on less of the scene. Outside it nothing is known, so "
        "the shadows stop.",
        compare=False,
        light_fov=28.0,
    ),
]

if __name__ == "__main__":
    run(display)
