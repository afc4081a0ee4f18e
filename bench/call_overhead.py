"""Prints the milliseconds of a call from Python on one line, and of the work in C within it."""

import statistics
import time

import afekit
import numpy as np
from afekit._library import tools
from afekit._request import Request

line = afekit.scan(np.linspace(0, 1, 64), sensor="tcd1304", chip="adc", raw=True).image[0]
line = np.pad(line, (32, 14), constant_values=line[0])
request = Request("doctor", [line], {"sensor": "tcd1304"})
calls, works = [], []
for _ in range(500):
    start = time.perf_counter()
    afekit.doctor(line, sensor="tcd1304")
    middle = time.perf_counter()
    tools.afe_result_destroy(tools.afe_run(request.handle))
    calls.append(middle - start)
    works.append(time.perf_counter() - middle)
print(1e3 * statistics.median(calls), 1e3 * statistics.median(works))
