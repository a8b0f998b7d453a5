"""Whatever --set and --step took in the released demos, they still take."""

import ast
import shutil
import subprocess
from functools import cache

import pytest

from common.lab.script.source import Source
from common.lab.system import catalog
from tests.support import ROOT, need, shoot

RELEASE = "02ea783c030a51aa77a0211bd6b1d6628d61dec7"
# Meshes and boxes, which no literal could replace.
STAGING = {23: {"BUNNY"}}
RED = [1.0, 0.0, 0.0, 1.0]


@cache
def released(path):
    need(shutil.which("git"), "git")
    shown = subprocess.run(["git", "show", f"{RELEASE}:demos/{path.name}"], cwd=ROOT, stdout=-1)
    need(shown.returncode == 0, "the project's git history")
    return Source(path, shown.stdout)


@pytest.mark.parametrize("demo", catalog.demos()[:26], ids=lambda demo: demo.name)
def test_the_released_names_values_and_steps_are_all_there(demo):
    then, now = released(demo.path), Source(demo.path, demo.path.read_bytes())
    assert then.named.keys() - now.named.keys() == STAGING.get(demo.number, set())
    assert {name: now.values.get(name) for name in then.values} == then.values
    assert demo.step_count() >= len(then.named["steps"].node.elts)
    for name in then.values:
        assert not now.named[name].choices or {*then.named[name].choices} <= {
            *now.named[name].choices
        }
    read = {n.id for n in ast.walk(now.tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Load}
    assert then.values.keys() <= read


@pytest.mark.parametrize(
    ("demo", "step", "name", "value"),
    [
        (5, 4, "light_position", [0.0, 1.0, 1.0, 0.0]),
        (9, 5, "BLUE", RED),
        (9, 6, "CENTERS", [[2, 0, 0]]),
        (10, 4, "K", 2.0),
        (12, 3, "WHITE", RED),
        (12, 5, "CLAY", RED),
        (15, 3, "GREY", [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
        (15, 1, "CORNERS", [[-1, -1, 0], [1, -1, 0], [0, 1, 0]]),
        (15, 4, "COLORS", [[1, 1, 1]] * 3),
        (15, 6, "TEXTURE", [[[1, 0, 0]] * 8] * 8),
        (16, 4, "BLUE", RED),
        (16, 6, "SHINY", RED),
        (25, 2, "POINT", [0.4, 0.9, 0.0]),
    ],
)
def test_a_named_value_still_feeds_its_step(demo, step, name, value):
    plain, changed = (shoot(demo, step, size=(240, 160), **v).pixels for v in ({}, {name: value}))
    assert (plain != changed).any(axis=2).sum() > 20
