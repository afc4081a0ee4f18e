"""usage: follows_picture.py PLAN.json PICTURE.pgm CODES [WORDS | lit]

Fails unless the last line in CODES shows the picture. With WORDS, a code is that many bytes. With
"lit", the file has the lit samples alone.
"""
import json
import re
import sys
from pathlib import Path

import numpy as np

samples = json.loads(Path(sys.argv[1]).read_text())["samples"]
picture = np.array(Path(sys.argv[2]).read_text().split()[4:], float)
numbers = np.array(re.findall(r"\d+", Path(sys.argv[3]).read_text()), float)
form = sys.argv[4] if len(sys.argv) > 4 else "1"
channels, stride, lit = samples["channels"], samples["stride"], samples["lit"]

if form == "lit":
    codes = numbers[-lit["count"] * channels:]
else:
    words = numbers[-samples["count"] * channels * int(form):].reshape(-1, int(form))
    line = words @ 256.0 ** np.arange(int(form))[::-1]
    codes = line[lit["first"] * channels:][:lit["count"] * channels]

# A colour sensor has three samples for each column. A host that skips pixels starts on any of them.
if stride == 1:
    lights = [np.repeat(picture, len(codes) // len(picture))]
else:
    lights = [picture[first::stride][:len(codes)] for first in range(stride)]
errors = []
for light in (light for light in lights if len(light) == len(codes)):
    slope, offset = np.polyfit(light, codes, 1)
    errors.append(np.abs(codes - slope * light - offset).max() / max(abs(slope), 1e-9))

# The picture spans 100 levels.
if min(errors) > 3:
    sys.exit(f"a code is off by {min(errors):.1f} levels of the picture: {codes[:12]}")
