"""Scenes and models for scripts: found by name, cached, and read again when they are saved."""

import os
import sys
from collections import OrderedDict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from common import paths
from common.errors import ShadelabError, nearest
from common.formats.files import Files
from common.formats.reader import SUFFIXES, read_with
from common.gl.frame import watch
from common.mesh import Mesh
from common.scene import Scene

_CACHED_SCENES = 8
_CACHED_TRIANGLES = 1_000_000  # besides the newest scene's


@dataclass
class _Entry:
    files: Files
    scene: Scene

    @cached_property
    def mesh(self) -> Mesh:
        mesh = (self.scene if self.scene.bare else self.scene.fitted()).mesh()
        if self.scene.textured and not mesh.texture:
            cause = "one mesh cannot show this model's textures: use load_scene"
            print(f"warning: {self.scene.files[0]}: {cause}", file=sys.stderr)
        return mesh

    @property
    def triangles(self) -> int:
        return sum(len(part.mesh.triangles) for part in self.scene.parts)


_cache: OrderedDict[tuple[Path, str], _Entry] = OrderedDict()


def load_scene(name: str | os.PathLike[str], up: str = "auto") -> Scene:
    """A .scene file, or a .des or .obj model fitted in the unit sphere, with lights and a view.

    It is looked for beside the script, in the working directory, and among Shadelab's scenes.
    `up` is a model's upward axis in its file, "y" or "z". `draw` shows a part's texture.
    """
    return _load(_find(name), up).scene


def load_mesh(name: str | os.PathLike[str], up: str = "auto") -> Mesh:
    """All that `load_scene` would draw, as one mesh with y up, fitted in the unit sphere."""
    return _load(_find(name), up).mesh


def _find(name: object) -> Path:
    if not isinstance(name, str | os.PathLike) or not name or "\0" in str(name):
        raise ShadelabError(f'give a file\'s name in quotes, such as "bunny.obj", not {name!r}')
    script = sys._getframe(2).f_globals.get("__file__")
    folders = [Path(script).absolute().parent] if script else []
    folders += [Path.cwd(), paths.SCENES]
    for folder in folders:
        path = folder / os.path.expanduser(name)
        watch(path)  # even if it is not there: it may be saved later
        if paths.stamp(path):  # each frame, so it must not open the file
            return path
    if os.path.isabs(name):
        raise ShadelabError(f"cannot find {name}")
    known = [path.name for folder in folders for end in SUFFIXES for path in folder.glob(f"*{end}")]
    raise ShadelabError(
        f"cannot find {name} beside the script, in the working directory or in {paths.SCENES}."
        + nearest(str(name), known)
    )


def _load(path: Path, up: str) -> _Entry:
    entry = _cache.pop((path, up), None)
    if entry is None or any(paths.stamp(file) != was for file, was in entry.files.stamps.items()):
        files = Files()
        try:
            scene = read_with(files, path, up)
        finally:
            watch(*files.stamps)
        for warning in scene.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        entry = _Entry(files, scene.fitted() if scene.bare else scene)
        while (
            len(_cache) >= _CACHED_SCENES
            or sum(old.triangles for old in _cache.values()) > _CACHED_TRIANGLES
        ):
            _cache.popitem(last=False)
    watch(*entry.files.stamps)
    _cache[path, up] = entry
    return entry
