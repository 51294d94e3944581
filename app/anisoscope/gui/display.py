"""Whether a window can be opened, and what is missing if not. This module must not import Qt."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from anisoscope.errors import AnisoscopeError

_QT_FILES = ("lib/libQt6Widgets.so.6", "lib/libQt6OpenGL.so.6")
_X11_PLUGIN = "plugins/platforms/libqxcb.so"
# Where Debian's name does not follow from the library's.
_PACKAGES = {"libglib-2.0.so.0": "libglib2.0-0", "libgthread-2.0.so.0": "libglib2.0-0", "libz.so.1": "zlib1g"}


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def debian_package(library: str) -> str:
    """libxcb-cursor.so.0 is in libxcb-cursor0, and libdbus-1.so.3 in libdbus-1-3."""
    name, _, version = library.lower().partition(".so.")
    return _PACKAGES.get(library, name + "-" * name[-1].isdigit() + version.split(".")[0])


def missing_packages(for_x11: bool) -> list[str]:
    """The Debian packages of the system libraries that Qt needs and this machine lacks."""
    spec = find_spec("PySide6")
    if sys.platform != "linux" or spec is None or spec.origin is None:
        return []
    files = [Path(spec.origin).parent / "Qt" / name for name in (*_QT_FILES, *[_X11_PLUGIN] * for_x11)]
    try:
        listing = subprocess.run(["ldd", *files], capture_output=True, text=True).stdout
    except OSError:
        return []
    return sorted({debian_package(name) for name in re.findall(r"(\S+) => not found", listing)})


def check_system_libraries() -> None:
    """Qt itself would abort the process, and often blame the wrong library."""
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    if packages := missing_packages(for_x11=platform.startswith("xcb")):
        raise AnisoscopeError(
            "the window needs system libraries that are missing. On Debian and Ubuntu: "
            f"sudo apt install {' '.join(packages)}"
        )
