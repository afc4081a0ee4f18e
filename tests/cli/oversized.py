"""Writes small files that claim, or unpack to, more than afekit takes."""

import struct
import zipfile
import zlib
from pathlib import Path

ORIENTATION, ROWS_PER_STRIP, TILE_WIDTH, TILE_HEIGHT = 274, 278, 322, 323


def png(width: int, height: int, interlace: int) -> bytes:
    def chunk(kind: bytes, body: bytes) -> bytes:
        check = zlib.crc32(kind + body)
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", check)

    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, interlace)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(bytes(99)))


def tiff(side: int, samples: int, more_tags: dict[int, int]) -> bytes:
    width, height, bits, compression, colour, offsets, per_pixel, sizes = (
        256, 257, 258, 259, 262, 273, 277, 279)
    tags = {width: side, height: side, bits: 8, compression: 5, colour: 1, offsets: 8,
            per_pixel: samples, sizes: 9, **more_tags}
    entries = [struct.pack("<HHII", tag, 4, 1, value) for tag, value in sorted(tags.items())]
    return b"II*\0" + struct.pack("<IH", 8, len(entries)) + b"".join(entries) + bytes(4)


def progressive_jpeg(side: int) -> bytes:
    def segment(marker: int, body: bytes) -> bytes:
        return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body

    frame = struct.pack(">BHH", 8, side, side) + b"\1\1\x11\0"
    return b"\xFF\xD8" + segment(0xC2, frame) + segment(0xDA, b"\1\1\0\0\0\0") + bytes(99)


def npy(side: int) -> bytes:
    header = repr({"descr": "<u2", "fortran_order": False, "shape": (side, side)}).encode()
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + bytes(99)


def fits(side: int) -> bytes:
    cards = {"SIMPLE": "T", "BITPIX": 16, "NAXIS": 2, "NAXIS1": side, "NAXIS2": side}
    header = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items())
    return (header + "END").ljust(2880).encode() + bytes(2880)


def write_session(name: str, unit_size: int, claimed_bytes: int) -> None:
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("metadata", f"[device 1]\ncapturefile=l\nunitsize={unit_size}\nprobe1=A\n")
        archive.writestr("l-1", bytes(99))
        archive.getinfo("l-1").file_size = claimed_bytes


FILES = {
    "wide.png": png(262145, 1, 0),
    "tall.png": png(1, 16777217, 0),
    "interlaced.png": png(20000, 20000, 1),
    "wide.pgm": b"P5 262145 1 255\n",
    "large.pgm": b"P5 16385 16384 255\n",
    "tiled.tif": tiff(65536, 1, {TILE_WIDTH: 65536, TILE_HEIGHT: 65536}),
    "turned.tif": tiff(65536, 1, {ORIENTATION: 6, ROWS_PER_STRIP: 1}),
    "deep.tif": tiff(1, 17, {}),
    "progressive.jpg": progressive_jpeg(60000),
    "large.npy": npy(16385),
    "large.fits": fits(16385),
    "long.fits": fits(1),
    "channels.vcd": b"$var wire 1 ! a $end\n" * 2000001,
    "names.vcd": b"$scope module %s $end\n" % (b"m" * 2000) + b"$var wire 1 ! a $end\n" * 140000,
    "word.vcd": b"$comment " + b"x" * 2**21,
    "columns.csv": (b",".join([b"0"] * 257) + b"\n") * 99,
    "line.csv": b"0," * 2**20,
    "series.txt": b"n 8 4 4\n" + b"d 1000\ni a.png\ni b.png\n" * 2049,
}

for file_name, content in FILES.items():
    Path(file_name).write_bytes(content)
write_session("channels.sr", 9, 99)
write_session("packed.sr", 1, 2**38 + 1)
