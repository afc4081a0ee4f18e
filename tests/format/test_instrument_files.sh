#!/usr/bin/env bash
# Simulators' raw files, the analysers inside FPGAs, and the formats that are only recognised.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

/usr/bin/python3 -B "$tests/format/raw_files.py" "$build/tests/wave_tool"
exits 0 afekit digitize a.raw --list --json
holds '[.channels[].name] | length == 12 and .[7] == "V(out) step 2"'
grep -q "V(in) step 1 of 3 .* LTspice raw file, in 32-bit floats" stdout
head -c -9 a.raw >cut.raw
refused "FastAccess" afekit digitize cut.raw --list
refused "afekit digitize" afekit doctor a.raw

# An AD9826's write of 0x0D8 to register 0, with 4 samples to a bit.
# usage: dump VERSION TICKS_PER_SAMPLE [marked]
dump() {
    local sample=4 bit
    printf '%s\n' "\$version $1 \$end \$timescale 1ps \$end \$var reg 1 ! cs \$end" \
        "\$var reg 1 # sck \$end \$var reg 1 % mosi \$end \$enddefinitions \$end" "#0 1! 0# 0%" \
        "#$2 ${3:+\$comment Sample -9 (Start) \$end}" "#$((2 * $2)) 0!"
    for ((bit = 15; bit >= 0; bit--, sample += 4)); do
        echo "#$((sample * $2)) 0# $((0x00D8 >> bit & 1))% #$(((sample + 2) * $2)) 1#"
    done
    echo "#$((sample * $2)) 0# #$(((sample + 2) * $2)) 1!"
    [[ -z ${3:-} ]] || echo "#$((80 * $2 + $2 / 2)) 1% #$((90 * $2)) \$comment Sample 80 (End) \$end"
}
dump "Vivado v2023.2 (64-bit)" 1 >waveform.vcd
dump "QUARTUS_VCD_EXPORT 1.0" 1000 marked >signaltap.vcd
dump "Gowin Analyzer Oscilloscope" 10 >gowin.vcd
/usr/bin/python3 -m zipfile -c a.ila waveform.vcd
for file in waveform.vcd a.ila signaltap.vcd gowin.vcd; do
    exits 0 afekit check $file --chip ad9826
    grep -q "no time base" stdout
    exits 0 afekit check $file --chip ad9826 --sample-rate 10MHz --json
    holds '[.writes[] | .address, .value] == [0, 216] and .sample_period_ns == 100'
    exits 1 afekit check $file --chip ad9826 --sample-rate 400MHz
    exits 0 afekit check $file --list --sample-rate 10MHz
    grep -Eq ", (7|9) us" stdout || fail "$file: $(cat stdout)"
done
dump "QUARTUS_VCD_EXPORT 1.0" 100000 >simulated.vcd
exits 0 afekit check simulated.vcd --chip ad9826
grep -q "7 us; times are taken as exact" stdout
head -c 200 a.ila >cut.ila
refused "cut short" afekit check cut.ila

numpy '
import struct, zipfile
def archive(name, **members):
    with zipfile.ZipFile(name, "w") as z:
        for member, data in members.items():
            z.writestr(member, data)
archive("milli.sr", version="2", **{"logic-1-1": bytes([0, 1] * 50), "metadata":
    "[device 1]\ncapturefile=logic-1\ntotal probes=1\nsamplerate=25 mHz\nprobe1=A\nunitsize=1\n"})
archive("DSView", header="[version]", **{"L-0/0": "x"})
archive("Excel", **{"xl/workbook.xml": "x"})
for name, start in {
        "Keysight.bin": b"AG10" + struct.pack("<II", 4012, 1),
        "Rigol.wfm": b"\xA5\xA5\0\0",
        "Siglent.bin": struct.pack("<6IdI", 4, 4096, 0, 1, 0, 0, 500, 7),
        "Tektronix": b"\x0F\x0F:WFM#003",
        "Tektronix.isf": b":WFMPRE:BYT_NR 2;",
        "LeCroy": b"WAVEDESC",
        "sync.raw": b"\xA5\xA5\0\0"}.items():
    open(name, "wb").write(start + np.random.default_rng(0).bytes(4000))'
sigrok-cli -i milli.sr --show | grep -q "Samplerate: 25000000"
exits 0 afekit check milli.sr --list
grep -q "4 us at 25 MHz" stdout

vcd2fst waveform.vcd FST >/dev/null
vcd2fst -c waveform.vcd FST.packed >/dev/null
for file in Keysight.bin Rigol.wfm Siglent.bin Tektronix* LeCroy DSView Excel FST*; do
    for command in check "digitize --list" doctor measure "measure --sine" "scan -o out.png"; do
        # shellcheck disable=SC2086
        exits 2 afekit $command "$file"
        grep -q "it is an\? ${file%.*}" stderr || fail "$command $file said: $(cat stderr)"
    done
done
"$build/tests/frame_tool" sync.raw | grep -q headerless
afekit doctor Keysight.bin --skip 12 >stdout || true
grep -q headerless stdout
