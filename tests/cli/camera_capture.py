"""Writes a logic analyser's CSV of an AD9826 behind a CCD, from the datasheet's figures 2 and 9.

usage: camera_capture.py [NAME=VALUE]... > FILE.csv
"""

import math
import sys

OPTIONS = {
    "pixels": 80, "lines": 4,
    "idle_clocks": 0,       # of ADCCLK, between the writes and the first line
    "lsb_bytes": 0,         # 1: each byte goes low bit first
    "glitch_line": -1,      # a stray pulse on ADCCLK in this line
    "interrupt": 0,         # a pause after each so many pixels
    "short_line": -1,       # this line lacks two pixels
    "reference_ns": 350,    # when CDSCLK1 falls. The reset pulse is from 50 to 150 ns
    "stuck_line": -1,       # this data line stays low
}
OPTIONS |= {name: int(value) for name, value in (word.split("=") for word in sys.argv[1:])}
PINS = [f"D{i}" for i in range(8)] + "SLOAD SCLK SDATA CDSCLK1 CDSCLK2 ADCCLK SH RS PHI".split()
LATENCY = 3

levels = dict.fromkeys(PINS, 0) | {"SLOAD": 1}
now_ns = 0


def play(length_ns: int, events: list[tuple[int, dict[str, int]]]) -> None:
    global now_ns
    for time_ns, changes in sorted(events, key=lambda event: event[0]):
        levels.update(changes)
        print(f"{(now_ns + time_ns) * 1e-9:.9f}," + ",".join(str(levels[pin]) for pin in PINS))
    now_ns += length_ns


def write(word: int) -> None:
    play(500, [(0, {"SLOAD": 0})])
    for index in range(16):
        bit = 15 - (index ^ 7 if OPTIONS["lsb_bytes"] else index)
        play(1000, [(0, {"SDATA": word >> bit & 1, "SCLK": 0}), (500, {"SCLK": 1})])
    play(2000, [(0, {"SCLK": 0}), (500, {"SLOAD": 1})])


def bus(byte: int) -> dict[str, int]:
    return {f"D{i}": byte >> i & 1 if i != OPTIONS["stuck_line"] else 0 for i in range(8)}


def code(count: int) -> int:
    return int(30000 + 20000 * math.sin(count / 23)) + count * 7919 % 61


def pixel(count: int, has_glitch: bool) -> None:
    reference_ns = OPTIONS["reference_ns"]
    play(1000, [(0, {"ADCCLK": 0} | bus(code(count - LATENCY - 1) & 255)),
                (50, {"RS": 1}), (150, {"RS": 0}),
                (20, {"CDSCLK1": 1}), (reference_ns, {"CDSCLK1": 0}),
                (400, {"PHI": 1}), (420, {"CDSCLK2": 1}), (450, {"PHI": 0}),
                (500, {"ADCCLK": 1} | bus(code(count - LATENCY) >> 8)), (700, {"CDSCLK2": 0})]
         + ([(800, {"ADCCLK": 0}), (810, {"ADCCLK": 1})] if has_glitch else []))


def main() -> None:
    count = 0
    print("Time [s]," + ",".join(PINS))
    play(1000, [(0, {})])
    for word in 0x00D8, 0x10C0, 0x2014, 0x5010:
        write(word)
    for _ in range(OPTIONS["idle_clocks"]):
        play(1000, [(0, {"ADCCLK": 0}), (500, {"ADCCLK": 1})])
    for line in range(OPTIONS["lines"]):
        play(50000, [(10000, {"SH": 1}), (20000, {"SH": 0})])
        for x in range(OPTIONS["pixels"] - 2 * (line == OPTIONS["short_line"])):
            pixel(count, line == OPTIONS["glitch_line"] and x == 40)
            count += 1
            if OPTIONS["interrupt"] and count % OPTIONS["interrupt"] == 0:
                play(9000, [])
    for _ in range(LATENCY + 1):
        play(1000, [(0, {"ADCCLK": 0} | bus(code(count - LATENCY - 1) & 255)),
                    (500, {"ADCCLK": 1} | bus(code(count - LATENCY) >> 8))])
        count += 1
    play(0, [(0, {"ADCCLK": 0} | bus(code(count - LATENCY - 1) & 255)), (900, {"SLOAD": 0})])


if __name__ == "__main__":
    main()
