"""The seeds that are numbers: waveforms, frames and actions on pins."""

import struct
from pathlib import Path

import numpy as np
from astropy.io import fits  # type: ignore[import]

random = np.random.default_rng(1)

pixel = [5.5, 5.4, 5.0, 5.0, 5.0, 5.0, 4.6, 4.2, 4.2, 4.2, 4.2, 4.6]
points = [(i * 1e-8, volts) for i, volts in enumerate(pixel * 12)]
rows = "".join(f"{time:.3g},{volts}\n" for time, volts in points)
levels = "".join(f"{i},{volts},\n" for i, (_, volts) in enumerate(points))
Path("wave-table/plain").write_text("Record Length,144\nSecond,Volt\n" + rows)
Path("wave-table/indexed").write_text("X,CH1,Start,Increment,\nSequence,Volt,0,1e-8\n" + levels)
Path("wave-table/units").write_text("Time;Channel A\n(us);(mV)\n\n0,5;1\n1,5;2\n")

plot = ("Title: t\nFlags: real\nNo. Variables: 2\nNo. Points: 144\nVariables:\n"
        "\t0\ttime\ttime\n\t1\tv(out)\tvoltage\n")
Path("wave-raw/text").write_text(plot + "Values:\n" + "".join(
    f"{i}\t{time:.3g}\n\t{volts}\n" for i, (time, volts) in enumerate(points)))
Path("wave-raw/binary").write_bytes(f"{plot}Binary:\n".encode() + np.array(points).tobytes())

steps = np.array(points * 2, [("time", "<f8"), ("volts", "<f4")])
by_variable = steps["time"].tobytes() + steps["volts"].tobytes()
for order, body in ("", steps.tobytes()), ("FastAccess", by_variable):
    header = plot.replace("real", f"real stepped {order}").replace("144", "288") + "Binary:\n"
    Path(f"wave-ltspice/steps{order}").write_bytes(header.encode("utf-16-le") + body)

edges = struct.pack("<Qdd", 2, 0.25, 0.5)
Path("saleae/0").write_bytes(b"<SALEAE>" + struct.pack("<iiIdd", 0, 0, 1, 0, 1) + edges)
Path("saleae/1").write_bytes(b"<SALEAE>" + struct.pack("<iiQIddd", 1, 0, 1, 1, 4, 0, 1) + edges)

frame = (np.arange(64) * 40 + random.integers(100, 120, (12, 64))).astype(np.uint16)
np.save("npy/words", frame)
np.save("npy/colour", np.asfortranarray(frame[:4, :12].reshape(4, 4, 3).astype(">f4")))
np.savez_compressed("npz/packed", pixels=frame, times=np.arange(12), note="dark")
np.save("npz/axis", np.arange(64.0) + 0.5)
with open("npz/axis.npy", "ab") as members:
    members.write(b"\f" + Path("npy/words.npy").read_bytes())

ruined = np.r_[frame[:1] + 9000, frame[1:]]  # the doctor drops its first line
cards = fits.Header({"TRIMSEC": "[5:64,1:12]", "BAYERPAT": "RGGB"})
fits.HDUList([fits.PrimaryHDU(frame[:, :40]), fits.ImageHDU(ruined, cards)]).writeto(
    "fits-output/extensions", overwrite=True, checksum=True)
Path("text-and-binary/words").write_bytes(frame.tobytes())
np.savetxt("text-and-binary/matrix", frame[:3], fmt="%d", delimiter=",", header="counts")
np.savetxt("text-and-binary/columns", np.c_[np.arange(64), frame[0] / 1e3], fmt="%g")

for family in "adi", "xrd9824", "xrd9855", "wm8199", "adc", "isl34341", "sensors":
    Path(family).mkdir(exist_ok=True)
    for number in range(10):
        Path(f"{family}/{number}").write_bytes(bytes([number]) + random.bytes(120))


def packets(*bodies: bytes) -> bytes:
    """As fuzz/camera.c takes them: each after its length, and without a checksum."""
    return b"".join(bytes([len(body)]) + body for body in bodies)


commands = [b"", b"\3\0\0\0", b"\1\2\0\0", b"\2\0", b"\xff\xd0\7\0\0", b"\1\0\1\0\0", b"\2\5\0",
            b"\0", b""]
Path("camera-board/all").write_bytes(
    packets(*(bytes([1, kind, 7]) + fields for kind, fields in enumerate(commands, 1))))
description = struct.pack("<B8IH3B", 0, 6, 0, 1, 1, 5, 99, 10, 9, 16, 12, 1, 6) + b"cis\0ad9826\0"
Path("camera-afekit/lines").write_bytes(packets(
    b"\1\x81\1" + description, b"\1\x83\2\0\1\2\0\0", b"\1\x84\3\0", b"\1\x82\4\0",
    *(b"\1\x40\4" + struct.pack("<I6H", line, *range(6)) for line in (0, 1, 3))))
