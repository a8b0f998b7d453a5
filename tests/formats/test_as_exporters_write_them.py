import io
import json

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from common import paths
from common.errors import UsageError
from common.formats import read
from common.lab.commands import view
from common.lab.system.catalog import VIEWER
from tests.support import shoot

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
MAPPED = f"mtllib m.mtl\nusemtl a\n{SQUARE}vt 0 0\nvt 1\nvt 1 1 0\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"


def png(size=(2, 1)):
    image, data = Image.new("RGB", size, "red"), io.BytesIO()
    image.putpixel((1, 0), (0, 0, 255))
    image.save(data, "PNG")
    return data.getvalue()


@pytest.fixture
def painted(load):
    def painted(lines="Kd 0 0 0\nmap_Kd a b.png", image=None):
        return load(MAPPED, beside={"m.mtl": f"newmtl a\n{lines}\n", "a b.png": image or png()})

    return painted


def test_options_spaces_and_backslashes(painted):
    scene = painted("map_Kd -s 2 3 1 -bm 1 -o .5 -clamp on maps\\A b.png")
    mesh = scene.fitted().parts[0].mesh.faceted()
    assert mesh.texture.clamp and not scene.warnings
    assert (mesh.uv.min(axis=0).tolist(), mesh.uv.max(axis=0).tolist()) == ([0.5, 0], [2.5, 3])


@pytest.mark.parametrize(
    "name, image, word",
    [
        ("gone.png", None, "not there"),
        ("a b.png", b"?", "read"),
        ("a b.png", png((9000, 1)), "large"),
    ],
    ids=["missing", "damaged", "oversized"],
)
def test_a_bad_image_is_a_warning(painted, name, image, word):
    scene = painted(f"Kd 0 0 0\nmap_Kd {name}", image)
    (warning,) = scene.warnings
    assert word in warning and not scene.textured and all(scene.parts[0].material.diffuse)


@pytest.mark.parametrize("shading", ["flat", "gouraud", "phong"])
def test_the_viewer_draws_the_texture(painted, shading):
    pixels = shoot(VIEWER, size=(100, 100), file=str(painted().files[0]), shading=shading).pixels
    left, right = pixels[50, 35], pixels[50, 65]
    assert left[0] > 100 > 5 > left[2] and right[2] > 100 > 5 > right[0]


@pytest.mark.parametrize(("x", "channel"), [(35, 0), (65, 2)])
def test_the_probe_predicts_a_textured_models_pixel(painted, capsys, x, channel):
    view.main([str(painted().files[0]), "--size=100x100", f"--probe={x},50", "--json"])
    probe = json.loads(capsys.readouterr().out)
    assert probe["predicted"] == approx(probe["pixel"], abs=2)
    assert probe["pixel"][channel] > 100 > 5 > probe["pixel"][2 - channel]


@pytest.mark.parametrize("line", ["illum 1", "Ns 0"])
def test_materials_are_not_washed_out(painted, line):
    k = painted(f"{line}\nKa 1 1 1\nKd 0 0 0.5\nKs 1 1 1").parts[0].material
    assert (k.ambient, k.specular) == ((0, 0, 0.5), (0, 0, 0))


@pytest.mark.parametrize(
    "start, corner", [("vn -nan(ind) 1.#QNAN 0", "//1"), ("", "/0/0"), ("", "/1/1"), ("", "/-2/-9")]
)
def test_bad_normals_and_indices_warn_once(load, start, corner):
    scene = load(f"{SQUARE}{start}\nf " + " ".join(f"{i}{corner}" for i in range(1, 5)))
    assert len(scene.warnings) == 1
    assert scene.parts[0].mesh.normals.tolist() == [[0, 0, 1]] * 4


def test_a_cylinder_has_a_sharp_rim_and_a_round_side(load):
    turns = np.arange(12) * np.pi / 6
    text = "".join(f"v {np.cos(a)} {np.sin(a)} {z}\n" for z in (0, 1) for a in turns)
    text += "".join(
        f"f {i + 1} {(i + 1) % 12 + 1} {(i + 1) % 12 + 13} {i + 13}\n" for i in range(12)
    )
    mesh = load(text + "f " + " ".join(map(str, range(13, 25)))).parts[0].mesh
    side = mesh.normals[:, 2] < 0.5
    assert mesh.normals[side] == approx(mesh.vertices[side] * [1, 1, 0])
    assert mesh.normals[~side] == approx(np.array([[0, 0, 1]] * 12))


def test_a_scan_stays_smooth():
    scene = read(paths.SCENES / "bunny.obj")
    assert len(scene.parts[0].mesh.vertices) <= scene.vertex_count


def test_up(painted):
    assert read(painted().files[0], up="z").up == (0, 0, 1)


@pytest.mark.parametrize("more", [[], ["--software"]])
@pytest.mark.parametrize("keyword", ["map_Kd", "map_Bump"])
def test_a_screenshot_never_replaces_an_input(painted, tmp_path, keyword, more):
    model, image = painted(f"{keyword} a b.png").files[0], tmp_path / "a b.png"
    with pytest.raises(UsageError, match="left alone"):
        view.main([str(model), "--screenshot", str(image), *more])
    assert image.read_bytes() == png()
