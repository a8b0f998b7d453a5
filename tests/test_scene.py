"""Scenes as data, and loading them from scripts."""

import numpy as np
import pytest
from pytest import approx

from common import load_mesh, load_scene, paths
from common.errors import ShadelabError
from common.formats import read
from common.gl.frame import Frame, running
from tests.formats.samples import DES, SCENE, TRIANGLE
from tests.support import shoot, write_script


def on_screen(scene):
    camera, vertices = scene.camera(), scene.mesh().vertices
    matrix = camera.projection_matrix(1) @ camera.view_matrix()
    clip = np.column_stack([vertices, np.ones(len(vertices))]) @ matrix.T
    return clip[:, :3] / clip[:, 3:]


def test_fitting_changes_neither_the_picture_nor_the_lighting():
    scene = read(paths.SCENES / "still_life.scene")
    fitted = scene.fitted()
    assert on_screen(fitted) == approx(on_screen(scene))
    for old, new in zip(scene.lights, fitted.lights, strict=True):
        before = scene.mesh().normals @ old.position[:3]
        assert fitted.mesh().normals @ new.position[:3] == approx(before, abs=1e-6)


def test_the_far_plane_takes_in_a_distant_object(tmp_path):
    (tmp_path / "pyramid.des").write_text(DES)
    (tmp_path / "a.scene").write_text("200 1 0 90 1 pyramid.des 1 1 1 0 0 0 -9000 0 0 0 50")
    assert np.abs(on_screen(read(tmp_path / "a.scene"))).max() < 1


@pytest.mark.parametrize("name", ["bunny.obj", "pyramid.des", "still_life.scene"])
def test_a_mesh_is_centred_in_the_unit_sphere(name):
    vertices = load_mesh(name).vertices
    assert vertices.min(axis=0) == approx(-vertices.max(axis=0))
    assert np.linalg.norm(vertices, axis=1).max() == approx(1)


def test_meshes_have_y_up():
    assert load_mesh("pyramid.des").vertices[4] == approx([0, 3**-0.5, 0])
    assert len(load_mesh("bunny.obj").triangles) == 3674


def test_a_name_is_looked_for_beside_the_script_then_in_the_working_directory(
    tmp_path, monkeypatch
):
    script = write_script(tmp_path, "pass", top="mesh = load_mesh('bunny.obj')")
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    counts = [len(shoot(script).names["mesh"].triangles)]
    for folder, faces in ((tmp_path / "here", 2), (tmp_path, 1)):
        (folder / "bunny.obj").write_text(TRIANGLE + "f 1 2 3\n" * faces)
        counts.append(len(shoot(script).names["mesh"].triangles))
    assert counts == [3674, 2, 1]


def test_a_scene_is_read_again_only_when_one_of_its_files_changes(tmp_path, capsys):
    model, library = tmp_path / "a.obj", tmp_path / "a.mtl"
    model.write_text(f"mtllib a.mtl\n{TRIANGLE}usemtl a\nf 1 2 3")
    assert load_scene(model) is load_scene(model)
    assert capsys.readouterr().err.count("a.mtl") == 1
    for color in ("1 0 0", "0 0.5 0"):
        library.write_text(f"newmtl a\nKd {color}")
        assert load_scene(model).parts[0].material.diffuse == tuple(map(float, color.split()))


def test_files_are_watched_even_when_they_are_missing_or_faulty(tmp_path):
    scene, model = tmp_path / "a.scene", tmp_path / "pyramid.des"
    for path, text in ((scene, SCENE), (model, "5, oops"), (model, DES)):
        with running(Frame()) as frame, pytest.raises(ShadelabError):
            load_scene(scene)
        assert path in frame.files
        path.write_text(text, encoding="utf-8")
    for _ in ("read", "cached"):
        with running(Frame()) as frame:
            load_scene(scene)
        assert frame.files == {scene, model}


def test_the_cache_is_bounded(tmp_path):
    first = load_scene("pyramid.des")
    for i in range(10):
        (tmp_path / f"{i}.des").write_text(DES)
        load_scene(tmp_path / f"{i}.des")
    assert load_scene("pyramid.des") is not first


@pytest.mark.parametrize("name, words", [("buny.obj", "Did you mean bunny.obj"), (3, "in quotes")])
def test_a_wrong_name(name, words):
    with pytest.raises(ShadelabError, match=words):
        load_mesh(name)
