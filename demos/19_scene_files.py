"""Scene files: a text file says what is where, and one program draws any scene.

    I = (k_d I_a + Σ I_p [k_d max(l·n, 0) + k_s max(n·h, 0)^α]) / I_max

I_a is the ambient intensity, and I_p a light's. Demo 20 draws the same files with (r·v)^α.

Try: open the scene file in your editor, turn an object or add a light, and save.
"""

import numpy as np
from numpy.typing import ArrayLike
from OpenGL.GL import *

from common import Step, clear, draw, load_scene, run
from common.figures.scene_guides import guided, onlooker, show_eye, view_angles

file = "still_life.scene"  # or your own
show_text = False
shade_model = GL_SMOOTH  # GL_SMOOTH | GL_FLAT
divide = True  # the intensities by I_max
guides = "none"  # none | axes | vertices | polygon | eye
polygon = 0  # the one to pick out (0 to 20)

scene = load_scene(file)  # read again whenever it is saved
camera = onlooker(scene) if guides == "eye" else scene.camera()


def rgba(color: ArrayLike, scale: float = 1.0) -> list[float]:
    return [*np.multiply(color, scale), 1.0]


def draw_scene() -> None:
    scale = 1.0 if divide else scene.i_max  # load_scene has divided them
    glEnable(GL_LIGHTING)
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, rgba(scene.ambient, scale))  # I_a
    for name, light in enumerate(scene.lights, GL_LIGHT0):
        glEnable(name)  # GL_LIGHT0, GL_LIGHT1, ...
        glLightfv(name, GL_POSITION, light.position)  # w = 0
        glLightfv(name, GL_DIFFUSE, rgba(light.diffuse, scale))  # I_p
        glLightfv(name, GL_SPECULAR, rgba(light.specular, scale))

    glShadeModel(shade_model)
    for part in scene.parts:  # scaled, rotated and translated already
        mesh, k = part.mesh, part.material
        glMaterialfv(GL_FRONT, GL_AMBIENT, rgba(k.ambient))
        glMaterialfv(GL_FRONT, GL_DIFFUSE, rgba(k.diffuse))
        glMaterialfv(GL_FRONT, GL_SPECULAR, rgba(k.specular))
        glMaterialfv(GL_FRONT, GL_EMISSION, rgba(k.emission))
        glMaterialf(GL_FRONT, GL_SHININESS, np.fmin(k.shininess, 128))
        if mesh.colors is not None:  # an OBJ may colour each vertex
            glEnable(GL_COLOR_MATERIAL)
        draw(mesh.faceted() if shade_model == GL_FLAT else mesh)
        glDisable(GL_COLOR_MATERIAL)


def display() -> None:
    clear()
    with guided(scene, camera, guides, polygon, show_text, divide):
        draw_scene()
        if guides == "eye":
            rho, theta, phi = view_angles(scene)
            x = rho * np.sin(phi) * np.cos(theta)
            y = rho * np.sin(phi) * np.sin(theta)
            z = rho * np.cos(phi)
            show_eye((x, y, z), rho, theta, phi)


steps = [
    Step(  # see draw_scene
        "Nothing in this picture is in the program. A scene file gives the view, the objects and "
        "the lights; save it, and the picture follows."
    ),
    Step(  # see draw_scene
        "A scene of one pyramid. Each object is scaled, then rotated, then translated. "
        "The eye looks at the origin, with z up.",
        file="pyramid.scene",
        show_text=True,
        shade_model=GL_FLAT,
        guides="axes",
    ),
    Step(  # see draw_scene
        "The object's own file lists vertices, then polygons (anticlockwise from outside, "
        "counting from 0), then the material.",
        file="pyramid.des",
        show_text=True,
        shade_model=GL_FLAT,
        guides="vertices",
    ),
    Step(  # see draw_scene
        "Every channel is far above 1, and clamps to white. So all the intensities are divided "
        "by I_max, the most that the equation could give.",
        ask="The scene's intensities are 100 and 50. What if OpenGL gets them as they are?",
        file="pyramid.scene",
        show_text=True,
        shade_model=GL_FLAT,
        guides="axes",
        divide=False,
    ),
    Step(  # see draw_scene
        "A scene may name a Wavefront OBJ from Blender or the web. This one has y up, "
        "so the scene turns it 90° about x.",
        file="bunny.scene",
        show_text=True,
    ),
    Step(  # see draw_scene
        "A polygon holds no coordinates, only places in the vertex list. Polygon 0 joins vertices "
        "0, 1 and 4. The apex is stored once, and four polygons share it.",
        file="pyramid.des",
        show_text=True,
        shade_model=GL_FLAT,
        guides="polygon",
        polygon=0,
    ),
    Step(  # see display
        "The scene's eye, seen from outside. ρ is its distance from the origin, θ its angle round "
        "from the x axis, and φ its angle down from the z axis.",
        ask="pyramid.scene gives its view as ρ = 1000, θ = 45 and φ = 60. Where is the eye?",
        file="pyramid.scene",
        shade_model=GL_FLAT,
        guides="eye",
    ),
]

if __name__ == "__main__":
    run(display)
