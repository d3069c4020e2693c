"""The compiled inner loops. They are serial, release the GIL and allocate nothing: the caller passes all arrays."""

import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.cpython.unsafe.numbers import trailing_zeros

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's run-time there is no reference counting, which would cost more than the small functions here do.
_compile = partial(cast(Any, numba.njit), error_model="numpy", _nrt=False, no_cfunc_wrapper=True)

# Numba renews cached code when the kernel's own file changes, but not when a helper in another file does.
_VERSION = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))

lowest_bit = cast(Callable[[int], int], trailing_zeros)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the code on disk."""
    function.__qualname__ += f"_{_VERSION:x}"
    return cast(Function, _compile(function, nogil=True, cache=True))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _compile(function, no_cpython_wrapper=True))


def inlined(function: Function) -> Function:
    """A helper that is too small, or takes too many arrays, to be worth a call."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True))
