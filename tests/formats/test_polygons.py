import numpy as np
import pytest
from pytest import approx

from common.vectors import rotation
from tests.formats.samples import area, triangles


def obj(outlines, turn=None):
    lines = []
    for outline in outlines:
        points = np.column_stack([outline, np.zeros(len(outline))])
        points = points if turn is None else points @ turn.T
        lines += ["v {!r} {!r} {!r}".format(*p) for p in points.tolist()]
        lines.append("f " + " ".join(map(str, range(-len(outline), 0))))
    return "\n".join(lines)


def shoelace(outline):
    x, y = np.transpose(outline)
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def star(rng, size):
    angle = (np.arange(size) + rng.uniform(0, 0.9, size)) * 2 * np.pi / size
    return rng.uniform(0.1, 1, (size, 1)) * np.column_stack([np.cos(angle), np.sin(angle)])


def skyline(rng, size):
    """On a grid, so that many points are collinear or repeated."""
    top = [(x + side, y) for x, y in enumerate(rng.integers(1, 4, size)) for side in (0, 1)]
    return np.roll([(x, 0) for x in range(size + 1)] + top[::-1], rng.integers(50), axis=0)


def spiral(rng, size):
    angle = np.arange(3 * size) * 0.4
    way = np.column_stack([np.cos(angle), np.sin(angle)])
    outline = np.vstack([(angle[:, None] + 4) * way, ((angle[:, None] + 1) * way)[::-1]])
    return np.roll(outline, rng.integers(200), axis=0)


def frame(rng, size):
    """A square with a hole, reached by a slit."""
    outer, hole = [(0, 0), (9, 0), (9, 9), (0, 9)], [(2, 3), (2, 4 + size % 4), (6, 6), (5, 2)]
    return np.roll([*outer, outer[0], *hole, hole[0]], rng.integers(10), axis=0)


@pytest.mark.parametrize("shape", [star, skyline, spiral, frame])
@pytest.mark.parametrize("seed", range(4))
def test_concave_polygons_are_covered_exactly_and_face_one_way(load, shape, seed):
    rng = np.random.default_rng(seed)
    outlines = [shape(rng, size) for size in rng.choice([4, 5, 9, 23], 40)]
    turn = rotation(seed * 77, *rng.normal(size=3))[:3, :3]
    scene = load(obj(outlines, turn))
    assert triangles(scene) == sum(len(outline) - 2 for outline in outlines)
    assert area(scene) == approx(sum(map(shoelace, outlines)))
    p0, p1, p2 = scene.parts[0].mesh.vertices[scene.parts[0].mesh.triangles.T]
    assert (np.cross(p1 - p0, p2 - p0) @ turn[:, 2]).min() > -1e-9


def test_an_outline_that_crosses_itself_is_still_cut_up(load):
    assert triangles(load(obj([np.random.default_rng(0).random((60, 2))]))) == 58


def test_only_concave_polygons_have_a_limit(load, refused):
    error = refused(obj([star(np.random.default_rng(0), 5001)]))
    assert error.line == 5002 and "limit is 5,000" in error.cause
    angle = np.linspace(0, 2 * np.pi, 6000, endpoint=False)
    assert area(load(obj([np.column_stack([np.cos(angle), np.sin(angle)])]))) == approx(np.pi)
