#!/usr/bin/env bash
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

ngspice -b "$tests/cli/ccd_output.cir" >/dev/null 2>&1
one_channel=(--chip ad9826 --ideal --reg "0=0xD8")

# levels_within PERCENT CODES_PER_VOLT: the circuit's 40 pixels are in codes.csv.
levels_within() {
    awk -F, -v share="$1" -v scale="$2" 'NR > 1 {
            volts = 0.1 + 0.1 * (7 * (NR - 2) % 9); miss = 100 * ($3 / scale / volts - 1)
            if (miss > share || miss < -share) { print "pixel", NR - 2, "is off by", miss, "%"; exit 1 }
        } END { if (NR != 41) exit 1 }' codes.csv
}

for source in "binary.raw out" "ascii.raw V(OUT)" "wrdata.txt 2"; do
    exits 0 afekit digitize "${source% *}" --channel "${source#* }" "${one_channel[@]}" -o codes.csv --json
    holds '.findings == [] and (.pixel_rate_hz | near(5e6; 500)) and (.phase_ns | near(15; 5))'
    levels_within 1 16384
done
# 3.346 V of range, at 5 V.
exits 0 afekit digitize binary.raw --channel out --chip xrd9824 --ideal --set coupled=ac --set invert=on -o codes.csv
levels_within 1 4896

# As an 8-bit oscilloscope would see it: 1 GS/s, with noise.
awk 'BEGIN { srand(1) } $1 * 1e9 >= n { printf "%.9f,%.3f\n", n++ * 1e-9, int(($4 + (rand() - 0.5) * 0.01) / 0.005) * 0.005 }' wrdata.txt >rows.csv
exits 0 afekit digitize rows.csv "${one_channel[@]}" -o codes.csv --sweep --report report.html --json
levels_within 12 16384
# The plateaus run from about 40 to 85 ns, and from 115 to 190.
holds '.sweep | (.reference_ns | near(62; 22)) and (.video_ns | near(150; 38)) and (.signal_mv[15][36] | near(497.5; 3))'
(($(grep -c '<circle' report.html) == 14))
cp codes.csv expected.csv

same() {
    cat >variant.csv
    exits 0 afekit digitize variant.csv "${one_channel[@]}" -o codes.csv "$@"
    paste -d, codes.csv expected.csv | awk -F, 'NR > 1 && ($1 - $4) ^ 2 + ($3 - $6) ^ 2 > 1 { exit 1 }' || fail "other codes"
}
{ printf 'Record Length,Analog:8050\nSample Rate,1000000000.0\nVertical Scale,CH1: 0.2\nSecond,Volt\n'; cat rows.csv; } | same
sed '1s/^/Record Length,8.05e+03,,/; 2s/^/Source,CH1,,/; 3,$s/^/,,,/; s/$/,/' rows.csv | same
{ printf 'Time;Channel A\r\n(us);(mV)\r\n\r\n'; awk -F, '{ printf "%.3f;%.1f\r\n", $1 * 1e6, $2 * 1e3 }' rows.csv | tr . ,; } | same
{ printf 'time\tV(out)\n'; tr , '\t' <rows.csv; } | iconv -t UTF-16LE | same
{ printf 'X,CH1,Start,Increment,\nSequence,Volt,0,1e-9\n'; awk -F, '{ print NR - 1 "," $2 "," }' rows.csv; } | same
{ printf 'CH1V,t0 = 0,tInc = 1e-9,\n'; cut -d, -f2 rows.csv; } | same
{ printf 'in s,C1 in V\n'; sed 's/,/,-/' rows.csv; } | same --invert
cut -d, -f2 rows.csv | same --sample-rate 1GHz

# Instants of the user's own, on a grid: on the plateaus, and then with video on its slope.
grid=(binary.raw --channel out --pixel-rate 5MHz --phase 0 --reference 85ns)
exits 0 afekit digitize "${grid[@]}" --video 180ns "${one_channel[@]}" -o codes.csv
levels_within 1 16384
exits 0 afekit digitize "${grid[@]}" --video 108ns "${one_channel[@]}" --json
holds '[.findings[].rule] == ["settling"]'

# The XRD9855's delay register has SHP in D7..D5 and SHD in D4..D2, 2 ns to a step.
exits 1 afekit digitize binary.raw --channel out --chip xrd9855 --sweep --json
holds '[.findings[].rule] == ["CDSVIN"]'
read -r reference video < <(jq -r '"\(.sweep.reference_ns - 6)ns \(.sweep.video_ns - 10)ns"' stdout)
exits 1 afekit digitize binary.raw --channel out --chip xrd9855 --sweep --reference "$reference" --video "$video" --reg delay=1 --json
holds '.sweep.delay_register == 3 * 32 + 5 * 4 + 1'

# ccd SHARE TAU_NS SIGNAL_V: 1 MHz, with a reset of 10 %, and the pixel's step after SHARE of the period.
ccd() {
    awk -v share="$1" -v tau="$2" -v signal="$3" 'BEGIN {
        for (i = 0; i < 25000; i++) {
            phase = i % 500 / 500
            v += (5 + (phase < 0.1 ? 0.4 : phase < share ? 0 : -signal) - v) * (i ? 1 - exp(-2 / tau) : 1)
            print i * 2e-9, v } }' >ccd.txt
    exits 0 afekit digitize ccd.txt "${one_channel[@]}" --json
}
for share in 0.3 0.4 0.6 0.8; do
    for signal in 0.1 1.5; do
        ccd $share 15 $signal
        holds ".findings == [] and (.signal_mv | near($signal * 1000; $signal * 10))"
    done
done
awk 'NR > 5000 && NR <= 5100 { $2 = 5 } 1' ccd.txt >no_pulse.txt
exits 0 afekit digitize no_pulse.txt "${one_channel[@]}" --json
holds '.pixels == 49 and [.findings[].rule] == ["missing-pulse"]'
ccd 0.5 140 0.2
holds '(.signal_mv | near(200; 25)) and ([.findings[].rule] | index("no-plateau"))'

# staircase SEED: 2,000 pixels with no reset pulses, as from a CIS, which is several of the board's lines.
staircase() {
    numpy "
levels = 1 + np.random.default_rng($1).integers(0, 7, 2001)
np.savetxt('levels', 4096 * levels, '%d')
np.savetxt('steps.txt', np.c_[np.arange(20010) * 1e-7, np.r_[1, 1, 1, np.repeat(levels, 10)[:-3]] / 4], '%g')"
}
staircase 1
refused "--sensor" afekit digitize steps.txt "${one_channel[@]}"
refused "no reference level" afekit digitize steps.txt "${one_channel[@]}" --pixel-rate 1MHz
for rate in --pixel-rate=1MHz ""; do
    exits 0 afekit digitize steps.txt "${one_channel[@]}" --set sampling=sha $rate -o codes.csv
    cmp <(tail -n +2 codes.csv | cut -d, -f3) <(head -n 2000 levels)
done
awk 'BEGIN { for (i = 0; i < 4000; i++) print i * 1e-7, int(i / 40) % 2 }' >square.txt
refused "--pixel-rate" afekit digitize square.txt --chip adc

# A whole line of a TCD1304, whose signal is 0.6 V + 0.1 V * (3n mod 7) in each active pixel.
ngspice -b "$tests/cli/held_output.cir" >/dev/null 2>&1
for source in "out false 2.5" "inverted true 0.5" "inverted true 0.5 --invert" "inverted true 0.5 --black=0.5V"; do
    read -r channel inverted black option <<<"$source"
    exits 0 afekit digitize held.raw --channel "$channel" --sensor tcd1304 --chip ad9826 --ideal ${option:+"$option"} -o codes.csv --json
    holds ".pixels == 3694 and (.pixel_rate_hz | near(5e5; 20)) and .inverted == $inverted and (.black_v | near($black; 0.003))"
    holds '[.findings[].rule] - ["clipped"] == []'
    awk -F, 'NR > 1 { n = NR - 2; volts = n < 32 || n >= 3680 ? 0 : 0.6 + 0.1 * (3 * n % 7)
        if (($3 / 16384 - volts) ^ 2 > 0.01 ^ 2) { print "pixel", n, "is", $3; exit 1 } }' codes.csv
done
exits 0 afekit digitize held.raw --chip adc --json
holds '.pixels == 3694'

# Whole lines of an ILX511, in over a million samples, and of a CIS, whose output rises with light.
for line in "ilx511 33 2048 6 -1 500" "cis 16 600 2 1 20"; do
    read -r sensor before active after polarity samples <<<"$line"
    numpy "
dice = np.random.default_rng(1)
signal = np.pad(dice.uniform(0.2, 1, $active), ($before, $after))
np.savetxt('signal.txt', signal)
volts = np.repeat(2 + $polarity * signal, $samples)
with open('line.txt', 'w') as file:
    file.writelines(f'{v:.3f}\n' for v in dice.normal(volts, 0.002).tolist())"
    exits 0 afekit digitize line.txt --sample-rate "${samples}MHz" --sensor "$sensor" --chip ad9826 --set range=4V --ideal -o codes.csv --json
    holds ".pixels == $before + $active + $after and (.black_v | near(2; 0.003)) and (.inverted | not)"
    tail -n +2 codes.csv | paste -d, - signal.txt | awk -F, '($3 / 16384 - $4) ^ 2 > 0.015 ^ 2 { print; exit 1 }'
done

exits 0 afekit digitize steps.txt --sensor tcd1304 --chip adc --json
holds 'any(.findings[]; .rule == "black-level")'
# In some of these scenes, a few peaks lie evenly spaced by chance.
for seed in 1 4 22 29; do
    staircase "$seed"
    refused "no regular reset pulses" afekit digitize steps.txt --sensor tcd1708d
done
refused "--black is for" afekit digitize rows.csv --black 5V

/usr/bin/python3 -B "$tests/cli/waveforms.py" "$program" 0 30

head -c 400000 binary.raw >cut.raw
exits 0 afekit digitize cut.raw --channel out "${one_channel[@]}" --json
holds '[.findings[].rule] == ["truncated"] and .pixels > 10'
sed '500s/,.*/,6.1.2/' rows.csv >bad.csv
refused "line 500: '6.1.2'" afekit digitize bad.csv --chip ad9826
refused "v(out)" afekit digitize binary.raw --chip ad9826 --channel 'v(uot)'
refused "time base of its own" afekit digitize rows.csv --chip ad9826 --sample-rate 1GHz
refused "lasts 200 ns" afekit digitize rows.csv --chip ad9826 --video 150
