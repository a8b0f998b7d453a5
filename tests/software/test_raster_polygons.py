"""Clipping and scan conversion: which pixels, and with what values."""

import numpy as np
import pytest

from common.camera import Camera
from common.software.picking import movable
from common.software.polygons import clip_near, fill, outline, project

SIZE = WIDTH, HEIGHT = 64, 48
Y, X = np.mgrid[:HEIGHT, :WIDTH] + 0.5


def on_screen(points, w=1.0):
    """Corners that land on these pixel positions."""
    points = np.asarray(points, float)
    w = np.broadcast_to(w, points.shape[:-1])[..., None]
    return np.concatenate([points * w, w], axis=-1)


def hits(polygons, scan=fill):
    counts = np.zeros(WIDTH * HEIGHT, int)
    for fragments in scan(polygons, SIZE):
        np.add.at(counts, fragments.pixel, 1)
    return counts.reshape(HEIGHT, WIDTH)


def cut_into_triangles(grid, random):
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    triangles = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, grid.shape[-1])
    return random.permutation([random.permutation(t) for t in triangles])


@pytest.mark.parametrize("seed", range(12))
def test_a_tiling_covers_every_pixel_exactly_once(seed):
    random = np.random.default_rng(seed)
    grid = np.dstack(np.meshgrid(np.arange(-8.0, 80, 8), np.arange(-8.0, 64, 8)))
    grid += random.uniform(-1.5, 1.5, grid.shape)
    if seed % 3:  # the hard case: corners and edges right on pixel centres
        grid = np.floor(grid) + 0.5
    w = random.uniform(1, 9, grid.shape[:2]) if seed % 2 else 1.0
    assert (hits(cut_into_triangles(on_screen(grid, w), random)) == 1).all()


@pytest.mark.parametrize("seed", range(6))
def test_clipping_opens_no_cracks(seed):
    random = np.random.default_rng(seed)
    x, z = np.meshgrid(*[np.linspace(-6, 6, 25)] * 2) + random.uniform(-0.1, 0.1, (2, 25, 25))
    floor = cut_into_triangles(np.dstack([x, 0 * x, z]), random)
    camera = Camera(eye=(0, 1, 0), target=(0, 0, -1), fov=60, near=1.1)
    counts = hits(clip_near(project(floor, camera, SIZE), camera.near))
    # The floor's depth along a row's rays, which are 45° down at the picture's centre.
    depth = np.sqrt(2) / (1 + (Y - HEIGHT / 2) / (HEIGHT / 2) * np.tan(np.radians(30)))
    assert 0.1 < (depth < 1.1).mean() < 0.5
    assert (counts == (depth >= 1.1)).all()


@pytest.mark.parametrize("seed", range(20))
def test_pixels_depths_and_values_are_those_of_casting_a_ray(seed):
    random = np.random.default_rng(seed)
    corners = random.uniform([-60, -60, -1], [220, 180, 4], (3, 3))  # often partly behind the eye
    rays = np.stack([X.ravel(), Y.ravel(), np.ones(X.size)])
    shares = np.linalg.solve(corners.T, rays)
    depth = 1 / shares.sum(axis=0)
    inside = (shares > 0).all(axis=0) & (depth >= 0.5)

    found = np.full((X.size, 4), np.nan)
    for pixel, z, values in fill(clip_near(np.hstack([corners, np.eye(3)])[None], 0.5), SIZE):
        found[pixel] = np.column_stack([z, values])
    assert (~np.isnan(found[:, 0]) == inside).all()
    assert np.allclose(found[inside], np.vstack([depth, shares * depth]).T[inside])


def test_a_centre_on_an_edge_goes_right_and_down():
    counts = hits(on_screen([[(2.5, 1.5), (6.5, 1.5), (6.5, 4.5), (2.5, 4.5)]]))
    assert counts.sum() == counts[1:4, 2:6].sum() == 12


@pytest.mark.parametrize("scan", [fill, outline])
def test_what_has_no_size_or_is_out_of_sight_gives_no_pixels(scan):
    point, aside = [(5.5, 5.5)] * 3, [(-9e9, 0), (-5, 9e9), (-1, -9e9)]
    assert not hits(on_screen([point, aside]), scan).any()
    assert not hits(clip_near(on_screen([[(0, 0), (50, 0), (0, 40)]], -1.0), 0.1), scan).any()


def test_an_outline_has_one_pixel_for_each_step_along_an_edge():
    drawn = hits(on_screen([[(4.2, 4.2), (44.2, 4.2), (4.2, 24.2)]]), outline) > 0
    expected = np.zeros_like(drawn)
    x = np.arange(4, 44)
    expected[4, 4:44] = expected[4:24, 4] = True
    expected[(24.2 - (x + 0.5 - 4.2) / 2).astype(int), x] = True
    assert (drawn == expected).all()


def test_a_movable_point_follows_whichever_changed_last():
    camera = Camera(eye=(0, 0, 1), fov=90)  # the picture spans y = ±1
    under = [(40.5 - 32) / 24, (24 - 12.5) / 24, 0]
    assert movable([0.1, 0.2], None, camera, SIZE) == pytest.approx([0.1, 0.2, 0])
    assert movable([0.1, 0.2], (40, 12), camera, SIZE) == pytest.approx(under)
    camera.orbit(30, 10)
    assert movable([0.1, 0.2], (40, 12), camera, SIZE) == pytest.approx(under)
    assert movable([0.3, 0.2], (40, 12), camera, SIZE) == pytest.approx([0.3, 0.2, 0])
