"""A script's text, and the top-level values in it that can be changed from outside."""

import ast
import io
import math
import re
import tokenize
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import CodeType
from typing import Any

from common.errors import ShadelabError

GIVEN = "__given__"  # the name under which a running script finds the values from outside
_MAX_BYTES = 5_000_000


@dataclass(frozen=True)
class Literal:
    """A top-level `name = value`, where the value is written out."""

    name: str
    value: Any
    node: ast.expr
    comment: str

    @property
    def choices(self) -> list[str]:
        """The words of a comment such as `# flat | smooth`, or `# the model: flat | smooth`."""
        listed = re.sub(r"\(.*", "", self.comment.rpartition(": ")[2])
        return (
            [word.strip().strip("\"'") for word in listed.split(" | ")] if " | " in listed else []
        )

    def refusal(self, value: Any) -> str:
        """Why this is not one of the choices. A misspelt word must not just draw something else."""
        if not (isinstance(value, str) and self.choices) or value in self.choices:
            return ""
        return f"{self.name} must be one of {', '.join(self.choices)}, not {value!r}"


def evaluate(node: ast.expr) -> Any:
    """The value of a number, string, boolean, None or GL_ constant, or a list or tuple of them."""
    if isinstance(node, ast.List | ast.Tuple):
        items = [evaluate(item) for item in node.elts]
        return items if isinstance(node, ast.List) else tuple(items)
    if isinstance(node, ast.Name) and node.id.startswith("GL_"):
        from OpenGL import GL

        if hasattr(GL, node.id):
            return getattr(GL, node.id)
    if isinstance(node, ast.Constant | ast.UnaryOp):
        value = ast.literal_eval(node)
        finite = isinstance(value, float) and math.isfinite(value)
        if finite or value is None or isinstance(value, int | str):
            return value
    raise ValueError("not a literal")


def parse_value(code: str) -> Any:
    """`evaluate`, from text. Anything else raises ValueError."""
    try:
        return evaluate(ast.parse(code.strip().replace("−", "-"), mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError) as error:
        raise ValueError("not a literal") from error


def is_constant(value: object) -> bool:
    """Whether this is one of OpenGL's named constants."""
    return isinstance(value, int) and hasattr(value, "name")


def to_code(value: Any) -> str:
    """The inverse of `parse_value`."""
    if isinstance(value, list):
        return f"[{', '.join(map(to_code, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(to_code, value))}{',' * (len(value) == 1)})"
    if isinstance(value, str) and '"' not in value and "'" not in value:
        return f'"{repr(value)[1:-1]}"'
    if hasattr(value, "tolist"):  # a step may compute its values with numpy
        return to_code(value.tolist())
    return str(value.name) if is_constant(value) else repr(value)


def fresh(value: Any) -> Any:
    """A copy that a script may change without changing the original."""
    return type(value)(map(fresh, value)) if type(value) in (list, tuple) else value


class Source:
    """One version of a script's file."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path, self.data = path, data
        if b"\0" in data:
            raise ShadelabError("this is not Python source: if it is UTF-16, save it as UTF-8")
        self.tree = ast.parse(data, str(path))
        self.encoding = tokenize.detect_encoding(io.BytesIO(data.replace(b"\r", b"\n")).readline)[0]
        try:
            self.text = data.decode(self.encoding)
        except UnicodeDecodeError as error:
            line = len(data[: error.start + 1].splitlines())
            where = str(path), line, 0, ""
            raise SyntaxError("this line is not UTF-8: save the file as UTF-8", where) from None
        self.lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", self.text)  # ends kept

        self.literals: dict[str, Literal] = {}
        self.settable: dict[str, ast.expr] = {}  # a step may also replace a computed value
        for name, node, statement in _assignments(self.tree):
            try:
                self.literals[name] = Literal(name, evaluate(node), node, self._comment(statement))
                self.settable[name] = node
            except ValueError:
                if name not in self.literals:
                    self.settable[name] = node

    @classmethod
    def read(cls, path: Path) -> "Source":
        return cls(path, read_bytes(path))

    @cached_property
    def code(self) -> CodeType:
        """The script, compiled once, with each settable value looked up in GIVEN first."""
        names = {(n.lineno, n.col_offset): name for name, n in self.settable.items()}
        tree = ast.parse(self.data, str(self.path))

        def swap(node: ast.expr) -> ast.expr:
            name = names.get((node.lineno, node.col_offset))
            if name is None or self.settable[name].end_col_offset != node.end_col_offset:
                if isinstance(node, ast.Tuple | ast.List):
                    node.elts = [swap(item) for item in node.elts]
                return node
            choice = ast.parse(f"{GIVEN}[{name!r}] if {name!r} in {GIVEN} else 0", mode="eval").body
            for part in ast.walk(choice):
                ast.copy_location(part, node)
            assert isinstance(choice, ast.IfExp)
            choice.orelse = node
            return choice

        for statement in tree.body:
            if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
                statement.value = swap(statement.value)
        return compile(tree, str(self.path), "exec", dont_inherit=True)

    @cached_property
    def title(self) -> str:
        """The docstring's first line, up to its colon."""
        return self._doc[0].partition(": ")[0].rstrip(".") if self._doc else self.path.stem

    @cached_property
    def summary(self) -> str:
        return self._doc[0] if self._doc else ""

    @cached_property
    def formula(self) -> list[str]:
        """The docstring's indented lines."""
        return [line.strip() for line in self._doc[1:] if line.startswith("  ") and line.strip()]

    @cached_property
    def _doc(self) -> list[str]:
        return (ast.get_docstring(self.tree, clean=False) or "").strip().expandtabs().splitlines()

    @cached_property
    def mentions(self) -> set[str]:
        """Every name, attribute and imported top-level package in the script."""
        found: set[str] = set()
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Name):
                found.add(node.id)
            elif isinstance(node, ast.Attribute):
                found.add(node.attr)
            elif isinstance(node, ast.ImportFrom):
                found.add((node.module or "").partition(".")[0])
            elif isinstance(node, ast.alias):
                found.add(node.name.partition(".")[0])
        return found

    @property
    def uses_lab(self) -> bool:
        return {"common", "run"} <= self.mentions

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        return {name: given.get(name, literal.value) for name, literal in self.literals.items()}

    def _comment(self, statement: ast.stmt) -> str:
        """The comment after the statement, or after its opening bracket."""
        after = self.lines[(statement.end_lineno or 1) - 1].encode()[statement.end_col_offset :]
        match = re.match(r"\s*#(.*)", after.decode()) or re.match(
            r"[^#'\"]*[\[(]\s*#(.*)", self.lines[statement.lineno - 1]
        )
        return match[1].strip() if match else ""


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise ShadelabError(f"cannot read it: {error.strerror}") from None
    if len(data) > _MAX_BYTES:
        raise ShadelabError(f"a script may be at most {_MAX_BYTES // 1_000_000} MB")
    return data


def _assignments(tree: ast.Module) -> Iterator[tuple[str, ast.expr, ast.stmt]]:
    for statement in tree.body:
        target: ast.expr
        if isinstance(statement, ast.AnnAssign) and statement.value:
            target, value = statement.target, statement.value
        elif isinstance(statement, ast.Assign):
            target, value = statement.targets[0], statement.value
        else:
            continue
        pairs: list[tuple[ast.expr, ast.expr]] = [(target, value)]
        if isinstance(target, ast.Tuple | ast.List) and isinstance(value, ast.Tuple | ast.List):
            plain = not any(isinstance(part, ast.Starred) for part in target.elts + value.elts)
            pairs = list(zip(target.elts, value.elts, strict=False)) if plain else []
        for left, right in pairs:
            if isinstance(left, ast.Name) and not left.id.startswith("_"):
                yield left.id, right, statement
