"""An object as its file gives it, and turning it into meshes with normals."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from common.formats.creases import MOST_POLYGONS, area_vectors, smooth_fans
from common.formats.polygons import triangulate
from common.formats.text import Text
from common.materials import Material
from common.mesh import Mesh, Texture
from common.normals import sum_by_row
from common.scene import Part
from common.vectors import Array, length, normal_matrix, normalize


@dataclass(frozen=True, eq=False)
class Model:
    """Polygons whose indices are known to be in range. None means that the file has none."""

    text: Text
    vertices: Array
    corners: Array  # the polygons' vertex indices, end to end
    sizes: Array  # for each polygon: how many corners it has
    places: Array  # for each polygon: where it is in the text
    materials: list[tuple[str, Material]]
    material_of: Array | None = None  # for each polygon
    group_of: Array | None = None  # for each polygon: its smoothing group, or 0 for flat
    normals: Array | None = None
    normal_of: Array | None = None  # for each corner; −1 where none is given
    colors: Array | None = None  # for each vertex; NaN where none is given
    object_count: int = 1
    textures: dict[int, Texture] = field(default_factory=dict)  # by the material's number
    uv: Array | None = None  # for each corner
    find_creases: bool = False  # the file does not say which edges are sharp

    @property
    def triangle_count(self) -> int:
        return len(self.corners) - 2 * len(self.sizes)

    def parts(self, matrix: Array | None = None) -> list[Part]:
        """One part for each material, moved by `matrix`."""
        points, ids = self._points
        triangles, mirrored = self._triangles, False
        if matrix is not None:
            points = points @ matrix[:3, :3].T + matrix[:3, 3]
            mirrored = bool(np.linalg.det(matrix[:3, :3]) < 0)
        if mirrored:  # which would turn the faces inside out
            triangles = triangles[:, [1, 0, 2]]
        all_triangles = len(triangles) == len(self.sizes)
        polygons = None if all_triangles else self._polygon_of_triangle
        plain = all(extra is None for extra in (self.material_of, self.group_of, self.normal_of))
        if all_triangles and plain and self._fans is None:
            # A scan, say: the mesh averages its own normals, if and when they are wanted.
            return [self._part(0, points, ids[triangles], None, slice(None), None)]

        normal_ids, normals = self._corner_normals(points, triangles, matrix)
        parts = []
        for material, rows in self._rows_by_material:
            # OpenGL has one normal for each vertex, so a point with two becomes two vertices.
            corners = triangles[rows].ravel()
            pairs = ids[corners].astype(np.int64) * len(normals) + normal_ids[corners]
            pairs, indices = np.unique(pairs, return_inverse=True)
            uv = None
            if self.uv is not None and material in self.textures:  # and so does a point on a seam
                places, place = np.unique(self.uv[corners] @ [1, 1j], return_inverse=True)
                split, indices = np.unique(indices * len(places) + place, return_inverse=True)
                pairs, places = pairs[split // len(places)], places[split % len(places)]
                uv = np.column_stack([places.real, places.imag])
            which, n = np.divmod(pairs, len(normals))
            cut_from = None if polygons is None else polygons[rows]
            faces = indices.reshape(-1, 3)
            parts.append(self._part(material, points, faces, normals[n], which, cut_from, uv))
        return parts

    def _part(
        self,
        index: int,
        points: Array,
        triangles: Array,
        normals: Array | None,
        which: Array | slice,
        polygons: Array | None,
        uv: Array | None = None,
    ) -> Part:
        name, material = self.materials[index]
        colors = None
        if self._colors is not None and not np.isnan(given := self._colors[which]).all():
            colors = np.where(np.isnan(given), material.diffuse, given)
        mesh = Mesh(points[which], triangles, normals, colors, uv, self.textures.get(index))
        return Part(mesh, material, name, polygons)

    @cached_property
    def _used(self) -> Array:
        used = np.zeros(len(self.vertices), bool)
        used[self.corners] = True
        return used

    @cached_property
    def _points(self) -> tuple[Array, Array]:
        """The vertices that some polygon uses, and each corner's index among them."""
        return self.vertices[self._used], (np.cumsum(self._used, dtype=np.int32) - 1)[self.corners]

    @cached_property
    def _colors(self) -> Array | None:
        return None if self.colors is None else self.colors[self._used]

    @cached_property
    def _triangles(self) -> Array:
        return triangulate(self.vertices, self.corners, self.sizes, self.text, self.places)

    @cached_property
    def _polygon_of_triangle(self) -> Array:
        return np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes - 2)

    @cached_property
    def _rows_by_material(self) -> list[tuple[int, Array | slice]]:
        if self.material_of is None:
            return [(0, slice(None))]
        material = self.material_of[self._polygon_of_triangle]
        order = np.argsort(material, kind="stable")
        used, starts = np.unique(material[order], return_index=True)
        return list(zip(used.tolist(), np.split(order, starts[1:]), strict=True))

    def _corner_normals(
        self, points: Array, triangles: Array, matrix: Array | None
    ) -> tuple[Array, Array]:
        """For each corner, a row in a table of unit normals; and that table."""
        if self.normals is None or self.normal_of is None:
            return self._averaged(points, triangles)
        given = normalize(
            self.normals if matrix is None else self.normals @ normal_matrix(matrix).T
        )
        usable = np.append(length(given) > 0, False)[self.normal_of]
        if usable.all():
            return self.normal_of, given
        rows, averaged = self._averaged(points, triangles)
        return np.where(usable, self.normal_of, rows + len(given)), np.vstack([given, averaged])

    @cached_property
    def _fans(self) -> Array | None:
        if not self.find_creases or len(self.sizes) > MOST_POLYGONS:
            return None
        points, ids = self._points
        n = self._area_vectors(points, self._triangles)
        return smooth_fans(ids, self.sizes, n)

    def _area_vectors(self, points: Array, triangles: Array) -> Array:
        """Each polygon's normal, as long as twice its area."""
        corners = self._points[1][triangles]
        return area_vectors(points, corners, self._polygon_of_triangle, len(self.sizes))

    def _averaged(self, points: Array, triangles: Array) -> tuple[Array, Array]:
        """The sum of the unit normals of a group's polygons that meet at each point, normalised.

        A polygon counts once, however many triangles it was cut into.
        """
        ids, count = self._points[1], len(self.sizes)
        n = np.repeat(normalize(self._area_vectors(points, triangles)), self.sizes, axis=0)

        rows = ids if self._fans is None else self._fans
        if self.group_of is not None:
            alone = self.group_of.max() + 1 + np.arange(count)
            group = np.repeat(np.where(self.group_of == 0, alone, self.group_of), self.sizes)
            rows = np.unique(group.astype(np.int64) * len(points) + ids, return_inverse=True)[1]
        total = sum_by_row(rows, n, rows.max() + 1)
        # Faces that lie back to back cancel out: each then keeps its own normal.
        cancelled = np.flatnonzero((length(total) < 1e-9)[rows])
        own = np.where(n[cancelled].any(axis=1, keepdims=True), n[cancelled], (0.0, 0.0, 1.0))
        rows = rows.copy()
        rows[cancelled] = len(total) + np.arange(len(cancelled))
        return rows, np.vstack([normalize(total), own])
