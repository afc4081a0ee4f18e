"""The page, the photograph, the frame and the capture that the benchmarks read."""

import random
import subprocess

import numpy as np
from numpy.typing import NDArray

A4_WIDTH = 4960
A4_ROWS = 7016
WRITES = 50_000
HALF_PERIOD_NS = 50


def write_page(path: str, rows: int) -> int:
    """Slow waves of every level with some grain, in 8-bit colour. Returns how many samples."""
    dice = np.random.default_rng(0)
    y, x, colour = np.ogrid[:256, :A4_WIDTH, :3]
    waves = 128 + 120 * np.sin(x / 170 + colour) * np.cos(y * np.pi / 128 + x / 900)
    band = (waves + dice.integers(-6, 7, waves.shape)).astype(np.uint8)
    with open(path, "wb") as page:
        page.write(b"P6\n%d %d\n255\n" % (A4_WIDTH, rows))
        for first in range(0, rows, len(band)):
            page.write(band[:rows - first].tobytes())
    return 3 * A4_WIDTH * rows


def write_photograph(path: str) -> None:
    """An A4 JPEG of quality 90. As in natural scenes, its detail falls with spatial frequency."""
    rows = 1024
    dice = np.random.default_rng(0)
    frequency = np.hypot(np.fft.fftfreq(rows, 1)[:, None], np.fft.rfftfreq(A4_WIDTH, 1)) + 1 / rows

    def field(slope: float) -> NDArray[np.float64]:
        spectrum = np.fft.rfft2(dice.normal(size=(rows, A4_WIDTH))) / frequency ** slope
        values = np.fft.irfft2(spectrum)
        return np.asarray((values - values.mean()) / values.std())

    brightness = 120 + 50 * field(1.5)
    band = np.dstack([brightness + 20 * field(2) for _ in range(3)]).clip(0, 255).astype(np.uint8)
    pixels = np.tile(band, (A4_ROWS // rows + 1, 1, 1))[:A4_ROWS]
    with open(path + ".ppm", "wb") as page:
        page.write(b"P6\n%d %d\n255\n" % (A4_WIDTH, A4_ROWS) + pixels.tobytes())
    subprocess.run(["vips", "jpegsave", path + ".ppm", path, "--Q", "90", "--subsample-mode", "on"],
                   check=True)


def write_frame(path: str) -> None:
    """A raw frame of 4000 by 3000 pixels: vignetting with shot noise, after 16 unlit columns."""
    y, x = np.ogrid[:3000, :4000]
    light = (x >= 16) * 30000 * np.exp(-((x - 2000) ** 2 + (y - 1500) ** 2) / 3000 ** 2)
    noise = np.random.default_rng(0).normal(0, np.sqrt(100 + light / 2))
    np.save(path, (1000 + light + noise).astype(np.uint16))


def write_capture(path: str, writes: int) -> None:
    """Gains and offsets for an AD9826, back to back at its top speed of 10 MHz."""
    dice = random.Random(0)
    time_ns = 0
    data = 0
    with open(path, "w") as vcd:
        vcd.write("$timescale 1 ns $end\n$scope module top $end\n$var wire 1 l SLOAD $end\n"
                  "$var wire 1 c SCLK $end\n$var wire 1 d SDATA $end\n$upscope $end\n"
                  "$enddefinitions $end\n#0\n1l\n0c\n0d\n")
        for index in range(writes):
            word = (2 + index % 6) << 12 | dice.getrandbits(6)
            instants = ["0l\n"]
            for bit in (word >> shift & 1 for shift in range(15, -1, -1)):
                instants += ["0c\n" + (f"{bit}d\n" if bit != data else ""), "1c\n"]
                data = bit
            time_ns += 3 * HALF_PERIOD_NS
            for changes in instants + ["0c\n", "1l\n"]:
                time_ns += HALF_PERIOD_NS
                vcd.write(f"#{time_ns}\n{changes}")
        vcd.write(f"#{time_ns + HALF_PERIOD_NS}\n")
