#!/usr/bin/env bash
# One capture in every format, and as people and spreadsheets save it.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -resize '3x1!' -depth 8 in.png
afekit scan in.png -o raw.png --chip ad9826 --no-calibrate --set green_gain=2 --trace trace.vcd >/dev/null 2>&1
awk '$1 == "$var" && $5 !~ /^S(LOAD|CLK|DATA)$/ { dropped[$4]; next } !(substr($0, 2) in dropped && /^[01xz]/)' trace.vcd >port.vcd
sigrok-cli -I vcd:downsample=10 -i port.vcd -o port.sr

words() {
    exits 0 afekit check "$@" --chip ad9826 --json
    jq -c '[.sample_period_ns, [.findings[].rule], (.writes[] | [.time_ns, .address, .value])]' stdout
}
expected=$(words port.sr)
[[ $expected == '[10,[],[2550,0,248],'* ]] || fail "$expected"

sigrok-cli -i port.sr -O csv >sigrok.csv
equal "$(words sigrok.csv)" "$expected"
sigrok-cli -i port.sr -O csv:label=channel >labelled.csv
equal "$(words labelled.csv)" "$expected"
sigrok-cli -i port.sr -O vcd >sigrok.vcd
equal "$(words sigrok.vcd)" "$expected"

# As Logic 2 writes it: a row for each change.
awk -F, 'BEGIN { print "Time [s],SLOAD,SCLK,SDATA" }
    /^[01]/ { if ($0 != last) printf "%.9f,%s\n", n * 1e-8, $0; last = $0; n++ }' sigrok.csv >clean.csv
same() {
    cat >variant.csv
    equal "$(words variant.csv --sample-rate 100MHz)" "$expected"
}
same <clean.csv
sed 's/Time \[s\]/Time[s]/; s/,/, /g' clean.csv | same
sed 's/^0\(\.[0-9]*\)/2026-12-31T23:59:59\1+01:00/' clean.csv | same
awk -F, -v OFS=, '{ $1 = NR == 1 ? "Sample" : sprintf("%.0f", $1 * 1e8) } 1' clean.csv | same
awk -F, -v OFS=, '{ $1 = NR == 1 ? "Time (us)" : $1 * 1e6 } 1' clean.csv | same
{ printf '\xEF\xBB\xBF'; cat clean.csv; } | same
for encoding in UTF-16 UTF-16BE UTF-16LE; do iconv -t $encoding clean.csv | same; done
sed 's/$/\r/' clean.csv | same
tr '\n' '\r' <clean.csv | same
tr ',.' ';,' <clean.csv | same
tr ',' '\t' <clean.csv | same
sed 's/[^,]*/"&"/g; s/\./,/' clean.csv | same
{ printf 'Board 3, second try\n2026\n\n'; sed '5s/^/\n,,,\n/' clean.csv; echo; } | same
head -c -1 clean.csv | same
exits 0 afekit check clean.csv --chip ad9826 --json
holds '.sample_period_ns == 50 and (.notes | map(test("lowest that fits")) | any)'

head -n 200 clean.csv | head -c -3 >cut.csv
exits 0 afekit check cut.csv --chip ad9826 --sample-rate 100MHz --json
holds '[.findings[].rule] == ["truncated"] and (.writes | length) == 5'
sed '100s/,[01]$/,2/' clean.csv >bad.csv
refused "line 100: SDATA is 2" afekit check bad.csv
sed '100s/^0.0000/0.00O0/' clean.csv >bad.csv
refused "line 100: '0.00O0" afekit check bad.csv
sed '100s/^[^,]*/0/' clean.csv >bad.csv
refused "line 100: the time goes back" afekit check bad.csv
sed '100s/,[01]$//' clean.csv >bad.csv
refused "line 100: SDATA has no value" afekit check bad.csv
sed '2s/,[01]$/,n\/a/' clean.csv >bad.csv
refused "line 2: 'n/a' is not a number" afekit check bad.csv
awk -F, -v OFS=, '{ print $2, $3, $4, $1 }' clean.csv | same
sed '100s/.*/1???/' trace.vcd >bad.vcd
refused "line 100: no \$var has the identifier '???'" afekit check bad.vcd
head -n 5 trace.vcd >bad.vcd
refused "ends inside its header" afekit check bad.vcd
head -c 100 port.sr >bad.sr
refused "cut short" afekit check bad.sr
sigrok-cli -I vcd -i trace.vcd -o whole.sr
head -c $(($(wc -c <whole.sr) / 2)) whole.sr >cut.sr
exits 0 afekit check cut.sr --chip ad9826 --json
holds '.findings[-1].rule == "truncated" and .writes[0].value == 248 and .samples < 99'
vcd2fst trace.vcd trace.fst >/dev/null
refused "fst2vcd" afekit check trace.fst
refused "a capture is VCD" afekit check in.png
printf 'Time [s],Packet ID,MOSI,MISO\n0.1,0,0x10,0x00\n' >table.csv
refused "Export Raw Data" afekit check table.csv

# Saleae's binary export, version 1: high from 0 s, with edges at 0.25 and 0.5 s, sampled at 4 Hz.
mkdir binary
double() { printf '\0\0\0\0\0\0%b' "$1"; }
{
    printf '<SALEAE>\1\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0\1\0\0\0'
    double '\x10\x40'; double '\0\0'; double '\xF0\x3F'
    printf '\2\0\0\0\0\0\0\0'
    double '\xD0\x3F'; double '\xE0\x3F'
} >binary/digital_5.bin
exits 0 afekit check binary --list
equal "$(xargs <stdout)" "Saleae binary export, 1 channel, 1 s at 4 Hz edges channel 2 Channel 5"
truncate -s -3 binary/digital_5.bin
exits 0 afekit check binary/digital_5.bin --list --json
holds '.channels[0].edges == 1 and .findings[0].rule == "truncated"'

# A capture of 16 MB is streamed: it takes no more memory than a hundredth of it.
frames() {
    awk -v count="$1" 'BEGIN {
        print "Time [s],CS,SCK,MOSI"
        for (t = 0; t < count * 34; t++) printf "%.6f,%d,%d,0\n", t / 1e6, t % 34 == 0, (t % 34 % 2 == 0 && t % 34 > 0) }'
}
peak_kb() {
    frames "$1" >long.csv
    ASAN_OPTIONS=quarantine_size_mb=0:thread_local_quarantine_size_kb=0 command time -o peak -f %M "$program" check long.csv --sample-rate 100MHz --json >stdout
    cat peak
}
short=$(peak_kb 300)
long=$(peak_kb 30000)
holds '(.writes | length) == 29999'
((long < short + 2000)) || fail "memory grew from $short to $long KB"
