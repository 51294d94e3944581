import pytest

from anisoscope import jit
from faults import disk_full_after


def double(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_cache_for", lambda folder: tmp_path / "kernels")
    return tmp_path / "kernels"


def is_loaded_from_the_cache(number=21):
    """As a new process would."""
    kernel = jit.kernel(double)
    assert kernel(number) == 2 * number
    return bool(kernel.stats.cache_hits)


def cut_short(contents):
    return contents[: len(contents) // 2]


def with_a_hole(contents):
    return contents[:500] + bytes(500) + contents[1000:]


@pytest.mark.parametrize(("suffix", "spoil"), [("nbi", cut_short), ("nbc", cut_short), ("nbc", with_a_hole)])
def test_a_damaged_cache_is_rebuilt(cache, suffix, spoil):
    assert not is_loaded_from_the_cache()
    (path,) = cache.rglob(f"*.{suffix}")
    path.write_bytes(spoil(path.read_bytes()))
    assert not is_loaded_from_the_cache()
    assert is_loaded_from_the_cache()


def test_a_cache_that_cannot_be_a_folder_is_done_without(cache):
    cache.write_text("in the way")
    assert [is_loaded_from_the_cache(), is_loaded_from_the_cache()] == [False, False]


def test_a_full_disk_does_not_leave_the_index_pointing_at_other_code(cache):
    assert not is_loaded_from_the_cache(21)
    (index,) = cache.rglob("*.nbi")
    index.write_bytes(b"")
    with disk_full_after(2000):  # room for the index, but not for the code
        assert not is_loaded_from_the_cache(0.25)
    assert not is_loaded_from_the_cache(0.25)
    assert is_loaded_from_the_cache(0.25)
    assert not list(cache.rglob("*.tmp*"))
