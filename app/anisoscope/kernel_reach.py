"""A digest of all that numba builds into a kernel: the constants, types and functions that it names.

They are taken as they are in memory, so it does not matter which file defines them, or how.
"""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from enum import Enum
from types import CodeType, FunctionType, ModuleType

import numpy as np
from numba import types

_LIBRARIES = {"numpy", "numba", "llvmlite", "scipy", *sys.stdlib_module_names}


def reach_digest(function: FunctionType, signature: object) -> str:
    """It is the same in every process, and no comment or line number changes it."""
    digest = hashlib.sha256()
    for piece in _Walk().pieces((function, signature)):
        digest.update(piece if isinstance(piece, bytes) else f"{piece!a};".encode())
    return digest.hexdigest()


def _is_ours(value: object) -> bool:
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    return bool(name) and str(name).partition(".")[0] not in _LIBRARIES


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)


class _Walk:
    def __init__(self) -> None:
        self._seen: set[FunctionType | type] = set()

    def pieces(self, value: object) -> Iterator[str | bytes]:
        yield type(value).__name__
        if isinstance(value, np.ndarray):
            yield from (f"{value.dtype}{value.shape}", value.tobytes())
        elif isinstance(value, Enum):
            yield from self.pieces((value.name, value.value))
        elif value is None or isinstance(value, str | bytes | int | float | complex | np.generic | np.dtype):
            yield repr(value)
        elif isinstance(value, frozenset | set):
            yield repr(sorted(map(repr, value)))
        else:
            for part in self._parts(value):
                yield from self.pieces(part)
            yield "end"

    def _parts(self, value: object) -> list[object]:
        if isinstance(value, tuple | list):
            return [*getattr(value, "_fields", ()), *value]
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, types.Type):  # numba tells named tuples apart by their class, not its fields
            inner = list(value) if isinstance(value, types.BaseTuple) else []
            return [type(value).__name__, inner or str(value), getattr(value, "instance_class", None)]
        if isinstance(value, FunctionType | type):
            return [value.__qualname__, *self._definition(value)]
        if compiled := getattr(value, "py_func", None):
            return [compiled]
        if intrinsic := getattr(value, "_defn", None):
            return [intrinsic, *self._written_beside(intrinsic)]
        return [getattr(value, "__name__", None)]

    def _named(self, value: object, names: tuple[str, ...]) -> object:
        """A global. Of a module, only the attributes that have one of the kernel's `names` count."""
        if isinstance(value, ModuleType):
            own = vars(value) if _is_ours(value) else {}
            rest = {name: tuple(other for other in names if other != name) for name in names if name in own}
            return [value.__name__, *(self._named(own[name], others) for name, others in rest.items())]
        return [value, *self._written_beside(value)] if isinstance(value, FunctionType) else value

    def _written_beside(self, function: FunctionType) -> list[object]:
        """What a kernel runs in place of a plain function is an overload, which is in the same module."""
        near = function.__globals__.values() if _is_ours(function) else ()
        return [
            each for each in near if type(each) is FunctionType and each.__module__ == function.__module__
        ]

    def _definition(self, value: FunctionType | type) -> list[object]:
        if value in self._seen or not _is_ours(value):
            return []
        self._seen.add(value)
        if isinstance(value, type):
            members = list(value) if issubclass(value, Enum) else []
            return [members, getattr(value, "_fields", ()), getattr(value, "_field_defaults", {})]
        names, known = tuple(dict.fromkeys(_names_in(value.__code__))), value.__globals__
        held = [
            *(known[name] for name in names if name in known),
            *(c.cell_contents for c in value.__closure__ or ()),
        ]
        return [value.__code__, value.__defaults__, *(self._named(each, names) for each in held)]
