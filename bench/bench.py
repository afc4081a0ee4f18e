"""Measures afekit beside its peers, and prints the table of docs/performance.md.

usage: bench.py BUILD_FOLDER EARLIER_COMMIT [GROUP...]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import fast_camera
import history
import inputs
import numpy_line

ROUNDS = 11
STARTS = 100
SILICON_MSPS = 15
LINK_MHZ = 40
USB_MB_PER_S = 40
TWO_THREADS = "--threads", "2"
SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(sys.argv[1]).resolve()
AFEKIT = str(BUILD / "afekit")
COMMIT = sys.argv[2]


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


def earlier_rows(work: str, measure: Callable[[str], float], target: float,
                 form: str = "{:.2f} s", most: bool = False) -> Iterator[str]:
    """Measures this afekit and the earlier one. The ratio is a gain, or with `most` a growth."""
    earlier = history.afekit_at(COMMIT, SOURCE, BUILD)
    if not earlier:
        yield f"| {work} | | {COMMIT} is not in git's history here | | | skipped |"
        return
    ours, peer = medians(lambda: measure(AFEKIT), lambda: measure(earlier))
    yield row(work, form.format(ours), f"{COMMIT}, {form.format(peer)}",
              ours / peer if most else peer / ours, target, most)


def start_ms(afekit: str) -> float:
    start = time.perf_counter()
    for _ in range(STARTS):
        subprocess.run([afekit, "regs", "ht82v24"], check=True, stdout=subprocess.DEVNULL)
    return (time.perf_counter() - start) / STARTS * 1000


def start_rows() -> Iterator[str]:
    yield from earlier_rows("Starting `afekit regs`", start_ms, 3, "{:.1f} ms")


def scan(page: str, *options: str, output: str = "scan.ppm", afekit: str = AFEKIT) -> Run:
    Path(output).unlink(missing_ok=True)
    return run(afekit, "scan", page, "-o", output, *options)


def scan_time(page: str, output: str, *options: str) -> Callable[[str], float]:
    return lambda afekit: scan(page, *options, output=output, afekit=afekit).seconds


def vips_copy(source: str, output: str) -> float:
    Path(output).unlink(missing_ok=True)
    return run("vips", "copy", source, output, VIPS_CONCURRENCY="2").seconds


def png_megabytes(afekit: str) -> float:
    scan("photo.jpg", output="scan.png", afekit=afekit)
    return Path("scan.png").stat().st_size / 1e6


def photograph_rows() -> Iterator[str]:
    inputs.write_photograph("photo.jpg")
    work = "`scan`, A4 photograph, JPEG to PNG"
    to_png = scan_time("photo.jpg", "scan.png", *TWO_THREADS)
    yield from earlier_rows(work, to_png, 3)
    ours, peer = medians(lambda: to_png(AFEKIT), lambda: vips_copy("photo.jpg", "copy.png"))
    yield row(work, f"{ours:.2f} s", f"`vips copy`, {peer:.2f} s", peer / ours, 1.5)
    yield from earlier_rows("Its file", png_megabytes, 1.05, "{:.1f} MB", most=True)
    yield from earlier_rows("The same, to FITS", scan_time("photo.jpg", "scan.fits", *TWO_THREADS),
                            1.5)


def scan_rows() -> Iterator[str]:
    silicon_s = inputs.write_page("a4.ppm", inputs.A4_ROWS) / SILICON_MSPS / 1e6
    work = "`scan`, A4, PNM to PNM"
    to_pnm = scan_time("a4.ppm", "scan.ppm", *TWO_THREADS)
    yield from earlier_rows(work, to_pnm, 1.25)
    [seconds] = medians(lambda: to_pnm(AFEKIT))
    yield row(work, f"{seconds:.2f} s", f"the HT82V24, {silicon_s:.1f} s", silicon_s / seconds, 15)
    megabytes = scan("a4.ppm", *TWO_THREADS).megabytes
    yield row("Its memory", f"{megabytes:.0f} MB", "a budget, 64 MB", megabytes / 64, 1,
              most=True)


def pins_rows() -> Iterator[str]:
    samples = inputs.write_page("strip.ppm", inputs.A4_ROWS // 4)
    work = "`--engine pins`, one thread"
    by_pins = scan_time("strip.ppm", "scan.ppm", "--engine", "pins", "--threads", "1")
    yield from earlier_rows(work, by_pins, 1.5)
    [seconds] = medians(lambda: by_pins(AFEKIT))
    msps = samples / seconds / 1e6
    yield row(work, f"{msps:.1f} MS/s", f"the HT82V24, {SILICON_MSPS} MS/s", msps / SILICON_MSPS,
              0.5)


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
    yield row(work, f"{ours:.3f} s", f"sigrok-cli, {sigrok:.1f} s", sigrok / ours, 70)
    yield row(work, f"{ours:.3f} s", f"vcd2fst, {packer:.3f} s", packer / ours, 1)


def doctor_rows() -> Iterator[str]:
    inputs.write_frame("frame.npy")
    [seconds] = medians(lambda: run(AFEKIT, "doctor", "frame.npy").seconds)
    yield row("`doctor`, 12 megapixels", f"{seconds:.2f} s", "a budget, 1 s", seconds, 1, most=True)


def capture_rows() -> Iterator[str]:
    for extension in "fits", "png", "csv":
        [ours] = medians(lambda: fast_camera.megabytes_per_cpu_second(AFEKIT, f"lines.{extension}"))
        yield row(f"`capture` to .{extension}, one core", f"{ours:.0f} MB/s",
                  f"USB 2, {USB_MB_PER_S} MB/s", ours / USB_MB_PER_S, 1)


def python_rows() -> Iterator[str]:
    extra_ms, work_ms = map(float, subprocess.check_output(
        [sys.executable, "-B", SOURCE / "bench/call_overhead.py"],
        env=os.environ | {"PYTHONPATH": str(BUILD / "python")}).split())
    yield row(f"What Python adds to the {work_ms:.1f} ms of `doctor` on 3694 pixels",
              f"{extra_ms:.2f} ms", "a budget, 1 ms", extra_ms, 1, most=True)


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
    inputs.write_page("a4.ppm", inputs.A4_ROWS)
    inputs.write_page("ten.ppm", 10 * inputs.A4_ROWS)
    yield from growth_rows("Ten pages", scan, "a4.ppm", "ten.ppm")
    inputs.write_capture("writes.vcd", inputs.WRITES)
    inputs.write_capture("ten.vcd", 10 * inputs.WRITES)
    yield from growth_rows("Ten captures", check, "writes.vcd", "ten.vcd")


GROUPS = {
    "start": start_rows,
    "photograph": photograph_rows,
    "scan": scan_rows,
    "line": line_rows,
    "pins": pins_rows,
    "check": check_rows,
    "doctor": doctor_rows,
    "capture": capture_rows,
    "python": python_rows,
    "link": link_rows,
    "verilator": verilator_rows,
    "scale": scale_rows,
}


def main() -> None:
    names = sys.argv[3:] or list(GROUPS)
    if not set(names) <= set(GROUPS):
        sys.exit("bench.py: the groups are " + ", ".join(GROUPS))
    print("| Work | afekit | Peer | Ratio | Target | |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        os.chdir(folder)
        for name in names:
            for line in GROUPS[name]():
                print(line, flush=True)


if __name__ == "__main__":
    main()
