"""Compares the frame readers and the FITS writer with NumPy, Astropy and ImageMagick.

usage: frame_files.py FRAME_TOOL [FOLDER OF REAL FRAMES]
"""

import gzip
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits  # type: ignore[import]
from PIL import Image  # type: ignore[import]

random = np.random.default_rng(16)


def run(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def codes(*shape: int) -> Any:
    return random.integers(300, 60000, shape).astype("u2")


def reads(path: object, pages: Any, *phrases: str) -> None:
    for old in Path().glob("[0-9]*.npy"):
        old.unlink()
    said = run(sys.argv[1], path)
    assert len(list(Path().glob("[0-9]*.npy"))) == len(pages), (path, said)
    for number, page in enumerate(pages):
        assert np.array_equal(np.load(f"{number}.npy"), np.atleast_2d(page).astype("f4")), path
    assert all(phrase in said for phrase in phrases), said


def rewritten(path: object, lost: int, added: int) -> Any:
    Path("out.fits").unlink(missing_ok=True)
    run(sys.argv[1], path, "out.fits", lost, added)
    return fits.open("out.fits", memmap=False, lazy_load_hdus=False)


def arrays() -> None:
    lines, dark, stack, rgba = codes(20, 90), codes(90), codes(2, 9, 30), codes(2, 8, 10, 4)
    for save in np.savez, np.savez_compressed:
        save("a.npz", nm=np.linspace(400, 700, 90), lines=lines, note="lamp", gain=2.5, dark=dark,
             exposure=codes(20), stack=stack, matrix=np.eye(3), blank=np.full((5, 5), np.nan))
        reads("a.npz", [lines, dark, *stack], "(20, 90), from array 'lines'", "'nm' (an axis)",
              "more")
    np.savez("a.npz", ramp=np.arange(500))
    reads("a.npz", [np.arange(500)])
    np.save("a.npy", np.asfortranarray(rgba[0]))
    reads("a.npy", rgba[:1, ..., :3], "less its alpha")
    np.save("a.npy", rgba)
    whole = Path("a.npy").read_bytes()
    Path("a.gz").write_bytes(gzip.compress(whole[:200]) + gzip.compress(whole[200:]))
    reads("a.gz", rgba[..., :3])
    Path("a.raw.gz").write_bytes(gzip.compress(b"P5" + dark.tobytes()))
    reads("a.raw.gz", [np.r_[0x3550, dark]])


def pictures() -> None:
    pages = [codes(7, 12), codes(7, 12), codes(7, 12), codes(20, 5)]
    for number, page in enumerate(pages):
        header = f"P5 {page.shape[1]} {page.shape[0]} 65535\n".encode()
        Path(f"{number}.pgm").write_bytes(header + page.astype(">u2").tobytes())
    run("convert", "0.pgm", "1.pgm", "2.pgm", "3.pgm", "-compress", "lzw", "a.tif")
    reads("a.tif", pages, "pages 1 to 3", "page 4")
    run(sys.argv[1], "a.tif", "firsts.tif", 1, 0)
    run("convert", "firsts.tif", "-endian", "lsb", "gray:firsts")
    assert np.array_equal(np.fromfile("firsts", "<u2"), np.r_[pages[0][1:].flat, pages[3][1:].flat])
    run("tiffset", "-d", 1, "-s", 254, 1, "a.tif")  # marks the second as a thumbnail
    reads("a.tif", pages[:1] + pages[2:])


def float_pictures() -> None:
    pages = random.normal(0, 900, (2, 20, 37)).astype("f4")
    first, second = (Image.fromarray(page) for page in pages)
    first.save("float.tif", save_all=True, append_images=[second])
    reads("float.tif", pages, "32-bit float picture", "pages 1 to 2")
    for options in "-B", "-c zip:3", "-t -w 16 -l 16":
        run("tiffcp", *options.split(), "float.tif", "copy.tif")
        reads("copy.tif", pages)
    run("tiffset", "-s", 262, 0, "copy.tif")  # white is zero, as with an inverting look-up table
    reads("copy.tif", pages)

    colours = random.integers(0, 2, (5, 9, 3))  # ImageMagick scales floats, but keeps 0 and 1
    Path("colours.ppm").write_bytes(b"P6 9 5 1\n" + colours.astype("u1").tobytes())
    for interlace in "none", "plane":
        run("convert", "colours.ppm", "-type", "TrueColor", "-depth", 32, "-compress", "zip",
            "-define", "quantum:format=floating-point", "-interlace", interlace, "copy.tif")
        reads("copy.tif", [colours], "float")


def extensions() -> None:
    images = [codes(10, 40), codes(25, 16), codes(12, 12)]
    table = fits.BinTableHDU.from_columns([fits.Column("t", "E", array=[1, 2])])
    hdus = [fits.PrimaryHDU(), fits.ImageHDU(images[0], name="AMP1"), table,
            fits.ImageHDU(images[0] * 0, name="DQ"), fits.CompImageHDU(images[1]),
            fits.ImageHDU(images[2])]
    hdus[1].header["TRIMSEC"] = "[5:40,1:10]"
    hdus[5].header["DATASEC"] = "[1:9,2:12]"
    fits.HDUList(hdus).writeto("a.fits.gz")
    reads("a.fits.gz", images, "extension 1 'AMP1'", "'DQ' (errors or flags); active 36 x 10",
          "active 0 x 0", "extension 5; active 9 x 11")
    out = rewritten("a.fits.gz", 2, 0)
    assert all(np.array_equal(out[i].data, image[2:]) for i, image in zip((1, 4, 5), images))
    assert list(out[2].data["t"]) == [1, 2] and out[3].data.shape == (10, 40)


def rewriting(kind: str, order: str, packed: bool) -> None:
    data = (random.random((14, 30)) * {"u1": 200, "i4": 1e9}.get(kind, 30000)).astype(kind)
    data[0, 0] = data[2, 0] = data[-1, 0] = data[-3, 0] = 100
    header = fits.Header({"EXPTIME": 3.5, "ROWORDER": order, "BAYERPAT": "RGGB", "CRPIX2": 7.0,
                          "TRIMSEC": "[5:30,2:14]", "HISTORY": "as it was"})
    image = fits.PrimaryHDU(data, header)
    if packed:
        image = fits.CompImageHDU(data, image.header, compression_type="GZIP_1", quantize_level=0)
    image.writeto("a.fits", overwrite=True, checksum=not packed)
    is_flipped = order == "BOTTOM-UP"

    for lost in 0, 2, 1:
        out = rewritten("a.fits", lost, 0 if lost == 1 else 7)[-1]
        expected = (data[::-1] if is_flipped else data)[lost:].copy()
        expected[0, 0] += 0 if lost == 1 else 7
        assert out.data.dtype.str[1:] == kind and (packed or out.verify_checksum() == 1)
        assert np.array_equal(out.data[::-1] if is_flipped else out.data, expected), (kind, lost)
        moved = 0 if is_flipped else lost
        assert dict(header, BAYERPAT="GBRG" if moved == 1 else "RGGB", CRPIX2=7 - moved,
                    TRIMSEC=f"[5:30,{max(1, 2 - moved)}:{14 - lost}]") == {
                        key: out.header[key] for key in header}


def cards(hdu: Any) -> Any:
    """Leaves out the cards that Astropy adds to a compressed image, or hides."""
    skipped = "SIMPLE EXTEND XTENSION PCOUNT GCOUNT CHECKSUM DATASUM EXTNAME BSCALE BZERO"
    return [card for card in hdu.header.items() if card[0] not in skipped]


def real_frames(folder: Path) -> None:
    for path in folder.glob("*.fit*"):
        images = [hdu for hdu in fits.open(path) if hdu.data is not None]
        reads(path, [hdu.data for hdu in images])
        out = [hdu for hdu in rewritten(path, 0, 0) if hdu.data is not None]
        for before, after in zip(images, out, strict=True):
            assert np.array_equal(before.data, after.data) and before.data.dtype == after.data.dtype
            assert cards(before) == cards(after), (path, set(cards(before)) ^ set(cards(after)))
    for path in folder.glob("*.npz"):
        reads(path, [np.load(path)["pixels"]], "'frame_numbers' (a value for each line)")
    for path in folder.glob("*.tif"):
        sizes = run("identify", "-quiet", "-format", "%h %w\n", path).split()
        run("convert", "-quiet", path, "-endian", "lsb", "gray:pages")
        reads(path, np.fromfile("pages", "<u2").reshape(-1, int(sizes[0]), int(sizes[1])))


if len(sys.argv) > 2:
    real_frames(Path(sys.argv[2]))
else:
    arrays()
    pictures()
    float_pictures()
    extensions()
    for number, kind in enumerate(["u1", "i2", "u2", "i4", "f4", "f8"] * 2):
        rewriting(kind, "BOTTOM-UP" if number % 4 < 2 else "TOP-DOWN", packed=number >= 6)
