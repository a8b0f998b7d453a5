"""Wavefront material libraries."""

import re
from dataclasses import replace

from common.formats import limits
from common.formats.files import Files
from common.formats.text import Text, counted
from common.formats.words import number
from common.materials import Material

_STATEMENT = re.compile(rb"(?im)^[ \t]*(newmtl|K[adse]|Ns)(?![a-z_])([^\n]*)")
_COLORS = {"ka": "ambient", "kd": "diffuse", "ks": "specular", "ke": "emission"}


def read_mtl(text: Text, files: Files) -> dict[str, Material]:
    materials: dict[str, Material] = {}
    name, has_ambient = None, False
    for match in _STATEMENT.finditer(text.data):
        at, keyword = match.start(), match[1].decode()
        key = keyword.lower()
        if key == "newmtl":
            name, has_ambient = material_name(match[2]), False
            materials[name] = Material(ambient=Material.diffuse, shininess=30.0)
            if len(materials) > limits.MATERIALS:
                raise text.error(at, f"the limit is {limits.MATERIALS:,} materials")
            continue
        if name is None:
            raise text.error(at, f"expected newmtl and a name first, found {keyword}")
        words = match[2].partition(b"#")[0].split()
        if words[:1] in ([b"spectral"], [b"xyz"]):
            files.warn(text, at, f"{keyword} {words[0].decode()} is passed over: only RGB is read")
            continue
        values = [number(text, at, word, f"a number after {keyword}") for word in words]
        found = counted(len(values), "number")
        if key == "ns":
            if len(values) != 1:
                raise text.error(at, f"expected one exponent after Ns, found {found}")
            # Below 1, the highlight floods the whole lit side.
            materials[name] = replace(materials[name], shininess=min(max(values[0], 1.0), 128.0))
            continue
        if len(values) not in (1, 3, 4):  # a grey, RGB, or RGBA
            raise text.error(at, f"expected red, green and blue after {keyword}, found {found}")
        if min(values) < 0:
            raise text.error(at, f"expected 0 or more after {keyword}, found {min(values):g}")
        if max(values) > 1 and key != "ke":
            files.warn(
                text, at, f"{keyword} runs from 0 to 1, so {max(values):g} will look too bright"
            )
        color = tuple((values * 3)[:3])
        has_ambient |= key == "ka"
        changes = {_COLORS[key]: color} | (
            {"ambient": color} if key == "kd" and not has_ambient else {}
        )
        materials[name] = replace(materials[name], **changes)
    return materials


def material_name(rest: bytes) -> str:
    """The rest of a line, less any comment. 3ds Max's "Material #25" is a name, not a comment."""
    return " ".join(re.split(rb"\s#(?!\d)", rest, maxsplit=1)[0].decode().split()).strip('"')
