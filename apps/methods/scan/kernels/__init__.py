"""The compiled inner loops. They are serial, release the GIL and allocate nothing: the caller passes all arrays."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's run-time there is no reference counting, which would cost more than the small functions here do.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

# Numba renews cached code when the kernel's own file changes, but not when a helper in another file does.
_VERSION = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the code on disk."""
    function.__qualname__ += f"_{_VERSION:x}"
    return cast(Function, numba.njit(function, nogil=True, cache=True, **_OPTIONS))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def inlined(function: Function) -> Function:
    """A helper that is too small, or takes too many arrays, to be worth a call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS))
