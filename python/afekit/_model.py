"""A chip's model, stepped by its pins."""

import ctypes
import itertools
import math
import operator
import weakref
from collections.abc import Callable, Mapping
from typing import Optional

from ._commands import chips
from ._library import AnalogFunction, ModelSetup, ParamValue, Pins, models
from ._request import encoded
from ._result import Error, Record

NEVER_PS = 2**63 - 1
NO_TIME_PS = -2**63
LATEST_PS = 2**62
SEVERITIES = "warning", "error", "undecidable"


class Model:
    """A chip, for testing a driver or a test bench against. Time passes only when you say so.

        chip = afekit.Model("ad9826", ideal=True)
        chip.set(SLOAD=1, SCLK=0)
        chip.wait(100e-9)

    `analog` gives the volts at an input, numbered as on the chip's page, for a time in picoseconds.
    Without it the inputs are grounded. `param` has numbers in SI units. `pins` lists the pins'
    names, and `time_ps` is the time now. A pin is open until it is first set. I2C pins have
    pull-ups.
    """

    def __init__(self, chip: str, *, ideal: bool = False, seed: int = 0,
                 analog: Optional[Callable[[int, int], float]] = None,
                 param: Optional[Mapping[str, float]] = None) -> None:
        self._part = models.afe_part_named(encoded("chip", chip))
        if not self._part:
            chips(chip)  # its error suggests a name
            raise Error(f"{chip} is a sensor, and Model takes a chip")
        names = (models.afe_part_pin_name(self._part, index) for index in itertools.count())
        self.pins = [name.decode() for name in itertools.takewhile(bool, names)]
        self._bits = {alias.upper(): 1 << index for index, name in enumerate(self.pins)
                      for alias in (name, *name.split("/"))}
        self.time_ps = 0
        self._inputs, self._outputs = Pins(), Pins()
        self._open_drain: int = models.afe_part_open_drain(self._part)
        failures: list[BaseException] = []

        def voltage(_: int, number: int, time_ps: int) -> float:
            try:
                return float(analog(number, time_ps)) if analog else 0.0
            except BaseException as failure:
                failures.append(failure)
                return 0.0

        values = [ParamValue(encoded("param", key), value) for key, value in (param or {}).items()]
        self._failures, self._voltage = failures, AnalogFunction(voltage)
        self._handle = models.afe_model_create(self._part, ctypes.byref(ModelSetup(
            ideal, seed, self._voltage, None, (ParamValue * len(values))(*values), len(values))))
        if not self._handle:
            raise Error(f"one of {dict(param or {})} is unknown or out of range; "
                        f"afekit.chips({chip!r}) lists the parameters")
        weakref.finalize(self, models.afe_model_destroy, self._handle).atexit = False

    def _bit(self, name: str) -> int:
        if str(name).upper() not in self._bits:
            raise Error(f"there is no pin '{name}', but there are: {', '.join(self.pins)}")
        return self._bits[name.upper()]

    def step(self, time_ps: int, /, **levels: Optional[int]) -> None:
        """Goes on to that time, and changes these pins in one instant: 0, 1, or None for open."""
        time_ps = operator.index(time_ps)
        if not self.time_ps <= time_ps <= LATEST_PS:
            raise ValueError(f"the time is {self.time_ps} ps, and cannot go to {time_ps} ps")
        inputs = Pins.from_buffer_copy(self._inputs)
        for name, level in levels.items():
            if level not in (0, 1, None):
                raise ValueError(f"{name} must be 0, 1 or None, and not {level!r}")
            bit = self._bit(name)
            inputs.level = inputs.level | bit if level else inputs.level & ~bit
            inputs.driven = inputs.driven & ~bit if level is None else inputs.driven | bit
        self.time_ps, self._inputs = time_ps, inputs
        pulled = None
        while pulled != self._outputs.driven & self._open_drain:  # the chip sees its own pull
            pulled = self._outputs.driven & self._open_drain
            wires = Pins((inputs.level | self._open_drain & ~inputs.driven) & ~pulled,
                         inputs.driven | self._open_drain)
            self._outputs = models.afe_model_step(self._handle, time_ps, wires)
        if self._failures:
            failure = self._failures[0]
            self._failures.clear()
            raise failure

    def set(self, **levels: Optional[int]) -> None:
        """Changes these pins now."""
        self.step(self.time_ps, **levels)

    def wait(self, seconds: float) -> None:
        """Lets this much time pass."""
        self.step(self.time_ps + round(seconds * 1e12))

    def get(self, name: str) -> Optional[int]:
        """What the chip drives onto the pin: 0, 1, or None if it is open or undefined.

        For an I2C pin it is the level of the wire.
        """
        bit, outputs = self._bit(name), self._outputs
        if bit & self._open_drain:
            return int(not bit & (outputs.driven | self._inputs.driven & ~self._inputs.level))
        return int(bool(outputs.level & bit)) if outputs.driven & ~outputs.unknown & bit else None

    def bus(self, prefix: str, width: int) -> Optional[int]:
        """The number on the pins from prefix + "0" up, or None if one of them has no level."""
        levels = [self.get(f"{prefix}{index}") for index in range(width)]
        return None if None in levels else sum(1 << i for i, level in enumerate(levels) if level)

    def pin(self, name: str, delay_s: float = 1e-6) -> "Pin":
        """An object to give a MicroPython driver in place of a `machine.Pin`."""
        self._bit(name)
        return Pin(self, name, delay_s)

    def register(self, address: int) -> int:
        """The word in a front end's register, even a write-only one."""
        word: int = models.afe_model_register(self._handle, address) if 0 <= address < 256 else -1
        if word < 0:
            raise Error(f"no register has the address {address}")
        return word

    @property
    def next_event_ps(self) -> Optional[int]:
        """When the chip next samples or changes an output on its own, or None."""
        time_ps: int = models.afe_model_next_event_ps(self._handle)
        return None if time_ps == NEVER_PS else time_ps

    @property
    def findings(self) -> list[Record]:
        """The rules that have been broken so far, with the keys that a command's findings have."""
        found = (models.afe_model_finding(self._handle, index) for index in itertools.count())
        records = []
        for finding in (pointer.contents for pointer in itertools.takewhile(bool, found)):
            problem, remedy = finding.problem.decode(), finding.remedy.decode()
            record = Record(rule=finding.rule.decode(), severity=SEVERITIES[finding.severity],
                            count=finding.count, message=f"{problem}. {remedy}", remedy=remedy)
            if finding.first_time_ps != NO_TIME_PS:
                record.update(time_ns=finding.first_time_ps / 1000)
            if finding.unit:
                record.update(measured=finding.measured, unit=finding.unit.decode())
            if finding.unit and math.isfinite(finding.limit):
                record.update(limit=finding.limit)
            records.append(record)
        return records


class Pin:
    """One pin of a `Model`, with the methods of MicroPython's `machine.Pin`.

    Each call first lets the pin's delay pass, which stands for the interpreter's own time.
    """

    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(self, model: Model, name: str, delay_s: float) -> None:
        """Private."""
        self._model, self._name, self._delay_s = model, name, delay_s
        self._level, self._mode = 0, Pin.OUT

    def _drive(self) -> None:
        self._model.wait(self._delay_s)
        is_open = self._mode == Pin.IN or (self._mode == Pin.OPEN_DRAIN and self._level)
        self._model.set(**{self._name: None if is_open else self._level})

    def init(self, mode: int = OUT, pull: Optional[int] = None, *,
             value: Optional[int] = None) -> None:
        """Sets its mode: `Pin.IN`, `Pin.OUT` or `Pin.OPEN_DRAIN`. The pull is ignored."""
        self._mode = mode
        self._level = self._level if value is None else int(bool(value))
        self._drive()

    def value(self, level: Optional[int] = None) -> int:
        """Sets the level, or reads it. What the chip does not drive reads as the last level set."""
        if level is None:
            self._model.wait(self._delay_s)
            driven = self._model.get(self._name)
            return self._level if driven is None else driven
        self._level = int(bool(level))
        self._drive()
        return self._level

    __call__ = value

    def on(self) -> None:
        """Sets it to 1."""
        self.value(1)

    def off(self) -> None:
        """Sets it to 0."""
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        """Sets the other level."""
        self.value(1 - self._level)
