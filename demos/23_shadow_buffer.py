"""Shadow buffer: a point is in shadow if the light sees something nearer.

    in shadow where  depth from the light > buffer(s, t) + bias

Try: right-drag the light, and watch the inset. In step 4, how much bias clears the stripes?
"""

from OpenGL.GL import *

from common import Camera, Step, clear, draw, load_mesh, mark_light, run, views
from common.figures import shadows
from common.gl.state import modelview, projection
from common.gl.textures import depth_texture
from common.vectors import Array, scaling, transform, translation, vector

light_position = [-2.2, 4.4, 2.4, 1.0]  # w = 0: the sun
buffer_size = 1024  # texels a side (16 to 4096)
bias = 2.0  # in DEPTH_STEPs (0 to 200)
light_fov = 52.0  # the light's view (10 to 150)
depth_filter = GL_LINEAR  # GL_NEAREST | GL_LINEAR

light_diffuse = [1.0, 0.95, 0.85, 1.0]
lmodel_ambient = [0.25, 0.27, 0.33, 1.0]
floor_color = [0.75, 0.75, 0.75, 1.0]
compare = True  # with plain OpenGL
show_point = False
point = [1.7, 0.0, -0.25]

RADIUS = 3.0  # all that casts a shadow is this near to the origin
DEPTH_STEP = 0.0014  # depths run from 0 to 1
BUNNY = load_mesh("bunny.obj")
SCENE = shadows.scenery(BUNNY, floor_color)
TARGET = (0.15, 1.35, 0.0) if compare else (0.4, 0.75, 0.0)
camera = Camera(eye=(TARGET[0], 5, 9), target=TARGET, fov=21, aspect=1.1 if compare else 1.4)
title = f"shadow buffer, {buffer_size} × {buffer_size}"
titles = ["plain OpenGL", title] if compare else [title]


def draw_scene() -> None:
    for mesh, color in SCENE:
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, color)
        draw(mesh)


def fill_buffer() -> tuple[int, Array]:
    """Pass 1: the depths that the light sees, and the matrix from the world to (s, t, depth)."""
    with depth_texture(buffer_size) as buffer:
        shadows.look_from(light_position, light_fov, RADIUS)
        glEnable(GL_POLYGON_OFFSET_FILL)
        glPolygonOffset(min(bias, 2), 0)  # more bias on a slope
        draw_scene()
        halve = translation(0.5, 0.5, 0.5) @ scaling(0.5, 0.5, 0.5)  # from −1..1 to 0..1
        return buffer, halve @ projection() @ modelview()


def draw_lit() -> None:
    """Pass 2: the plain OpenGL picture."""
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    draw_scene()


def compare_depths(buffer: int, to_buffer: Array) -> None:
    """ARB_shadow: the texture gives alpha = 1 where r > the stored depth, and 0 elsewhere."""
    # Texture coordinates: s, t, and r = depth − bias.
    rows = translation(0, 0, -bias * DEPTH_STEP) @ to_buffer
    for i, coordinate in enumerate((GL_S, GL_T, GL_R, GL_Q)):
        glTexGeni(coordinate, GL_TEXTURE_GEN_MODE, GL_EYE_LINEAR)
        glTexGendv(coordinate, GL_EYE_PLANE, rows[i])
        glEnable(GL_TEXTURE_GEN_S + i)

    glEnable(GL_TEXTURE_2D)
    glBindTexture(GL_TEXTURE_2D, buffer)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_FUNC, GL_GREATER)
    glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_TEXTURE_MODE, GL_ALPHA)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, depth_filter)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, depth_filter)
    shadows.keep_to_view(to_buffer)  # the rest stays lit


def draw_shadows(buffer: int, to_buffer: Array) -> None:
    """Pass 3: the scene in ambient light only, painted over it where the comparison says so."""
    glPushAttrib(GL_ALL_ATTRIB_BITS)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, [0.0, 0.0, 0.0, 1.0])
    compare_depths(buffer, to_buffer)
    glEnable(GL_BLEND)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    glDepthFunc(GL_LEQUAL)
    glEnable(GL_POLYGON_OFFSET_FILL)
    glPolygonOffset(-0.1, -4.0)  # clipping may round depths
    draw_scene()
    glPopAttrib()


def display() -> None:
    clear()
    buffer, to_buffer = fill_buffer()
    glEnable(GL_CULL_FACE)
    for i in views(*titles):
        camera.apply()
        draw_lit()
        if i == len(titles) - 1:
            draw_shadows(buffer, to_buffer)
            if show_point:  # what pass 3 does for every pixel
                s, t, depth = transform(to_buffer, vector("point", point))
                stored = shadows.stored_depth(buffer, s, t)
                hidden = depth > stored + bias * DEPTH_STEP
                shadows.show_comparison(light_position, to_buffer, point, stored, hidden)
            shadows.show_buffer(buffer, transform(to_buffer, point) if show_point else None)
        mark_light(GL_LIGHT0, toward=point if show_point else (0, 0, 0))


steps = [
    Step(  # see fill_buffer
        "OpenGL lights each surface as if it were alone. For shadows, first draw the scene from "
        "the light and keep its depths: darker is nearer."
    ),
    Step(  # see draw_shadows
        "A pixel that is further from the light than the stored depth gets ambient light only. So "
        "shadows fall on curved things too, and on the bunny itself.",
        compare=False,
    ),
    Step(  # see fill_buffer
        "Each texel answers for a whole patch of the scene, so the shadows' edges turn to steps.",
        ask="What will the shadows look like if the buffer is only 64 × 64?",
        compare=False,
        buffer_size=64,
        depth_filter=GL_NEAREST,
    ),
    Step(  # see compare_depths
        "Shadow acne. A texel holds one depth for a sloping patch, so half of the patch is behind "
        "it, and the surface shadows itself.",
        ask="A lit point is compared with its own depth. Will that work with no bias?",
        compare=False,
        bias=0.0,
        buffer_size=128,
        depth_filter=GL_NEAREST,
    ),
    Step(  # see compare_depths
        "Too much bias, and light leaks in where a surface is close behind another. The shadows "
        "shrink away from the places where things touch the floor.",
        compare=False,
        bias=105.0,
    ),
    Step(  # see fill_buffer
        "A narrower view spends the texels on less of the scene. Outside it nothing is known, so "
        "the shadows stop.",
        compare=False,
        light_fov=28.0,
    ),
    Step(  # see display
        "This point is 6.45 from the light. In its direction the buffer holds the ball's depth, "
        "a distance of 4.48. The light sees something nearer, so the point is in shadow.",
        compare=False,
        show_point=True,
    ),
    Step(  # see display
        "The light sees this point itself, so the buffer holds its own depth. The two agree to "
        "within the bias, and the point is lit.",
        ask="Move the point out of the shadow. How will the two distances compare?",
        compare=False,
        show_point=True,
        point=[1.5, 0.0, 1.3],
    ),
]

if __name__ == "__main__":
    run(display)
