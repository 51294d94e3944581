"""The one way kernels are compiled: serial, free of the GIL, and cached on disk."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba

from anisoscope.folders import cache_folder
from anisoscope.kernel_cache import KernelCache
from anisoscope.version import __version__

Function = TypeVar("Function", bound=Callable[..., object])

_PACKAGE = Path(__file__).parent
_SHARED_KERNELS = (_PACKAGE / "signal", _PACKAGE / "physics")
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    # Sums may be reordered into vector instructions. NaN and infinity keep their meaning.
    "fastmath": {"reassoc", "contract"},
}


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It may call kernels of its own folder, `signal` and `physics`.

    Kernels are serial because numba's own thread pool kills the process when two threads enter it.
    """
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_for(Path(inspect.getfile(function)).parent))
    try:
        compiled = numba.njit(**_OPTIONS)(function)
        compiled._cache = KernelCache(function)  # as cache=True does; numba has no public way to choose
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_DIR = previous


def subkernel(function: Function) -> Function:
    """A part of a kernel. It has no entry from Python, which halves the time to compile it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def _cache_for(folder: Path) -> Path:
    # numba notices a change in a kernel's own file only, and would go on running an old copy of
    # a kernel that it calls. Naming the cache after every source in reach prevents that.
    digest = hashlib.sha256(__version__.encode() + Path(__file__).read_bytes())
    for path in sorted({path for place in (folder, *_SHARED_KERNELS) for path in place.glob("*.py")}):
        source = path.read_bytes()
        if b"anisoscope.jit" in source or b"numba" in source:
            digest.update(source)
    return cache_folder() / "kernels" / digest.hexdigest()[:16]
