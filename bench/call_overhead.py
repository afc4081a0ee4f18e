"""Prints the milliseconds that Python adds to a call on one line, and those of the work in C."""

import statistics
import time

import afekit
import numpy as np
from afekit._library import tools
from afekit._request import Request

line = afekit.scan(np.linspace(0, 1, 64), sensor="tcd1304", chip="adc", raw=True).image[0]
line = np.pad(line, (32, 14), constant_values=line[0])
request = Request("doctor", [line], {"sensor": "tcd1304"})
extras, works = [], []
for _ in range(2000):
    start = time.perf_counter()
    afekit.doctor(line, sensor="tcd1304")
    middle = time.perf_counter()
    tools.afe_result_destroy(tools.afe_run(request.handle))
    works.append(time.perf_counter() - middle)
    extras.append(middle - start - works[-1])  # pair by pair, since the machine's pace drifts
print(1e3 * statistics.median(extras), 1e3 * statistics.median(works))
