import ast
import random

from common.lab.script.source import Source
from common.lab.system import catalog

SPLINTERS = ['"""', "(", ")", "\\", "    ", "@", "else:", "if x:", "#", "; y = 1", "7", "é"]


def test_an_edited_file_has_the_tree_that_python_gives_it(tmp_path):
    """Edits keep the number of lines, and may join, split or break the statements."""
    rng, sound = random.Random(0), 0
    for demo in catalog.demos()[::5]:
        lines = demo.path.read_text(encoding="utf-8").splitlines()
        for _ in range(60):
            edited, splinter = list(lines), rng.choice(SPLINTERS)
            for n in rng.sample(range(len(lines)), rng.choice([1, 2])):
                edited[n] = rng.choice([splinter + lines[n], lines[n] + splinter, splinter])
            data = "\n".join([*edited, ""]).encode()
            source = Source(tmp_path / demo.path.name, data)
            try:
                expected = ast.parse(data)
            except SyntaxError as error:
                assert source.error.lineno == error.lineno
            else:
                sound += 1
                assert ast.dump(source.tree, True, True) == ast.dump(expected, True, True)
    assert sound > 50
