"""Small valid files, and ways to compare what is read from them."""

import numpy as np

from common.paths import SCENES

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
DES = (SCENES / "pyramid.des").read_text(encoding="utf-8")
SCENE = (SCENES / "pyramid.scene").read_text(encoding="utf-8").replace("0, 0, 0 ", "0, 0, -9")
MTL = "# matériau\nnewmtl rouge é\nKa 0.1 0.2 0.3\nKd 0.8 0.1 0.1\nKs 1 1 1\nKe 0 0 0.5\nNs 900\n"
OBJ = """# un modèle
mtllib paint.mtl
o thing
v 2 1 0 1 0 0
v 1 1 0
v 1 2 0
v 0 2 0
v 0 0 0
v 2 0 0
v 0.5 -1.5 1e0
vt 0.5 0.5
vn 0 0 1
s 1
f 1/1/1 2/1/1 3/1/1 \\
  4/1/1 5/1/1 6/1/1
usemtl rouge é
s off
f -1 -2 -3
f 7//1 5//1 4//1
"""
FILES = {"model.obj": OBJ, "paint.mtl": MTL, "a.scene": SCENE, "pyramid.des": DES}
OPENED_BY = {"paint.mtl": "model.obj", "pyramid.des": "a.scene"}


def area(scene):
    return sum(part.mesh.area for part in scene.parts)


def triangles(scene):
    return sum(len(part.mesh.triangles) for part in scene.parts)


def everything(scene):
    """All that decides the picture, as plain values."""
    arrays = [scene.eye, scene.fov, scene.ambient]
    for light in scene.lights:
        arrays += [light.position, light.diffuse]
    for part in scene.parts:
        mesh = part.mesh
        arrays += [mesh.vertices, mesh.triangles, mesh.normals, mesh.colors]
        arrays += vars(part.material).values()
    return [np.asarray(array).tolist() for array in arrays] + scene.warnings
