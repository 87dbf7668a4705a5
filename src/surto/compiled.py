"""Numba kernels, compiled once and cached."""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

from surto.imports import modules_behind

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _cache_folder(module: Path) -> str | None:
    """A folder named after the module's source and all it imports, if one can be written.

    Numba notices an edit to a kernel's own file only, so a kernel would otherwise keep running
    the old equations of a model that it calls.
    """
    digest = hashlib.sha256()
    for file in [module, *modules_behind(module)]:
        digest.update(file.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("surto")
    folder = Path(root, f"{module.stem}-{digest.hexdigest()[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def _compile(function: Function, inline: str) -> Function:
    folder = _cache_folder(Path(inspect.getfile(function)))
    settings = vars(numba.config)
    previous = settings["CACHE_DIR"]
    settings["CACHE_DIR"] = folder or previous
    try:
        jit = numba.njit(cache=folder is not None, error_model="numpy", inline=inline)
        return cast(Function, jit(function))
    finally:
        settings["CACHE_DIR"] = previous


def kernel(function: Function) -> Function:
    return _compile(function, "never")


def inlined_kernel(function: Function) -> Function:
    """For a kernel that takes another as an argument: only so can its callers be cached."""
    return _compile(function, "always")
