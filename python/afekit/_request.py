"""Turns a function's arguments into a request of the C library, and runs it."""

import ctypes
import numbers
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from ._library import ProgressFunction, tools
from ._result import Result, result_of

# None stands for the arguments that have no name.
ARRAY_OPTIONS = None, "dark", "white", "ramp", "sine"

# After Ctrl-C, work that is in the midst of a long step is left to end in the background.
INTERRUPT_WAIT_S = 1.0


def encoded(name: str, value: Any) -> bytes:
    """A value as the command line would have it."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        value = str(value) if isinstance(value, numbers.Integral) else repr(float(value))
    if not isinstance(value, (str, os.PathLike)):
        raise TypeError(f"{name} cannot be of the type {type(value).__name__}")
    text = os.fsencode(value)
    if b"\0" in text:
        raise ValueError(f"{name} has a zero byte in it")
    return text


def assignment(name: str, key: Any, value: Any) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        value = ("on" if value else "off") if name == "set" else int(value)
    return encoded(name, key) + b"=" + encoded(f"{name}[{key!r}]", value)


def array_of(value: Any) -> NDArray[Any]:
    """Refuses what NumPy would take for something else without a word."""
    if np.ma.is_masked(value):  # type: ignore
        raise TypeError("an array with masked values must be filled first")
    if hasattr(value, "getpalette"):  # an image of Pillow's
        if getattr(value, "n_frames", 1) > 1:
            raise TypeError("this image has several pages; give its file's name")
        if value.mode not in ("L", "LA", "RGB", "RGBA", "F") and not value.mode.startswith("I"):
            value = value.convert("RGBA")
    return np.asarray(value)


class Request:
    def __init__(self, command: str, operands: Iterable[Any], options: Mapping[str, Any]) -> None:
        self.handle = tools.afe_request_create(command.encode())
        weakref.finalize(self, tools.afe_request_destroy, self.handle).atexit = False
        self.arrays: list[NDArray[Any]] = []  # the library reads them where they are
        self.failures: list[BaseException] = []
        self.finished = threading.Event()
        self.result: Optional[Result] = None
        self.thread: Optional[threading.Thread] = None

        options = dict(options)
        progress = options.pop("progress", None)
        figures = options.pop("figures", "ipykernel" in sys.modules)
        if options.pop("keep_image", False):
            tools.afe_request_keep_image(self.handle)
        for operand in operands:
            self.add(None, operand)
        for name, value in options.items():
            self.add(name, value)
        if figures:
            tools.afe_request_keep_figures(self.handle)
        if progress is not None:
            self.watch(progress)

    def add(self, name: Optional[str], value: Any) -> None:
        label = name or "an argument"
        option = None if name is None else encoded("a keyword", name)
        if value is None and name:
            return
        if isinstance(value, (bool, np.bool_)) and name:
            tools.afe_request_set_flag(self.handle, option, bool(value))
        elif isinstance(value, Mapping):
            for pair in value.items():
                tools.afe_request_set(self.handle, option, assignment(label, *pair))
        elif isinstance(value, (list, tuple)):
            if name in ARRAY_OPTIONS and (not value or isinstance(value[0], (numbers.Real, list))):
                raise TypeError("a list of numbers must be given as an array: np.array(numbers)")
            for item in value:
                self.add(name, item)
        elif not isinstance(value, np.generic) and (hasattr(value, "__array__") or
                                                    hasattr(value, "__array_interface__")):
            self.add_array(option, array_of(value))
        else:
            tools.afe_request_set(self.handle, option, encoded(label, value))

    def add_array(self, option: Optional[bytes], array: NDArray[Any]) -> None:
        self.arrays.append(array)
        tools.afe_request_set_array(
            self.handle, option, array.ctypes.data, array.dtype.str.encode(), array.ndim,
            (ctypes.c_size_t * array.ndim)(*array.shape),
            (ctypes.c_ssize_t * array.ndim)(*array.strides))

    def watch(self, progress: Callable[[str, int, int], object]) -> None:
        if not callable(progress):
            raise TypeError("progress must be a function of (what, done, total)")
        handle, failures = self.handle, self.failures

        def tell(_: int, what: bytes, done: int, total: int) -> None:
            try:
                progress(what.decode(), done, total)
            except BaseException as failure:
                failures.append(failure)
                tools.afe_request_cancel(handle)

        self.callback = ProgressFunction(tell)
        tools.afe_request_on_progress(handle, self.callback, None)

    def start(self, function: Callable[[int], int] = tools.afe_run) -> None:
        """The work gets a thread of its own, since Python sees no Ctrl-C while it is in C."""
        def work() -> None:
            handle = None
            try:
                handle = function(self.handle)
                self.result = result_of(handle)
            except BaseException as failure:
                self.failures.append(failure)
            finally:
                tools.afe_result_destroy(handle)
                self.finished.set()

        self.thread = threading.Thread(target=work, name="afekit", daemon=True)
        self.thread.start()

    def stop(self, wait_s: Optional[float] = None) -> None:
        tools.afe_request_cancel(self.handle)
        if self.thread:
            self.finished.wait(wait_s)

    def wait(self) -> Result:
        try:
            self.finished.wait()
        except BaseException:
            self.stop(INTERRUPT_WAIT_S)
            raise
        try:
            if self.failures or self.result is None:
                raise self.failures[0]
            return self.result
        finally:
            self.failures.clear()  # their tracebacks lead back here

    def run(self, function: Callable[[int], int] = tools.afe_run) -> Result:
        self.start(function)
        return self.wait()
