"""Measures afekit beside its peers, and prints the table of docs/performance.md.

usage: bench.py BUILD_FOLDER
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import inputs
import numpy_line

ROUNDS = 5
SILICON_MSPS = 15
LINK_MHZ = 40
SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(sys.argv[1]).resolve()
AFEKIT = str(BUILD / "afekit")


class Run(NamedTuple):
    seconds: float
    megabytes: float


def run(*command: str, **environment: str) -> Run:
    """GNU time reads the peak memory, to which this process would add its own."""
    start = time.perf_counter()
    subprocess.run(["time", "-f", "%M", "-o", "peak", *command], check=True,
                   env=os.environ | environment, stdout=subprocess.DEVNULL)
    return Run(time.perf_counter() - start, int(Path("peak").read_text()) / 1024)


def rate(work: str, cpu: str = "") -> float:
    return float(subprocess.check_output([BUILD / "afekit-bench", work],
                                         env=os.environ | {"AFEKIT_CPU": cpu}))


def medians(*measures: Callable[[], float]) -> list[float]:
    """Takes them in turn, so that a change in the machine's pace meets them all."""
    rounds = [[measure() for measure in measures] for _ in range(ROUNDS)]
    return [statistics.median(values) for values in zip(*rounds)]


def row(work: str, ours: str, peer: str, ratio: float, target: float, most: bool = False) -> str:
    verdict = "met" if (ratio <= target if most else ratio >= target) else "**missed**"
    bound = "at most " if most else ""
    return f"| {work} | {ours} | {peer} | {ratio:.3g}x | {bound}{target:g}x | {verdict} |"


def line_rows() -> Iterator[str]:
    cpus = subprocess.check_output([BUILD / "afekit-bench", "cpus"], text=True).split()
    for cpu, target in ("avx512", 12), ("avx2", 6), ("neon", 1):
        if cpu in cpus:
            ours, peer = medians(lambda: rate("line", cpu), numpy_line.rate)
            yield row(f"Line kernel, {cpu}", f"{ours:.0f} MS/s", f"NumPy, {peer:.0f} MS/s",
                      ours / peer, target)


def scan(page: str, *options: str) -> Run:
    Path("scan.ppm").unlink(missing_ok=True)
    return run(AFEKIT, "scan", page, "-o", "scan.ppm", *options)


def scan_rows() -> Iterator[str]:
    samples = inputs.write_page("a4.ppm", inputs.A4_ROWS)
    silicon_s = samples / SILICON_MSPS / 1e6
    [seconds] = medians(lambda: scan("a4.ppm", "--threads", "2").seconds)
    yield row("`scan`, A4 at 600 dpi, two threads", f"{seconds:.2f} s",
              f"the HT82V24, {silicon_s:.1f} s", silicon_s / seconds, 15)
    megabytes = scan("a4.ppm", "--threads", "2").megabytes
    yield row("Its memory", f"{megabytes:.0f} MB", "a budget, 64 MB", megabytes / 64, 1,
              most=True)

    samples = inputs.write_page("strip.ppm", inputs.A4_ROWS // 4)
    [seconds] = medians(lambda: scan("strip.ppm", "--engine", "pins", "--threads", "1").seconds)
    msps = samples / seconds / 1e6
    yield row("`--engine pins`, one thread", f"{msps:.1f} MS/s",
              f"the HT82V24, {SILICON_MSPS} MS/s", msps / SILICON_MSPS, 0.5)


def check(capture: str) -> Run:
    return run(AFEKIT, "check", capture, "--chip", "ad9826")


def check_rows() -> Iterator[str]:
    inputs.write_capture("writes.vcd", inputs.WRITES)
    decoder = "spi:clk=SCLK:mosi=SDATA:cs=SLOAD:wordsize=16"
    ours, sigrok, packer = medians(
        lambda: check("writes.vcd").seconds,
        lambda: run("sigrok-cli", "-I", "vcd", "-i", "writes.vcd", "-P", decoder,
                    "-A", "spi=mosi-data").seconds,
        lambda: run("vcd2fst", "writes.vcd", "writes.fst").seconds)
    work = "`check`, 50,000 writes"
    yield row(work, f"{ours:.3f} s", f"sigrok-cli, {sigrok:.1f} s", sigrok / ours, 50)
    yield row(work, f"{ours:.3f} s", f"vcd2fst, {packer:.3f} s", packer / ours, 1)


def doctor_rows() -> Iterator[str]:
    inputs.write_frame("frame.npy")
    [seconds] = medians(lambda: run(AFEKIT, "doctor", "frame.npy").seconds)
    yield row("`doctor`, 12 megapixels", f"{seconds:.2f} s", "a budget, 1 s", seconds, 1, most=True)


def link_rows() -> Iterator[str]:
    for work in "encode", "decode":
        ours, peer = medians(lambda: rate(work), lambda: rate(work + "-table"))
        yield row(f"8b/10b {work}", f"{ours:.0f} MB/s", f"a table loop, {peer:.0f} MB/s",
                  ours / peer, 3)
    [ours] = medians(lambda: rate("link"))
    yield row("The whole link", f"{ours:.0f} MHz", f"video, {LINK_MHZ} MHz", ours / LINK_MHZ, 1)


def verilator_rows() -> Iterator[str]:
    flags = subprocess.check_output([BUILD / "afekit-flags", "verilator"], text=True).split()
    run("verilator", "--binary", *flags, "--top-module", "scanner",
        str(SOURCE / "bench/scanner.sv"), str(SOURCE / "examples/verilog/controller.v"))
    stub = str(BUILD / "bench/libno_models.so")
    ours, peer = medians(lambda: run("obj_dir/Vscanner").seconds,
                         lambda: run("obj_dir/Vscanner", LD_PRELOAD=stub).seconds)
    yield row("Models under Verilator", f"{ours:.2f} s", f"stubbed out, {peer:.2f} s",
              ours / peer, 2, most=True)


def growth_rows(work: str, measure: Callable[[str], Run], small: str, large: str) -> Iterator[str]:
    small_s, large_s = medians(lambda: measure(small).seconds, lambda: measure(large).seconds)
    yield row(f"{work}: time", f"{large_s:.2f} s", f"one, {small_s:.2f} s", large_s / small_s, 11,
              most=True)
    small_mb, large_mb = measure(small).megabytes, measure(large).megabytes
    yield row(f"{work}: memory", f"{large_mb:.0f} MB", f"one, {small_mb:.0f} MB",
              large_mb / small_mb, 1.1, most=True)


def scale_rows() -> Iterator[str]:
    inputs.write_page("ten.ppm", 10 * inputs.A4_ROWS)
    yield from growth_rows("Ten pages", scan, "a4.ppm", "ten.ppm")
    inputs.write_capture("ten.vcd", 10 * inputs.WRITES)
    yield from growth_rows("Ten captures", check, "writes.vcd", "ten.vcd")


def main() -> None:
    print("| Work | afekit | Peer | Ratio | Target | |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        os.chdir(folder)
        for rows in (line_rows, scan_rows, check_rows, doctor_rows, link_rows, verilator_rows,
                     scale_rows):
            for line in rows():
                print(line, flush=True)


if __name__ == "__main__":
    main()
