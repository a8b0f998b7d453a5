import pytest

from common.formats import FileError, read


@pytest.fixture
def load(tmp_path):
    """Write `data` as `name`, with any other files beside it, and read it."""

    def load(data, name="model.obj", beside=None):
        for file, content in ({name: data} | (beside or {})).items():
            (tmp_path / file).parent.mkdir(exist_ok=True)
            (tmp_path / file).write_bytes(content.encode() if isinstance(content, str) else content)
        return read(tmp_path / name)

    return load


@pytest.fixture
def refused(load):
    """The error that reading gives."""

    def refused(*args, **kwargs):
        with pytest.raises(FileError) as caught:
            load(*args, **kwargs)
        return caught.value

    return refused
