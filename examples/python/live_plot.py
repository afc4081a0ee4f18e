"""Plots a camera's line as it changes, until the window is closed.

usage: live_plot.py PORT [--protocol NAME] [--lines N]
"""
import argparse
import itertools

import afekit
import matplotlib.pyplot as plt  # type: ignore

parser = argparse.ArgumentParser()
parser.add_argument("port")
parser.add_argument("--protocol", default="afekit")
parser.add_argument("--lines", type=int, help="stop after this many")
arguments = parser.parse_args()

with afekit.Camera(arguments.port, protocol=arguments.protocol, lit_only=True) as camera:
    figure, axes = plt.subplots()
    curves = axes.plot(camera.read()[0])  # one for each colour
    axes.set(xlabel="pixel", ylabel="code")
    if camera.info.bits:
        axes.set_ylim(0, 2**camera.info.bits)
    if camera.info.light_lowers_codes:
        axes.invert_yaxis()

    for number in itertools.islice(itertools.count(1), arguments.lines):
        line = camera.read()[0]
        for curve, codes in zip(curves, line.reshape(len(line), -1).T):
            curve.set_ydata(codes)
        axes.set_title(f"line {number}, peak at pixel {camera.info.peak.pixel}")
        plt.pause(0.001)
        if not plt.fignum_exists(figure.number):
            break
print(axes.get_title())
