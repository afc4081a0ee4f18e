#!/usr/bin/env bash
# regs --device, with a model behind a stand-in for the kernel.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

touch spidev0.0 gpiochip0 i2c-1
gpio=gpiochip0,load=8,clock=11,data=10

# regs CHIP ...
regs() {
    SHIM_CHIP=$1 LD_PRELOAD=$build/tests/libkernel_shim.so "$program" regs "$@"
}

for device in spidev0.0,speed=500000 $gpio; do
    exits 0 regs ad9826 0=0xD8 green_offset=0x109 --device "$device"
    grep -q "as read from the chip" stdout
    equal "$(xargs <model)" "D8 C0 0 0 0 0 109 0"
    exits 0 regs ht82v24 --set gain=6 --device "$device" --json
    holds '[.registers[].value] == [56, 192, 63, 63, 63, 0, 0, 0]'
    equal "$(xargs <model)" "38 C0 3F 3F 3F 0 0 0"
    exits 0 regs xrd9855 gain=0x40 --device "$device"
    grep -q "cannot be read" stdout
    equal "$(xargs <model)" "40 8 40 0"
done
exits 0 regs xrd9824 --set red_gain=2 --device $gpio,enable=25
equal "$(xargs <model)" "1C 40 0 40 0 40 0 0"

SHIM_NO_MISO=1 exits 1 regs ad9826 2=0x15 --device spidev0.0 --json
holds '.registers[2].value == 0 and .findings[0].rule == "read-back"'

exits 0 regs isl34341 1=0xA5 2 --device i2c-1
equal "$(xargs <stdout) / $(xargs <model)" "0x01 reads 0xA5 0x02 reads 0x00 / A5"

# says TEXT COMMAND...: like refused, but the shim writes its file.
says() {
    exits 2 "${@:2}"
    grep -qF -- "$1" stderr || fail "${*:2} said: $(cat stderr)"
}

for call in 1 2 3 4 5 6 12; do
    for device in spidev0.0 $gpio; do
        SHIM_FAULT=$call says "Input/output error" regs ad9826 0=0xD8 --device "$device"
    done
done
says "acknowledge" regs isl34341 1 --device i2c-1 --straps 5
says "Device or resource busy" regs ad9826 --device gpiochip0,load=8,clock=8,data=10
says "needs GPIO" regs xrd9824 0=4 --device spidev0.0
says "needs spidev or GPIO" regs ad9826 --device i2c-1
says "out of range" regs ad9826 --device spidev0.0,speed=20000000
refused "load=17,clock=27" regs ad9826 --device gpiochip0,load=8
refused "No such file" regs ad9826 --device spidev9.9
refused "is none of" regs ad9826 --device ttyS0
refused "Inappropriate ioctl" afekit regs ad9826 --device spidev0.0
