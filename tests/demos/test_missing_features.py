"""The demos that need more than OpenGL 1.1, on a driver that lacks it."""

import pytest
from OpenGL.GL import GL_VERSION

from common.gl.driver import describe
from tests.support import need, shadelab


@pytest.mark.parametrize(
    ("demo", "lacks", "driver"),
    [
        (17, "GLSL 1.20", {"MESA_GL_VERSION_OVERRIDE": "1.5"}),
        (18, "DOT3", {"MESA_EXTENSION_OVERRIDE": "-GL_ARB_texture_env_dot3"}),
        (23, "ARB_shadow", {"MESA_EXTENSION_OVERRIDE": "-GL_ARB_shadow"}),
        (23, "framebuffer objects", {"MESA_EXTENSION_OVERRIDE": "-GL_ARB_framebuffer_object"}),
    ],
)
def test_a_driver_that_lacks_something_is_told_what(tmp_path, demo, lacks, driver):
    need("Mesa" in describe(GL_VERSION), "Mesa, which can hide its features")
    result = shadelab(demo, "--size", "64x64", "--screenshot", tmp_path / "a.png", **driver)
    assert result.returncode == 1
    assert f"needs {lacks}" in result.stderr
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "a.png").exists()
