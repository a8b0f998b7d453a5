"""A lit cube: one light, one material, and a normal for each face.

    I = k_a (A + L_a) + k_d L_d max(l·n, 0)
    n = (p1 − p0) × (p2 − p0), normalised

Try: reverse the corners of the front face in FACES. Why does it go dark?
"""

from OpenGL.GL import *

from common import Camera, Step, arrow, label, run
from common.normals import face_normal
from common.vectors import normalize, vector

light_position = [1.0, 1.0, 1.0, 0.0]  # w = 0: a direction
light_ambient = [0.3, 0.3, 0.3, 1.0]  # L_a
light_diffuse = [0.5, 0.5, 0.5, 1.0]  # L_d
light_specular = [0.0, 0.0, 0.0, 1.0]  # L_s
mat_ambient_and_diffuse = [0.0, 0.7, 0.0, 1.0]  # k_a and k_d
mat_specular = [1.0, 1.0, 1.0, 1.0]  # k_s
mat_shininess = 20.0  # α

translate_z = -3.0  # (-8 to 0)
rotate_x = 20.0  # degrees (-180 to 180)
rotate_y = 20.0  # degrees (-180 to 180)
polygon_mode = GL_FILL  # GL_FILL | GL_LINE
depth_test = True
show_normals = False

CORNERS = [
    (-0.5, -0.5, 0.5), (0.5, -0.5, 0.5), (0.5, 0.5, 0.5), (-0.5, 0.5, 0.5),  # 0 to 3: in front
    (-0.5, -0.5, -0.5), (0.5, -0.5, -0.5), (0.5, 0.5, -0.5), (-0.5, 0.5, -0.5),  # 4 to 7: behind
]  # fmt: skip
FACES = [  # anticlockwise, seen from outside
    (0, 1, 2, 3),  # front
    (3, 2, 6, 7),  # top
    (4, 0, 3, 7),  # left
    (1, 5, 6, 2),  # right
    (4, 5, 1, 0),  # bottom
    (5, 4, 7, 6),  # back
]

# glFrustum(-1, 1, -1, 1, 2, 7), widened to the window. The eye is at the origin, looking down −z.
camera = Camera(eye=(0, 0, 0), target=(0, 0, -3), frustum=(-1, 1, -1, 1, 2, 7))


def set_light() -> None:
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_AMBIENT, light_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_specular)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)


def set_material() -> None:
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_ambient_and_diffuse)
    glMaterialfv(GL_FRONT, GL_SPECULAR, mat_specular)
    glMaterialf(GL_FRONT, GL_SHININESS, mat_shininess)


def draw_cube() -> None:
    for face in FACES:
        p = [CORNERS[i] for i in face]
        n = face_normal(p[0], p[1], p[2])
        glBegin(GL_POLYGON)
        glNormal3f(*n)  # holds for all four corners
        for x, y, z in p:
            glVertex3f(x, y, z)
        glEnd()
        if show_normals:
            arrow(0.5 * n, 0.6 * n, color=(0.1, 0.4, 0.9))


def show_light() -> None:
    light = vector("light_position", light_position, 4)
    l = normalize(light[:3] - light[3] * camera.target)
    arrow(camera.target + 0.95 * l, 0.45 * l, "to the light", color=(1.0, 0.65, 0.1))


def display() -> None:
    glClearColor(1.0, 1.0, 1.0, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    if depth_test:
        glEnable(GL_DEPTH_TEST)
    glShadeModel(GL_SMOOTH)
    glPolygonMode(GL_FRONT_AND_BACK, polygon_mode)
    glLineWidth(3)

    camera.apply()  # until you orbit, this leaves the modelview matrix as the identity
    set_light()  # before the cube's transforms, so that it does not turn with the cube
    show_light()

    glTranslatef(0, 0, translate_z)
    glRotatef(rotate_x, 1, 0, 0)
    glRotatef(rotate_y, 0, 1, 0)
    set_material()
    draw_cube()
    label(f"cube at z = {translate_z:g}; the frustum runs from {-camera.near:g} to {-camera.far:g}")


steps = [
    Step("One green material, three shades: 136 on the front, 155 on top and 89 on the left."),
    Step(
        "Each face has its own normal n. The top faces the light best. The left faces away, "
        "and gets only ambient: 0.7 × (0.2 + 0.3) × 255 = 89.",
        ask="All the faces have the same material and the same light. Why do they differ?",
        show_normals=True,
    ),
    Step(
        "The wireframe shows all that OpenGL is given: six polygons of four corners each.",
        polygon_mode=GL_LINE,
    ),
    Step(
        "Nothing. The cube now surrounds the eye, and all of it is nearer than the near plane, "
        "so it is clipped away.",
        ask="What do we see if we leave out glTranslatef(0, 0, −3)?",
        translate_z=0.0,
    ),
    Step(
        "Without the depth test, the last face drawn wins. "
        "The hidden faces come last here, so they paint over the near ones.",
        ask="Put the cube back, and turn off the depth test. Which faces will we see?",
        depth_test=False,
    ),
]

if __name__ == "__main__":
    run(display)
