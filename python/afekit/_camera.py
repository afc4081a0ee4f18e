"""Cameras that stay open: a real one to read, and a simulated one to read from."""

import atexit
import ctypes
import os
import shutil
import tempfile
import threading
import warnings
import weakref
from collections.abc import Callable
from typing import Any, Optional

from numpy.typing import NDArray

from ._commands import CHART, Path, Pixels, picture
from ._library import tools
from ._request import Request
from ._result import Error, Result

START_POLL_S = 0.005


def pass_on_findings(result: Result) -> None:
    if result.errors:
        raise Error(result.errors[0].message, result)
    for finding in result.findings:
        warnings.warn(f"{finding.rule}: {finding.message}", RuntimeWarning, stacklevel=3)


def close_session(session: ctypes.c_void_p) -> None:
    tools.afe_session_close(session)
    session.value = None


class Camera:
    """A camera on a serial port, with the options of `capture`.

        with afekit.Camera("/dev/ttyACM0", exposure=0.005) as camera:
            lines = camera.read(10)

    `info` is the latest report, with `sensor`, `pixels`, `exposure_s` and more. `lost_lines` counts
    the lines that were damaged or lost since the camera was opened.
    """

    # So that a setting such as `camera.exposure = 1` fails, and is not just stored.
    __slots__ = "info", "lost_lines", "_session", "_lock", "_request", "_is_closed", "__weakref__"

    def __init__(self, port: Path, **options: Any) -> None:
        session = self._session = ctypes.c_void_p()
        self._lock = threading.Lock()
        self._request: Optional[Request] = None
        self._is_closed = False
        self.lost_lines = 0
        weakref.finalize(self, close_session, session).atexit = False  # a thread may be reading
        try:
            self.info = self._run(
                Request("capture", [port], options),
                lambda handle: tools.afe_session_open(handle, ctypes.byref(session)))
            pass_on_findings(self.info)
        except BaseException:
            self.close()
            raise

    def _run(self, request: Request, function: Callable[[int], Any]) -> Result:
        with self._lock:
            try:
                self._request = request
                if self._is_closed:
                    raise Error("the camera is closed")
                return request.run(function)
            finally:
                request.stop()
                self._request = None
                if self._is_closed:
                    close_session(self._session)

    def read(self, lines: int = 1, **options: Any) -> NDArray[Any]:
        """The next lines, with the shape (lines, pixels), or (lines, pixels, 3) in colour.

        The board keeps an `exposure`, a gain or a register that is given here. Other options, such
        as `average`, `light` and `dark`, hold for this reading only.

        A lost line gives a warning, and another is read in its place. If the camera fails or is
        closed meanwhile, the `Error` has the lines so far.
        """
        if lines == 0:
            raise ValueError("lines must be 1 or more")
        result = self.capture(lines=lines, **{**options, "keep_image": True})
        pass_on_findings(result)
        if self._is_closed:
            raise Error("the camera is closed", result)
        return result.image

    def capture(self, **options: Any) -> Result:
        """The same as the function `capture`, on this camera. It gives the whole report."""
        request = Request("capture", [], {"keep_image": not options.get("output"), **options})
        result = self._run(request, lambda handle: tools.afe_session_run(self._session, handle))
        self.info = result
        self.lost_lines += result.lost_lines
        return result

    def close(self) -> None:
        """Frees the port. Any thread may call it, and it ends a reading that is under way."""
        self._is_closed = True
        request = self._request
        if request:
            request.stop(wait_s=0)
        if not request or request.thread is not threading.current_thread():
            with self._lock:
                close_session(self._session)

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

    def __init__(self, image: Pixels = CHART, *, port: Optional[Path] = None,
                 **options: Any) -> None:
        self._folder = tempfile.mkdtemp(prefix="afekit-")
        self.port = os.fspath(port or os.path.join(self._folder, "port"))
        self._request: Optional[Request] = None
        atexit.register(self.close)
        try:
            was_there = os.path.exists(self.port)
            request = Request("emulate", picture(image), {"port": self.port, **options})
            self._request = request
            request.start()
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
