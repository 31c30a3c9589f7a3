"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(function: Kernel) -> Kernel:
    """Compile on first use, without the GIL, and keep the result on disk.

    numba stores it beside the source, or in the user's cache folder where the package is
    read-only. Where neither can be written, each process compiles again.
    """
    options = {"nogil": True, "fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}
    jit: Any = numba.njit
    try:
        return jit(cache=True, **options)(function)
    except RuntimeError:
        return jit(**options)(function)
