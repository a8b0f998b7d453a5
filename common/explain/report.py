"""A probe's result, as rows to read and as JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from common.explain.probe import TERMS, Probe, Surface, to_bytes
from common.vectors import Array


@dataclass(frozen=True)
class Row:
    text: str
    value: str = ""
    swatch: tuple[int, ...] | None = None
    heading: bool = False


def as_json(probe: Probe, pixel: list[int]) -> dict[str, Any]:
    terms = probe.surface.terms if probe.surface else {}
    return {
        "pixel": pixel,
        "predicted": probe.predicted,
        **{name: terms[name].round(6).tolist() if terms else None for name in TERMS},
        "line": probe.line,
        "kind": probe.kind,
        "note": probe.note,
    }


def as_text(rows: list[Row]) -> str:
    lines = [f"\n{r.text}" if r.heading else f"  {r.text:34}{r.value}".rstrip() for r in rows]
    return "\n".join(lines).strip()


def rows(probe: Probe, at: tuple[int, int], pixel: list[int]) -> list[Row]:
    drawn = f", from line {probe.line}" if probe.line else ""
    found = [Row(f"Pixel {at[0]},{at[1]}{drawn}", heading=True), Row(probe.note)]
    if probe.predicted:
        found.append(_bytes("predicted", probe.predicted))
    found.append(_bytes("frame buffer", pixel))
    if probe.predicted and np.abs(np.subtract(pixel, probe.predicted)).max() > 2:
        why = "an edge is mixed with its neighbours, and a driver may cut a quad either way"
        found.append(Row(f"They differ: {why}."))
    surface = probe.surface
    if surface is None:
        return found
    if surface.method == "Gouraud":
        found.append(Row("Gouraud: weight × vertex colour", heading=True))
        for i, color in enumerate(surface.vertex_colors):
            found.append(_bytes(f"α_{i} = {surface.weights[i]:.3f}", to_bytes(color)))
        found.append(_bytes("lit at this exact point", to_bytes(surface.exact.color)))
    return found + _equation(surface)


def _equation(surface: Surface) -> list[Row]:
    state, material, exact = surface.draw.state, surface.material, surface.exact
    where = "the vertex that GL_FLAT uses" if surface.method == "flat" else "this exact point"
    pair = "r·v" if state.shader and state.shader[1] == "phong" else "n·h"
    found = [
        Row(f"The equation at {where}", heading=True),
        Row("n, in eye space", _numbers(surface.n)),
        Row("v" if state.local_viewer or state.shader else "v, at infinity", _numbers(exact.v)),
        _color("emission", exact.emission),
        _color("k_a × global ambient", exact.global_ambient),
    ]
    for (number, light), terms in zip(state.lights.items(), exact.lights, strict=True):
        distance = f"q = {terms.q:.2f}" if np.isfinite(terms.q) else "distant"
        cosine, alignment = max(float(terms.l_dot_n), 0), max(float(terms.alignment), 0)
        highlight = f"× {alignment:.3f}^{float(np.asarray(material.shininess)):g}"
        found += [
            Row(f"GL_LIGHT{number}, {distance}", heading=True),
            Row("l", _numbers(terms.l)),
            Row("attenuation × spot", f"{terms.attenuation:.3f} × {terms.spot:.3f}"),
            Row(f"l·n and {pair}", f"{terms.l_dot_n:.3f}  {terms.alignment:.3f}"),
            _color("k_a L_a", terms.ambient),
            Row("k_d L_d", _numbers(np.ravel(material.diffuse)[:3] * np.ravel(light.diffuse)[:3])),
            _color(f"× {cosine:.3f} → diffuse", terms.diffuse),
            Row(
                "k_s L_s", _numbers(np.ravel(material.specular)[:3] * np.ravel(light.specular)[:3])
            ),
            _color(f"{highlight if cosine else 'facing away'} → specular", terms.specular),
        ]
    return [
        *found,
        Row("Total", heading=True),
        _color("sum", exact.total),
        _color("clamped to 0–1", exact.color),
    ]


def _numbers(values: ArrayLike) -> str:
    return " ".join(f"{round(v, 2) + 0:5.2f}" for v in np.ravel(values)[:3].tolist())


def _color(text: str, color: Array) -> Row:
    return Row(text, _numbers(color), tuple(to_bytes(color)))


def _bytes(text: str, color: list[int]) -> Row:
    return Row(text, " ".join(f"{c:5}" for c in color), tuple(color))
