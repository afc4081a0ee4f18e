"""Arrays of every layout, wrong arguments, and results as Python objects."""
import html
import inspect
import pickle
import tracemalloc

import afekit
import numpy as np
import pytest
from PIL import Image


def layouts(array):
    unaligned = np.frombuffer(b"x" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    return [np.asfortranarray(array), array.astype(array.dtype.newbyteorder()), unaligned,
            array[::-1, ::-1].copy()[::-1, ::-1], np.repeat(array, 2, axis=1)[:, ::2]]


@pytest.mark.parametrize("kind", ["u2", "f4", "f8"])
def test_a_picture_in_any_layout(picture, kind):
    pixels = picture.astype("u2") * 257
    given = pixels if kind == "u2" else (pixels / 65535).astype(kind)
    expected = afekit.scan(pixels).image
    assert expected.dtype == np.uint16
    for array in layouts(given):
        assert np.array_equal(afekit.scan(array).image, expected)


def test_a_picture_s_shapes(picture):
    def scanned(array):
        return afekit.scan(array, ideal=True, sensor="ccd-mono").image

    grey = picture[..., 0]
    assert np.array_equal(scanned(grey[..., None]), grey)
    assert np.array_equal(scanned(grey[0]), grey[:1])
    assert np.array_equal(scanned(np.broadcast_to(grey[0], (3, 96))), grey[[0, 0, 0]])
    assert (scanned(np.dstack([picture, 0 * grey])) == 255).all()  # clear, over white


@pytest.mark.parametrize("kind", ["u2", "i2", "u4", "i8", "f4", "f8"])
def test_a_frame_in_any_layout(picture, kind):
    frame = afekit.scan(picture, chip="adc", raw=True, sensor="ccd-mono").image
    for array in layouts(frame.astype(kind)):
        array.flags.writeable = False
        assert np.array_equal(afekit.doctor(array).image, frame)
    pages = np.stack([frame, frame[::-1]], axis=2).transpose(2, 0, 1)
    assert len(afekit.doctor(pages, [frame, frame]).frames) == 4


@pytest.mark.parametrize("mode", ["P", "CMYK", "YCbCr", "1", "L"])
def test_an_image_of_pillow_s(picture, mode):
    image = Image.fromarray(picture).convert(mode)
    scanned = afekit.scan(image=image, ideal=True).image.reshape(48, 96, -1)
    assert np.abs(scanned.astype(int) - np.asarray(image.convert("RGB"))).max() <= 1


def test_a_function_shows_its_options():
    assert inspect.signature(afekit.scan).parameters["no_calibrate"].default is False
    assert "target=TARGET" in afekit.clocks.__doc__


def test_an_array_is_not_copied():
    page = np.zeros((1000, 2000), ">u2")[::-1, ::2]
    tracemalloc.start()
    afekit.scan(page, keep_image=False, output="out.pgm")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < page.nbytes / 10


@pytest.mark.parametrize("call, error, text", [
    (lambda: afekit.scan(np.zeros((4, 4), "i8")), afekit.Error, "uint8, uint16, or floats"),
    (lambda: afekit.scan(np.full((4, 4), 255.0)), afekit.Error, "from 0 to 1, and row 0 has 255"),
    (lambda: afekit.scan(np.full((4, 4), np.nan)), afekit.Error, "from 0 to 1"),
    (lambda: afekit.scan(np.zeros((4, 4, 7), "u1")), afekit.Error, "shape is"),
    (lambda: afekit.scan(np.zeros((0, 4), "u1")), afekit.Error, "no pixels"),
    (lambda: afekit.scan(np.broadcast_to(0.5, (2, 2**40))), afekit.Error, "over the limit"),
    (lambda: afekit.scan([[1, 2], [3, 4]]), TypeError, "as an array"),
    (lambda: afekit.scan(None), TypeError, "of the type NoneType"),
    (lambda: afekit.scan([]), TypeError, "as an array"),
    (lambda: afekit.measure(ramp=[1, 2, 3]), TypeError, "as an array"),
    (lambda: afekit.doctor(np.ones((3694, 2))), afekit.Error, "looks like a table"),
    (lambda: afekit.scan(object()), TypeError, "of the type object"),
    (lambda: afekit.scan(chip=b"ad9826"), TypeError, "chip cannot be of the type bytes"),
    (lambda: afekit.scan(chip="ad98\0"), ValueError, "zero byte"),
    (lambda: afekit.scan(chip="ad9862"), afekit.Error, "did you mean 'ad9826'"),
    (lambda: afekit.scan(chip=True), afekit.Error, "chip needs a value"),
    (lambda: afekit.scan(chip=np.zeros(3)), afekit.Error, "chip takes no array"),
    (lambda: afekit.scan(raw=1), afekit.Error, "raw is a flag"),
    (lambda: afekit.scan(idael=True), afekit.Error, "did you mean 'ideal'"),
    (lambda: afekit.scan(idael=False), afekit.Error, "did you mean 'ideal'"),
    (lambda: afekit.scan(seed=-1), afekit.Error, "-1"),
    (lambda: afekit.scan(seed=float("nan")), afekit.Error, "nan"),
    (lambda: afekit.scan(set={"gain": [1]}), TypeError, r"set\['gain'\]"),
    (lambda: afekit.scan(output="-"), afekit.Error, "does not print"),
    (lambda: afekit.scan(progress=1), TypeError, "must be a function"),
    (lambda: afekit.doctor(), afekit.Error, "name a frame"),
    (lambda: afekit.doctor(np.array(5)), afekit.Error, "0 axes"),
    (lambda: afekit.doctor(np.zeros((2,) * 5)), afekit.Error, "5 axes"),
    (lambda: afekit.doctor(np.zeros((2,) * 4)), afekit.Error, "colours"),
    (lambda: afekit.doctor(np.zeros((3, 0))), afekit.Error, "no values"),
    (lambda: afekit.doctor(np.broadcast_to(1, (2**20,) * 2 + (5,))), afekit.Error, "array 1: "),
    (lambda: afekit.doctor(np.full(9, np.inf)), afekit.Error, "blank, or beyond"),
    (lambda: afekit.doctor(np.ma.masked_equal(np.arange(9), 3)), TypeError, "masked"),
    *((lambda kind=kind: afekit.doctor(np.zeros(9, kind)), afekit.Error, "its type is not")
      for kind in ["c8", "f2", "?", "O", "U3", "M8[s]", "u2,u2"]),
    (lambda: afekit.check(np.zeros(9)), afekit.Error, "takes no array"),
    (lambda: afekit.check("absent.sr"), afekit.Error, "absent.sr: No such file"),
    (lambda: afekit.Camera("absent", timeout=0.01), afekit.Error, "no such port"),
    (lambda: afekit.Emulator(sensor="nothing"), afekit.Error, "unknown sensor"),
])
def test_a_wrong_argument(call, error, text, capfd):
    with pytest.raises(error, match=text):
        call()
    assert capfd.readouterr() == ("", "")


def test_a_result_is_a_plain_object(picture):
    result = pickle.loads(pickle.dumps(afekit.scan(picture, figures=True)))
    assert result.calibration.acquisitions == result.data["calibration"]["acquisitions"] > 0
    assert "psnr_db" in dir(result) and "PSNR" in repr(result)
    assert "<img" in result.html and html.escape(result.html) in result._repr_html_()
    with pytest.raises(AttributeError, match="there are: .*psnr_db"):
        result.psnr
    assert "pins engine" in afekit.scan(picture[:2], param={"settling": 300e-9}).notices[0]
