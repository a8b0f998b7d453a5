"""Form factors, against the closed forms of heat-transfer tables and against plain ray counting."""

from functools import cache
from math import atan, hypot, log, pi, sqrt

import numpy as np
import pytest

from common.errors import ShadelabError
from common.software.form_factors import form_factors
from common.software.patches import Box

CUBE = Box((0.5, 0.5, 0.5), (1, 1, 1), hollow=True)
FLOOR, CEILING = CUBE.faces["bottom"], CUBE.faces["top"]
BLOCK = Box((0.45, 0.25, 0.55), (0.3, 0.5, 0.4), turn=25)


@cache
def finished(room, solids=(), divisions=6):
    *_, (_, factors) = form_factors(room, solids, room.faces["top"], divisions)
    return factors


def between(factors, a, b):
    """The form factor from the whole of one face to the whole of another."""
    patches = factors.patches
    return factors.F[patches.of(a), patches.of(b)].sum(axis=1).mean()


def parallel(a, b, distance):
    x, y = a / distance, b / distance
    total = log((1 + x * x) * (1 + y * y) / (1 + x * x + y * y)) / 2
    for s, t in ((x, y), (y, x)):
        total += s * hypot(1, t) * atan(s / hypot(1, t)) - s * atan(s)
    return 2 * total / (pi * x * y)


def perpendicular(edge, width, height):
    w, h = width / edge, height / edge
    d2 = w * w + h * h
    logs = log((1 + w * w) * (1 + h * h) / (1 + d2))
    logs += sum(s * s * log(s * s * (1 + d2) / ((1 + s * s) * d2)) for s in (w, h))
    return (w * atan(1 / w) + h * atan(1 / h) - sqrt(d2) * atan(1 / sqrt(d2)) + logs / 4) / (pi * w)


@pytest.mark.parametrize("divisions", [2, 6, 12])
def test_unit_squares(divisions):
    factors = finished(CUBE, divisions=divisions)
    assert between(factors, FLOOR, CEILING) == pytest.approx(0.1998, rel=0.02)
    assert between(factors, FLOOR, CUBE.faces["left"]) == pytest.approx(0.2000, rel=0.02)
    assert between(factors, FLOOR, FLOOR) < 1e-6


def test_unequal_rectangles():
    """In a cube, sharing the view evenly would give 0.2 too. Here it would not."""
    assert (parallel(1, 1, 1), perpendicular(1, 1, 1)) == pytest.approx((0.1998, 0.2), abs=1e-4)
    room = Box((7, -2, 0), (30, 10, 20), turn=40, hollow=True)
    factors, floor = finished(room, divisions=12), room.faces["bottom"]
    expected = {
        "top": parallel(30, 20, 10),
        "left": perpendicular(20, 30, 10),
        "back": perpendicular(30, 20, 10),
    }
    for name, value in expected.items():
        assert between(factors, floor, room.faces[name]) == pytest.approx(value, rel=0.02)


def test_a_shelf_across_the_room_lets_nothing_through():
    shelf = Box((0.5, 0.5, 0.5), (1, 0.02, 1))
    factors = finished(CUBE, (shelf,))
    assert between(factors, FLOOR, CEILING) == 0
    assert not factors.to_lamp[FLOOR].any()
    underside = between(factors, FLOOR, shelf.faces["bottom"])
    assert underside == pytest.approx(parallel(1, 1, 0.49), rel=0.02)


def test_a_blocker_takes_its_share_of_the_rays():
    plate = Box((0.4, 0.5, 0.6), (0.6, 0.002, 0.3), turn=30)
    rng = np.random.default_rng(1)
    start = rng.random((400_000, 2))  # x and z
    r2, angle = rng.random(len(start)), rng.uniform(0, 2 * pi, len(start))
    slope = np.sqrt(r2 / (1 - r2))[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    x, z = (start + slope / 2 - (0.4, 0.6)).T
    stopped = (abs(x * sqrt(3) / 2 - z / 2) < 0.3) & (abs(x / 2 + z * sqrt(3) / 2) < 0.15)
    arrived = ~stopped & (abs(start + slope - 0.5) < 0.5).all(axis=1)

    factors = finished(CUBE, (plate,))
    assert arrived.mean() < 0.15
    assert between(factors, FLOOR, CEILING) == pytest.approx(arrived.mean(), rel=0.02)
    assert between(factors, FLOOR, plate.faces["bottom"]) == pytest.approx(stopped.mean(), rel=0.02)


def test_reciprocity_round_a_block():
    factors = finished(CUBE, (BLOCK,))
    side, wall = BLOCK.faces["right"], CUBE.faces["right"]
    assert 0.5 * 0.4 * between(factors, side, wall) == pytest.approx(
        between(factors, wall, side), rel=0.02
    )


def test_a_side_sees_the_floor_patches_that_it_stands_on():
    """They lie partly behind it and partly under it; a big floor fills half of its view."""
    room = Box((0, 1, 0), (20, 2, 20), hollow=True)
    block = Box((0.3, 0.1, 0.9), (1, 0.2, 1), turn=25)
    factors = finished(room, (block,))
    for name in ("left", "right", "back", "front"):
        assert between(factors, block.faces[name], room.faces["bottom"]) == pytest.approx(
            0.5, rel=0.03
        )


def test_each_vertex_has_its_own_form_factor_to_the_lamp():
    def under_corner(a, b):
        return sum(s / hypot(1, s) * atan(t / hypot(1, s)) for s, t in ((a, b), (b, a))) / (2 * pi)

    factors = finished(CUBE)
    expected = [
        sum(under_corner(a, b) for a in (x, 1 - x) for b in (z, 1 - z))
        for x, _, z in factors.patches.mesh(FLOOR).vertices
    ]
    assert factors.to_lamp[FLOOR][:, 0] == pytest.approx(expected, rel=0.01)
    assert not factors.to_lamp[CEILING].any()


@pytest.mark.parametrize("seed", range(4))
def test_boxes_may_run_into_each_other_and_the_walls(seed):
    rng = np.random.default_rng(seed)
    solids = [Box(rng.random(3), rng.uniform(0.1, 0.6, 3), rng.uniform(0, 90)) for _ in range(3)]
    factors = finished(CUBE, tuple(solids), divisions=3)
    for values in (factors.F, *factors.to_lamp.values()):
        assert values.min() >= 0
        assert values.sum(axis=1).max() <= 1.02


def test_rough_results_come_first_and_progress_only_grows():
    stages = list(form_factors(CUBE, [], FLOOR, 11))
    done, sizes = [stage[0] for stage in stages], [len(stage[1].patches) for stage in stages]
    assert (done[0], done[-1], sizes[-1]) == (0, 1, 6 * 11 * 11)
    assert sizes[0] < 100
    assert done == sorted(done)
    assert sizes == sorted(sizes)


def test_asking_again_carries_on():
    scene = CUBE, [BLOCK], FLOOR, 2
    reached = next(done for done, _ in form_factors(*scene) if done > 0.5)
    rest = list(form_factors(*scene))
    assert rest[0][0] == reached
    assert list(form_factors(*scene)) == [rest[-1]]


def test_old_scenes_are_forgotten_and_come_back_the_same():
    scene = CUBE, [BLOCK], CEILING, 2
    *_, (_, first) = form_factors(*scene)
    for x in range(8):
        next(form_factors(CUBE, [Box((x / 10, 0.5, 0.5), (0.1, 0.1, 0.1))], CEILING, 2))
    *_, (_, second) = form_factors(*scene)
    assert second is not first
    assert np.array_equal(second.F, first.F)
    assert np.array_equal(second.to_lamp[FLOOR], first.to_lamp[FLOOR])


def test_the_lamp_must_be_in_the_room():
    with pytest.raises(ShadelabError, match="the lamp must be a face"):
        next(form_factors(CUBE, [], BLOCK.faces["top"], 4))
