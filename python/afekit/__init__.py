"""Every command of the afekit program as a function, with NumPy arrays in and out.

    import afekit
    codes = afekit.scan(pixels, chip="ad9826", raw=True).image
    print(afekit.doctor(codes))

A command's options are its function's keywords, with underscores for hyphens. `help(afekit.scan)`
lists them. A run that cannot be done raises `Error`.
"""

from ._camera import Camera, Emulator
from ._commands import (capture, check, chips, clocks, digitize, doctor, emulate, link, measure,
                        regs, scan)
from ._library import tools as _tools
from ._model import Model, Pin
from ._result import Error, Record, Result

__version__: str = _tools.afe_tools_version().decode()

__all__ = ["Camera", "Emulator", "Error", "Model", "Pin", "Record", "Result", "capture", "check",
           "chips", "clocks", "digitize", "doctor", "emulate", "link", "measure", "regs", "scan"]
