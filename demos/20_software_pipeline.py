"""The software pipeline: from a scene file to pixels, with OpenGL only showing the result.

    project → cull → clip → scan convert → z-buffer → shade

Try: in flat shading, turn z_test off. Which faults does culling alone mend, and which remain?
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from OpenGL.GL import *

from common import (
    Camera,
    Step,
    arrow,
    clock,
    draw_image,
    label,
    lines,
    load_scene,
    refine,
    run,
    view_size,
    views,
)
from common.gl.insets import inset
from common.lighting import shade
from common.scene import Part
from common.software.polygons import clip_near, fill, outline, project
from common.software.raster import centres
from common.vectors import Array, dot, normalize, rotation, transform

shading = "wire"  # wire | flat | gouraud | phong
cull = False  # drop the back faces
z_test = True  # False: the last one drawn wins
file = "still_life.scene"
show = "scene"  # scene | z-buffer | scanline | quad
down = 0.65  # the scanline (0 to 1)
across = 0.6  # p, along it (0 to 1)
intensities = [1.0, 0.0, 0.7]  # (0 to 1)
angle = 90.0  # of the quad, to start (0 to 360)
spin = 15.0  # degrees a second (0 to 90)

scene = load_scene(file)
camera = scene.camera()
BACKGROUND, BLUE, GOLD = (0.16, 0.18, 0.22), (0.3, 0.65, 1.0), (1.0, 0.7, 0.1)
QUAD = [1.0, 0.0, 1.0, 0.0]  # the intensities at its corners


def light(part: Part, surface: Array) -> Array:
    """The lectures' equation, for rows of: a point, its normal, and its colour if it has one."""
    p, n, k = surface[:, :3], normalize(surface[:, 3:6]), surface[:, 6:]
    material = replace(part.material, ambient=k, diffuse=k) if k.size else part.material
    lights, ambient = scene.lights, scene.ambient
    return shade(p, n, material, lights, ambient=ambient, eye=camera.eye, model="phong").color


def corner_values(part: Part) -> Array:
    """What each triangle interpolates between its corners. The shading methods differ only here."""
    mesh = part.mesh
    surface = np.hstack([a for a in (mesh.vertices, mesh.normals, mesh.colors) if a is not None])
    if shading == "wire":  # one colour, with no lighting
        return np.full((len(mesh.triangles), 3, 3), part.material.diffuse)
    if shading == "flat":  # one colour: light the polygon's centre
        centre = centres(part, surface)
        centre[:, 3:6] = mesh.face_normals
        return np.stack([light(part, centre)] * 3, axis=1)
    if shading == "gouraud":  # three colours: light the vertices
        surface = light(part, surface)
    corners: Array = surface[mesh.triangles]  # Phong: points and normals, to be lit at each pixel
    return corners


def pipeline(image: Array, z_buffer: Array, size: tuple[int, int]) -> Iterator[float]:
    """Draw the scene. After each batch of pixels, it pauses to say how far it has got."""
    image, z_buffer = image.reshape(-1, 3), z_buffer.reshape(-1)  # pixel = y × width + x
    for i, part in enumerate(scene.parts):
        mesh = part.mesh
        # 1. Project the vertices: world space, to view space, to the screen.
        screen = project(mesh.vertices, camera, size)
        triangles = np.dstack([screen[mesh.triangles], corner_values(part)])
        # 2. Cull the faces whose normals point away from the eye.
        if cull:
            v = camera.eye - mesh.vertices[mesh.triangles[:, 0]]
            triangles = triangles[dot(mesh.face_normals, v) > 0]
        # 3. Clip away what is behind the near plane.
        polygons = clip_near(triangles, camera.near)
        # 4. Scan convert: find the pixels, and interpolate a depth and the values for each.
        for pixel, z, values in (outline if shading == "wire" else fill)(polygons, size):
            # 5. The z-buffer keeps the least depth at each pixel.
            np.minimum.at(z_buffer, pixel, z)
            wins = z == z_buffer[pixel] if z_test else slice(None)
            # 6. Shade.
            image[pixel[wins]] = light(part, values[wins]) if shading == "phong" else values[wins]
            yield i / len(scene.parts)


def blank(size: tuple[int, int]) -> tuple[Array, Array]:
    """An image of the background, and a z-buffer as far away as can be."""
    width, height = size
    return np.tile(BACKGROUND, (height, width, 1)), np.full((height, width), float(camera.far))


def stages(size: tuple[int, int], *_: float) -> Iterator[tuple[float, tuple[Array, Array]]]:
    """For `refine`: a coarse picture at once, so that orbiting keeps up, and then the full one."""
    small = size[0] // 3 + 1, size[1] // 3 + 1
    coarse, full = blank(small), blank(size)
    list(pipeline(*coarse, small))
    for done in pipeline(*full, size):
        yield done, coarse
    yield 1.0, full


def show_scene() -> None:
    image, z = refine(stages, view_size(), *camera.eye, *camera.target)
    draw_image(image)
    if show == "z-buffer":
        side, drawn = min(z.shape), z < camera.far
        grey = drawn * np.interp(z, [z.min(), z.max(where=drawn, initial=z.min())], [1.0, 0.1])
        top, left = np.subtract(z.shape, side) // 2
        with inset("z-buffer: near is light"):
            draw_image(np.dstack([grey[top : top + side, left : left + side]] * 3))


def gouraud(points: Array, intensity: list[float]) -> Array:
    """One polygon alone, in grey, through the same scan conversion."""
    size, face_on = view_size(), Camera(fov=37)
    face_on.apply()  # for the labels
    image, _ = blank(size)
    polygon = np.column_stack([project(points, face_on, size), intensity])
    for pixel, _, values in fill(polygon[None], size):
        image.reshape(-1, 3)[pixel] = values
    return image


def show_scanline() -> None:
    points = np.array([[-0.1, 1.0, 0], [-1.15, -0.7, 0], [1.15, -1.05, 0]])
    draw_image(gouraud(points, intensities))
    top, left, right = np.column_stack([points, intensities])  # x, y, z and I
    a = top + down * (left - top)  # down one edge
    b = top + (a[1] - top[1]) / (right[1] - top[1]) * (right - top)  # down the other, to the same y
    p = a + across * (b - a)  # along the scanline
    arrow(top[:3], (a - top)[:3], color=BLUE)
    arrow(top[:3], (b - top)[:3], color=BLUE)
    lines([a[:3], b[:3]], GOLD)
    arrow(a[:3], (p - a)[:3], color=GOLD)
    marks = [top, left, right, a, b, p]
    shifts = [(0, 0.13), (0, -0.15), (0, -0.13), (-0.33, 0), (0.33, 0), (0, -0.15)]
    for name, (x, y, _, value), (dx, dy) in zip("123abp", marks, shifts, strict=True):
        label(f"I_{name} = {value:.2f}", (x + dx, y + dy, 0))


def show_quad() -> None:
    turn = (angle + spin * clock()) % 360
    diamond = np.array([[-1.0, 0, 0], [0, -1, 0], [1, 0, 0], [0, 1, 0]])
    for i in views("a quad", f"the same quad, turned {turn:.0f}°", columns=2):
        points = transform(rotation(i * turn, 0, 0, 1), diamond)
        image = gouraud(points, QUAD)
        draw_image(image)
        for name, point, value in zip("ABCD", points, QUAD, strict=True):
            label(f"{name} = {value:g}", 1.14 * point)
        label(f"at the centre, I = {image[len(image) // 2, image.shape[1] // 2, 0]:.2f}")


def display() -> None:
    glClearColor(*BACKGROUND, 1.0)
    glClear(GL_COLOR_BUFFER_BIT)
    figures = {"scanline": show_scanline, "quad": show_quad}
    figures.get(show, show_scene)()


steps = [
    Step("Project the vertices onto the screen and join them up. Nothing is hidden yet."),
    Step(
        "About half. A face whose normal points away from the eye has n·v < 0, and is culled. "
        "But one object still shows through another.",
        ask="What share of a closed object's faces can never be seen from here?",
        cull=True,
    ),
    Step(
        "Flat shading lights each polygon once, at its centre. The z-buffer keeps the nearest "
        "depth at every pixel, so the drawing order does not matter.",
        shading="flat",
        cull=True,
        show="z-buffer",
    ),
    Step(
        "Gouraud shading lights the vertices, and interpolates their colours. "
        "The facets go and highlights smear. Averaged normals round off the pyramid too.",
        shading="gouraud",
        cull=True,
    ),
    Step(
        "Phong shading interpolates the normal, normalises it, and lights every pixel. "
        "The highlights are round; the outlines are as angular as before.",
        shading="phong",
        cull=True,
    ),
    Step(
        "Each pixel's value is interpolated twice: down both edges to the ends of its scanline, "
        "a and b, and then along the scanline to p.",
        show="scanline",
    ),
    Step(
        "No. Scanlines stay level while the quad turns, so they join different corners. "
        "A triangle is safe, which is one reason to cut polygons into triangles.",
        ask="Shade a quad in this way, and then rotate it. Does its shading just turn with it?",
        show="quad",
    ),
]

if __name__ == "__main__":
    run(display)
