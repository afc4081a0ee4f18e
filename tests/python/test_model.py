"""A driver in MicroPython's manner, against the AD9826. The figures are its datasheet's."""
import afekit
import pytest


class Driver:
    def __init__(self, sload, sclk, sdata):
        self.sload, self.sclk, self.sdata = sload, sclk, sdata
        sload.on()
        sclk.off()

    def clock_out(self, value, count):
        self.sdata.init(self.sdata.OUT)
        for bit in reversed(range(count)):
            self.sdata.value(value >> bit & 1)
            self.sclk.on()
            self.sclk.off()

    def write(self, address, word, count=16):
        self.sload.off()
        self.clock_out(address << 12 | word, count)
        self.sload.on()

    def read(self, address):
        self.sload.off()
        self.clock_out(0x40 | address << 3, 7)
        self.sdata.init(self.sdata.IN)
        word = 0
        for _ in range(9):
            self.sclk.on()
            word = word << 1 | self.sdata.value()
            self.sclk.off()
        self.sload.on()
        return word


def driver_of(chip, delay_s=1e-6):
    return Driver(*(chip.pin(name, delay_s) for name in ("SLOAD", "SCLK", "SDATA")))


def test_a_register_is_written_and_read_back():
    chip = afekit.Model("AD9826")
    driver = driver_of(chip)
    driver.write(6, 0x10A)
    assert chip.register(6) == driver.read(6) == 0x10A
    assert chip.findings == []


def test_a_wrong_driver_gets_findings():
    chip = afekit.Model("ad9826")
    driver_of(chip).write(2, 1, count=15)
    [finding] = chip.findings
    assert (finding.rule, finding.severity, finding.measured) == ("frame-length", "error", 15)
    driver_of(chip, 5e-9).write(6, 1)
    assert "fSCLK" in [finding.rule for finding in chip.findings]


def test_a_voltage_is_converted():
    chip = afekit.Model("ad9826", ideal=True, analog=lambda number, time_ps: [1.0, 0, 0, 0][number])
    driver = driver_of(chip)
    chip.set(OEB=0, CDSCLK1=0, CDSCLK2=0, ADCCLK=0)
    driver.write(0, 0xC8)  # one channel, sample and hold, 4 V
    driver.write(1, 0xC0)  # red
    for _ in range(6):
        for levels in {"CDSCLK2": 1}, {"CDSCLK2": 0}, {"ADCCLK": 1}:
            chip.set(**levels)
            chip.wait(100e-9)
        high = chip.bus("D", 8)
        chip.set(ADCCLK=0)
        chip.wait(100e-9)
    assert high << 8 | chip.bus("D", 8) == pytest.approx(65535 / 4, abs=1)
    chip.set(OEB=1)
    chip.wait(100e-9)
    assert chip.bus("D", 8) is None


def test_an_i2c_register_is_written_and_read_back():
    chip = afekit.Model("isl34341")
    chip.set(RSTB=0, VDD_IO=1, I2CA0=0, I2CA1=0, I2CA2=0, I2CA3=0, TEST_EN=0, VIDEO_TX=1, MASTER=1)
    for pin in "VDD_CR", "RSTB":
        chip.wait(0.01)
        chip.set(**{pin: 1})
    chip.wait(0.05)
    scl, sda = chip.pin("scl", 5e-6), chip.pin("sda", 5e-6)
    for pin in scl, sda:
        pin.init(pin.OPEN_DRAIN, pull=pin.PULL_UP, value=1)

    def bit(level):
        sda(level), scl(1)
        seen = sda()
        scl(0)
        return seen

    def message(*values):
        """After a start. Returns each byte as the wire had it, with its acknowledgement."""
        sda(1), scl(1), sda(0), scl(0)
        return [(sum(bit(value >> i & 1) << i for i in range(7, -1, -1)), bit(1) == 0)
                for value in values]

    assert message(0x62) == [(0x62, False)]
    assert message(0x60, 1, 0x48) == [(0x60, True), (1, True), (0x48, True)]
    message(0x60, 1)
    assert message(0x61, 0xFF) == [(0x61, True), (0x48, False)]


def test_a_pin_has_any_case_and_either_of_its_names():
    assert afekit.Model("xrd9855").get("enablecal") is None
    chip = afekit.Model("xrd9824")
    assert chip.get("LD") == chip.get("db7/ld")


def test_wrong_use():
    chip = afekit.Model("ad9826")
    chip.wait(1e-6)
    for call, error, text in [
            (lambda: afekit.Model("ad9862"), afekit.Error, "did you mean"),
            (lambda: afekit.Model("tcd1304"), afekit.Error, "is a sensor"),
            (lambda: afekit.Model("ad9826", param={"nothing": 1}), afekit.Error, "unknown"),
            (lambda: chip.set(SCK=1), afekit.Error, "SCLK"),
            (lambda: chip.set(SCLK=2), ValueError, "0, 1 or None"),
            (lambda: chip.step(0), ValueError, "cannot go"),
            (lambda: chip.register(8), afekit.Error, "no register"),
            (lambda: afekit.Model("isl34341").register(0), afekit.Error, "no register")]:
        with pytest.raises(error, match=text):
            call()
