import errno
import os
import subprocess
import sys
from dataclasses import replace

import filelock
import pytest

from anisoscope import Job
from anisoscope.project.storage.claims import ChangedOnDisk, Claim, InUse, edition_of
from anisoscope.project.storage.files import read_project, write_claimed
from faults import contents_of, copy_of_project

_HOLDER = """
import sys
from pathlib import Path
from anisoscope.project.storage.claims import Claim
claim = Claim(Path(sys.argv[1]))
print(claim.hold(), flush=True)
sys.stdin.read()
"""


@pytest.fixture
def path(tmp_path):
    return copy_of_project(tmp_path)


def without(saved, key):
    return replace(saved, project=saved.project.removing(key))


def test_another_process_holds_a_project_only_while_it_lives(path):
    saved, before = read_project(path, Job()), contents_of(path.parent)
    command = [sys.executable, "-c", _HOLDER, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "True\n"
        with pytest.raises(InUse, match=path.name):
            write_claimed(Claim(path), without(saved, "5"), Job())
        assert path.read_bytes() == before[path.name]
        holder.kill()
    write_claimed(Claim(path), without(saved, "5"), Job())
    assert "5" not in read_project(path, Job()).project.items
    assert contents_of(path.parent).keys() == before.keys()


def test_on_a_share_without_locks_the_later_save_is_refused(path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    saved = read_project(path, Job())
    first, second = Claim(path, edition_of(path)), Claim(path, edition_of(path))
    assert first.hold()
    assert second.hold()
    os.utime(path, (0, 0))  # as a backup program may; that is no change
    write_claimed(first, without(saved, "5"), Job())
    write_claimed(first, without(saved, "6"), Job())
    with pytest.raises(ChangedOnDisk):
        write_claimed(second, saved, Job())
    assert "6" not in read_project(path, Job()).project.items


@pytest.mark.skipif(os.name == "nt", reason="making a link takes a privilege")
def test_a_save_through_a_link_reaches_the_project(path):
    link = path.with_stem("link")
    link.symlink_to(path)
    write_claimed(Claim(link, edition_of(link)), without(read_project(link, Job()), "5"), Job())
    assert link.is_symlink()
    assert "5" not in read_project(path, Job()).project.items
