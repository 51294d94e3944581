import os
from pathlib import Path

import pytest

from modelled import write_survey


def pytest_configure(config):
    # One lasting folder keeps the user's own cache clean without compiling the kernels on every run.
    cache = os.environ.get("ANISOSCOPE_CACHE") or config.rootpath / ".pytest_cache" / "anisoscope"
    os.environ["ANISOSCOPE_CACHE"] = str(config.invocation_params.dir / cache)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share their fixtures in one process. So do the window's: there is one keyboard."""
    for item in items:
        item.add_marker(
            pytest.mark.xdist_group("window" if "gui" in item.path.parts[-2:] else item.path.stem)
        )


@pytest.fixture(scope="session")
def small_survey(tmp_path_factory):
    """8 by 8 modelled bins: `gathers`, `top`, `base`, `velocity` and the true `strike`. Do not change it."""
    return write_survey(tmp_path_factory.mktemp("small_survey"))


@pytest.fixture(scope="session")
def reference(pytestconfig) -> Path:
    """The folder that holds `public/` and `reference/`."""
    given = os.environ.get("ANISOSCOPE_REFERENCE")
    if not given:
        pytest.skip("ANISOSCOPE_REFERENCE is not set")
    folder = (pytestconfig.invocation_params.dir / given).resolve()
    if not folder.is_dir():
        pytest.fail(f"ANISOSCOPE_REFERENCE names {folder}, which is not a folder")
    return folder
