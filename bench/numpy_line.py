"""The front end's line kernel as one would write it in NumPy, with NumPy's own noise."""

import time

import numpy as np
import numpy.typing as npt

PIXELS = 4960
TOP_CODE = 65535
LEAST_S = 0.3

Floats = npt.NDArray[np.float32]

dice = np.random.default_rng(0)
thresholds = dice.uniform(0.02, 0.98, TOP_CODE + 1).astype(np.float32)


def convert_line(reference: Floats, video: Floats) -> npt.NDArray[np.uint16]:
    height = reference - video
    signal = height + 1.6e-4 * (height.sum(axis=0) - height)
    x = signal * 33600 + 120 + 3 * dice.standard_normal(signal.shape, dtype=np.float32)
    np.clip(x, 0, TOP_CODE, out=x)
    u = x * np.float32(1 / TOP_CODE)
    x += u * (1 - u) * (60 - 40 * u)
    below = x.astype(np.uint16)
    codes: npt.NDArray[np.uint16] = below + (x - below >= thresholds[below])
    return codes


def rate() -> float:
    """In millions of samples a second."""
    reference = np.zeros((3, PIXELS), np.float32)
    video = np.linspace(0, -1.8, 3 * PIXELS, dtype=np.float32).reshape(3, PIXELS)
    start = time.perf_counter()
    samples = 0
    while time.perf_counter() - start < LEAST_S:
        samples += convert_line(reference, video).size
    return samples / (time.perf_counter() - start) / 1e6
