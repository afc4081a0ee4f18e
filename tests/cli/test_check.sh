#!/usr/bin/env bash
# Captures from Icarus Verilog, and what check says of them.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# simulate NAME [PARAMETER=VALUE]
simulate() {
    iverilog -o simulation ${2:+"-P$1.$2"} "$tests/cli/$1.v"
    vvp simulation >/dev/null
}

rules() {
    jq -r '[.findings[].rule] | join(" ")' stdout
}

simulate bench
exits 0 afekit check bench.vcd --chip ad9826 -o codes.csv --json
holds '.findings == [] and .samples == 57 and .line_pixels == {count: 2, least: 5, most: 5}'
holds '.writes == [{time_ns: 2080, address: 1, value: 64, meaning: "converts blue, green, red"},
    {time_ns: 4160, address: 3, value: 46, meaning: "2.554 V/V (8.14 dB)"}]'
holds '[.margins[] | select(.rule == "tC2ADF" or .rule == "tDS") | .margin_ns] == [20, 50]'
holds '.notes[0] | startswith("Power-on values are assumed for config, red_gain")'
equal "$(head -n 5 codes.csv | xargs)" "time_ns,channel,code 7302,blue,165 7302,green,421 7302,red,677 7742,blue,933"
exits 0 afekit check - --chip ad9826 -o picture.ppm --report report.html <bench.vcd
equal "$(convert picture.ppm -format '%wx%h %[fx:round(p{1,0}.r*65535)]' info:)" "5x4 1445"
sed -n 's/.*base64,\([^"]*\)".*/\1/p' report.html | base64 -d >shown.png
equal "$(identify -format %wx%h shown.png)" 5x4
exits 0 afekit check bench.vcd --chip ad9826 --width 10 -o picture.png
equal "$(identify -format %wx%h picture.png)" 10x2
exits 0 afekit check bench.vcd --chip ad9826 --param latency=4 -o -
equal "$(sed -n 2p stdout)" "7302,blue,421"

# Only the serial port, under an analyser's own names, and once behind an inverter.
sed 's/ spi_cs_n / D0 /; s/ sck / D1 /; s/ mosi / D2 /; s/ adc_clk / D3 /; s/ cdsclk/ probe/; s/afe_data/probes/' bench.vcd >port.vcd
sed 's/ D\([0-3]\) / wire\1 /; s/ probe\([12]\) / other\1 /' port.vcd >other.vcd
refused "--pin" afekit check other.vcd --chip ad9826
exits 0 afekit check port.vcd --chip ad9826 --pin cs=0 --pin SCLK=D1 --pin sdata=bench.D2 --json
holds '(.writes | length) == 2 and (.pins | length) == 3'
holds '.unchecked[] | select(.rule == "tC1C2") | .reason == "no CDSCLK1, CDSCLK2"'
exits 1 afekit check port.vcd --chip ad9826 --pin 'SLOAD=!D0' --pin SCLK=D1 --pin SDATA=D2
grep -q "pin-inverted: SLOAD is inverted" stdout
exits 0 afekit check port.vcd --chip ad9826 --pin ADCCLK=D3 --pin CDSCLK2=probe2 --pin 'D[7:0]=probes' --pin OEB=low -o port.csv --reg 1=0x40
cmp codes.csv port.csv

# A glitch of no width is no edge.
identifier=$(awk '$5 == "sck" { print $4 }' bench.vcd)
awk -v id="$identifier" '{ print } $0 == "0" id { print "1" id; print "0" id }' bench.vcd >glitch.vcd
exits 0 afekit check glitch.vcd --chip ad9826 --json
holds '.findings == [] and (.writes | length) == 2'

sed '/timescale/,/end/d' bench.vcd >timeless.vcd
exits 0 afekit check timeless.vcd --chip ad9826 --json
holds '(.writes | length) == 2 and .margins == [] and [.findings[].rule] == ["time-base"]'
exits 0 afekit check timeless.vcd --chip ad9826 --sample-rate 10GHz -o timed.csv
cmp codes.csv timed.csv

# A channel's name stays text.
sed 's/ sck / <b>sck\xE9 /' bench.vcd >odd.vcd
exits 0 afekit check odd.vcd --list --json
holds '.channels[] | select(.name == "<b>sck\u00e9") | .edges == 64'

refused "no channel 'nothing'" afekit check bench.vcd --pin SCLK=nothing
refused "M is mega" afekit check bench.vcd --sample-rate 100mhz
refused "shorter than one sample" afekit check "$tests/../examples/capture.csv" --sample-rate 100
exits 1 afekit check "$tests/../examples/capture.csv"
grep -q 'ht82v24, by default' stdout
refused "SCLK" afekit check bench.vcd --pin SCLX=sck
refused "name one bit" afekit check bench.vcd --pin SCLK=afe_data
refused "no such bit" afekit check bench.vcd --pin 'SCLK=afe_data[8]'
refused "data bus" afekit check port.vcd --pin SCLK=D1 -o codes.csv
refused "is the input" afekit check bench.vcd -o bench.vcd
refused "tcd1304" afekit check bench.vcd --sensor tcd1304
refused "front end" afekit check bench.vcd --chip isl34341 --pin SCL=sck --reg 0=1
refused "No such file" afekit check missing.vcd

exits 1 afekit check bench.vcd --chip ad9826 --pin ADCCLK=low --json
equal "$(rules)" dead-clock
exits 0 afekit check bench.vcd --chip ad9826 --pin CDSCLK2=low --json
equal "$(rules)" dead-clock
exits 0 afekit check bench.vcd --chip ad9826 --pin OEB=high --json
equal "$(rules)" no-codes
exits 0 afekit check bench.vcd --chip ad9826 --reg config=0xFC --json
equal "$(rules)" no-conversions

simulate bench CLOCKS=2
exits 1 afekit check bench.vcd --chip ad9826 --json --report report.html
equal "$(rules)" "clocks-per-pixel short-line"
grep -q "<figcaption>clocks-per-pixel, at" report.html
simulate bench LAST_LINE=4
exits 0 afekit check bench.vcd --chip ad9826 --json
holds '.findings[0] | .rule == "line-length" and .measured == 4 and .limit == 5'
simulate bench FRAME_BITS=8
exits 1 afekit check bench.vcd --chip ad9826 --json
holds '.writes == [] and (.findings[0] | .rule == "frame-length" and .count == 2)'

simulate video
exits 1 afekit check video.vcd --chip isl34341 -o video.ppm --json
equal "$(rules)" i2c-nack
holds '.samples == 72 and .transfers == [{time_ns: 245000, address: 48, read: false, acknowledged: false, bytes: []}]'
equal "$(convert video.ppm -format '%wx%h %[fx:round(p{3,5}.r*65535)] %[fx:round(p{3,5}.g*65535)]' info:)" "4x6 7 8"
simulate video ADDRESS=96
exits 1 afekit check video.vcd --chip isl34341 --json
equal "$(rules)" i2c-address

exits 0 afekit link --txcn 0xA5 --trace link.vcd
exits 0 afekit check link.vcd --chip isl34341 --json
holds '.findings == [] and (.writes[0] | .address == 1 and .value == 165) and .reads[0].address == 2'

# A sensor alone, with its shutter: read out every 20 ms, after 1.5 ms of exposure.
awk 'BEGIN {
    print "Time [s],fM,SH,ICG"
    for (t = 0; t < 50000; t += 0.5) {
        u = t % 20000
        printf "%.7f,%d,%d,%d\n", t / 1e6, t % 1 == 0, (u >= 100.5 && u < 102.5) || (u >= 18600.5 && u < 18602.5), !(u >= 100 && u < 105)
    } }' >sensor.csv
exits 0 afekit check sensor.csv --sensor tcd1304 --sample-rate 100MHz --json
holds '.chip == null and .findings == [] and .exposure_ns.least == 1500000 and .line_pixels.most == 4999'
