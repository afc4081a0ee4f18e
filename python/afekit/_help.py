"""Gives each command's function its options, for help() and for completion in a notebook."""

import ctypes
import inspect
import itertools
from collections.abc import Callable
from typing import Any, TypeVar

from ._library import tools

Function = TypeVar("Function", bound=Callable[..., Any])


def with_options(function: Function) -> Function:
    signature = inspect.signature(function)
    *parameters, others = signature.parameters.values()
    lines = [inspect.getdoc(function) or "", ""]
    value, phrase = ctypes.c_char_p(), ctypes.c_char_p()
    for index in itertools.count():
        name = tools.afe_tools_option(function.__name__.encode(), index, value, phrase)
        if not name:
            break
        keyword = "target" if name == b"for" else name.decode().replace("-", "_")
        call = f"{keyword}={(value.value or b'True').decode()}"
        meaning = (phrase.value or b"").decode().replace("\n", "\n" + 27 * " ")
        lines.append(f"  {call:24} {meaning}")
        if keyword not in signature.parameters:
            parameters.append(inspect.Parameter(keyword, inspect.Parameter.KEYWORD_ONLY,
                                                default=None if value.value else False))
    function.__doc__ = "\n".join(lines)
    setattr(function, "__signature__", signature.replace(parameters=[*parameters, others]))
    return function
