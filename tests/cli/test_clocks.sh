#!/usr/bin/env bash
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# `check` finds nothing in the trace, and measures the same margins and the same exposure.
agrees_with_check() {
    local parts=(--sensor "$1" --chip "$2")
    exits 0 afekit clocks "${parts[@]}" "${@:3}" --trace trace.vcd --json
    holds '.findings == [] and .smallest_margin_ns == ([.margins[].margin_ns] | min)'
    mv stdout plan.json
    exits 0 afekit check trace.vcd "${parts[@]}" --json
    holds '.findings == []'
    jq -e --slurpfile plan plan.json '
        def least(rows): rows | group_by([.rule, .limit_ns]) | map(min_by(.margin_ns));
        [least(.margins)[] as $seen | $plan[0].margins[] | select(.rule == $seen.rule and .limit_ns == $seen.limit_ns)
            | .margin_ns - $seen.margin_ns | fabs] | length >= 3 and max < 0.003' stdout >/dev/null ||
        fail "other margins for $*"
    [[ $1 == lsh3008 ]] || holds "(.exposure_ns.least | near($(jq .exposure_ns plan.json); 0.01))"
}

agrees_with_check tcd1708d ad9826 --pixel-rate 1MHz --clock 48MHz
agrees_with_check tcd1304 adc --pixel-rate 500kHz --exposure 20us --invert sensor --delay sensor=15ns
agrees_with_check tcd1254 xrd9824 --clock 25MHz --exposure 10ms
agrees_with_check ilx511 wm8199 --clock 72MHz
agrees_with_check tsl1401 ht82v24 --exposure 1ms --delay CLK=40ns --delay data=25ns
agrees_with_check c12880ma ad9826 --clock 100MHz --pixel-rate 1MHz --exposure 2ms
agrees_with_check lsh3008 xrd98l23 --pixel-rate 2MHz
agrees_with_check ccd-rgb ad9826 --width 30 --delay 'RS,PHI=300ns' --delay 'D[7:0]=8ns'
agrees_with_check ccd-mono xrd9856 --width 30 --clock 200MHz

# The trace has the registers and two lines of a ramp.
exits 0 afekit check trace.vcd --sensor ccd-mono --chip xrd9856 --json
holds '.writes | length >= 4'
exits 0 afekit clocks --sensor tcd1304 --chip adc --trace trace.vcd
exits 0 afekit check trace.vcd --sensor tcd1304 --chip adc -o ramp.pgm
equal "$(identify -format %wx%h ramp.pgm)" 3648x2

# The datasheets' top rates: 4 MHz over 4, 2 MHz, 8 MHz, 5 MHz; 80 ns for the AD9826's one channel.
for fastest in "tcd1304 1e6" "ilx511 2e6" "tsl1401 8e6" "c12880ma 5e6" "ccd-mono 12.5e6"; do
    exits 0 afekit clocks --sensor "${fastest% *}" --chip ad9826 --clock 1GHz --json
    holds ".pixel_rate_hz == ${fastest#* }"
done

# A TCD1304 has 16 dummy pixels, 13 shielded ones, 3 more, and then 3648. Its clock stays even.
exits 0 afekit clocks --sensor tcd1304 --chip ad9826 --pixel-rate 500kHz --json
holds '.ticks_per_pixel == 96 and .pipeline_delay == 3 and .tied_low == ["CDSCLK1", "OEB"]'
holds '.samples | [.count, .dummy.count, .shielded.first, .shielded.count, .lit.first, .lit.count] == [3694, 16, 16, 13, 32, 3648]'
holds '[.edges[] | select(.pin == "PHIM") | [.tick, .level]] == [range(8) | [12 * ., . % 2]]'
holds '[.registers[] | select(.name == "config") | .value] == [200] and (.latches | length) == 2'
jq -c '[.edges[], .line_edges[] | [.pin, .tick, if .pin == "PHIM" or .pin == "ICG" then 1 - .level else .level end]]' stdout >expected
exits 0 afekit clocks --sensor tcd1304 --chip ad9826 --pixel-rate 500kHz --invert phim --invert ICG --json
holds "[.edges[], .line_edges[] | [.pin, .tick, .level]] == $(cat expected)"

# ICG rises in the middle of PHIM's high time. Where that is one step, it rises with PHIM and never
# with its fall, and the plan owns to a margin of 0.
phase='[.margins[] | select(.rule == "icg-phase" or .rule == "t4") | {(.rule): .margin_ns}] | add'
holds "($phase) == {\"icg-phase\": 125, t4: 125}"
for coarse in "500 adc --for avr -o uno" "500 ad9826 --for avr -o uno" "125 adc --clock 8MHz" "250 adc --clock 4MHz"; do
    # shellcheck disable=SC2086 # the options are meant to be split
    exits 0 afekit clocks --sensor tcd1304 --chip ${coarse#* } --json
    holds "($phase) == {\"icg-phase\": 0, t4: ${coarse%% *}} and .smallest_margin_ns == 0"
    # shellcheck disable=SC2016 # a variable of jq
    holds '(.line_edges[] | select(.pin == "ICG" and .level == 1).tick) as $tick
        | [.edges[] | select(.pin == "PHIM" and .tick == $tick).level] == [1]'
done
agrees_with_check tcd1304 adc --clock 8MHz

# An order on a chip's clock gets as much room as any rule.
exits 0 afekit clocks --sensor ccd-rgb --chip xrd9824 --pixel-rate 400kHz --json
holds '[.margins[] | select(.rule == "trars").margin_ns > 150] == [true]'

exits 0 afekit clocks --sensor ccd-mono --chip ad9826 --pixel-rate 6MHz --report page.html
grep -qE "^  RS +_/'+\\\\_+$" stdout
grep -qE '^  settling +at least +12.0 ' stdout
equal "$(grep -o '>CDSCLK2<' page.html | sort -u)" '>CDSCLK2<'
grep -q 'The start of a line' page.html

# A rate or an exposure that the clock cannot give.
exits 0 afekit clocks --sensor ccd-mono --pixel-rate 7MHz --json
holds '(.pixel_rate_hz | near(48e6 / 7; 1)) and .findings == []'
exits 0 afekit clocks --sensor ccd-mono --pixel-rate 7.4MHz --json
holds '[.findings[].rule] == ["pixel-rate"]'
exits 0 afekit clocks --sensor tsl1401 --chip adc --exposure 10s --json
holds '(.exposure_ns | near(10e9; 1000)) and [.findings[].rule] == ["tint"]'

# The RP2040's sampling time is not known, so it is not judged. That of another converter is.
exits 0 afekit clocks --sensor tcd1304 --chip adc --pixel-rate 400kHz --for rp2040 -o pico --json
holds '.findings == []'
exits 0 afekit clocks --sensor tcd1304 --chip adc --param sampling_time=10ns --json
holds '[.findings[].rule] == ["sampling-time"]'

# Its pads take 15 ns of a word's time on the bus, or two cycles.
for pads in "250MHz 15" "100MHz 20"; do
    options=(--sensor ccd-mono --chip ad9826 --clock "${pads% *}" --pixel-rate 1MHz --json)
    exits 0 afekit clocks "${options[@]}" --for rp2040 -o pico
    # shellcheck disable=SC2016 # variables of jq
    holds '(1e9 / .clock_hz) as $tick | ([.edges[] | select(.pin == "ADCCLK").tick] | .[1] - .[0]) as $half
        | ([$half, .ticks_per_pixel - $half] | min * $tick) - ([.margins[] | select(.rule | startswith("data")).margin_ns] | add)
        | near('"${pads#* }"'; 0.01)'
done

# The Uno's converter may wait 16 cycles and takes 208, so a period of 224 leaves nothing.
exits 0 afekit clocks --sensor tsl1401 --chip adc --for avr -o uno --json
holds '.ticks_per_pixel == 232 and .smallest_margin_ns > 0 and .findings == [] and .files[0].path == "uno/uno.ino"'
exits 0 afekit clocks --sensor tsl1401 --chip adc --for avr -o "my sketch" --json
holds '[.findings[].rule] == ["sketch-name"]'

# Timers: latches that are 2 ticks apart and a margin under a tick, and the same parts with time.
exits 0 afekit clocks --sensor tcd1708d --chip ad9826 --for timers -o stm32 --json
holds '[.findings[] | [.rule, .limit]] == [["dma-rate", 12], ["gate-lag", 3]] and .findings[0].measured == 2'
exits 0 afekit clocks --sensor tcd1708d --chip ad9826 --pixel-rate 500kHz --for timers -o stm32 --json
holds '.findings == []'
grep -q 'The clock gate' stm32/clocks.h
grep -q 'buffer of 3797 bus words' stm32/clocks.h
# A TCD1304's fM has no margin at 1 MHz, but no gate can change that. Its clock has no gate.
exits 0 afekit clocks --sensor tcd1304 --chip adc --for timers -o stm32 --json
holds '.smallest_margin_ns == 0 and .findings == []'
equal "$(grep -ci 'clock gate' stm32/clocks.h || true)" 0

# The diagram of two pixels begins with an even period: its first edge of PHI1A is that period's.
for rate in 4MHz 1MHz 400kHz; do
    exits 0 afekit clocks --sensor tcd2905d --chip ad9826 --pixel-rate $rate --json
    level=$(jq '.edges[] | select(.pin == "PHI1A" and .first_period % 2 == 0).level' stdout)
    exits 0 afekit clocks --sensor tcd2905d --chip ad9826 --pixel-rate $rate
    equal "$(grep -m 1 '^  PHI1A' stdout | tr -dc "/\\\\" | tr "\\\\/" 01)" "$level$((1 - level))"
done

# no_plan FILTER OPTION...: nothing is written, and what it suggests does work.
no_plan() {
    local filter=$1 rate clock
    shift
    exits 1 afekit clocks "$@" --for verilog -o none --trace none.vcd --json
    holds "[.findings[].rule] == [\"no-plan\"] and ($filter)"
    [[ ! -e none && ! -e none.vcd ]] || fail "files for $*"
    read -r rate clock < <(jq -r '"\(.nearest_pixel_rate_hz) \(.nearest_clock_hz)"' stdout)
    [[ $rate == null ]] || exits 0 afekit clocks "$@" --pixel-rate "$rate"
    [[ $clock == null ]] || exits 0 afekit clocks "$@" --clock "$clock"
}
no_plan '.conflict == ["fM"] and .nearest_pixel_rate_hz == 1e6 and .nearest_clock_hz == null' --sensor tcd1304 --pixel-rate 2MHz
no_plan '.conflict == ["fM"] and .nearest_pixel_rate_hz == 200e3' --sensor tcd1304 --pixel-rate 10kHz
no_plan '.conflict == ["trigger-busy"]' --sensor tsl1401 --chip adc --pixel-rate 2MHz
no_plan '.nearest_clock_hz == 50e6 and (.conflict | length > 1)' --sensor ccd-mono --chip ad9826 --pixel-rate 10MHz --clock 30MHz
no_plan '.nearest_pixel_rate_hz == null and .nearest_clock_hz == 2e6' --sensor tcd1304 --clock 500kHz
no_plan '.conflict == ["duty"]' --sensor c12880ma --chip adc --clock 3MHz --pixel-rate 1MHz

exits 1 afekit clocks --sensor tcd1708d --exposure 100us --for table -o none --json
holds '[.findings[].rule] == ["exposure"]'
exits 1 afekit clocks --sensor ccd-mono --param avdd=3 --for table -o none
[[ ! -e none ]]

refused "which sensor" afekit clocks
refused "did you mean 'tcd1304'" afekit clocks --sensor tcd1034
refused "cannot take the tcd1708d" afekit clocks --sensor tcd1708d --chip adc
refused "name a folder" afekit clocks --sensor cis --for verilog
refused "--for" afekit clocks --sensor cis -o out
refused "verilog" afekit clocks --sensor cis --for vhdl -o out
refused "with its unit" afekit clocks --sensor cis --clock 48
for rate in 0 1Hz; do
    refused "takes 100 Hz to 2 GHz" afekit clocks --sensor cis --pixel-rate $rate
done
refused "takes 1 kHz to 2 GHz" afekit clocks --sensor cis --clock 0
for chip in ad9826 ht82v24 wm8199 xrd9824; do
    refused "powered down" afekit clocks --sensor ccd-mono --chip $chip --set power_down=on
done
refused "powered down" afekit clocks --sensor ccd-mono --chip ad9826 --reg 0=0xDC
refused "too long for the RP2040" afekit clocks --sensor ccd-mono --chip ad9826 --exposure 100s --for rp2040 -o out
refused "an hour at most" afekit clocks --sensor cis --exposure 0
refused "SCLK is not one of the clocks" afekit clocks --sensor cis --delay SCLK=5ns
refused "PHIM, SH, ICG, data, sensor" afekit clocks --sensor tcd1304 --invert IGC
refused "cannot be inverted" afekit clocks --sensor cis --invert D0
refused "not as a parameter" afekit clocks --sensor cis --param pixel_rate=1MHz
refused "its own width" afekit clocks --sensor ilx511 --width 100
refused "too long for a --trace" afekit clocks --sensor tcd1304 --exposure 60s --trace long.vcd
refused "cannot make the folder" afekit clocks --sensor cis --for table -o no/such
refused "cannot write page.html/clocks.h" afekit clocks --sensor cis --for table -o page.html
refused "the DMA's own rate" afekit clocks --sensor cis --pixel-rate 1kHz --for table -o out
refused "8 clocks" afekit clocks --sensor tcd2905d --chip ad9826 --for avr -o out
refused "area sensor" afekit clocks --sensor area-mono --for rp2040 -o out
refused "16 MHz" afekit clocks --sensor tsl1401 --chip adc --clock 8MHz --for avr -o out
