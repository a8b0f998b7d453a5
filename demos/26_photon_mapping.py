"""Photon mapping: shoot light into the room, store where it lands, and gather it for each pixel.

    I = k_d Σ Φ / (πr²)
    over the photons within r of the point; Φ is a photon's power

Try: lift the clear ball and lower it again. At what height is its caustic smallest?
"""

from collections.abc import Iterator
from math import pi

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, mark_light, run, views
from common.errors import count
from common.figures.photon_trails import Leg, show_gathered, show_photons
from common.lighting import Light
from common.normals import reflect
from common.software.direct import direct, highlight
from common.software.photons import Exposure, PhotonMap, choose, from_spotlight, scatter
from common.software.rays import MAX_DEPTH, Hits, Rays, Scene, fresnel, refract
from common.software.surfaces import Finish, Ring, Room, Sphere, pick, single
from common.vectors import Array

photon_count = 1000000  # (100 to 20000000)
scattered_count = 400000  # followed past a wall (100 to 20000000)
radius = 0.02  # r (0.01 to 0.3)
scattered_radius = 0.25  # (0.01 to 0.5)
bounces = 5  # besides the last, to the eye (0 to 12)
glass_index = 1.5  # (1 to 2.5)
glass_position = [0.0, 0.58, -0.4]
light_position = [-0.95, 1.6, -0.35, 1.0]
light_diffuse = [3.7, 3.6, 3.4, 1.0]
spot_direction = [1.3, -1.3, 0.5]
spot_exponent = 2.0  # e (0 to 128)
wall_color = [0.8, 0.8, 0.8, 1.0]
left_color = [0.85, 0.25, 0.15, 1.0]
right_color = [0.1, 0.5, 0.8, 1.0]
glass_color = [1.0, 1.0, 1.0, 1.0]
tinted_color = [0.62, 0.97, 0.8, 1.0]
ring_color = [1.0, 0.8, 0.4, 1.0]
lmodel_ambient = [0.15, 0.15, 0.15, 1.0]
show = "picture"  # picture | paths | dots
direct_light = "rays"  # rays | photons

BACKGROUND = [0.16, 0.18, 0.22, 1.0]
SHININESS = 128.0
CLEAR = Finish("clear ball", glass_color, shine=1.0, glass=1.0, index=glass_index)
TINTED = Finish("tinted ball", tinted_color, shine=1.0, glass=1.0, index=glass_index)
WALLS = [Finish("wall", color) for color in (wall_color, left_color, right_color)]
room = Room([2.6, 2.0, 2.6], *WALLS)
objects = Scene(
    Sphere(glass_position, 0.36, CLEAR),
    Sphere([-0.78, 0.42, 0.35], 0.25, TINTED),
    Ring([0.5, 0.0, 0.62], 0.48, 0.27, Finish("ring", ring_color, shine=1.0, mirror=1.0)),
)
scene = Scene(room, *objects.surfaces)
light = Light(
    light_position,
    diffuse=light_diffuse,
    specular=light_diffuse,
    attenuation=(0, 0, 1),
    spot_direction=spot_direction,
    spot_cutoff=90,
    spot_exponent=spot_exponent,
)
camera = Camera(eye=(0.0, 3.7, 4.2), target=(0.0, 0.55, 0.05), fov=32)

sharp_map = PhotonMap(room, radius, soft=True)
scattered_map = PhotonMap(room, scattered_radius, soft=True)  # it changes slowly: a wide disc
exposure = Exposure(photon_count, sharp_map, scattered_map, batch=40000)


def shoot(photons: range, followed: float = 1.0) -> Iterator[Leg]:
    """Follow photons from the light, a bounce at a time. Arrays have one row for each photon."""
    random = np.random.default_rng(photons.start)
    rays = from_spotlight(light_position, spot_direction, spot_exponent, photons)
    light_power = single(light_diffuse[:3]) * 2 * pi / (spot_exponent + 1)
    power = np.full_like(rays.direction, light_power / photon_count)  # Φ
    scattered = np.zeros(len(photons), bool)
    for bounce in range(1 + count("bounces", bounces, 0, MAX_DEPTH)):
        hit = scene.nearest(rays)
        power, scattered = pick(power, hit.ray), scattered[hit.ray]
        yield rays, hit, power, scattered
        if bounce == bounces:
            return
        # Those that live carry the power of those that do not.
        chance = hit.color.max(axis=1)
        chance[hit.matte & ~scattered] *= followed
        alive = np.flatnonzero(random.random(len(hit), np.float32) < chance)
        hit = hit.only(alive)
        power = pick(power, alive) * hit.color / chance[alive, None]
        rays, spread = fly_on(hit, random)
        scattered = scattered[alive] | spread


def fly_on(hit: Hits, random: np.random.Generator) -> tuple[Rays, Array]:
    """Chance decides: mirrored, let in or scattered? Returns the rays, and which spread out."""
    n, v, way = hit.n, hit.v, random.random(len(hit), np.float32)
    mirrored = way < hit.mirror + hit.glass * fresnel(v, n, hit.eta)
    matte = way >= hit.mirror + hit.glass
    direction = choose(mirrored, reflect(v, n), refract(v, n, hit.eta))
    direction = choose(matte, scatter(random, n), direction)
    glancing = mirrored & (hit.glass > 0)  # these few spread thinly too
    return hit.leave(slice(None), direction), matte | glancing


def store(photons: range) -> None:
    """Leave each photon's power on every wall that it hits, in one map or the other."""
    followed = min(scattered_count / photon_count, 1)  # a wide disc needs fewer
    for leg, (_, hit, power, scattered) in enumerate(shoot(photons, followed)):
        if leg > 0 or direct_light == "photons":
            sharp_map.store(hit, power, only=~scattered)
            scattered_map.store(hit, power, only=scattered)


def gather(rays: Rays, depth: int = 4) -> Array:
    """Rays from the eye, as in demo 24. At a wall, the photons nearby say how bright it is."""
    hit = scene.nearest(rays)
    color = sharp_map.power_near(hit) / (pi * radius**2)
    color += scattered_map.power_near(hit) / (pi * scattered_radius**2)
    color += highlight(hit, light, SHININESS)  # no ray can hit a point light
    if direct_light == "rays":
        color += direct(hit, light, objects)
    if depth > 0 and len(hit) > 0:
        children = hit.bounce()
        color += children.weighted_sum(gather(children, depth - 1))
    return hit.over(np.full_like(rays.direction, BACKGROUND[:3]), hit.color * color)


def draw_local(brightness: float = 1.0) -> None:
    """The same room in plain OpenGL. A constant ambient term stands in for all indirect light."""
    glEnable(GL_CULL_FACE)  # to see in through the near walls
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, np.multiply(light_diffuse, brightness))
    glLightfv(GL_LIGHT0, GL_SPECULAR, np.multiply(light_diffuse, brightness))
    glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, spot_direction)
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 90.0)
    glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, spot_exponent)
    glLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 0.0)
    glLightf(GL_LIGHT0, GL_QUADRATIC_ATTENUATION, 1.0)  # 1/q²
    glMaterialf(GL_FRONT, GL_SHININESS, SHININESS)
    for mesh, finish in scene.parts():
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, finish.color)
        glMaterialfv(GL_FRONT, GL_SPECULAR, [finish.shine] * 3 + [1.0])
        draw(mesh)


def display() -> None:
    clear(BACKGROUND)
    for view in views("OpenGL: local lighting", "photon mapping"):
        camera.apply()
        if view == 0:
            draw_local()
        elif show == "picture":
            show_gathered(exposure, store, gather, camera, radius)
        else:
            draw_local(brightness=0.2)
            show_photons(shoot, photon_count, camera.eye, paths=show == "paths")
        mark_light(GL_LIGHT0, "")


steps = [
    Step(  # see store, gather
        "Photons start at the light, so they find what OpenGL cannot: caustics focused by glass "
        "and gold, and colour carried from wall to wall. Shadow rays add the direct light."
    ),
    Step(  # see shoot
        "Shoot. Glass bends a photon, the ring mirrors it, and a wall scatters it (the faint "
        "lines) or absorbs it. Each ball is a lens, and brings its photons together.",
        show="paths",
        bounces=2,
    ),
    Step(  # see shoot
        "Store. Every photon that hits a wall leaves a record there. They all set out with the "
        "same power, so brightness is simply how densely they lie.",
        ask="Where will the photons land most densely?",
        show="dots",
    ),
    Step(  # see gather
        "Gather. Photons per area give OpenGL's cos θ/q². This is direct light: one bounce, to "
        "the eye. A caustic needs one more off the ring, or two more through glass.",
        ask="Now add up the photons near each point. What is lost if each stops at its first hit?",
        direct_light="photons",
        bounces=0,
        radius=0.035,
    ),
    Step(  # see gather
        "With few photons, a small disc holds two here and none there. That is noise. "
        "It has a pattern, as they set out evenly. On the back wall, you can count the photons.",
        direct_light="photons",
        photon_count=20000,
    ),
    Step(  # see gather
        "A wider disc holds more photons, so the noise goes, but it blurs the shadows and the "
        "caustics. Only more photons cure both.",
        ask="Keep these photons, and make the disc five times as wide. What is gained, and lost?",
        direct_light="photons",
        photon_count=20000,
        radius=0.1,
    ),
    Step(  # see fly_on
        "Now the clear ball's focal length is 2.4, and the lamp is only 1.4 away. The rays never "
        "meet: they just spread less, so the caustic is a wide disc.",
        glass_index=1.08,
    ),
]

if __name__ == "__main__":
    run(display)
