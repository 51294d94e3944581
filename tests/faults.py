"""Faults to put in the program's way."""

import json
import shutil
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest

SAVED = Path(__file__).parent / "project" / "saved"
FULL = "cannot be written: file too large"


@contextmanager
def disk_full_after(size):
    """The system refuses to grow any file past `size` bytes, whichever library writes it."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents_of(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def copy_of_project(folder):
    """Its gathers are beside it, and its result "AVAZ top" is stale."""
    return shutil.copytree(SAVED, folder / "study") / "version_1.anisoscope"


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_members(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)


def edit_document(path, change):
    members = members_of(path)
    document = json.loads(members["project.json"])
    change(document)
    write_members(path, members | {"project.json": json.dumps(document)})
