"""A function for each command."""

import os
from typing import Any, Optional, Union

from numpy.typing import ArrayLike

from ._help import with_options
from ._request import Request
from ._result import Result

Path = Union[str, "os.PathLike[str]"]
Pixels = Union[Path, ArrayLike]

# Not None, which is what some readers of pictures give for a missing file.
CHART: Any = type("Chart", (), {"__repr__": lambda _: "CHART"})()


def picture(image: Pixels) -> list[Pixels]:
    return [] if image is CHART else [image]


@with_options
def scan(image: Pixels = CHART, **options: Any) -> Result:
    """Scans a picture through a simulated sensor, chip and driver. The result has its `image`.

    An array has the shape (height, width) or (height, width, 3). Its values are sRGB, as uint8, as
    uint16, or as floats from 0 to 1. Without a picture, the test chart is scanned.
    """
    return Request("scan", picture(image), {"keep_image": True, **options}).run()


@with_options
def doctor(*frames: Pixels, **options: Any) -> Result:
    """Names what is wrong with raw frames. The result's `image` is the first frame, repaired."""
    return Request("doctor", frames, {"keep_image": True, **options}).run()


@with_options
def measure(*frames: Pixels, **options: Any) -> Result:
    """Measures a camera from its frames, a converter from a `ramp` or a `sine`, or a `chip`."""
    return Request("measure", frames, options).run()


@with_options
def check(capture: Path, **options: Any) -> Result:
    """Replays a logic capture into a chip's model. With `keep_image=True` it recovers the codes."""
    return Request("check", [capture], options).run()


@with_options
def digitize(waveform: Path, **options: Any) -> Result:
    """Turns the file of a sensor's waveform into a chip's codes, which are the result's `image`."""
    return Request("digitize", [waveform], {"keep_image": True, **options}).run()


@with_options
def clocks(*, target: Optional[str] = None, **options: Any) -> Result:
    """Plans the clocks of a `sensor` and a `chip`. `target` is the program's `--for`."""
    return Request("clocks", [], {"for": target, **options}).run()


@with_options
def regs(*words: Union[str, int], **options: Any) -> Result:
    """Explains register words, or works them out: `regs("ad9826", set={"gain": 2.5})`."""
    return Request("regs", words, options).run()


@with_options
def chips(part: Optional[str] = None, **options: Any) -> Result:
    """Lists the chips and sensors, or describes one."""
    return Request("chips", [] if part is None else [part], options).run()


@with_options
def link(**options: Any) -> Result:
    """Estimates an ISL34341 link's eye and error rate over a cable."""
    return Request("link", [], options).run()


@with_options
def capture(port: Path, **options: Any) -> Result:
    """Reads lines from a camera. They are the result's `image`, unless they go to an `output`.

    It opens and closes the port. `Camera` keeps it open.
    """
    return Request("capture", [port], {"keep_image": not options.get("output"), **options}).run()


@with_options
def emulate(image: Pixels = CHART, **options: Any) -> Result:
    """Is a simulated camera at `port`, until Ctrl-C. `Emulator` does that in the background."""
    return Request("emulate", picture(image), options).run()
