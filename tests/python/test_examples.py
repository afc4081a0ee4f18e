import os
import re
import subprocess
import sys

import afekit
import numpy as np
import pytest
from PIL import Image


@pytest.fixture
def run(examples):
    return lambda name, *words: subprocess.check_output(
        [sys.executable, "-B", examples / "python" / name, *words], text=True,
        env={**os.environ, "MPLBACKEND": "Agg", "MPLCONFIGDIR": os.getcwd()})


@pytest.fixture
def port(examples):
    with afekit.Emulator(examples / "lamp.png", sensor="tcd1304", chip="adc", param={"buffer": 0},
                         fast=True) as board:
        yield board.port


def test_live_plot(run, port):
    # lamp.png spans 390 to 720 nm, and its highest line is at 546.07 nm.
    number, pixel = map(int, re.findall(r"\d+", run("live_plot.py", port, "--lines", "3")))
    assert number == 3 and pixel == pytest.approx((546.07 - 390) / 330 * 3647, abs=4)


def test_spectrum(run, port):
    assert re.search(r"is at 404\.[5-8] nm", run("spectrum.py", port, "out.csv"))
    wavelengths_nm, signal = np.loadtxt("out.csv", delimiter=",", skiprows=1).T
    assert np.abs(wavelengths_nm - np.linspace(390, 720, 3648)).max() < 0.5
    assert abs(signal[wavelengths_nm > 719].mean()) < 3


def test_sweep(run):
    rows = [line.split() for line in run("sweep.py").splitlines()[1:]]
    figures = {chip: list(map(float, numbers)) for chip, *numbers in rows}
    assert len(figures) == 5 and all(worst < best for worst, _, best in figures.values())
    assert figures["xrd98l23"][2] < figures["ad9826"][0]  # 8 bits against 16


def test_the_manual_s_code(examples):
    names = {}
    Image.new("RGB", (8, 2)).save("photo.jpg")
    for page in "docs/python.md", "README.md":
        blocks = re.findall(r"```python\n(.*?)```", (examples.parent / page).read_text(), re.DOTALL)
        assert blocks
        for block in blocks:
            exec(block, names)
