import os
import threading
import time

import afekit
import numpy as np
import pytest

TCD1304 = {"sensor": "tcd1304", "chip": "adc", "param": {"buffer": 0}, "ideal": True, "fast": True}


@pytest.mark.parametrize("protocol", ["afekit", "rossel"])
def test_the_board_keeps_its_exposure_and_other_options_hold_for_one_reading(protocol):
    with afekit.Emulator(np.ones(8), protocol=protocol, **TCD1304) as board:
        dark = afekit.capture(board.port, protocol=protocol, exposure=10e-6, lines=2).image
        assert dark.shape == (2, 3694) and dark.dtype == np.uint16
        with afekit.Camera(board.port, protocol=protocol, exposure="8ms", dark=dark) as camera:
            assert (camera.info.pixels, camera.info.bits) == (3694, 12)
            whole = camera.read()
            half = camera.read(exposure=0.004, average=3)
            assert camera.info.average == 3
            assert np.array_equal(camera.read(), half) and camera.info.average == 1
            assert half.dtype == np.float32 and half.max() / whole.max() == pytest.approx(0.5, 0.01)
            shares = camera.read(white=dark[0] - whole, lit_only=True)
            assert shares.shape == (1, 3648) and np.abs(shares - 0.5).max() < 0.01

            with pytest.raises(afekit.Error, match="has lines of 9 values"):
                camera.read(dark=np.zeros(9))
            with pytest.raises(afekit.Error, match="the camera is open"):
                camera.read(baud=9600)
            with pytest.raises(afekit.Error, match="in use"):
                afekit.Camera(board.port)
            assert np.array_equal(camera.read(), half)
        with pytest.raises(afekit.Error, match="closed"):
            camera.read()
    assert not os.path.lexists(board.port)


def test_lines_of_text_that_waited_are_dropped():
    rows = np.linspace(0.2, 1, 4000)[:, None].repeat(8, axis=1)
    with afekit.Emulator(rows, protocol="text", ideal=True) as board:
        with afekit.Camera(board.port, protocol="text") as camera:
            first = camera.read(3).sum(axis=1, dtype=int)
            time.sleep(0.5)
            later = camera.read(3).sum(axis=1, dtype=int)
            assert later[0] - first[2] > 2 * (first[2] - first[0]) and camera.lost_lines == 0


def test_a_lost_line_is_a_warning_and_an_unplugged_board_an_error():
    with afekit.Emulator(fault=["flip-bit=3", "unplug=8"], **TCD1304) as board:
        with afekit.Camera(board.port) as camera:
            with pytest.warns(RuntimeWarning, match="lost-lines"):
                assert len(camera.read(4)) == 4
            with pytest.raises(afekit.Error, match="the board has gone") as raised:
                camera.read(10)
            assert len(raised.value.result.image) == 2 and camera.lost_lines == 2


def test_the_lamp_is_on_again_after_a_dark_reading():
    with afekit.Emulator(np.ones(8), **TCD1304) as board:
        lit = afekit.capture(board.port).image
        with afekit.Camera(board.port) as camera:
            assert camera.read(light="dark").min() > lit.min() + 1000
            assert np.array_equal(camera.read(), lit)
        with afekit.Camera(board.port, light="dark") as camera:
            assert camera.read().min() > lit.min() + 1000
        assert np.array_equal(afekit.capture(board.port).image, lit)


@pytest.mark.parametrize("from_progress", [False, True])
def test_closing_ends_a_reading(from_progress):
    with afekit.Emulator(**TCD1304) as board:
        camera = afekit.Camera(board.port)
        closer = threading.Thread(target=camera.close)

        def progress(what, done, total):
            if done == 3:
                (camera.close if from_progress else closer.start)()

        with pytest.raises(afekit.Error, match="closed") as raised:
            camera.read(10**9, progress=progress)
        assert len(raised.value.result.image) >= 3
        afekit.Camera(board.port).close()
