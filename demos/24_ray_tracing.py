"""Ray tracing: follow each pixel's ray into the scene, and on from whatever it hits.

    I = local lighting + k_r I_r + k_t I_t
    r is the reflected ray, t the refracted: sin θ_t = η sin θ_i

Try: click the traced picture to see that pixel's rays. Then drag glass_index down to 1.
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, mark_light, run
from common.figures import ray_trees, rooms
from common.lighting import Light, shade
from common.materials import Material
from common.normals import reflect
from common.software.rays import Children, Hits, Parts, Rays, Scene, fresnel
from common.software.surfaces import Finish, Floor, Sphere, single
from common.vectors import Array, dot

max_depth = 5  # bounces (0 to 12)
shadows = True
glass_index = 1.5  # 1/η going in (0.5 to 2.5)
ball_mirror = 0.85  # k_r (0 to 1)
floor_mirror = 0.2  # k_r (0 to 1)
light_position = [6.0, 8.0, 3.0, 1.0]
light_diffuse = [0.9, 0.87, 0.8, 1.0]
lmodel_ambient = [0.22, 0.24, 0.3, 1.0]
mat_shininess = 100.0
clay_color = [0.8, 0.6, 0.4, 1.0]
blue_color = [0.1, 0.5, 0.8, 1.0]
red_color = [0.85, 0.15, 0.12, 1.0]
sky_color = [0.55, 0.72, 1.0, 1.0]
glass_position = [0.85, 0.85, 1.3]
edge_samples = 3  # n × n rays (1 to 4)
show = "both"  # both | tree | traced

BACKGROUND = [0.16, 0.18, 0.22, 1.0]
MIRROR_POSITION = [-0.8, 1.25, -1.0]
TITLES = "OpenGL: local lighting", "ray tracing"
TILES = (
    Finish("floor", [0.8, 0.8, 0.78, 1.0], mirror=floor_mirror),
    Finish("floor", [0.25, 0.27, 0.32, 1.0], mirror=floor_mirror),
)
GLASS = Finish("glass", [0.03, 0.07, 0.08, 1.0], shine=1.0, glass=0.85, index=glass_index)
MIRROR = Finish("mirror", [0.1, 0.1, 0.1, 1.0], shine=1.0, mirror=ball_mirror)
scene = Scene(
    Floor(14, *TILES),
    Sphere(glass_position, 0.85, GLASS),
    Sphere(MIRROR_POSITION, 1.25, MIRROR),
    Sphere([1.6, 0.7, -1.3], 0.7, Finish("red ball", red_color, shine=0.7, mirror=0.08)),
    Sphere([-1.3, 0.5, 1.4], 0.5, Finish("blue ball", blue_color, shine=0.7, mirror=0.08)),
    Sphere([-0.25, 0.33, 2.6], 0.33, Finish("clay ball", clay_color)),
)
light = Light(light_position, diffuse=light_diffuse, specular=light_diffuse)
camera = Camera(eye=(0.0, 3.5, 8.2), target=(0.0, 0.7, 0.3), fov=33)


def trace(rays: Rays, depth: int) -> Array:
    """The colour that comes back along a ray. Each name holds an array: one row for each ray."""
    hit = scene.nearest(rays)
    color = local_lighting(hit)
    if depth > 0 and len(hit) > 0:
        children = bounce(hit)
        color += children.weighted_sum(trace(children, depth - 1))  # k_r I_r + k_t I_t
    return hit.over(sky(rays.direction), color)


def local_lighting(hit: Hits) -> Array:
    """OpenGL's own equation, if a ray can reach the light."""
    p, n, v = hit.p, hit.n, hit.v
    visible = scene.shadow_rays(hit, light_position) if shadows else 1.0
    k = Material(hit.color, hit.color, hit.shine[:, None], mat_shininess)
    return shade(p, n, k, [light], ambient=lmodel_ambient, eye=p + v, visible=[visible]).total


def bounce(hit: Hits) -> Children:
    F = fresnel(hit.v, hit.n, hit.eta)  # the share that glass reflects
    k_r, k_t = hit.mirror + hit.glass * F, hit.glass * (1 - F)
    r, t = reflect(hit.v, hit.n), refract(hit.v, hit.n, hit.eta)
    return hit.spawn(reflected=(r, k_r), refracted=(t, k_t))


def refract(v: Array, n: Array, eta: Array) -> Array:
    """Snell's law. Where sin θ_t would pass 1 there is no such ray, and F is 1."""
    cos_i = dot(v, n)
    cos_t = np.sqrt(np.maximum(1 - eta**2 * (1 - cos_i**2), 0))
    return np.asarray((eta * cos_i - cos_t)[:, None] * n - eta[:, None] * v)


def sky(direction: Array) -> Array:
    """What a ray sees if it hits nothing: brighter, the higher it points."""
    low, high = single(BACKGROUND[:3]), single(sky_color[:3])
    return np.asarray(low + np.outer(high - low, np.maximum(direction[:, 1], 0)).T)


def draw_local(viewer: Camera, parts: Parts) -> None:
    """The same scene in plain OpenGL, which lights each surface as if it were alone."""
    viewer.apply()
    rooms.show_sky(viewer, sky)
    glEnable(GL_CULL_FACE)
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_diffuse)
    glMaterialf(GL_FRONT, GL_SHININESS, mat_shininess)
    for mesh, finish in parts:
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, finish.color)
        glMaterialfv(GL_FRONT, GL_SPECULAR, [finish.shine] * 3 + [1.0])
        draw(mesh)
    mark_light(GL_LIGHT0)


def display() -> None:
    clear(BACKGROUND)
    tracer = ray_trees.Tracer(trace, max_depth, edge_samples)
    if show == "traced":
        tracer.show(camera)
    else:
        for viewer, parts in tracer.beside(scene, camera, TITLES, tree=show == "tree"):
            draw_local(viewer, parts)


steps = [
    Step(  # see trace, bounce
        "The same scene, light and materials. OpenGL lights each surface alone; "
        "rays also find what shades it, what it mirrors and what lies behind it."
    ),
    Step(  # see trace, local_lighting
        "A ray through each pixel finds the nearest surface, and the same equation lights it. "
        "With no further rays, that is OpenGL's picture.",
        max_depth=0,
        shadows=False,
    ),
    Step(  # see local_lighting
        "A shadow ray goes from each point to the light. If it is blocked, only ambient is left. "
        "Glass dims a shadow ray but cannot focus it: see demo 26.",
        ask="What one extra ray would tell a point that it is in shadow?",
        max_depth=0,
    ),
    Step(  # see trace, bounce
        "One bounce is enough for a mirror. A ray needs two to get into the glass and out again, "
        "so the glass stays dark.",
        ask="Each ray may now bounce once. Will the mirror work? Will the glass?",
        max_depth=1,
    ),
    Step(  # see trace, bounce
        "One pixel's ray tree, seen from the side. At glass a ray splits in two, and each branch "
        "adds its share. Click the traced picture to choose another pixel.",
        show="tree",
    ),
    Step(  # see refract, bounce
        "Like an air bubble in water, it bends rays outwards. Near the rim Snell's law has no "
        "answer, so all the light is mirrored: total internal reflection.",
        ask="The glass turns the floor upside down. What if its index were below 1?",
        glass_index=0.75,
    ),
    Step(  # see trace
        "Every path starts at the eye, so it is traced again when the eye moves. "
        "Drag to orbit: the picture comes coarsely, and then sharpens.",
        show="traced",
    ),
]

if __name__ == "__main__":
    run(display)
