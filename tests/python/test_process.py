"""What the package does to its process: threads, Ctrl-C, the locale and memory."""
import ctypes
import gc
import locale
import os
import signal
import subprocess
import threading
from pathlib import Path

import afekit
import numpy as np
import pytest

ENDLESS_PICTURE = np.broadcast_to(np.uint8(128), (10_000_000, 2000))


def test_ctrl_c_stops_a_long_call_while_other_threads_run():
    is_running = threading.Event()

    def press_ctrl_c():
        is_running.wait()
        os.kill(os.getpid(), signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        afekit.scan(ENDLESS_PICTURE, output="out.pgm", keep_image=False,
                    progress=lambda *_: is_running.set())
    signal.signal(signal.SIGINT, earlier)
    assert os.listdir() == []


def test_an_exception_from_progress_stops_the_call():
    with pytest.raises(ZeroDivisionError):
        afekit.scan(ENDLESS_PICTURE, progress=lambda what, done, total: 1 / (done - 3))


def test_a_decimal_comma_changes_nothing(monkeypatch, picture):
    def run():
        afekit.scan(picture[:1, :8], no_calibrate=True, param={"pixel_rate": 1.234e6},
                    trace="t.vcd")
        return afekit.check("t.vcd", output="codes.csv").data, Path("codes.csv").read_text()

    expected = run()
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"], check=True)
    monkeypatch.setenv("LOCPATH", os.getcwd())
    locale.setlocale(locale.LC_NUMERIC, "de_DE")
    try:
        assert run() == expected
        assert locale.str(1.5) == "1,5"
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")


class Heap(ctypes.Structure):
    """glibc's mallinfo2."""
    _fields_ = [("before", ctypes.c_size_t * 4), ("mapped", ctypes.c_size_t),
                ("between", ctypes.c_size_t * 2), ("used", ctypes.c_size_t),
                ("after", ctypes.c_size_t * 2)]


def resources():
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = Heap
    gc.collect()
    heap = mallinfo()
    return np.array([heap.used + heap.mapped, len(gc.get_objects()), len(os.listdir("/dev/fd"))])


def test_ten_thousand_calls_leak_nothing():
    frame = np.arange(64, dtype="u2").reshape(2, 32)

    def calls(count):
        for _ in range(count // 5):
            afekit.doctor(frame, progress=lambda *_: None)
            afekit.regs("ad9826", set={"gain": 2})
            afekit.Model("ad9826").set(SCLK=1)
            camera.read(dark=frame[0, :, None].T, lit_only=True)
            with pytest.raises(afekit.Error):
                afekit.scan(frame, chip="none")

    with afekit.Emulator(frame, sensor="ccd-mono", fast=True) as board:
        with afekit.Camera(board.port) as camera:
            calls(500)
            before = resources()
            calls(10_000)
            growth = resources() - before
    # The smallest block that a call of one kind could lose would come to 64 kB.
    assert (growth < [50_000, 200, 1]).all(), growth
