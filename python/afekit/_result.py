"""What a command gives back."""

import ctypes
import html
import json
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._library import tools


class Error(Exception):
    """The work could not be done. The message says why, and often what to do.

    If a camera fails after it has sent some lines, `result` has those. Otherwise it is None.
    """

    def __init__(self, message: str, result: Optional["Result"] = None) -> None:
        super().__init__(message)
        self.result = result


class Record(dict[str, Any]):
    """An object of a report: a dictionary whose keys are attributes too."""

    def __getattr__(self, key: str) -> Any:
        if key in self:
            return self[key]
        raise AttributeError(f"there is no '{key}' here, but there are: {', '.join(self)}")

    def __dir__(self) -> list[str]:
        return list(self)


class Result:
    """A command's report. Each key of the program's `--json` is an attribute, such as `findings`.

    It prints as the program's text, and a notebook shows its page. These attributes are its own:

    - `data`: the whole report, as a `Record`
    - `image`: the picture as an array, or None
    - `text` and `html`: the report for people
    - `notices`: remarks on how the work was done
    """

    def __init__(self, data: Record, image: Optional[NDArray[Any]], text: str, page: str,
                 notices: list[str]) -> None:
        """Private."""
        self.data = data
        self.image: Union[NDArray[Any], Any] = image  # not Optional, so that no user must test it
        self.text = text
        self.html = page
        self.notices = notices

    @property
    def errors(self) -> list[Record]:
        """The findings of severity "error". If there are any, the program's exit status is 1."""
        return [finding for finding in self.data.findings if finding.severity == "error"]

    def __getattr__(self, key: str) -> Any:
        return getattr(self.__dict__.get("data"), key)

    def __dir__(self) -> list[str]:
        return [*self.__dict__, "errors", *self.data]

    def __repr__(self) -> str:
        return self.text.rstrip("\n")

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles out of the notebook.
        return (f'<iframe sandbox srcdoc="{html.escape(self.html)}" '
                'style="width:100%;height:32em;border:0;resize:vertical"></iframe>')


def decoded(text: Optional[bytes]) -> str:
    if text is None:
        raise Error("the report could not be made; there may be too little memory or disk space")
    return text.decode(errors="replace")


def image_of(handle: int) -> Optional[NDArray[Any]]:
    kind, shape = ctypes.c_char_p(), (ctypes.c_size_t * 3)()
    samples = tools.afe_result_image(handle, ctypes.byref(kind), shape)
    if not samples:
        return None
    image = np.empty(shape[:2] if shape[2] == 1 else shape[:], decoded(kind.value))
    ctypes.memmove(image.ctypes.data, samples, image.nbytes)
    return image


def result_of(handle: int) -> Result:
    """Copies a result out of the C library."""
    error = tools.afe_result_error(handle)
    if error:
        raise Error(decoded(error))
    return Result(json.loads(decoded(tools.afe_result_json(handle)), object_hook=Record),
                  image_of(handle), decoded(tools.afe_result_text(handle)),
                  decoded(tools.afe_result_html(handle)),
                  decoded(tools.afe_result_notices(handle)).splitlines())
