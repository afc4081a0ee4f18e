"""Cameras that stay open: a real one to read, and a simulated one to read from."""

import atexit
import ctypes
import os
import shutil
import tempfile
import threading
import warnings
import weakref
from typing import Any, Optional

from numpy.typing import NDArray

from ._commands import Path, Pixels
from ._library import tools
from ._request import Request
from ._result import Error, Result

START_POLL_S = 0.005


def pass_on_findings(result: Result) -> None:
    if result.errors:
        raise Error(result.errors[0].message, result)
    for finding in result.findings:
        warnings.warn(f"{finding.rule}: {finding.message}", RuntimeWarning, stacklevel=3)


class Camera:
    """A camera on a serial port, with the options of `capture`.

        with afekit.Camera("/dev/ttyACM0", exposure=0.005) as camera:
            lines = camera.read(10)

    `info` is the latest report, with `sensor`, `pixels`, `exposure_s` and more. `lost_lines` counts
    the lines that were damaged or lost since the camera was opened.
    """

    def __init__(self, port: Path, **options: Any) -> None:
        session = self._session = ctypes.c_void_p()
        self._lock = threading.Lock()
        self._close = weakref.finalize(self, tools.afe_session_close, session)
        self._close.atexit = False  # another thread may still be reading
        self.lost_lines = 0
        try:
            self.info = Request("capture", [port], options).run(
                lambda request: int(tools.afe_session_open(request, ctypes.byref(session)) or 0))
            pass_on_findings(self.info)
        except BaseException:
            self.close()
            raise

    def read(self, lines: int = 1, **options: Any) -> NDArray[Any]:
        """The next lines, with the shape (lines, pixels), or (lines, pixels, 3) in colour.

        Options such as `exposure`, `average` and `dark` stay for later readings. A lost line gives
        a warning, and another is read in its place. If the camera fails, the `Error` has the lines
        so far.
        """
        if lines == 0:
            raise ValueError("lines must be 1 or more")
        result = self.capture(lines=lines, **{**options, "keep_image": True})
        pass_on_findings(result)
        return result.image

    def capture(self, **options: Any) -> Result:
        """The same as the function `capture`, on this camera. It gives the whole report."""
        request = Request("capture", [], {"keep_image": not options.get("output"), **options})
        with self._lock:
            if not self._close.alive:
                raise Error("the camera is closed")
            self.info = request.run(
                lambda handle: int(tools.afe_session_run(self._session, handle) or 0))
            self.lost_lines += self.info.lost_lines
            return self.info

    def close(self) -> None:
        """Frees the port."""
        with self._lock:
            self._close()

    def __enter__(self) -> "Camera":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Emulator:
    """A simulated camera in the background, with the options of `emulate`.

        with afekit.Emulator(picture, sensor="tcd1304", chip="adc") as board:
            lines = afekit.capture(board.port, lines=10).image

    Unless a `port` is given, it lies in a temporary folder.
    """

    def __init__(self, image: Optional[Pixels] = None, /, *, port: Optional[Path] = None,
                 **options: Any) -> None:
        self._folder = tempfile.mkdtemp(prefix="afekit-")
        self.port = os.fspath(port or os.path.join(self._folder, "port"))
        self._request: Optional[Request] = None
        atexit.register(self.close)
        try:
            was_there = os.path.exists(self.port)
            request = Request("emulate", [image], {"port": self.port, **options})
            request.start()
            self._request = request
            while was_there or not os.path.exists(self.port):
                if request.finished.wait(START_POLL_S):
                    request.wait()
                    break
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Stops the camera, and removes its port."""
        atexit.unregister(self.close)
        if self._request:
            self._request.stop()
        shutil.rmtree(self._folder, ignore_errors=True)

    def __enter__(self) -> "Emulator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
