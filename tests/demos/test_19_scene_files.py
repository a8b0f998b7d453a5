import numpy as np
import pytest
from OpenGL.GL import GL_FLAT
from pytest import approx

from common.errors import ShadelabError
from tests.formats.samples import DES
from tests.support import shoot

FLAT = {"size": (480, 480), "shade_model": GL_FLAT}


def floor_scene(folder, lights):
    (folder / "floor.des").write_text("3 1  -99 -99 0  99 -99 0  0 99 0  3 0 1 2  1 0.5 0 0 1")
    text = f"200 500 0 0 1 floor.des 1 1 1 0 0 0 0 0 0 {len(lights)} {' '.join(lights)} 20"
    (folder / "a.scene").write_text(text)
    return str(folder / "a.scene")


def test_the_worked_pyramid():
    pixels = shoot(19, file="pyramid.scene", **FLAT).pixels
    assert pixels[309, 154] == approx((37, 93, 167), abs=3)  # OpenGL's highlight is a little wider
    rows, columns = np.nonzero(pixels[..., 2] > 100)
    assert (columns[0], rows[0]) == approx((131, 249), abs=1.5)


def test_intensities_that_are_not_divided_clamp_to_white():
    assert shoot(19, file="pyramid.scene", divide=False, **FLAT).pixels[309, 154].min() == 255


def test_lights_add_up_and_are_divided_by_i_max(tmp_path):
    file = floor_scene(tmp_path, ["0 0 5 60", "3 0 4 100"])
    red = 255 * (20 + 60 + 100 * 4 / 5) / 180
    assert shoot(19, file=file).pixels[180, 320] == approx((red, red / 2, 0), abs=1)


def test_a_ninth_light_is_not_dropped_in_silence(tmp_path):
    with pytest.raises(ShadelabError, match="9 lights"):
        shoot(19, file=floor_scene(tmp_path, ["0 0 1 1"] * 9))


def test_saving_an_object_file_changes_the_picture(tmp_path):
    file = floor_scene(tmp_path, ["0 0 1 100"])
    assert shoot(19, file=file).pixels[180, 320] == approx((255, 128, 0), abs=1)
    (tmp_path / "floor.des").write_text(DES.replace("(0,0,0)", "(-99,-99,0)"))
    assert shoot(19, file=file).pixels[180, 320].argmax() == 2
