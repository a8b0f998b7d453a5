"""Materials: a few numbers make a surface matte, metallic or glowing.

    I = emission + k_a A + k_d L_d max(l·n, 0) + k_s L_s max(n·h, 0)^α

Try: make the right column copper, then steel. What does a white mat_specular turn it into?
"""

from OpenGL.GL import *

from common import Camera, Mesh, Step, draw, label, mark_light, run, shapes, views

mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d and k_a
mat_specular = [1.0, 0.8, 0.45, 1.0]  # k_s
mat_emission = [0.0, 0.0, 0.0, 1.0]
row_shininess = [5.0, 20.0, 80.0]  # α, for 3 rows
light_position = [-1.0, 1.3, 1.5, 0.0]

show = "grid"  # grid | lamp | glColor | bowl | slip
reset_emission = True  # after the lamp

BLACK = [0.0, 0.0, 0.0, 1.0]
BLUE = [0.1, 0.5, 0.8, 1.0]

if show == "grid":
    camera = Camera(eye=(0, 0, 30), fov=16.5, aspect=1.6)
else:
    camera = Camera(eye=(0, 3, 11), fov=13, aspect=2.6 if show == "lamp" else 1.0)


def set_camera_and_light() -> None:
    camera.apply()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)


def draw_at(mesh: Mesh, x: float, y: float) -> None:
    glPushMatrix()
    glTranslatef(x, y, 0)
    draw(mesh)
    glPopMatrix()


def show_grid() -> None:
    """From left to right, diffuse reflection gives way to specular."""
    set_camera_and_light()
    glMaterialfv(GL_FRONT, GL_EMISSION, mat_emission)
    glMaterialfv(GL_FRONT, GL_AMBIENT, mat_diffuse)
    for row, shininess in enumerate(row_shininess):
        y = 2.2 * (1 - row)
        label(f"α = {shininess:g}", at=(-5.7, y, 0))
        for column in range(5):
            metal = column / 4
            glMaterialfv(GL_FRONT, GL_DIFFUSE, scaled(mat_diffuse, 1 - 0.8 * metal))
            glMaterialfv(GL_FRONT, GL_SPECULAR, scaled(mat_specular, metal))
            glMaterialf(GL_FRONT, GL_SHININESS, shininess)
            draw_at(shapes.sphere(slices=64), 2.2 * column - 3.6, y)
    label("matte: all k_d", at=(-3.6, -3.8, 0))
    label("metallic: mostly k_s", at=(5.2, -3.8, 0))
    mark_light(GL_LIGHT0)


def scaled(color: list[float], share: float) -> list[float]:
    return [share * channel for channel in color[:3]] + color[3:]


def show_lamp() -> None:
    set_camera_and_light()
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, scaled(mat_diffuse, 0.25))
    glMaterialfv(GL_FRONT, GL_EMISSION, mat_emission)
    draw(shapes.sphere())
    if reset_emission:
        glMaterialfv(GL_FRONT, GL_EMISSION, BLACK)  # a material stays until it is changed
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, scaled(BLUE, 0.6))
    for x in (-2.2, 2.2):
        draw_at(shapes.sphere(), x, 0)
        label("drawn later", at=(x, -1.4, 0))
    label("the lamp", at=(0, -1.4, 0))
    mark_light(GL_LIGHT0)


def show_color_material() -> None:
    for enabled in views("glColor alone", "with GL_COLOR_MATERIAL", columns=2):
        set_camera_and_light()
        if enabled:
            glColorMaterial(GL_FRONT, GL_AMBIENT_AND_DIFFUSE)  # what glColor is to set
            glEnable(GL_COLOR_MATERIAL)
        glColor4fv(mat_diffuse)
        draw(shapes.sphere())
        mark_light(GL_LIGHT0)


def show_bowl() -> None:
    sphere = shapes.sphere()
    lower_half = sphere.triangles[: len(sphere.triangles) // 2]
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    glMaterialfv(GL_BACK, GL_AMBIENT_AND_DIFFUSE, BLUE)
    for two_sided in views("one-sided: the default", "two-sided", columns=2):
        set_camera_and_light()
        glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, two_sided)  # back faces get −n and GL_BACK
        draw_at(Mesh(sphere.vertices, lower_half, sphere.normals), 0, 0.3)
        mark_light(GL_LIGHT0)


def show_slip() -> None:
    """The lecture's blue material. Its second call should say GL_DIFFUSE."""
    ambient = diffuse = BLUE
    glLightfv(GL_LIGHT0, GL_SPECULAR, [0.2, 0.2, 0.2, 1.0])  # or the highlight hides the colour
    for mended in views("the slide: GL_AMBIENT twice", "mended: GL_DIFFUSE", columns=2):
        set_camera_and_light()
        glMaterialfv(GL_FRONT, GL_AMBIENT, ambient)
        glMaterialfv(GL_FRONT, GL_DIFFUSE if mended else GL_AMBIENT, diffuse)
        glMaterialfv(GL_FRONT, GL_SPECULAR, [1.0, 1.0, 1.0, 1.0])
        glMaterialf(GL_FRONT, GL_SHININESS, 5.0)
        draw(shapes.sphere())
        mark_light(GL_LIGHT0)


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    scenes = {
        "grid": show_grid,
        "lamp": show_lamp,
        "glColor": show_color_material,
        "bowl": show_bowl,
        "slip": show_slip,
    }
    scenes[show]()


steps = [
    Step(
        "From left to right, k_d falls and k_s rises. "
        "A metal has little diffuse reflection, and a highlight of its own colour."
    ),
    Step(
        "No. Emission is added to the surface's own colour, and lights nothing else. "
        "A real lamp needs a light in the same place.",
        ask="Give one sphere an emission, so that it glows. Will it light its neighbours?",
        show="lamp",
        mat_emission=[0.75, 0.3, 0.0, 1.0],
    ),
    Step(
        "They glow too. A material is state: each part of it stays until you set it again.",
        ask="The blue spheres are drawn after the lamp. "
        "What if we forget to set the emission back to black?",
        show="lamp",
        mat_emission=[0.75, 0.3, 0.0, 1.0],
        reset_emission=False,
    ),
    Step(
        "With lighting on, glColor is ignored, and we get the default grey material. "
        "GL_COLOR_MATERIAL makes glColor set the material.",
        show="glColor",
    ),
    Step(
        "Inside a bowl we see back faces, whose normals point away from us. "
        "GL_LIGHT_MODEL_TWO_SIDE reverses them, and uses the GL_BACK material.",
        show="bowl",
    ),
    Step(
        "Almost grey. GL_DIFFUSE is never set, so it keeps its default of (0.8, 0.8, 0.8).",
        ask="The lecture's blue material passes its diffuse array as GL_AMBIENT, by a slip. "
        "What colour does a sphere come out?",
        show="slip",
    ),
]

if __name__ == "__main__":
    run(display)
