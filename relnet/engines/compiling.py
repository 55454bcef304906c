"""Compiling kernels with Numba. Import this, and the modules that use it, only when needed."""

from __future__ import annotations

import contextlib
import inspect
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic, register_jitable

from relnet.engines.budget import Budget

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy"}
# Without the runtime, passing an array costs no reference counting; steps allocate nothing.
_STEP_OPTIONS = {"_nrt": False, "forceinline": True, "error_model": "numpy"}


def kernel(function: _Function) -> _Function:
    """Compile on first use, and cache on disk wherever there is room."""
    try:  # Numba tries the package's folder, then the user's cache folder
        return cast(_Function, numba.njit(function, cache=True, **_OPTIONS))
    except RuntimeError:
        return cast(_Function, _cached_in_temporary_folder(function))


def step(function: _Function) -> _Function:
    """A part of a kernel. Keep it in the kernel's file: Numba's cache watches only that file."""
    return cast(_Function, register_jitable(**_STEP_OPTIONS)(function))


def kernels_of(module: ModuleType, *names: str) -> list[Any]:
    """Kernels from a module of plain Python, whose other functions become their steps."""
    for name, function in inspect.getmembers(module, inspect.isfunction):
        if name not in names and function.__module__ == module.__name__:
            step(function)
    return [kernel(getattr(module, name)) for name in names]


def prepare(function: Any, arguments: tuple[Any, ...], budget: Budget, purpose: str | None) -> None:
    """Load or compile a kernel for these arguments, telling the user if it must be compiled."""
    if function.signatures:
        return
    with contextlib.ExitStack() as excuse:

        class Announcer(event.Listener):  # type: ignore[misc]
            has_spoken = False

            def on_start(self, _: object) -> None:
                if not self.has_spoken:
                    self.has_spoken = True
                    message = purpose and f"compiling {purpose}; this takes seconds, and is cached"
                    excuse.enter_context(budget.excusing(message))

            def on_end(self, _: object) -> None:
                """The excuse lasts until the outermost function is compiled."""

        with event.install_listener("numba:compile", Announcer()):
            function.compile(tuple(numba.typeof(argument) for argument in arguments))


def _lowest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(word), generate


# The position of the lowest set bit of a 64-bit word, in one instruction. For kernels only.
lowest_bit: Callable[[Any], int] = intrinsic(_lowest_bit)


def _prefetch(_: Any, array: Any, position: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        byte_pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        address = builder.bitcast(builder.gep(data, [arguments[1]]), byte_pointer)
        signature = ir.FunctionType(ir.VoidType(), [byte_pointer, number, number, number])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [byte_pointer], signature)
        builder.call(hint, [address, number(0), number(3), number(1)])  # read, keep near, data
        return context.get_dummy_value()

    return numba.void(array, numba.int64), generate


# Starts to load an element of a contiguous array, by its flat position. For kernels only.
prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)


def _cached_in_temporary_folder(function: Callable[..., Any]) -> Any:
    configured = numba.config.CACHE_DIR
    try:
        folder = Path(tempfile.gettempdir(), f"relnet-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid != os.getuid() or status.st_mode & 0o077:
            raise PermissionError(folder)  # the cache holds code, so no one else may write it
        numba.config.CACHE_DIR = str(folder)
        return numba.njit(function, cache=True, **_OPTIONS)
    except (AttributeError, OSError, RuntimeError):
        return numba.njit(function, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = configured
