"""Boxes, the patches that they are cut into, and the way back to vertices."""

import numpy as np
import pytest

from common.errors import ShadelabError
from common.software.patches import Box, Patches, face_mesh

ROOM = Box((0, 1, 0), (4, 2, 3), hollow=True)
BLOCK = Box((0.5, 0.4, 0), (1, 0.8, 0.6), turn=30)
FLOOR = ROOM.faces["bottom"]


@pytest.mark.parametrize(("hollow", "sign"), [(False, 1), (True, -1)])
def test_a_solid_faces_out_and_a_room_faces_in(hollow, sign):
    outward = {"left": (-1, 0, 0), "right": (1, 0, 0), "bottom": (0, -1, 0), "top": (0, 1, 0)}
    outward |= {"back": (0, 0, -1), "front": (0, 0, 1)}
    box = Box((1, 2, 3), (2, 4, 6), hollow=hollow)
    for name, way in outward.items():
        mesh = face_mesh(box.faces[name], 0.5)
        assert np.allclose(mesh.face_normals, sign * np.array(way))
        assert np.allclose(mesh.normals, sign * np.array(way))
        assert np.allclose(mesh.vertices.mean(axis=0), np.add(way, 1) * (1, 2, 3))


def test_a_box_turns_as_glrotate_does():
    assert np.allclose(Box((0, 0, 0), (1, 1, 1), turn=90).faces["front"].normal, (1, 0, 0))


def test_patches_cover_every_face_but_a_blocks_foot():
    patches = Patches(ROOM, [BLOCK], 8)
    area = 2 * (4 * 2 + 4 * 3 + 2 * 3) + 1 * 0.6 + 2 * 0.8 * (1 + 0.6)
    assert BLOCK.faces["bottom"] not in patches.faces
    assert patches.areas.sum() == pytest.approx(area)
    assert patches.tiles.area == pytest.approx(area)
    assert patches.areas[patches.of(FLOOR)] == pytest.approx([0.25] * 8 * 6)
    assert np.allclose(patches.tiles.face_normals, patches.normals.repeat(2, axis=0), atol=1e-6)


def test_smoothing_keeps_a_gradient_right_up_to_the_edges():
    patches = Patches(ROOM, [BLOCK], 8)
    position = patches.corners.mean(axis=1)
    for face in patches.faces:
        assert np.allclose(patches.smooth(position, face), patches.mesh(face).vertices, atol=1e-5)


def test_smoothing_never_crosses_to_another_face():
    patches = Patches(ROOM, [BLOCK], 8)
    values = patches.each(lambda face: [face == FLOOR] * 3)
    for face in patches.faces:
        assert np.allclose(patches.smooth(values, face), face == FLOOR, atol=1e-6)


@pytest.mark.parametrize("height", [0.05, 1.0])
def test_buried_samples_slide_along_the_floor_to_the_nearest_open_side(height):
    against_wall = Box((1.5, height / 2, 0), (1, height, 2))
    points = np.array([[1.1, 0, 0], [1.5, 0, 0.9], [1.9, 0, 0], [0.0, 0, 0]])
    moved = Patches(ROOM, [against_wall], 4).exposed(points, np.tile([0.0, 1, 0], (4, 1)))
    assert np.allclose(moved, [[1, 0, 0], [1.5, 0, 1], [1, 0, 0], [0, 0, 0]], atol=1e-3)
    assert not against_wall.contains(moved).any()


@pytest.mark.parametrize("divisions", [1, 25, 10**9, 2.5, "many"])
def test_divisions_are_limited(divisions):
    with pytest.raises(ShadelabError, match="divisions must be a whole number from 2 to 24"):
        Patches(ROOM, [], divisions)


def test_the_number_of_patches_is_limited():
    shelves = [Box((0, y / 10, 0), (3.8, 0.01, 2.8)) for y in range(1, 10)]
    with pytest.raises(ShadelabError, match="the limit is 5,000"):
        Patches(ROOM, shelves, 24)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Box((0, 0, 0), (1, 0, 1)), "above 0"),
        (lambda: Box((0, 0), (1, 1, 1)), "center must be 3 finite numbers"),
        (lambda: Box((0, 0, 0), (1, 1, 1), turn=float("nan")), "turn must be"),
        (lambda: Patches(BLOCK, [], 4), "hollow=True"),
        (lambda: Patches(ROOM, [ROOM], 4), "hollow=True"),
    ],
)
def test_a_faulty_box_is_explained(make, message):
    with pytest.raises(ShadelabError, match=message):
        make()
