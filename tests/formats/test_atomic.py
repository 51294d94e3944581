import errno

import pytest

from anisoscope import InputError
from anisoscope.formats.atomic import replacing, write_without_replacing


def write_half(path, error):
    with replacing(path) as scratch:
        scratch.write_text("half")
        raise error


@pytest.mark.parametrize(
    ("error", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError, "out.csv: cannot be written: no space left"),
        (KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, error, raised, message):
    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(raised, match=message):
        write_half(path, error)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_different_contents_get_a_new_name_and_equal_contents_do_not(tmp_path):
    def save(text):
        return write_without_replacing(tmp_path / "map.csv", lambda path: path.write_text(text)).name

    assert [save(text) for text in "abab"] == ["map.csv", "map_2.csv", "map.csv", "map_2.csv"]
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"map.csv": "a", "map_2.csv": "b"}
