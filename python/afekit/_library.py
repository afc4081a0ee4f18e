"""The two C libraries, which lie beside this file, and their functions' types."""

import ctypes
from ctypes import (POINTER, c_bool, c_char_p, c_double, c_float, c_int, c_int32, c_int64,
                    c_size_t, c_ssize_t, c_uint, c_uint64, c_void_p)
from pathlib import Path
from typing import Any

# The Debian package that brings each library that these need.
PACKAGES = {"libpng": "libpng-dev", "libjpeg": "libjpeg-dev", "libisal": "libisal-dev",
            "libinih": "libinih-dev", "libkissfft": "libkissfft-dev", "libz.": "zlib1g-dev"}

ProgressFunction = ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_size_t, c_size_t)
AnalogFunction = ctypes.CFUNCTYPE(c_float, c_void_p, c_uint, c_int64)


class Pins(ctypes.Structure):
    _fields_ = [("level", c_uint64), ("driven", c_uint64), ("unknown", c_uint64)]


class ParamValue(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("value", c_double)]


class ModelSetup(ctypes.Structure):
    _fields_ = [("ideal", c_bool), ("seed", c_uint64), ("analog", AnalogFunction),
                ("analog_context", c_void_p), ("params", POINTER(ParamValue)),
                ("param_count", c_size_t), ("reserved", c_void_p * 6)]


class Finding(ctypes.Structure):
    _fields_ = [("rule", c_char_p), ("severity", c_int), ("problem", c_char_p),
                ("remedy", c_char_p), ("first_time_ps", c_int64), ("count", c_uint64),
                ("unit", c_char_p), ("measured", c_double), ("limit", c_double)]


def load(name: str, **functions: tuple[Any, ...]) -> ctypes.CDLL:
    """Each function has its result's type, and then those of its arguments."""
    try:
        library = ctypes.CDLL(str(Path(__file__).with_name(name)))
    except OSError as error:
        cures = [f". On Debian and Ubuntu, install the package {package}"
                 for stem, package in PACKAGES.items() if str(error).startswith(stem)]
        raise ImportError(f"afekit cannot load a library: {error}{''.join(cures)}") from None
    for function, (result, *arguments) in functions.items():
        getattr(library, function).restype = result
        getattr(library, function).argtypes = arguments
    return library


tools = load(
    "libafekit-tools.so.1",
    afe_tools_version=(c_char_p,),
    afe_tools_option=(c_char_p, c_char_p, c_size_t, POINTER(c_char_p), POINTER(c_char_p)),
    afe_request_create=(c_void_p, c_char_p),
    afe_request_destroy=(None, c_void_p),
    afe_request_set=(c_bool, c_void_p, c_char_p, c_char_p),
    afe_request_set_flag=(c_bool, c_void_p, c_char_p, c_bool),
    afe_request_set_array=(c_bool, c_void_p, c_char_p, c_void_p, c_char_p, c_size_t,
                           POINTER(c_size_t), POINTER(c_ssize_t)),
    afe_request_keep_image=(None, c_void_p),
    afe_request_keep_figures=(None, c_void_p),
    afe_request_on_progress=(None, c_void_p, ProgressFunction, c_void_p),
    afe_request_cancel=(None, c_void_p),
    afe_run=(c_void_p, c_void_p),
    afe_result_destroy=(None, c_void_p),
    afe_result_error=(c_char_p, c_void_p),
    afe_result_text=(c_char_p, c_void_p),
    afe_result_json=(c_char_p, c_void_p),
    afe_result_html=(c_char_p, c_void_p),
    afe_result_notices=(c_char_p, c_void_p),
    afe_result_image=(c_void_p, c_void_p, POINTER(c_char_p), POINTER(c_size_t)),
    afe_session_open=(c_void_p, c_void_p, POINTER(c_void_p)),
    afe_session_run=(c_void_p, c_void_p, c_void_p),
    afe_session_close=(None, c_void_p))

models = load(
    "libafekit.so.1",
    afe_part_named=(c_void_p, c_char_p),
    afe_part_pin_name=(c_char_p, c_void_p, c_size_t),
    afe_part_open_drain=(c_uint64, c_void_p),
    afe_model_create=(c_void_p, c_void_p, POINTER(ModelSetup)),
    afe_model_destroy=(None, c_void_p),
    afe_model_step=(Pins, c_void_p, c_int64, Pins),
    afe_model_register=(c_int32, c_void_p, c_uint),
    afe_model_next_event_ps=(c_int64, c_void_p),
    afe_model_finding=(POINTER(Finding), c_void_p, c_size_t))
