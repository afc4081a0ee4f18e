"""Runs measure on seeded cameras whose figures are known: photon_transfer.py AFEKIT COUNT."""
import json
import subprocess
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

KEYS = [("system_gain", "dn_per_e"), ("dark_noise", "e"), ("saturation", "e"),
        ("dynamic_range", "db")]


class Camera:
    def __init__(self, seed: int) -> None:
        self.dice = np.random.default_rng(seed)
        self.full_e = self.dice.uniform(20000, 80000)
        self.noise_e = self.dice.uniform(8, 30)
        self.gain = self.dice.uniform(0.4, 0.9) * 60000 / self.full_e

    def expose(self, electrons: NDArray[Any]) -> NDArray[Any]:
        """The lamp flickers by 1 %, and the black level wanders by a code."""
        flicker = self.dice.normal(1, 0.01)
        charge = np.minimum(self.dice.poisson(electrons * flicker), self.full_e)
        signal = self.gain * self.dice.normal(charge, self.noise_e)
        return np.array(np.round(signal + self.dice.normal(1000, 1)), "u2")

    def errors(self, report: Any) -> list[float]:
        """Each figure's error, as a share of its stated uncertainty."""
        truth = [self.gain, self.noise_e, self.full_e,
                 20 * np.log10(self.full_e / (self.noise_e + 0.5))]
        return [(report[f"{name}_{unit}"] - value) / report[f"{name}_uncertainty_{unit}"]
                for (name, unit), value in zip(KEYS, truth)]


def measure(*words: str) -> Any:
    command = [sys.argv[1], "measure", "--json", *words]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def rules(report: Any) -> list[str]:
    return [finding["rule"] for finding in report["findings"]]


def write_fits(name: str, codes: NDArray[Any]) -> None:
    cards = {"SIMPLE": "T", "BITPIX": 16, "NAXIS": 2, "NAXIS1": 112, "NAXIS2": 96, "BZERO": 32768,
             "DATASEC": "'[1:96,1:96]'", "BIASSEC": "'[97:112,1:96]'"}
    head = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items()) + "END"
    data = (codes.astype(int) - 32768).astype(">i2").tobytes()
    with open(name, "wb") as file:
        file.write(head.ljust(2880).encode() + data + bytes(-len(data) % 2880))


def flats(camera: Camera, levels: list[float], as_fits: bool) -> list[str]:
    """Pairs with vignetting, 2 % of PRNU and cosmic rays. A FITS file has overscan too."""
    response = camera.dice.normal(1, 0.02, (96, 112)) * (1 - np.linspace(-0.3, 0.3, 112) ** 2)
    response[:, 96:] = 0
    names = [f"{i}.fits" if as_fits else f"{i}.npy" for i in range(2 * len(levels))]
    for name, level in zip(names, np.repeat(levels, 2)):
        codes = camera.expose(level * camera.full_e * response)
        codes[camera.dice.integers(96, size=3), camera.dice.integers(96, size=3)] = 65000
        if as_fits:
            write_fits(name, codes)
        else:
            np.save(name, codes[:, :96])
    return names


def spectra(camera: Camera, peak: float, is_inverted: bool, background: float = 0) -> str:
    """A TCD1304's 3694 pixels, with 32 before the active ones. The first line is junk."""
    x = np.arange(3648)
    lamp = sum(height * np.exp(-((x - camera.dice.uniform(200, 3400)) / 60) ** 2)
               for height in camera.dice.uniform(0.2, 1, 6))
    light = np.pad(peak * lamp / np.max(lamp) + background, (32, 14)) * camera.full_e
    light *= camera.dice.normal(1, 0.02, len(light))
    colour = 0.02 * np.sin(np.arange(len(light)) / 100)  # the lamp's lines flicker apart
    lines = np.array([camera.expose(light * (i > 0) * (1 + colour * camera.dice.normal()))
                      for i in range(41)])
    np.save("lines.npy", 65535 - lines if is_inverted else lines)
    return "lines.npy"


def errors(seed: int) -> list[float]:
    camera = Camera(seed)
    is_told = seed % 4 < 2
    if seed % 2:
        is_inverted = seed % 8 < 4
        words = ["--sensor", "tcd1304"] if is_told else []
        report = measure(spectra(camera, 1.3, is_inverted, 0.1 * is_told), *words)
        assert report["polarity"] == (-1 if is_inverted else 1) and report["unpaired"] == 1, seed
    else:
        names = flats(camera, [0, 0.1, 0.3, 0.6, 0.9, 1.3][is_told:], is_told)
        report = measure(*names)
        # A bias this noisy could as well be a dim flat.
        if rules(report) == ["no-black"] and camera.noise_e ** 2 > 0.025 * camera.full_e:
            report, is_told = measure("--dark", names[0], "--dark", *names[1:]), True
    assert rules(report) == ([] if is_told else ["assumed-black"]), (seed, rules(report))
    assert report["system_gain_uncertainty_dn_per_e"] < 0.1 * camera.gain, seed
    return camera.errors(report)


def check_left_out(words: list[str], expected_rules: list[str], known: int) -> Any:
    """Only the first `known` figures are given."""
    report = measure(*words)
    given = [report[f"{name}_{unit}"] is not None for name, unit in KEYS]
    assert rules(report) == expected_rules and given == [i < known for i in range(4)], report
    return report


camera = Camera(1000)
check_left_out([spectra(camera, 0.7, True)], ["assumed-black", "no-saturation"], 2)
check_left_out(flats(camera, [0.2, 0.6], False), ["no-black", "no-saturation"], 1)
check_left_out(flats(camera, [0], False), ["no-shot-noise", "no-black"], 0)
biases = check_left_out(["--dark", "0.npy", "--dark", "1.npy"], ["no-shot-noise"], 0)
assert abs(biases["dark_noise_dn"] / (camera.gain * camera.noise_e) - 1) < 0.03
np.savez("pair.npz", text=np.load("0.npy"), other=np.load("1.npy"))
assert measure("--dark", "pair.npz")["dark_noise_dn"] == biases["dark_noise_dn"]
np.save("lines.npy", (np.load(spectra(camera, 0.7, False)).clip(1000) - 1000).astype("u2"))
check_left_out(["lines.npy"], ["assumed-black", "clipped-black", "no-saturation"], 1)

shares = np.array([errors(seed) for seed in range(int(sys.argv[2]))])
covered, mean = (np.abs(shares) <= 1).mean(axis=0), shares.mean(axis=0)
print(f"{len(shares)} cameras; figures covered in {covered}, with mean errors of {mean}")
assert covered.min() >= 0.85, "the uncertainty is too small"
assert shares[:, :2].std(axis=0).min() > 0.25, "the uncertainty is too large"
