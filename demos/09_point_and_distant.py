"""Point and distant lights: w says whether a light's position is a place or a direction.

    w = 1:  l = (light − p)/|light − p|, different at every point p
    w = 0:  l = light/|light|, the same everywhere

Try: double x, y and z, first with w = 0 and then with w = 1. Why does only one picture change?
"""

from OpenGL.GL import *

from common import Camera, Step, arrow, clear, draw, mark_light, run, shapes, views
from common.figures import props, surface
from common.vectors import normalize, vector

light_position = [-1.0, 1.0, -1.0, 0.0]  # w = 1: a point; w = 0: a direction
light_ambient = [0.2, 0.2, 0.2, 1.0]  # L_a
light_diffuse = [1.0, 1.0, 1.0, 1.0]  # L_d
light_specular = [1.0, 1.0, 1.0, 1.0]  # L_s

placed = "after camera"  # before camera | after camera | with object | compare
turning = "nothing"  # nothing | object | camera
ray_direction = [0.0, 0.0, 0.0]  # d, if not zero: it replaces light_position (-2 to 2)

CLAY, BLUE, GREY = [0.8, 0.6, 0.4, 1.0], [0.1, 0.5, 0.8, 1.0], [0.6, 0.6, 0.6, 1.0]
RADIUS = 0.55
CENTERS = [2.6 * surface.direction(45 + 60 * i, start=(0, 0, 1)) for i in range(6)]
compare = placed == "compare"
orders = ["before camera", "after camera", "with object"] if compare else [placed]
from_above = Camera((-8, 10.5, 8), (0, -0.85, 0), fov=23, aspect=1.45)
camera = Camera((-8, 6.5, 8), fov=20, aspect=1.45) if compare else from_above

d = vector("ray_direction", ray_direction)
position = [*-d, 0] if d.any() else vector("light_position", light_position[:4], 4)  # l = −d


def draw_scene() -> None:
    glMaterialfv(GL_FRONT, GL_SPECULAR, [0.2, 0.2, 0.2, 1])
    glMaterialf(GL_FRONT, GL_SHININESS, 40)
    *light, w = surface.light_here(GL_LIGHT0)
    for i, p in enumerate(props.at(CENTERS)):
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, CLAY if i else BLUE)
        draw(shapes.sphere(RADIUS, slices=48))
        l = normalize(light - w * p)  # with w = 0, p drops out
        arrow(RADIUS * l, 0.6 * l, "" if i else "l", (1, 0.85, 0.3))
    if compare:
        draw(props.posed(shapes.teapot(1.25), (0, 0.94 - RADIUS, 0), turn=-45))
    glRotatef(-props.spin(turning == "object"), 0, 1, 0)  # the floor stays still
    glMaterialfv(GL_FRONT, GL_SPECULAR, [0, 0, 0, 1])
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, GREY)
    draw(props.posed(shapes.plane(6.4, 40), (0, -RADIUS, 0), turn=45))


def display() -> None:
    clear()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, [0, 0, 0, 1])
    glLightfv(GL_LIGHT0, GL_AMBIENT, light_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_specular)
    for i in views(*orders if compare else [""]):
        if orders[i] == "before camera":  # eye space: it goes with the viewer
            glLoadIdentity()
            glLightfv(GL_LIGHT0, GL_POSITION, position)
        camera.apply()
        glRotatef(props.spin(turning == "camera"), 0, 1, 0)
        if orders[i] == "after camera":  # world space: it stays in the room
            glLightfv(GL_LIGHT0, GL_POSITION, position)
        glRotatef(props.spin(turning == "object"), 0, 1, 0)
        if orders[i] == "with object":  # object space: it goes with the object
            glLightfv(GL_LIGHT0, GL_POSITION, position)
        draw_scene()
        mark_light(GL_LIGHT0, "" if compare else "light")
    surface.show_position(position, d, (0, -RADIUS, 0))


steps = [
    Step(  # see draw_scene, display
        "This light has w = 0, so it is a direction, like the sun's. "
        "The arrows l are parallel, and the flat floor is evenly lit."
    ),
    Step(  # see draw_scene, display
        "With w = 1 the same numbers are a place. Each point has its own l, so every sphere "
        "is lit on a different side, and the floor is brightest under the light.",
        ask="Only w changes, from 0 to 1. Will the floor still be evenly lit?",
        light_position=[-1.0, 1.0, -1.0, 1.0],
    ),
    Step(  # see draw_scene, display
        "Three times as far away, the point light's arrows begin to line up.",
        light_position=[-3.0, 3.0, -3.0, 1.0],
    ),
    Step(  # see draw_scene, display
        "Far enough away, a point light is a distant light: this is the first picture again. "
        "It is no dimmer, because attenuation is off by default.",
        ask="The light goes out to a hundred times its first distance. Does the scene go dark?",
        light_position=[-100.0, 100.0, -100.0, 1.0],
    ),
    Step(  # see display
        "One position, set at three places in the code. The objects turn, and only the light "
        "that was set after their glRotatef turns with them.",
        placed="compare",
        turning="object",
        light_position=[-1.0, 0.6, 0.0, 0.0],
    ),
    Step(  # see display
        "The light that was set before the camera goes with the viewer, so it stays on the "
        "left. The other two stay in the room as we walk round it.",
        ask="Now the objects stop and the camera circles. Which lights keep their place on screen?",
        placed="compare",
        turning="camera",
        light_position=[-1.0, 0.6, 0.0, 0.0],
    ),
    Step(  # see display
        "Set before the camera, (0, 0, 0, 1) is the eye itself: a headlight. "
        "Orbit as you like, and you never see a sphere's dark side.",
        placed="before camera",
        light_position=[0.0, 0.0, 0.0, 1.0],
    ),
    Step(  # see d, position, display
        "(1, 2, 1, 0). l points towards the light, against its rays, so l = −d. "
        "A common slip is to pass d itself, which lights the scene from below.",
        ask="Sunlight travels along d = (−1, −2, −1). What is its GL_POSITION?",
        ray_direction=[-1.0, -2.0, -1.0],
    ),
]

if __name__ == "__main__":
    run(display)
