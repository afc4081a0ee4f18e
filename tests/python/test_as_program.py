"""The functions give what the program gives. The test of the wheel runs these too."""
import re
import subprocess
import time
from pathlib import Path

import afekit
import numpy as np
import pytest


def pnm(name, shape, kind=">u2"):
    size = np.empty(shape, kind).nbytes
    return np.frombuffer(Path(name).read_bytes()[-size:], kind).reshape(shape)


def as_keywords(report):
    """Only the program spells an option with hyphens, and reads an array from a file."""
    text = repr(report).replace("NumPy", "an array of")
    return re.sub(r"--([a-z-]+)", lambda match: match[1].replace("-", "_"), text)


def test_scan(program, picture):
    result = afekit.scan(picture, chip="ad9826", seed=3, set={"range": "2V"})
    assert result.data == program("scan", "picture.ppm", "-o", "out.ppm", "--chip", "ad9826",
                                  "--seed", 3, "--set", "range=2V")
    assert result.image.dtype == np.uint8
    assert np.array_equal(result.image, pnm("out.ppm", picture.shape, "u1"))


def test_doctor(program, picture):
    codes = afekit.scan(picture, chip="ad9826", raw=True, fault=["byte-swap"]).image
    program("scan", "picture.ppm", "-o", "raw.ppm", "--chip", "ad9826", "--raw",
            "--fault", "byte-swap")
    assert np.array_equal(codes, pnm("raw.ppm", picture.shape))

    result, expected = afekit.doctor(codes), program("doctor", "raw.ppm", "-o", "mended.npy")
    expected["frames"][0]["name"] = "array 1"
    assert repr(result.data) == as_keywords(expected)
    assert [finding.rule for finding in result.errors] == ["byte-swap"]
    assert np.array_equal(result.image, np.load("mended.npy"))


def test_check(program, examples, picture):
    result = afekit.check(examples / "capture.csv", chip="ad9826")
    expected = program("check", examples / "capture.csv", "--chip", "ad9826")
    assert repr(result.data) == as_keywords(expected)
    assert (result.writes[0].address, result.writes[0].value) == (0, 0xD8)

    scan = afekit.scan(picture[:2, :8], chip="ad9826", raw=True, no_calibrate=True, trace="t.vcd")
    recovered = afekit.check("t.vcd", sensor="ccd-rgb", chip="ad9826", keep_image=True).image
    assert np.array_equal(recovered, scan.image)


@pytest.mark.parametrize("protocol", ["afekit", "rossel", "text"])
def test_camera(program, picture, protocol):
    board = subprocess.Popen(["afekit", "emulate", "picture.ppm", "--port", "port", "--ideal",
                              "--protocol", protocol], stdout=subprocess.DEVNULL)
    try:
        while not Path("port").exists() and board.poll() is None:
            time.sleep(0.01)
        expected = program("capture", "port", "--protocol", protocol, "--lines", 10,
                           "-o", "lines.npy")
        result = afekit.capture("port", protocol=protocol, lines=10)
        assert result.data == expected
        assert np.array_equal(result.image, np.load("lines.npy"))
        with afekit.Camera("port", protocol=protocol) as camera:
            lines = camera.read(10)
        # A board that speaks text does not wait to be asked, so its picture may have moved on.
        assert np.array_equal(lines, result.image) or protocol == "text"
        assert lines.shape == result.image.shape
    finally:
        board.terminate()
        board.wait()


def test_the_other_commands(program):
    ramp = np.arange(65536) // 256
    np.save("ramp.npy", ramp)
    pixel = [5.5, 5.4, 5, 5, 5, 5, 4.6, 4.2, 4.2, 4.2, 4.2, 4.6]
    np.savetxt("wave.csv", np.c_[np.arange(144) * 1e-8, pixel * 12], delimiter=",")
    for result, words in [
            (afekit.chips(), "chips"),
            (afekit.regs("ad9826", "0=0xD8", reg={1: 0xC0}, set={"power_down": False},
                         signal_mv=500),
             "regs ad9826 0=0xD8 1=0xC0 --set power_down=off --signal-mv 500"),
            (afekit.link(length_m=12.5, tune=True), "link --length-m 12.5 --tune"),
            (afekit.measure(ramp=ramp, bits=8), "measure --ramp ramp.npy --bits 8"),
            (afekit.digitize("wave.csv", chip="ad9826"),
             "digitize wave.csv --chip ad9826 -o w.ppm"),
            (afekit.clocks(sensor="tsl1401", chip="adc", exposure=0.01, target="avr",
                           output="code"),
             "clocks --sensor tsl1401 --chip adc --exposure 10ms --for avr -o code")]:
        assert repr(result.data) == as_keywords(program(*words.split())), words
        if words.startswith("digitize"):
            assert np.array_equal(result.image, pnm("w.ppm", result.image.shape))
    version = subprocess.check_output(["afekit", "--version"], text=True)
    assert version == f"afekit {afekit.__version__}\n"
