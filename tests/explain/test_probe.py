import json
import textwrap

import numpy as np
import pytest

from common.explain import report
from common.explain.probe import probe
from common.lab.cli import main
from tests.support import line_of, staged, write_script

SIZE = 400, 300
RANDOM_SCENE = """
rng = np.random.default_rng(seed)
def color(top=1.0):
    return [*rng.uniform(0, top, 3), 1]
def maybe(switch):
    (glEnable if rng.random() < 0.5 else glDisable)(switch)
glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
glEnable(GL_DEPTH_TEST)
glEnable(GL_LIGHTING)
for view in views("", ""):
    Camera(eye=rng.normal(size=3) + (0, 0, 4)).apply()
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, int(rng.integers(2)))
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, int(rng.integers(2)))
    for light in (GL_LIGHT0, GL_LIGHT3):
        w = int(rng.integers(2))
        glEnable(light)
        glLightfv(light, GL_POSITION, [*rng.uniform(-3, 3, 2), 3, w])
        for part in (GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR):
            glLightfv(light, part, color(0.6))
        glLightf(light, GL_LINEAR_ATTENUATION, rng.uniform(0, 0.3))
        glLightf(light, GL_SPOT_CUTOFF, rng.choice([180, 50]) if w else 180)
        glLightf(light, GL_SPOT_EXPONENT, 3)
    for mode in (None, GL_QUADS, GL_QUAD_STRIP, GL_POLYGON, GL_TRIANGLE_STRIP, GL_TRIANGLE_FAN):
        for switch in (GL_NORMALIZE, GL_RESCALE_NORMAL, GL_COLOR_MATERIAL):
            maybe(switch)
        glShadeModel(rng.choice([GL_FLAT, GL_SMOOTH]))
        glFrontFace(rng.choice([GL_CW, GL_CCW]))
        for face in (GL_FRONT, GL_BACK):
            glMaterialfv(face, GL_AMBIENT_AND_DIFFUSE, color())
            glMaterialfv(face, GL_SPECULAR, color())
            glMaterialf(face, GL_SHININESS, rng.uniform(1, 60))
        glColor4fv(color())
        glPushMatrix()
        glTranslatef(*rng.uniform(-1, 1, 3))
        glRotatef(rng.uniform(0, 360), *rng.normal(size=3))
        glScalef(*rng.uniform(0.6, 1.4, 3))
        if mode is None:
            draw(shapes.torus(0.6, 0.3, 10, 6))
        else:
            glBegin(mode)
            ring = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
            strip = mode in (GL_QUAD_STRIP, GL_TRIANGLE_STRIP)
            for corner in [ring[i] for i in (0, 1, 3, 2)] if strip else ring:
                glColor3ub(*rng.integers(256, size=3).tolist())
                glMaterialfv(GL_FRONT, GL_EMISSION, color(0.2))
                glNormal3f(*rng.normal(size=2) * 0.3, 1)
                glVertex2fv(corner)
            glEnd()
        glPopMatrix()
"""


def errors(stage, rng, wanted):
    """How far the prediction is from the driver, at lit pixels well inside their triangles."""
    stage.render(SIZE, record=True)
    picture, found = stage.canvas.read().astype(int), []
    y, x = np.nonzero((picture != picture[-1, 0]).any(axis=2))
    for i in rng.permutation(len(x))[: 4 * wanted]:
        result = probe(stage.recording, x[i], y[i])
        if result.kind == "lit" and result.surface.weights.min() > 0.03:
            found.append(np.abs(picture[y[i], x[i]] - result.predicted).max())
        if len(found) == wanted:
            break
    return found


def test_the_prediction_matches_the_driver_in_random_scenes(tmp_path):
    script = write_script(tmp_path, RANDOM_SCENE, "import numpy as np\nseed = 0")
    found = []
    for seed in range(30):
        with staged(script, seed=seed) as stage:
            found += errors(stage, np.random.default_rng(seed), 40)
    assert len(found) >= 1100 and max(found) <= 2


def test_the_prediction_matches_the_driver_in_the_demos():
    found = {}
    for demo in [*range(1, 15), 16, 17, 19, 21]:
        with staged(demo) as stage:
            for step in range(len(stage.experiment.steps)):
                stage.experiment.index = step
                found[demo, step + 1] = errors(stage, np.random.default_rng(demo), 13)
    assert {where: max(e) for where, e in found.items() if max(e, default=0) > 2} == {}
    assert sum(map(len, found.values())) >= 1000


CARD = """
glClearColor(0, 0, 0.2, 1)
glClear(GL_COLOR_BUFFER_BIT)
glEnable(GL_LIGHTING)
glEnable(GL_LIGHT0)
glLightfv(GL_LIGHT0, GL_POSITION, [3 ** 0.5, 0, 1, 0])
glMaterialfv(GL_FRONT, GL_DIFFUSE, [0.8, 0.4, 4.0, 1])
glMaterialfv(GL_FRONT, GL_SPECULAR, [0.2, 0, 0, 1])
glMaterialf(GL_FRONT, GL_SHININESS, 2)
print("noise")
{}
glRectf(-0.5, -0.5, 0.5, 0.5)
"""


BIG_POINT = """glDisable(GL_LIGHTING); glColor3f(0, 1, 0); glPointSize(20)
glBegin(GL_POINTS); glVertex2f(-0.7, 0.7); glEnd()"""


def probed(tmp_path, capsys, extra="", at="55,52"):
    script = write_script(tmp_path, CARD.format(extra))
    assert main([str(script), "--size", "100x100", "--probe", at, "--json"]) == 0
    return json.loads(capsys.readouterr().out), script


def test_what_a_script_prints_stays_out_of_the_json_with_a_panel_too(tmp_path, capsys):
    options = ["--panel", "--screenshot", str(tmp_path / "a.png"), "--probe", "3,3", "--json"]
    assert main([str(write_script(tmp_path, CARD.format(""))), *options]) == 0
    assert json.loads(capsys.readouterr().out)["predicted"] == [0, 0, 51]


def test_the_terms_are_those_worked_by_hand(tmp_path, capsys):
    result, script = probed(tmp_path, capsys)  # l is 60° from n, so h is 30° from it
    assert result["ambient"] == pytest.approx([0.04] * 3)
    assert result["diffuse"] == pytest.approx([0.4, 0.2, 2.0])
    assert result["specular"] == pytest.approx([0.15, 0, 0])
    assert result["emission"] == [0, 0, 0]
    assert result["predicted"] == result["pixel"] == [150, 61, 255]
    assert result["line"] == line_of(script, "glRectf")


@pytest.mark.parametrize(
    ("extra", "at", "kind", "predicted"),
    [
        ("", "3,3", "background", [0, 0, 51]),
        ("glDisable(GL_LIGHTING); glColor3f(1, 0.4, 0)", "55,52", "unlit", [255, 102, 0]),
        ("glEnable(GL_CULL_FACE); glCullFace(GL_FRONT)", "55,52", "background", [0, 0, 51]),
        (
            "glEnable(GL_CLIP_PLANE0); glClipPlane(GL_CLIP_PLANE0, [-1, 0, 0, 0])",
            "55,52",
            "background",
            [0, 0, 51],
        ),
        ("glEnable(GL_TEXTURE_2D)", "55,52", "texture", None),
        ("glEnable(GL_BLEND)", "55,52", "blending", None),
        ("glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)", "25,52", "wireframe", None),
        ("glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)", "40,40", "background", [0, 0, 51]),
        (BIG_POINT, "9,9", "unlit", [0, 255, 0]),
        ("glEnable(GL_FOG)", "55,52", "fog", None),
        ("draw_image([[[1.0, 0, 0]]])", "3,3", "image", None),
    ],
)
def test_it_says_what_it_does_not_light(tmp_path, capsys, extra, at, kind, predicted):
    result, _ = probed(tmp_path, capsys, extra, at)
    assert kind in result["kind"] + result["note"]
    assert (result["predicted"], result["diffuse"]) == (predicted, None)


def test_a_shader_is_explained_only_if_it_says_what_it_computes(tmp_path, capsys):
    use = "from common.gl.shaders import program; glUseProgram(program({!r}, {!r}))"
    vertex = "void main() { gl_Position = ftransform(); }"
    fragment = "void main() { gl_FragColor = vec4(0.0); }"
    assert "shader" in probed(tmp_path, capsys, use.format(vertex, fragment))[0]["note"]
    # This shader lies, which also shows that the prediction is not read back.
    result, _ = probed(tmp_path, capsys, use.format(vertex, fragment + "// probe: per-pixel phong"))
    assert (result["pixel"], result["predicted"][1:]) == ([0, 0, 0], [61, 255])


def test_a_display_list_made_earlier_is_seen_into(tmp_path):
    top = """
        made = glGenLists(1)
        glNewList(made, GL_COMPILE)
        glColor3f(0, 1, 0)
        draw(shapes.cube())
        glEndList()
    """
    script = write_script(tmp_path, "glCallList(made)", textwrap.dedent(top))
    with staged(script) as stage:
        stage.click = 50, 45
        stage.render((100, 100))
        assert stage.probe.predicted == stage.pixel == [0, 255, 0]
        assert stage.probe.line == line_of(script, "draw(")


def test_it_stays_live_and_shows_what_gouraud_loses(tmp_path):
    body = "glEnable(GL_LIGHTING); glEnable(GL_LIGHT0)\n"
    body += "glLightfv(GL_LIGHT0, GL_POSITION, [0, 0, z, 1])"
    with staged(write_script(tmp_path, body + "\nglRectf(-1, -1, 1, 1)", "z = 1.0")) as stage:
        stage.click = 50, 50
        for z in (1.0, 0.5):
            stage.experiment.changes["z"] = z
            stage.render((101, 101))
            rows = {row.text: row for row in report.rows(stage.probe, stage.click, stage.pixel)}
            assert rows["predicted"].swatch[0] == round(255 * (0.04 + 0.8 * z / (2 + z * z) ** 0.5))
            assert rows["lit at this exact point"].swatch[0] == round(255 * 0.84)
        assert [name for name, _ in stage.probe.surface.vectors()] == list("nvlrh")
