import os
import random
import re
import unicodedata

import numpy as np
import pytest

from common.formats import FileError, limits, read
from tests.formats.samples import DES, FILES, MTL, OBJ, OPENED_BY, SCENE, everything

SAVED = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding, "replace")
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "big-endian with a mark": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CRLF converted twice": lambda text: text.replace("\n", "\r\r\n"),
    "PowerPoint's line breaks": lambda text: text.replace("\n", "\v"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "padded": lambda text: "\n \n" + re.sub(r"(?<!\\)\n", " \n\n  ", text),
    "no final newline": lambda text: text.rstrip(),
    "DOS": lambda text: text + "\x1a",
    "slides": lambda text: text.replace(" ", "\xa0").replace("-", "−"),
    "Word": lambda text: text.replace(" ", " \u200b").replace("-", "–"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "other spellings": lambda text: (
        text.replace("0.5", "+5e-1").replace("0.", ".").replace("1.0", "1.")
    ),
}


def load_with(load, name, data):
    """Read the samples, with `data` in place of one of them."""
    files, top = FILES | {name: data}, OPENED_BY.get(name, name)
    return load(files[top], top, files)


@pytest.mark.parametrize("way", SAVED)
def test_the_result_is_that_of_the_clean_file(load, way):
    for name, text in FILES.items():
        clean = everything(load_with(load, name, text))
        assert everything(load_with(load, name, SAVED[way](text))) == clean, name


@pytest.mark.parametrize("way", ["utf-16", "CRLF", "CR", "CRLF converted twice"])
def test_line_numbers_are_the_editors(refused, way):
    assert refused(SAVED[way](OBJ + "f 1 2 99\n")).line == OBJ.count("\n") + 1


@pytest.mark.parametrize(
    "written, saved",
    [
        ("Pyramid.DES", "pyramid.des"),
        ("my pyramid (2), final.des", "my pyramid (2), final.des"),
        ('"my pyramid.des"', "my pyramid.des"),
        ("Objets\\pyramide à 4.des", "objets/Pyramide a\u0300 4.DES"),
        (".\\pyramid.des,", "pyramid.des"),
        ("C:\\Users\\me\\pyramid.des", "pyramid.des"),
        ("a–b.des", "a–b.des"),
        ("2 pyramids.txt", "2 pyramids.txt"),
        ("pyramid", "pyramid"),
    ],
)
def test_names_are_found_as_windows_would_find_them(load, written, saved):
    scene = load(SCENE.replace("pyramid.des", written), "A.SCENE", {saved: DES})
    assert everything(scene) == everything(load_with(load, "a.scene", SCENE))


def test_a_library_in_another_folder_case_and_encoding(load):
    text = ("\ufeff" + OBJ).replace("paint.mtl", "Maté riaux\\PAINT.mtl")
    scene = load(text, "M.OBJ", {"maté riaux/paint.MTL": MTL.encode("cp1252")})
    assert everything(scene) == everything(load_with(load, "model.obj", OBJ))


def test_two_files_that_differ_only_in_case_are_not_guessed_between(refused, tmp_path):
    (tmp_path / "Pyramid.des").touch()
    if (tmp_path / "PYRAMID.des").exists():
        pytest.skip("this file system ignores case")
    assert "exact name" in refused(SCENE, "a.scene", {"PYRAMID.des": DES}).cause


@pytest.mark.parametrize("name", ["a.obj", "a.des", "a.scene", "a.txt"])
@pytest.mark.parametrize("data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"\0" * 99, b"\xff\xfe1\0002"])
def test_binary_files(refused, name, data):
    assert "binary" in refused(data, name).cause


def test_what_is_not_a_file_of_ours(refused, tmp_path):
    assert ".stl" in refused("solid", "a.stl").cause
    (tmp_path / "folder.obj").mkdir()
    cases = {"gone.obj": "cannot read", "folder.obj": "a folder"}
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe.obj")
        cases["pipe.obj"] = "a pipe"
    for name, cause in cases.items():
        with pytest.raises(FileError, match=f"{name}: .*{cause}"):
            read(tmp_path / name)


def test_a_file_that_is_too_large_is_refused_unread(tmp_path):
    with (tmp_path / "huge.obj").open("wb") as file:
        file.truncate(limits.MEGABYTES * 2**20 + 1)  # all zeros: reading it would say "binary"
    with pytest.raises(FileError, match="limit is 256 MB"):
        read(tmp_path / "huge.obj")


PIECES = [
    *b"0 1 -1 3 7 -0 1e9 1e18 -1e18 1e-300 1e999 nan 99999999999".split(),
    *b"0,5 . - + / // \\ # ( ) , ;".split(),
    *b"v vn vt f s o usemtl mtllib newmtl Kd Ns .. a.scene model.obj \xff\xfe \xe2\x88\x92".split(),
    *(b"", b" ", b"\n", b"\r", b"\0", b'"', b"\\\n", b"x" * 300),
]


def mutate(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        pattern = rng.choice([rb"[-\w.]+", rb"[\d.]+", rb".*\n", rb"(?s).", rb"(?s).{1,60}"])
        spans = [match.span() for match in re.finditer(pattern, data)] or [(0, 0)]
        (start, end), other = rng.choice(spans), slice(*rng.choice(spans))
        new = rng.choice([*rng.sample(PIECES, 4), data[other], b"", bytes([rng.randrange(256)])])
        data = data[:start] + new + data[rng.choice([start, end, end, end]) :]
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.05 else data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_any_mutation_gives_a_model_or_a_located_error(load, tmp_path, name):
    rng, outcomes = random.Random(name), set()
    for _ in range(150):
        data = mutate(FILES[name].encode(), rng)
        try:
            scene = load_with(load, name, data)
        except FileError as error:
            lines = len(re.split(rb"\r\n|[\r\n\v\x85]", error.path.read_bytes()))
            assert error.path.parent == tmp_path and 1 <= error.line <= lines, data
            outcomes.add("error")
        else:
            for version in (scene, scene.fitted()):
                assert np.isfinite(version.camera().projection_matrix(1)).all(), data
                assert np.allclose(np.linalg.norm(version.mesh().normals, axis=1), 1), data
            outcomes.add("model")
    assert outcomes == {"error", "model"}
