"""Finding why a picture is wrong. A false alarm is worse than a miss, so each rule is wary."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from common.explain import call_rules, picture_rules
from common.explain.recording import Recording

NOTES = ("light-before-camera", "light-behind", "zero-shininess", "saturated")


@dataclass(frozen=True)
class Finding:
    rule: str
    severity: str
    line: int | None
    message: str


def check(frames: Sequence[Recording], tree: ast.Module) -> list[Finding]:
    """The findings in consecutive frames of a script, warnings first. `tree` is its source."""
    with np.errstate(all="ignore"):
        found = [*call_rules.apply(frames, tree), *picture_rules.apply(frames)]
    findings: dict[tuple[str, int | None], Finding] = {}
    for rule, line, message in found:
        severity = "note" if rule in NOTES else "warning"
        findings.setdefault((rule, line), Finding(rule, severity, line, message))
    return sorted(findings.values(), key=lambda f: (f.severity == "note", f.line or 0))
