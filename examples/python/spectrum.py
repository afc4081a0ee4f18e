"""Takes a fluorescent lamp's spectrum, and fits a wavelength scale to the lamp's known lines.

usage: spectrum.py PORT OUT.csv

Blue must be at the start of the line.
"""
import sys

import afekit
import numpy as np

# The lamp's three highest peaks, of mercury, mercury and europium, in nm.
KNOWN_NM = [435.83, 546.07, 611.6]
# A fourth line of mercury, which the fit does not use and so can test it.
TEST_NM = 404.66
PEAK_PIXELS = 60  # what lies this close to a higher peak is part of it

with afekit.Camera(sys.argv[1], exposure="auto", average=16, lit_only=True) as camera:
    try:
        dark = camera.read(light="dark")
    except afekit.Error:  # the board cannot switch the lamp
        input("Cover the slit, and press Enter. ")
        dark = camera.read()
        input("Uncover it, and press Enter. ")
    spectrum = camera.read(dark=dark)[0]

pixels = np.arange(len(spectrum))


def centre_near(pixel: int) -> float:
    """The centre of a peak's upper half, to a fraction of a pixel."""
    near = abs(pixels - pixel) <= PEAK_PIXELS / 4
    weights = np.maximum(spectrum[near] - spectrum[near].max() / 2, 0)
    return float(np.average(pixels[near], weights=weights))


centres = []
rest = spectrum.copy()
for _ in KNOWN_NM:
    highest = int(rest.argmax())
    centres.append(centre_near(highest))
    rest[abs(pixels - highest) <= PEAK_PIXELS] = 0

wavelengths_nm = np.polyval(np.polyfit(sorted(centres), KNOWN_NM, 2), pixels)
found = centre_near(int(abs(wavelengths_nm - TEST_NM).argmin()))
print(f"The line covers {wavelengths_nm[0]:.0f} to {wavelengths_nm[-1]:.0f} nm.")
print(f"Mercury's line of {TEST_NM} nm is at {np.interp(found, pixels, wavelengths_nm):.1f} nm.")
np.savetxt(sys.argv[2], np.column_stack([wavelengths_nm, spectrum]), "%.3f", ",",
           header="wavelength_nm,signal", comments="")
