"""Prints a VCD of a WM8199 board, drawn from figures 7, 19, 20 and 23 to 28 of the datasheet.

usage: wm8199_capture.py RATIO PERIOD_NS DELAY_NS [ADDR=WORD | ADDR?WORD]...

ADDR?WORD is a read that the chip answers with WORD. The data bus lags MCLK by DELAY_NS. Pixel n has
the codes 0x1000 + n, 0x2000 + n and 0x3000 + n, or with one channel the first of them.
"""

import sys

PINS = ["MCLK", "VSMP", "SEN", "SCK", "SDI"] + [f"OP{bit}" for bit in range(8)]
PIXELS = 20

ratio, period, delay = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
changes: list[tuple[float, str, int]] = [(0, pin, 0) for pin in PINS]
registers = {1: 0x03, 2: 0x20}
now = 1000


def pulse(pin: str, rise: float, fall: float) -> None:
    changes.extend([(rise, pin, 1), (fall, pin, 0)])


def put_byte(time: float, byte: int) -> None:
    changes.extend((time, f"OP{bit}", byte >> bit & 1) for bit in range(8))


for access in sys.argv[4:]:
    is_read = "?" in access
    address, word = (int(number, 0) for number in access.replace("?", "=").split("="))
    frame = (address | 0x10) << 8 if is_read else address << 8 | word
    for bit in reversed(range(14)):
        changes.append((now - 10, "SDI", frame >> bit & 1))
        pulse("SCK", now, now + 21)
        now += 42
    pulse("SEN", now, now + 25)
    now += 25
    for bit in reversed(range(8 if is_read else 0)):
        changes.append((now + 30, "OP7", word >> bit & 1))
        pulse("SCK", now + 21, now + 42)
        now += 42
    now += 100
    registers[address] = word

channels = 1 if registers[1] & 4 else 3
extra = registers[2] >> 6
for clock in range(-2, PIXELS * ratio + 40):
    pulse("MCLK", now + (clock + 2) * period, now + (clock + 2.5) * period)
start = now + 2 * period
for n in range(PIXELS):
    seen = start + n * ratio * period
    pulse("VSMP", seen - 0.75 * period, seen + 0.25 * period)
    first = 23.5 + 3 * extra if ratio == 3 else 16.5 + 2 * extra
    for channel in range(channels):
        time = seen + (first + 2 * channel) * period + delay
        put_byte(time, 0x10 * (channel + 1))
        put_byte(time + (2 if ratio == 3 else 1) * period, n)
    if ratio > 3 and ratio > 2 * channels:
        put_byte(seen + (first + 2 * channels) * period + delay, 0xEE)

print("$timescale 1ps $end")
for pin in PINS:
    print(f"$var wire 1 {pin} {pin} $end")
print("$enddefinitions $end")
for time, pin, level in sorted(changes, key=lambda change: change[0]):
    print(f"#{round(time * 1000)}\n{level}{pin}")
