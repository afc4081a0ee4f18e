"""Scans one picture through many simulated parts of each chip, to see how much they differ."""
from concurrent.futures import ThreadPoolExecutor

import afekit
import numpy as np

PARTS = 20
ramp = np.tile(np.linspace(0, 1, 256), (16, 1))


def psnr_db(chip: str, seed: int) -> float:
    return float(afekit.scan(ramp, chip=chip, seed=seed, threads=1).psnr_db)


print("chip       worst  median    best  (PSNR in dB)")
with ThreadPoolExecutor() as pool:  # afekit does not hold the interpreter's lock
    for chip in "ad9826", "ht82v24", "wm8199", "xrd9824", "xrd98l23":
        figures = list(pool.map(psnr_db, [chip] * PARTS, range(PARTS)))
        print(f"{chip:8}{min(figures):8.1f}{np.median(figures):8.1f}{max(figures):8.1f}")
