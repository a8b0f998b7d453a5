"""On a 1280×720 projector, each step's listing fits the panel and holds the step's lesson."""

import pytest

from common.lab.script.source import parsed
from common.lab.system import catalog
from common.lab.ui import folding
from common.lab.ui.screen import DemoScreen
from tests.support import redrawn, viewed

# Code that the caption is about, for each step in turn. The last goes on for the rest.
LESSONS = {
    1: ["glColor4fv", "GL_AMBIENT,", "GL_DIFFUSE,", "GL_POSITION"],
    2: [
        *("GL_DIFFUSE,", "glNormal3f", "glPolygonMode", "glTranslatef(", "GL_DEPTH_TEST"),
        *("glFrustum(", "glTranslatef(", "a[1] * b[2]"),
    ],
    3: ["GL_LIGHT_MODEL_AMBIENT"],
    4: ["dot(l, n)"] * 6 + ["spread=1 / cos", "1 / d**2"],
    5: ["GL_SHININESS"] * 3 + ["dot(r, v), 0) **"] * 2 + ["abs(dot(r, v))"],
    6: ["GL_SHININESS"] * 4 + ["2 * dot(l, n) * n - l"],
    7: ["dot(r, v)", "normalize(l + v)", "n_h**", "dot(r, v)", "LOCAL_VIEWER"],
    8: ["GL_SPECULAR", "GL_EMISSION", "GL_EMISSION", "glColorMaterial", "TWO_SIDE", "if mended"],
    9: ["light - w * p"] * 4 + ['== "with object"'] * 2 + ["glLoadIdentity", "[*-d, 0]"],
    10: ["GL_QUADRATIC_ATTENUATION"],
    11: ["GL_SPOT_CUTOFF"],
    12: ["GL_DIFFUSE,", "[GL_LIGHT1]", "GL_DIFFUSE,", "most =", "np.divide(mat", "GL_LINEAR_ATT"],
    13: [
        *("plane[:3]", "np.cross", "np.cross", "normalize(2 * p)", "2 * dot(l, n)"),
        *("glScalef(", "glScalef(", "np.cross", "2 * dot(l, n)"),
    ],
    14: ["np.add.at", "np.add.at", "bincount", "np.add.at", "(n + 1) / 2\n", "np.add.at"],
    15: ["area(p, b, c)"] * 2 + ["solve(", "@ COLORS", "@ normals", "@ UV", "@ depths"],
    16: ["glShadeModel"],
    17: [
        *["normalize(normal)); }"] * 3,
        *("gl_FrontColor = shade", "gl_FragColor = shade", "floor(", "vec4 one_light"),
        *("+ 1.0) / 2.0", "reflect(-l, n)", "uniform vec4 A"),
    ],
    18: ["slopes =", "GL_DOT3_RGB", "1 + B(n)", "slopes ="],
    19: ["GL_SHININESS"] * 3 + ["scene.i_max"] + ["GL_SHININESS"] * 2 + ["np.cos(phi)"],
    20: [
        *(
            "scan(faces",
            "scan(faces",
            "minimum.at",
            "light(part, surface)",
            "(part, values)",
            "y_a = y_b",
        ),
        *("show_turned_quad(", "y_a = y_b"),
    ],
    21: [
        *("10. Draw", "np.outer(L, P)", "M[3] =", "-M if", "glMultMatrixd", "glBlendFunc"),
        *("GL_ZERO", "t = -(", "M[3] ="),
    ],
    22: ["shadow_matrix(", "share in view", "penumbra =", "penumbra =", "light_size * np"],
    23: [
        *("look_from", "GL_DIFFUSE, [0.0", "depth_texture(", "-bias *", "-bias *", "look_from"),
        "depth > stored",
    ],
    24: ["weighted_sum", "scene.nearest", "shadow_rays", *["fresnel("] * 2, "cos_t =", "weighted"],
    25: ["F @ B"] * 5 + ["patches.tiles", "per_area ="],
    26: ["power_near", "chance =", "yield rays, hit", *["power_near"] * 3, "mirrored ="],
}


@pytest.mark.parametrize("number", LESSONS)
def test_every_step_fits_the_panel_with_its_lesson(number):
    viewing = viewed(number, size=(160, 120))
    screen, lessons = DemoScreen(viewing), LESSONS[number]
    for index in range(len(viewing.experiment.steps)):
        screen.go_to(index)
        redrawn(viewing)  # with its hints, which take room too
        screen.screenshot((1280, 720))
        source, panel = viewing.sources[0], screen.panel
        lines = {target.place.line for _, target in panel.targets if target.kind == "line"}
        code = "".join(source.lines[line - 1] for line in sorted(lines))
        assert not panel.overflow, f"step {index + 1}"
        assert lessons[min(index, len(lessons) - 1)] in code, f"step {index + 1}"
        assert {place.line for place in panel.plan.stepped} <= lines


@pytest.mark.parametrize("demo", catalog.demos(), ids=lambda demo: demo.name)
def test_a_step_points_only_to_what_its_demo_defines(demo):
    source = parsed(demo.path, demo.path.read_bytes())
    defined = source.named.keys() | {getattr(node, "name", "") for node in source.tree.body}
    for index in range(demo.step_count()):
        assert {*folding.pointed_to(source, index)} <= defined
