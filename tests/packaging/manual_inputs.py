"""Makes up the waveforms, frames and records that the manual's commands name."""
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

dice = np.random.RandomState(1)  # its stream is the same in every version of NumPy


def ccd_output(pixels: int, pixel_s: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """Times and volts of an evenly lit CCD, with 50 points to a pixel."""
    pixel = np.repeat([3.4, 3.0, 2.6], [7, 20, 23])
    volts = np.convolve(np.tile(pixel, pixels), [0.5, 0.3, 0.2], "valid")
    return np.arange(len(volts)) * pixel_s / 50, volts + dice.normal(0, 0.001, len(volts))


def write_raw(name: str, flags: str, times: NDArray[Any], volts: NDArray[Any]) -> None:
    header = (f"Title: ccd\nPlotname: Transient Analysis\nFlags: real {flags}\nNo. Variables: 2\n"
              f"No. Points: {len(times)}\nVariables:\n\t0\ttime\ttime\n\t1\tV(out)\tvoltage\n")
    Path(name).write_bytes(f"{header}Binary:\n".encode() + np.c_[times, volts].tobytes())


def expose(electrons: NDArray[Any], gain: float, black: int) -> NDArray[Any]:
    """Pixels that hold 12,000 electrons, with 10 of read noise."""
    charge = dice.normal(np.minimum(dice.poisson(electrons), 12000), 10)
    return np.array(np.round(black + gain * charge), "u2")


def waveforms() -> None:
    times, volts = ccd_output(200, 1e-6)
    np.savetxt("scope.csv", np.c_[times, volts * 0, volts], "%.7g", ",",
               header="Time (s),CH1,CH2", comments="")
    times, volts = ccd_output(200, 60e-9)
    write_raw("ccd.raw", "double", times, volts)
    times, volts = ccd_output(200, 1e-6)
    write_raw("steps.raw", "double stepped", np.r_[times, times], np.r_[volts, volts + 0.1])

    line = 2.5 - np.pad(0.6 + 0.1 * (np.arange(3648) * 3 % 7), (32, 14))
    volts = np.convolve(np.repeat(line, 20), [0.6, 0.3, 0.1], "valid")
    write_raw("line.raw", "double", np.arange(len(volts)) * 1e-7, volts)


def lines() -> None:
    x = np.arange(3648)
    lamp = sum(top * np.exp(-((x - at) / 150) ** 2) for at, top in [(900, 5000), (2400, 11000)])
    light = np.pad(lamp + 200, (32, 14))
    np.savetxt("spectra.csv", expose(np.tile(light, (8, 1)), 4, 1000), "%d", ",")
    np.savetxt("lamp.csv", expose(np.tile(1.3 * light, (40, 1)), 4, 1000), "%d", ",")
    np.savez("dark.npz", pixels=expose(np.zeros((16, 3694)), 4, 1000), frame_numbers=np.arange(16))
    expose(np.zeros((32, 2088)), 4, 1000).astype("<u2").tofile("dark.raw")

    dark, white, sample = (expose(share * light[:2048], 4, 1000) for share in (0, 1, 0.6))
    table = np.c_[190.85 + 0.37 * x[:2048], dark, white, sample, 100 * sample.astype(float) / white]
    np.savetxt("lamp.jaz", table, "%.6f", "\t", comments="",
               header="Jaz Data File\n>>>>>Begin Processed Spectral Data<<<<<\nW\tD\tR\tS\tP")


def frames() -> None:
    """Pairs of frames at eight levels and in the dark, as PGM files with their descriptor."""
    Path("images").mkdir()
    descriptor = "n 12 128 96\n"
    for step, electrons in enumerate([0, 500, 2000, 4000, 6000, 8000, 10000, 11500, 13000]):
        descriptor += f"b 40000 {2 * electrons}\n" if electrons else "d 40000\n"
        for name in f"images/{step}a.pgm", f"images/{step}b.pgm":
            codes = expose(np.full((96, 128), electrons), 0.3, 20)
            Path(name).write_bytes(b"P5 128 96 4095\n" + codes.astype(">u2").tobytes())
            descriptor += f"i {name}\n"
    Path("EMVA1288_Data.txt").write_text(descriptor)


def records() -> None:
    ramp = np.linspace(-10, 4105, 20 * 4116) + dice.normal(0, 3, 20 * 4116)
    np.save("codes.npy", np.clip(ramp, 0, 4095).astype("u2"))
    sine = 32768 + 32000 * np.sin(0.0731 * np.arange(8192)) + dice.normal(0, 2, 8192)
    np.savetxt("codes.txt", sine, "%d")


waveforms()
lines()
frames()
records()
