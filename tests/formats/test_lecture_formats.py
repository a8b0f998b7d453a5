import re
import textwrap

import numpy as np
import pytest
from pytest import approx

from common.formats import read
from common.paths import SCENES
from tests.formats.samples import DES, SCENE, TRIANGLE, area, everything, triangles

PYRAMID = {"pyramid.des": DES}


def placing(name, transform="1 1 1  0 0 0  0 0 0", view="200 1000 45 60", count=1):
    return f"{view}\n{count}\n" + f"{name}\n{transform}\n" * count + "1\n0 0 1 100\n50\n"


def pixel(scene, point, side=480):
    camera = scene.camera()
    x, y, _, w = camera.projection_matrix(1) @ camera.view_matrix() @ [*point, 1]
    return (1 + x / w) * side / 2, (1 - y / w) * side / 2


def test_the_worked_pyramid():
    scene = read(SCENES / "pyramid.scene")
    assert (triangles(scene), area(scene)) == (6, approx(116051.03, abs=0.005))
    assert scene.i_max == approx(175)
    assert scene.ambient == approx([50 / 175] * 3)
    assert scene.lights[0].diffuse == scene.lights[0].specular == approx([100 / 175] * 3)
    assert scene.lights[0].position == (500, 500, 500, 0)
    assert pixel(scene, scene.parts[0].mesh.vertices[4]) == approx((131.5, 249.5), abs=1)


@pytest.mark.parametrize("path", sorted(SCENES.glob("*.[sdo]*")), ids=lambda path: path.name)
def test_our_files_read_cleanly_and_face_outwards(path):
    scene = read(path)
    assert scene.warnings == []
    for part in scene.parts:
        corners = (part.mesh.vertices - part.mesh.vertices.mean(axis=0))[part.mesh.triangles]
        assert np.linalg.det(corners).sum() >= 0  # six times the volume


def test_scale_then_rotations_about_x_y_z_then_translation(load):
    beside = {"t.obj": "v 1 2 3\nv 0 0 0\nv 1 0 0\nf 1 2 3"}
    scene = load(placing("t.obj", "2 3 4  90 90 90  100 200 300"), "a.scene", beside)
    # (2, 6, 12), about x (2, −12, 6), about y (6, −12, −2), about z (12, 6, −2)
    assert scene.parts[0].mesh.vertices[0] == approx([112, 206, 298])


def test_a_vertex_normal_counts_each_polygon_once_after_scaling(load):
    mesh = load(placing("pyramid.des", "2 1 1  0 0 0  0 0 0"), "a.scene", PYRAMID).parts[0].mesh
    total = np.array([0, -2, 1]) / 5**0.5 + np.array([-1, 0, 1]) / 2**0.5 + [0, 0, -1]
    assert mesh.normals[0] == approx(total / np.linalg.norm(total))


@pytest.mark.parametrize("face", ["f 1 2 3", "vn 0 0 1\nf 1//1 2//1 3//1", "s off\nf 1 2 3"])
def test_a_mirrored_object_still_faces_outwards(load, face):
    scene = load(placing("t.obj", "1 1 -1  0 0 0  0 0 0"), "a.scene", {"t.obj": TRIANGLE + face})
    mesh = scene.parts[0].mesh
    assert mesh.face_normals[0] == approx([0, 0, -1]) and mesh.normals[0] == approx([0, 0, -1])


@pytest.mark.parametrize("phi, near", [(0, 0.001), (180, 179.999)])
def test_the_view_from_a_pole_is_the_limit_of_those_beside_it(load, phi, near):
    a, b = (
        load(placing("pyramid.des", view=f"200 1000 30 {angle}"), "a.scene", PYRAMID)
        for angle in (phi, near)
    )
    assert pixel(a, (300, 100, 0)) == approx(pixel(b, (300, 100, 0)), abs=0.01)


def test_i_max_is_one_divisor_for_all_objects_and_lights(load):
    text = "200 1000 0 60 2 pyramid.des 1 1 1 0 0 0 0 0 0 shiny.des 1 1 1 0 0 0 0 0 0\n"
    beside = PYRAMID | {"shiny.des": "3 1  0 0 0 1 0 0 0 1 0  3 0 1 2  0.7 0.1 0.1 1 5"}
    scene = load(text + "2  1 0 0 30  0 1 0 70  10", "a.txt", beside)
    assert scene.i_max == approx(0.7 * 10 + 100 * 1.7)
    assert (scene.object_count, scene.vertex_count) == (2, 8)


@pytest.mark.parametrize("width", [1, 17, 30, 1000])
def test_where_an_object_file_breaks_its_lines_does_not_matter(load, width):
    bare = " ".join(line.partition("//")[0] for line in DES.splitlines())
    bare = bare.translate(str.maketrans("(),", "   "))
    wrapped = textwrap.fill(bare, width, break_long_words=False)
    assert everything(load(wrapped, "a.txt")) == everything(load(DES, "a.des"))


@pytest.mark.parametrize("width", [1, 25, 1000])
def test_where_a_scene_file_breaks_its_lines_does_not_matter(load, width):
    bare = " ".join(re.sub("//.*", "", SCENE).split())
    wrapped = textwrap.fill(bare, width, break_long_words=False)
    assert everything(load(wrapped, "a.txt", PYRAMID)) == everything(load(SCENE, "a.scene"))


def test_a_short_vertex_is_not_made_up_from_a_long_one(refused):
    assert refused("3 1\n0 0 0\n1 0\n0 1 0 0\n3 0 1 2\n1 1 1 0 1", "a.des").line == 3


@pytest.mark.parametrize(
    "old, new, line, words",
    [
        ("5, 5 ", "6, 5 ", 5, ["vertex 5", "promises 6 vertices"]),
        ("5, 5 ", "4, 5 ", 4, ["polygon 0", "promises 4 vertices"]),
        ("5, 5 ", "5, 6 ", 6, ["polygon 5", "0.2", "6 polygons"]),
        ("5, 5 ", "5, 4 ", 5, ["last 5 numbers", "10 numbers", "4 polygons"]),
        ("5, 5 ", "5, 0 ", 3, ["no faces"]),
        ("5, 5 ", "5.5, 5 ", 3, ["whole number", "5.5"]),
        ("5, 5 ", "1000000000, 5 ", 3, ["1,000,000,000", "limit is 15,000,000"]),
        ("5, 5 ", "5, 1e9 ", 3, ["limit is 5,000,000"]),
        ("5, 5 ", "9000000, 5 ", 5, ["9,000,000 vertices"]),
        ("(150,0,0)", "(150,0)", 4, ["vertex 1"]),
        ("(150,0,0)", "(150,nan,0)", 4, ["'nan'"]),
        ("3,(0,1,4)", "3,(0,1,5)", 5, ["0 to 4", "index 5"]),
        ("3,(0,1,4)", "3,(0,1,-1)", 5, ["index -1"]),
        ("3,(0,1,4)", "3,(0,1,1.5)", 5, ["index 1.5"]),
        ("3,(0,1,4)", "4,(0,1,4)", 5, ["polygon 0", "4", "3 indices"]),
        ("3,(0,1,4), 3,(1,2,4)", "3,(0,1,4,3), 3,(1,2)", 5, ["polygon 0", "4 indices"]),
        ("0.2, 0.5, 0.9", "0,2, 0,5, 0,9", 6, ["decimal", "'0,2'"]),
        ("0.2, 0.5, 0.9", "0,2 0,5 0,9", 6, ["decimal", "'0,2'"]),
        ("0.4 ", "-0.4 ", 7, ["k_s", "-0.4"]),
        ("20  ", "    ", 6, ["last 5 numbers", "4 numbers"]),
    ],
)
def test_errors_in_an_object_file(refused, old, new, line, words):
    error = refused(SCENE, "a.scene", {"pyramid.des": DES.replace(old, new, 1)})
    assert (error.path.name, error.line) == ("pyramid.des", line)
    assert [word for word in words if word not in error.cause] == []


@pytest.mark.parametrize(
    "old, new, line, words",
    [
        ("200, 1000", "0, 1000", 1, ["screen distance", "found 0"]),
        ("200, 1000", "200, -5", 1, ["ρ", "-5"]),
        ("45, 60", "45", 3, ["number of objects", "'pyramid.des'"]),
        ("1                   // objects", "2", 7, ["object 2", "promises 2 objects"]),
        ("1                   // objects", "1000000000", 2, ["limit is 10,000"]),
        ("pyramid.des", "gone.des", 3, ["'gone.des'", "no such file"]),
        ("pyramid.des", "a.scene", 3, ["a.scene", "scene file"]),
        ("1.8, 1.0, 1.0", "1,8, 1, 1", 4, ["decimal", "'1,8'"]),
        ("1.8, 1.0, 1.0", "1,8; 1,0; 1,0", 4, ["decimal", "'1,8'"]),
        ("1.8, 1.0, 1.0", "1.8, 1.0", 4, ["scale", "fewer"]),
        ("1                   // lights", "2", 9, ["light 2", "end of the file", "2 lights"]),
        ("1                   // lights", "0", 8, ["end of the file", "'500'", "0 lights"]),
        ("1                   // lights", "65", 7, ["limit is 64"]),
        ("500, 500, 500", "0, 0, 0", 8, ["direction"]),
        ("500, 100", "500, -1", 8, ["intensity", "-1"]),
        ("50  ", "    ", 8, ["ambient", "end of the file"]),
    ],
)
def test_errors_in_a_scene_file(refused, old, new, line, words):
    error = refused(SCENE.replace(old, new, 1), "a.scene", PYRAMID)
    assert (error.path.name, error.line) == ("a.scene", line)
    assert [word for word in words if word not in error.cause] == []


def test_decimal_commas_are_refused_even_when_the_counts_happen_to_fit(refused):
    text = "200 1000 45 60\n1\npyramid.des\n1,5 1,5 1,5\n0 0 0\n2 9 9,5\n1\n5 5 5 100\n50"
    error = refused(text, "a.scene", PYRAMID)
    assert error.line == 4 and "decimal" in error.cause


def test_the_limit_on_triangles_counts_every_copy(refused):
    error = refused(placing(SCENES / "bunny.obj", count=1361), "a.scene")
    assert error.line == 2 * 1361 + 1 and "5,000,000 triangles" in error.cause
