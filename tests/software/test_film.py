"""Pixels to rays, and the picture from coarse to antialiased."""

import numpy as np
import pytest

from common.camera import Camera
from common.software.film import Film


def right_of(x):
    """White to the right of x, on the plane one unit in front of the default camera."""
    return lambda rays: np.repeat(
        1.0 * (rays.direction[:, :1] > -x * rays.direction[:, 2:]), 3, axis=1
    )


def test_rays_pass_through_an_off_centre_frustum():
    film = Film.of(Camera(frustum=(0, 2, -1, 0, 1, 9)), (200, 100))
    d = film.rays([0, 200], [0, 100]).direction
    assert d / -d[:, 2:] == pytest.approx(np.array([[0, 0, -1], [2, -1, -1]]), abs=1e-6)
    assert film.pixel_of([1.01, -0.51, 2]) == (50, 25)
    assert film.pixel_of([-1.01, 0.51, 6]) is None  # behind the eye


@pytest.mark.parametrize(("samples", "edge"), [(1, 255), (4, 191)])
def test_an_edge_pixel_gets_the_share_that_is_covered(samples, edge):
    film = Film.of(Camera(fov=90), (400, 400))
    stages = [(done, image.copy()) for done, image in film.expose(right_of(1.25 / 200), samples)]
    assert np.all(stages[-1][1][:, 200:203, 0] == [0, edge, 255])
    progress = [done for done, _ in stages]
    assert progress == sorted(progress) and (progress[0], progress[-1]) == (0, 1)
    assert np.mean(stages[0][1] == stages[-1][1]) > 0.98  # the first picture is already whole


@pytest.mark.parametrize("size", [(1, 1), (1, 700), (8192, 2), (1300, 900)])
def test_any_size_is_traced_in_bounded_batches(size):
    batches = []

    def trace(rays):
        batches.append(len(rays))
        return np.full_like(rays.direction, 0.2)

    *_, (_, image) = Film.of(Camera(), size).expose(trace, 2)
    assert image.shape == (size[1], size[0], 3) and np.all(image == 51)
    assert max(batches) <= 64_000


@pytest.mark.parametrize("samples", [2, 3])
def test_a_slanting_edge_is_smoothed_in_every_row(samples):
    def below_the_line(rays):
        x, y, z = rays.direction.T
        return np.repeat(1.0 * (y < 0.8 * x + 0.0013 * -z)[:, None], 3, axis=1)

    *_, (_, image) = Film.of(Camera(fov=90), (200, 200)).expose(below_the_line, samples)
    spots = (np.arange(200 * samples) + 0.5) / (100 * samples) - 1
    covered = (-spots[:, None] < 0.8 * spots + 0.0013).reshape(200, samples, 200, samples)
    assert np.abs(image[..., 0] - 255 * covered.mean(axis=(1, 3)))[:, 1:-1].max() <= 0.5
