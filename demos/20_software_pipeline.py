"""The software pipeline: from a scene file to pixels, with OpenGL only showing the result.

    project → cull → clip → scan convert → z-buffer → shade
    I = k_a A + Σ L [k_d max(l·n, 0) + k_s max(r·v, 0)^α]

A is the scene's ambient intensity and L is a light's, both divided by I_max.

Try: in flat shading, turn z_test off. Which faults does culling alone mend, and which remain?
"""

from collections.abc import Iterator

import numpy as np
from OpenGL.GL import *

from common import Step, clear, clock, load_scene, run
from common.figures.pixels import show_polygon, show_render, show_turned_quad
from common.scene import Part
from common.software.polygons import clip_near, fill, outline, project
from common.software.raster import centres
from common.vectors import Array, dot, normalize

shading = "wire"  # wire | flat | gouraud | phong
cull = False  # drop the back faces
z_test = True  # False: the last one drawn wins
file = "still_life.scene"
show = "scene"  # scene | z-buffer | scanline | quad | formulas
down = 0.65  # the scanline (0 to 1)
across = 0.6  # p, along it (0 to 1)
intensities = [1.0, 0.0, 0.7]  # (0 to 1)
angle = 90.0  # of the quad, to start (0 to 360)
spin = 15.0  # degrees a second (0 to 90)

scene = load_scene(file)
camera = scene.camera()
BACKGROUND = (0.16, 0.18, 0.22)
BLUE, GOLD = (0.3, 0.65, 1.0), (1.0, 0.7, 0.1)
QUAD = [1.0, 0.0, 1.0, 0.0]  # the intensities at its corners


def light(part: Part, surface: Array) -> Array:
    """Phong's equation, for rows of: a point, its normal, and its colour if it has one."""
    k, (p, n, own) = part.material, np.hsplit(np.asfortranarray(surface), [3, 6])
    k_a, k_d = (own, own) if own.size else (k.ambient, k.diffuse)
    n, v = normalize(n), normalize(camera.eye - p)
    color: Array = np.full_like(p, k.emission)
    color += np.multiply(k_a, scene.ambient)
    for lamp in scene.lights:
        l = normalize(np.array(lamp.position)[:3])  # all are distant
        l_n = dot(l, n)[:, None]
        r_v = dot(2 * l_n * n - l, v)[:, None]
        highlight = (l_n > 0) * r_v.clip(0) ** k.shininess
        color += np.multiply(k_d, lamp.diffuse) * l_n.clip(0)
        color += np.multiply(k.specular, lamp.specular) * highlight
    return color.clip(0, 1)


def corner_values(part: Part) -> Array:
    """What each triangle interpolates between its corners."""
    mesh = part.mesh
    if shading == "wire":  # one colour, with no lighting
        return np.full((len(mesh.triangles), 3, 3), part.material.diffuse)
    surface = np.hstack([a for a in (mesh.vertices, mesh.normals, mesh.colors) if a is not None])
    if shading == "flat":  # one colour: light the polygon's centre
        centre = centres(part, surface)
        centre[:, 3:6] = mesh.face_normals
        return np.stack([light(part, centre)] * 3, axis=1)
    if shading == "gouraud":  # three colours: light the vertices
        surface = light(part, surface)
    return np.asarray(surface[mesh.triangles])  # Phong: p and n, not yet lit


def pipeline(image: Array, z_buffer: Array, size: tuple[int, int]) -> Iterator[float]:
    """Draw the scene, where pixel = y × width + x. It pauses to say how far it has got."""
    scan = outline if shading == "wire" else fill
    for i, part in enumerate(scene.parts):
        mesh = part.mesh
        screen = project(mesh.vertices, camera, size)  # 1. project
        faces = np.dstack([screen[mesh.triangles], corner_values(part)])
        if cull:  # 2. cull what faces away
            v = camera.eye - mesh.vertices[mesh.triangles[:, 0]]
            faces = faces[dot(mesh.face_normals, v) > 0]
        faces = clip_near(faces, camera.near)  # 3. clip
        for pixel, z, values in scan(faces, size):  # 4. scan convert
            np.minimum.at(z_buffer, pixel, z)  # 5. the least depth
            if z_test:
                wins = z == z_buffer[pixel]
                pixel, values = pixel[wins], values[wins]
            if shading == "phong":  # 6. shade
                values = light(part, values)
            image[pixel] = values
            yield i / len(scene.parts)


def show_scanline() -> None:
    """Each point is (x, y, I), so one interpolation finds both its place and its intensity."""
    xy = [(-0.1, 1.0), (-1.15, -0.7), (1.15, -1.05)]
    p1, p2, p3 = corners = np.column_stack([xy, intensities])
    y1, y2, y3 = corners[:, 1]
    y_a = y_b = y1 + down * (y2 - y1)  # the scanline
    a = p1 + (p2 - p1) * (y_a - y1) / (y2 - y1)  # down one edge
    b = p1 + (p3 - p1) * (y_b - y1) / (y3 - y1)  # and the other
    p = a + (b - a) * across  # (x_p − x_a) / (x_b − x_a)
    show_polygon(corners, BACKGROUND, [a, b, p], [BLUE, GOLD], show == "formulas")


def display() -> None:
    clear(BACKGROUND)
    glDisable(GL_DEPTH_TEST)  # we have our own
    if show in ("scene", "z-buffer"):
        show_render(pipeline, scene, camera, BACKGROUND, show == "z-buffer")
    elif show == "quad":
        show_turned_quad(QUAD, angle + spin * clock(), BACKGROUND)
    else:
        show_scanline()


steps = [
    Step(  # see pipeline
        "Project the vertices onto the screen and join them up. Nothing is hidden yet."
    ),
    Step(  # see pipeline
        "About half. A face whose normal points away from the eye has n·v < 0, and is culled. "
        "But one object still shows through another.",
        ask="What share of a closed object's faces can never be seen from here?",
        cull=True,
    ),
    Step(  # see pipeline, corner_values
        "Flat shading lights each polygon once, at its centre. The z-buffer keeps the nearest "
        "depth at every pixel, so the drawing order does not matter.",
        shading="flat",
        cull=True,
        show="z-buffer",
    ),
    Step(  # see corner_values, light
        "Gouraud shading lights the vertices, and interpolates their colours. "
        "The facets go and highlights smear. Averaged normals round off the pyramid too.",
        shading="gouraud",
        cull=True,
    ),
    Step(  # see pipeline, corner_values
        "Phong shading interpolates the normal, normalises it, and lights every pixel. "
        "The highlights are round; the outlines are as angular as before.",
        shading="phong",
        cull=True,
    ),
    Step(  # see show_scanline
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
    Step(  # see show_scanline
        "One formula, three times: a start, plus a share of the way to the end. The share is "
        "measured in y for I_a and I_b, and in x for I_p.",
        show="formulas",
        down=0.5,
        across=0.5,
    ),
]

if __name__ == "__main__":
    run(display)
