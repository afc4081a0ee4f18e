"""Runs digitize on seeded waveforms with known pixels: waveforms.py AFEKIT FIRST_SEED COUNT."""
import json
import subprocess
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
FINE = 200  # points to a pixel, before the oscilloscope samples them


def scene(dice: np.random.Generator, kind: str, count: int) -> Values:
    """Each pixel's signal in volts."""
    x = np.arange(count)
    top = dice.uniform(0.3, 1.5)
    levels = {
        "dark": np.zeros(count),
        "dim": np.full(count, 0.03),
        "even": np.full(count, top),
        "bars": top * (x // dice.integers(3, 12) % 2),
        "random": dice.uniform(0, top, count),
        "peaks": top * sum(np.exp(-((x - at) / 6) ** 2) for at in dice.uniform(0, count, 3)) / 2,
    }[kind]
    return np.asarray(levels * dice.normal(1, 0.02, count))


def record(dice: np.random.Generator, volts: Values, rate: float, noise: float) -> None:
    """Writes wave.csv, as seen through a probe that settles or rings."""
    t = np.arange(FINE) / FINE
    if dice.random() < 0.5:
        response = np.exp(-t / dice.uniform(0.003, 0.025))
    else:
        cycle = dice.uniform(0.03, 0.09)
        response = np.exp(-t / cycle / dice.uniform(0.3, 0.6)) * np.sin(2 * np.pi * t / cycle)
    volts = np.convolve(volts - volts[0], response / response.sum())[:len(volts)] + volts[0]
    at = np.arange(0, len(volts) - 1, FINE / dice.uniform(20, 70))
    seen = np.interp(at, np.arange(len(volts)), volts) + dice.normal(0, noise, len(at))
    with open("wave.csv", "w") as file:
        rows = zip((at / FINE / rate).tolist(), seen.tolist())
        file.writelines(f"{t:.9e},{v:.3f}\n" for t, v in rows)


def rules(report: dict[str, Any]) -> list[str]:
    return [finding["rule"] for finding in report.get("findings", [])]


def digitize(*options: str) -> tuple[dict[str, Any], Values]:
    """The report and each pixel's signal in volts; or the error, and no pixels."""
    command = [sys.argv[1], "digitize", "wave.csv", "--chip", "ad9826", "--ideal", "--json"]
    run = subprocess.run([*command, "-o", "codes.csv", *options], capture_output=True, text=True)
    if run.returncode == 2:
        return {"error": run.stderr}, np.zeros(0)
    codes = np.loadtxt("codes.csv", delimiter=",", skiprows=1, usecols=2)
    return json.loads(run.stdout), codes / 16384


def compare(found: Values, signal: Values, noise: float) -> str:
    if len(found) != len(signal):
        return f"{len(found)} pixels of {len(signal)}"
    worst = np.abs(found - signal).max()
    limit = 7 * noise + 0.01 + 0.02 * signal.max()
    return f"a pixel is off by {worst:.3f} V" if worst > limit else ""


def ccd(seed: int) -> str:
    dice = np.random.default_rng(seed)
    kind = ["dark", "dim", "even", "bars", "random", "peaks"][seed % 6]
    signal = scene(dice, kind, int(dice.integers(60, 200)))
    pulse, width = dice.uniform(0.2, 0.8), dice.uniform(0.08, 0.22)
    step = dice.uniform(0.48, 0.65)
    jitter, noise = dice.choice([0, 0.02]), dice.uniform(0, 0.008)
    sign = dice.choice([1, 1, -1])
    parts = [np.zeros(int(FINE * dice.uniform(0.2, 30)))]
    for n, level in enumerate(signal):
        t = np.arange(round(FINE * dice.normal(1, jitter))) / FINE
        parts.append(np.where(t < width, pulse, np.where(t < step, 0, -level)))
        if n == 40 and dice.random() < 0.5:  # a pause, at any of the three levels
            length = int(FINE * dice.uniform(0.5, 40))
            parts.append(np.full(length, dice.choice([pulse, 0, -level])))
    volts = np.concatenate([*parts, np.full(FINE // 4, -signal[-1])])
    record(dice, sign * volts + dice.uniform(0, 8), 10 ** dice.uniform(4, 6.7), noise)
    report, found = digitize("--set", "channels=1")
    # A pulse of under three samples may be lost, but not in silence.
    if "missing-pulse" in rules(report):
        if width / report["pixel_rate_hz"] < 3e-9 * report["waveform"]["sample_period_ns"]:
            print(f"ccd {seed}: short pulses were lost")
            return ""
    if "pixel-rate" in rules(report):
        return f"{kind}: true reset pulses are doubted"
    problem = report.get("error") or compare(found, signal, noise)
    if not problem and not np.isclose(report["signal_mv"] / 1e3, signal.mean(), 0.01, 0.005):
        problem = f"a mean of {report['signal_mv']} mV for {signal.mean()} V"
    return problem and f"{kind}, sign {sign}: {problem}"


def held(seed: int) -> str:
    """The start of a TCD1304's line: 32 dark pixels, and a clock at four times their rate."""
    dice = np.random.default_rng(seed)
    kind = ["dark", "even", "bars", "random", "peaks"][seed % 5]
    signal = np.r_[np.zeros(32), scene(dice, kind, int(dice.integers(100, 300)))]
    noise, inverted, rate = dice.uniform(0.001, 0.005), dice.random() < 0.5, dice.uniform(2e5, 1e6)
    lengths = np.full(len(signal), FINE)
    if kind == "random":
        lengths[80] += int(FINE * dice.uniform(0, 0.4))  # the clock pauses
    volts = 2.5 - np.repeat(signal, lengths)
    clock = np.concatenate([np.arange(n) % (FINE // 4) < 6 for n in lengths])
    volts += dice.choice([0, 0.02]) * clock
    record(dice, 4 - volts if inverted else volts, rate, noise)
    # Without the sensor's name, a wrong count must come with a message.
    report, _ = digitize("--set", "channels=1", "--set", "sampling=sha")
    miscount = abs(report.get("pixels", len(signal)) - len(signal))
    if miscount > 1 and "pixel-rate" not in rules(report):
        return f"{kind}: {report['pixels']} pixels of {len(signal)} without --sensor"

    options = ["--sensor", "tcd1304"] + ["--invert"] * inverted
    report, found = digitize(*options)
    # These scenes may have no steps to tell the rate by. A wrong rate is never right.
    if "--pixel-rate" in report.get("error", "") and kind != "random":
        print(f"held {seed}: {kind} needs the rate")
        report, found = digitize(*options, "--pixel-rate", str(rate))
    if kind == "dark" and abs(len(found) - len(signal)) == 1:  # nothing marks where a pixel starts
        signal = np.zeros(len(found))
    pause = lengths.max() / FINE - 1
    if not 0.1 < pause < 0.3 and ("clock-pause" in rules(report)) != (pause >= 0.3):
        return f"{kind}: {rules(report)} for a pause of {pause:.2f} pixels"
    problem = report.get("error") or compare(found, signal, noise + 0.003)
    return problem and f"{kind}: {problem}"


first, count = int(sys.argv[2]), int(sys.argv[3])
problems = [f"{make.__name__} {seed}: {problem.strip()}" for make in (ccd, held)
            for seed in range(first, first + count) if (problem := make(seed))]
sys.exit("\n".join(problems) or 0)
