"""Compares the reader of simulators' raw files with NumPy.

usage: raw_files.py WAVE_TOOL [FOLDER OF REAL FILES]
"""

import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

random = np.random.default_rng(16)


def reads(path: object, channel: str, times: Any, volts: Any) -> None:
    data = subprocess.run([sys.argv[1], str(path), channel], check=True, stdout=subprocess.PIPE)
    assert np.array_equal(np.frombuffer(data.stdout).reshape(-1, 2), np.c_[times, volts]), channel


def ltspice(flags: str, encoding: str, kind: str, lengths: list[int], currents: int = 1) -> None:
    """`kind` is the type of all values but the time, or else "text"."""
    names = [("V(in)", "voltage"), ("V(µ€)" if "16" in encoding else "V(x)", "voltage")]
    names += [(f"I(R{i})", "device_current") for i in range(currents)] + [("V(out)", "voltage")]
    runs = [np.r_[0, np.cumsum(random.random(length - 1)) * 1e-9] for length in lengths]
    times = np.concatenate(runs)
    marked = times * random.choice([1, -1], len(times))
    values = random.normal(size=(len(times), len(names))).astype("f8" if kind == "text" else kind)
    header = (f"Title: * a.asc\nPlotname: Transient Analysis\nFlags: real forward {flags}\n"
              f"No. Variables: {len(names) + 1}\nNo. Points: {len(times):12}\nOffset: 2e-6\n"
              "Command: Linear Technology Corporation LTspice XVII\nVariables:\n\t0\ttime\ttime\n")
    header += "".join(f"\t{i + 1}\t{name}\t{what}\n" for i, (name, what) in enumerate(names))
    if kind == "text":
        body = ("Values:\r\n" + "".join(
            f"{i}\t\t{time:.17g}\r\n" + "".join(f"\t{value:.17g}\r\n" for value in values[i])
            for i, time in enumerate(marked))).encode(encoding)
    else:
        body = "Binary:\n".encode(encoding) + (
            marked.tobytes() + values.T.tobytes() if "FastAccess" in flags else
            b"".join(time.tobytes() + row.tobytes() for time, row in zip(marked, values)))
    Path("a.raw").write_bytes(header.encode(encoding) + body.removeprefix(b"\xFF\xFE"))

    steps = np.split(values, np.cumsum(lengths)[:-1])
    reads("a.raw", names[1][0], runs[0] + 2e-6, steps[0][:, 1])
    last = f"V(out) step {len(runs)}" if len(runs) > 1 else "out"
    reads("a.raw", last, runs[-1] + 2e-6, steps[-1][:, -1])


def real_file(path: Path, encoding: str, kind: str, count: int) -> None:
    body = path.read_bytes().split("Binary:\n".encode(encoding))[1]
    points = np.frombuffer(body, [("time", "<f8"), ("values", kind, count)])
    for i in range(count):
        reads(path, str(i + 1), abs(points["time"]), points["values"][:, i])


if len(sys.argv) > 2:
    real_file(Path(sys.argv[2], "ltspice.raw"), "utf-16-le", "<f4", 5)
    real_file(Path(sys.argv[2], "xyce_bin.raw"), "ascii", "<f8", 3)
else:
    ltspice("", "utf-16-le", "f4", [9000])
    ltspice("", "ascii", "f4", [50])
    ltspice("double", "utf-16", "f8", [50])
    ltspice("", "utf-16-le", "f8", [50])
    ltspice("stepped", "utf-16-le", "text", [20, 31])
    ltspice("stepped", "utf-16-le", "f4", [20, 31, 9], currents=100)
    ltspice("", "utf-16-le", "f4", [20], currents=300)
    ltspice("stepped FastAccess", "utf-16-le", "f4", [9000, 31, 700])
