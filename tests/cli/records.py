"""Runs measure on seeded converters whose errors are known: records.py AFEKIT COUNT."""
import json
import subprocess
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


def measure(kind: str, codes: NDArray[Any], bits: int) -> Any:
    np.save("record.npy", codes.astype("u2"))
    command = [sys.argv[1], "measure", kind, "record.npy", "--bits", str(bits),
               "--json", "-o", "record.csv"]
    return json.loads(subprocess.run(command, capture_output=True).stdout)


def errors(seed: int) -> list[float]:
    """The worst code's error in DNL and in INL, each as a share of the stated uncertainty."""
    dice = np.random.default_rng(seed)
    bits = int(dice.choice([8, 10]))
    x = np.linspace(-1, 1, 2 ** bits - 1)
    edges = np.arange(1, 2 ** bits) + dice.uniform(-0.3, 0.3, len(x))
    edges += dice.uniform(-3, 3) * (1 - x * x)
    count = int(2 ** bits * 10 ** dice.uniform(1.6, 2.4))
    n = np.arange(count)
    wave = np.sin(n * dice.uniform(0.01, 1)) if seed % 2 else np.linspace(-1, 1, count)
    noise = dice.normal(0, 10 ** dice.uniform(-1, 0.5), count)
    codes = np.searchsorted(edges, 2 ** (bits - 1) * (1 + dice.choice([0.95, 1.1]) * wave) + noise)
    report = measure("--sine" if seed % 2 else "--ramp", codes, bits)
    if any(finding["rule"] == "few-phases" for finding in report["findings"]):
        return [np.nan, np.nan]

    judged = edges[report["first_code"] - 1:report["last_code"] + 1]
    judged = (judged - judged[0]) / np.diff(judged).mean()
    dnl, inl = np.loadtxt("record.csv", delimiter=",", skiprows=1, usecols=(2, 3)).T
    return [np.abs(dnl - np.diff(judged) + 1).max() / report["dnl_uncertainty_lsb"],
            np.abs(inl - judged[:-1] + np.arange(len(inl))).max() / report["inl_uncertainty_lsb"]]


def check_spectrum(seed: int) -> None:
    """With whole cycles, NumPy's transform needs no window. The spur need not be a harmonic."""
    dice = np.random.default_rng(seed)
    count, cycles = 8192, 2 * int(dice.integers(20, 1900)) + 1
    turn = 2 * np.pi * np.arange(count) / count
    spur = [3 * cycles, 1234, count // 2][seed % 3]
    codes = np.round(32768 + 30000 * np.sin(cycles * turn) + 4 * np.sin(2 * cycles * turn)
                     + dice.uniform(6, 30) * np.cos(spur * turn) + dice.normal(0, 5, count))
    power = np.abs(np.fft.rfft(codes - codes.mean())) ** 2
    power[-1] /= 2
    signal, power[cycles] = power[cycles], 0
    harmonics = sum(power[min(k * cycles % count, -k * cycles % count)] for k in range(2, 7))
    report = measure("--sine", codes, 16)
    rests = {"sinad_db": power.sum(), "snr_db": power.sum() - harmonics, "sfdr_db": power.max()}
    for key, rest in rests.items():
        expected = 10 * np.log10(signal / rest)
        assert abs(report[key] - expected) < 0.25, (seed, key, report[key], expected)


def check_special_cases() -> None:
    """A spur of 20 on a clipped sine, and a second harmonic of 20 at half the sample rate."""
    n = np.arange(8192)
    noise = np.random.default_rng(0).normal(0, 5, len(n))
    codes = np.round(32768 + 37000 * np.sin(0.1234 * n) + 20 * np.sin(0.9 * n) + noise)
    assert abs(measure("--sine", codes.clip(0, 65535), 16)["sfdr_db"] - 65.34) < 0.25
    codes = np.round(32768 + 30000 * np.sin(np.pi / 2 * n + 1) + 20 * np.cos(np.pi * n) + noise)
    report = measure("--sine", codes, 16)
    assert abs(report["thd_db"] + 60.51) < 0.25 and abs(report["snr_db"] - 72.55) < 1, report


check_special_cases()
for seed in range(6):
    check_spectrum(seed)
shares = np.array([errors(seed) for seed in range(int(sys.argv[2]))])
shares = shares[~np.isnan(shares[:, 0])]
covered, typical = (shares <= 1).mean(axis=0), np.median(shares, axis=0)
print(f"{len(shares)} records; DNL and INL covered in {covered}, with typical errors of {typical}")
assert len(shares) > 0.9 * int(sys.argv[2]), "too many records have no figures"
assert covered.min() >= 0.95, "the uncertainty is too small"
assert typical.min() > 0.3, "the uncertainty is too large"
