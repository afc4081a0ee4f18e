#!/usr/bin/env bash
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# The words of a Plustek OpticFilm 7200.
exits 0 afekit regs ad9826 0=0xF8 1=0x80 2=0x2E 3=0x17 4=0x20 5=0x109 6=1 7=0x104 --signal-mv 500 --json
holds '[.registers[].value] == [248, 128, 46, 23, 32, 265, 1, 260] and .findings == []'
holds '[.registers[].address] == [range(8)] and .registers[5].name == "red_offset"'
holds '.channels[0] | .name == "red" and (.gain | near(2.5541; 1e-4)) and (.offset_mv | near(-10.588; 1e-3))'
holds '[.channels[].code] == [20480, 11802, 14071]'

exits 0 afekit regs ht82v24 --signal-mv 1V --json
holds '.channels[1] | (.gain | near(1.0256; 1e-4)) and .code == 33608'

exits 0 afekit regs AD9826 config=0b11011000 mux=160
grep -q 'converts green' stdout
grep -q 'CDS, 4 V range' stdout

exits 0 afekit regs ht82v24 --set range=3V --set gain=6 --set red_offset=-20mV --set blue_gain=0dB --json
holds '[.registers[].value] == [58, 192, 63, 63, 0, 273, 0, 0]'

# The Exar parts take their offset off the input.
exits 0 afekit regs xrd9824 0=0xFC 1=0xFF 6=0x0E --signal-mv 700 --json
holds '.channels[0] | .gain == 10 and (.offset_mv | near(600; 1e-9)) and .code == 4896'
holds '.channels[1] | .gain == 1 and (.offset_mv | near(0.784; 1e-3))'
exits 0 afekit regs xrd98l23 --json
holds '.registers[7].value == 0 and [.findings[] | .rule, .severity] == ["must-be-1", "warning"]'
exits 1 afekit regs xrd98l23 7=0x20
exits 0 afekit regs xrd98l23 --set offset=-240mV --set offset_range=centred --json
holds '.registers[7].value == 160 and .registers[1].value == 0 and .findings == []'
exits 0 afekit regs xrd9855 0=112 1=32 --signal-mv 100 --json
holds '[.registers[].value] == [112, 32, 64, 0] and (.channels[0] | (.gain | near(10; 1e-9)) and .code == 338)'
exits 1 afekit regs xrd98l56 1=64
exits 0 afekit regs xrd9856 --set gain=22dB --set shd_delay=4ns --set offset=50mV --set rstccd=off --json
holds '[.registers[].value] == [128, 8, 144, 8]'
refused "0ns to 14ns in steps of 2" afekit regs xrd9856 --set shd_delay=3ns
exits 0 afekit regs ht82v24 --set vsmp_delay=3 --set output=wm8x2 --json
holds '[.registers[0, 1].value] == [313, 195]'
exits 1 afekit regs ht82v24 0=0x138
grep -q wm-format stdout

# The C output compiles, and has the frames.
exits 0 afekit regs ad9826 --set channels=g --set green_offset=300mV
{
    echo '#include <stdint.h>'
    sed -n '/^static/,/^};/p' stdout
    echo 'int main(void) { return !(ad9826_frames[0] == 0x00D8 && ad9826_frames[1] == 0x10A0 && ad9826_frames[6] == 0x60FF); }'
} >frames.c
cc -Wall -Werror frames.c -o frames
./frames

exits 1 afekit regs ad9826 0=0x3A --json
holds '.findings | length == 1 and (.[0] | .rule == "must-be-0" and .severity == "error" and .count == 1 and .message != "")'
exits 1 afekit regs ad9826 0=0xD8 1=0xF0
grep -q '^error channel-select' stdout


# Whole frames: address and word as each datasheet lays them out.
exits 0 afekit regs --chip ad9826 0x00D8 0x10A0 0x61F6 --json
holds '[.registers[0, 1, 6].value] == [216, 160, 502] and [.findings[].rule] == ["twos-complement"]'
exits 0 afekit regs xrd9824 0x7000 --json
holds '.registers[3].value == 128'
exits 0 afekit regs xrd9855 0x0120 --json
holds '.registers[1].value == 32'
# The bits that a chip ignores may be set: three in the middle, five at the end, six at the start.
for case in "ad9826 0x0ED8 0 216" "ht82v24 0x2E05 2 5" "xrd9824 0x701F 3 128" "xrd9855 0xFD20 1 32"; do
    read -r chip frame register value <<<"$case"
    exits 0 afekit regs "$chip" "$frame" --json
    holds ".registers[$register].value == $value"
done

# Beyond the input's limit the code is that of the limit. Under a 3 V clamp, 3 V is 3/4 of the range.
exits 0 afekit regs ad9826 0=0xF0 --signal-mv 3900 --json
holds '.channels[0].code == 49152 and (.findings[0] | .rule == "Vi" and .limit == 3)'
exits 0 afekit regs xrd9855 0=0 1=32 --signal-mv 800 --json
holds '.findings == []'
code=$(jq '.channels[0].code' stdout)
exits 0 afekit regs xrd9855 0=0 1=32 --signal-mv 1200 --json
holds ".channels[0].code == $code and $code < 1023 and (.findings[0] | .rule == \"CDSVIN\" and .limit == 0.8)"
exits 0 afekit regs xrd9824 --signal-mv 4000 --json
holds '.findings[0] | .rule == "VIN" and (.limit | near(3.6; 1e-9))'

exits 0 afekit regs ad9826 --set offset=-290mV --json
holds '.findings == []'

refused "name a chip" afekit regs
refused "from 0 to 7" afekit regs ad9826 8=0
refused "the most is 511" afekit regs ad9826 0=0x200
refused "starts with 0x" afekit regs ad9826 0=D8
refused "neither ADDR=VALUE nor a whole SPI frame" afekit regs ad9826 0xD8
refused "no write to a register" afekit regs ad9826 0x90A0
refused "give it with --set" afekit regs ad9826 gain=2.5
refused "give it with --set" afekit regs ad9826 red_gain=2.5
refused "takes 1 to 6" afekit regs ad9826 --set gain=6.5
refused "-20 V is out of range" afekit regs ad9826 --set offset=-20
refused "unknown setting 'reference'" afekit regs ht82v24 --set reference=external

exits 0 afekit chips --json
holds '.findings == [] and (.chips | map({(.name): .bits}) | add | .ht82v24 == 16 and .ad9826 == 16)'
exits 0 afekit chips HT82V24 --json
holds '.chips | length == 1 and any(.[0].parameters[]; .name == "latency" and .source == "sibling")'
exits 0 afekit chips ht82v24
grep -qE 'tC2C1 +30 ns' stdout
grep -qE 'range +2V, 3V$' stdout
exits 0 afekit chips cis
grep -q assumed stdout

# Every command's help has examples, and they work.
for command in scan regs link chips; do
    afekit $command --help | sed -n 's/^example: afekit //p' >examples
    test -s examples
    while read -ra words; do
        exits 0 afekit "${words[@]}"
    done <examples
done
