import numpy as np
import pytest

from common.errors import ShadelabError
from common.figures import geometry
from tests.support import shoot, write_script

IMPORT = "from common.figures import geometry"


def test_a_planes_square_lies_in_it_and_faces_its_normal(tmp_path):
    body = """
        n = [1 / 3, -2 / 3, 2 / 3]
        found[:] = geometry.show_plane([1, -2, 2, 3], n)
    """
    corners = np.array(shoot(write_script(tmp_path, body, IMPORT + "\nfound = []")).names["found"])
    assert corners @ [1, -2, 2] + 3 == pytest.approx(np.zeros(4))
    cross = np.cross(corners[1] - corners[0], corners[2] - corners[0])
    assert cross == pytest.approx(4 * np.array([1, -2, 2]) / 3)


def test_the_cubes_faces_are_anticlockwise_from_outside():
    vertices, faces = geometry.polyhedron("cube")
    mesh = geometry.polygon_mesh(vertices[faces], vertices[faces])
    assert mesh.area == pytest.approx(6 * 0.88**2)
    heights = (mesh.face_normals * mesh.vertices[mesh.triangles[:, 0]]).sum(axis=1)
    assert heights == pytest.approx([0.44] * 12)


def test_an_unknown_polyhedron_is_refused():
    with pytest.raises(ShadelabError, match="bunny, peak or cube"):
        geometry.polyhedron("cone")
