"""A camera on a pseudo-terminal whose lines are made beforehand, so `capture` sets the pace."""

import functools
import os
import struct
import subprocess
import tty
import zlib

import numpy as np

SAMPLES = 3694
LINES = 8000
STREAM_TAG = 3  # capture's third command asks for the lines


def framed(kind: int, tag: int, fields: bytes) -> bytes:
    packet = bytes([1, kind, tag]) + fields
    packet += struct.pack("<I", zlib.crc32(packet))
    return b"\xc0" + packet.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


@functools.cache
def stream() -> bytes:
    lines = np.random.default_rng(1).integers(0, 65536, (LINES, SAMPLES)).astype("<u2")
    return b"".join(framed(0x40, STREAM_TAG, struct.pack("<I", number) + line.tobytes())
                    for number, line in enumerate(lines))


def megabytes_per_cpu_second(afekit: str, output: str) -> float:
    """The time is all that `capture` has used, in the kernel too."""
    description = struct.pack("<B8IH3B", 0, SAMPLES, 0, 0, 0, SAMPLES, 100, 10, 0, 1, 16, 1, 0)
    answers = framed(0x81, 1, description + b"a\0b\0"), framed(0x84, 2, b"\0"), stream()
    board, port = os.openpty()
    tty.setraw(port)
    capture = subprocess.Popen([afekit, "capture", os.ttyname(port), "--lines", str(LINES),
                                "-o", output], stdout=subprocess.DEVNULL)
    with open(board, "wb") as wire:
        for answer in answers:
            os.read(board, 100)
            wire.write(answer)
            wire.flush()
        _, status, usage = os.wait4(capture.pid, 0)
    os.close(port)
    if status != 0:
        raise SystemExit("fast_camera.py: capture failed")
    return len(stream()) / 1e6 / float(usage.ru_utime + usage.ru_stime)
