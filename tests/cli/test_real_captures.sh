#!/usr/bin/env bash
# Files from real simulators, analysers and oscilloscopes. sigrok-cli is the reference.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
need_corpus

for file in "$corpus"/vcd/*.vcd; do
    exits 0 afekit check "$file" --list --json
    holds ".channels | length == $(awk '$1 == "$var" && $2 !~ /real|string/' "$file" | wc -l)"
done

# Each logic channel's name and its count of edges. sigrok's VCD is quick for a long capture, but
# is wrong where channels are switched off, which only short ones have; its CSV is right for those.
sigrok_edges() {
    if (($(sigrok-cli -i "$1" --show | sed -n 's/^Logic sample count: //p') > 100000)); then
        sigrok-cli -i "$1" -O vcd | awk '
            $1 == "$var" { ids[++n] = $4; names[n] = $5 }
            /^#/ { for (i = 2; i <= NF; i++) changes[substr($i, 2)]++ }
            END { for (i = 1; i <= n; i++) print names[i], changes[ids[i]] - 1 }'
    else
        sigrok-cli -i "$1" -O csv | uniq | awk -F, '
            /^; Channels/ { sub(/^[^:]*: /, ""); split($0, names, ", "); next }
            /^logic/ { while ($(n + 1) == "logic") n++ }
            /^[01]/ { for (i = 1; i <= n; i++) { edges[i] += rows && $i != last[i]; last[i] = $i }; rows++ }
            END { for (i = 1; i <= n; i++) print names[i], edges[i] }'
    fi
}

hex() {
    while read -r byte; do printf '%02X\n' "$byte"; done
}

# The channel whose name matches.
named() {
    jq -r "[.channels[].name | select(test(\"$1\"; \"i\"))][0] // empty" channels.json
}

check_spi() {
    local load clock data load_pin options="" key=bytes
    load=$(named CS) clock=$(named CLK) data=$(named MOSI)
    [[ -n $load ]] || load=2 clock=0 data=1
    [[ $1 != *atmega32* ]] || load=0 clock=2
    load_pin=$load
    [[ $1 != *csactivehigh* ]] || options=:cs_polarity=active-high load_pin="!$load"
    [[ $1 != *cpol0_cpha1* && $1 != *cpol1_cpha0* ]] || options+=:cpha=1 key=bytes_at_falling_edges

    afekit check "$1" --chip ad9826 --pin "SLOAD=$load_pin" --pin "SCLK=$clock" --pin "SDATA=$data" --json >stdout || (($? == 1))
    jq ".frames[].${key}[]" stdout | hex >ours
    sigrok-cli -i "$1" -P "spi:cs=$load:clk=$clock:mosi=$data$options" -A spi=mosi-data | cut -d' ' -f2 >theirs
}

check_i2c() {
    local clock data
    clock=$(named '^SCL') data=$(named '^SDA')
    [[ -n $clock ]] || clock=0 data=3
    afekit check "$1" --chip isl34341 --pin "SCL=$clock" --pin "SDA=$data" --json >stdout || (($? == 1))
    jq '.transfers[] | .address, .bytes[]' stdout | hex >ours
    sigrok-cli -i "$1" -P "i2c:scl=$clock:sda=$data" -A i2c=address-read:address-write:data-read:data-write | awk '/Address|Data/ { print $NF }' >theirs
}

bytes=0
while read -r file; do
    if [[ $file == */RTC.sr ]]; then
        refused "only analog" afekit check "$file" --list
        continue
    fi
    afekit check "$file" --list --json >channels.json
    diff <(jq -r '.channels[] | "\(.name) \(.edges)"' channels.json) <(sigrok_edges "$file") || fail "edges of $file"

    case $file in
    */sr/spi/*) check_spi "$file" ;;
    */sr/i2c/*) check_i2c "$file" ;;
    *) continue ;;
    esac
    diff ours theirs >differences || fail "bytes of $file: $(head differences)"
    bytes=$((bytes + $(wc -l <ours)))
done < <(find "$corpus/sr" -name '*.sr' | sort)
echo "$bytes bytes agree"
((bytes > 3000))

for file in digital.csv digital_iso.csv digital_0.bin .; do
    exits 0 afekit check "$corpus/saleae/logic2_cap1/$file" --list --json
    holds '[.channels[] | [.name, .edges]] == [["Channel 0", 925], ["Channel 1", 926]]'
done
refused "Export Raw Data" afekit check "$corpus/saleae/logic2_small_spi.sal"
refused "Export Raw Data" afekit check "$corpus/saleae/logic2_spi_table.csv"
refused "analog" afekit check "$corpus/saleae/logic2_cap1/analog_1.bin"

# The time bases, as each file's own header and rows give them: points, start and period in ns.
while read -r file points start period; do
    exits 0 afekit digitize "$corpus/scope/$file" --list --json
    holds ".waveform | .points == $points and (.start_ns | near($start; $period / 100)) and (.sample_period_ns | near($period; $period / 1000))"
done <<'END'
agilent_MSO7034A_scope_10_1.csv 1000 -1e6 2000
agilent_MSO7034A_scope_3.csv 999 -1e6 2000
agilent_MSO7034A_scope_6.csv 100 -1e6 20000
ngspice_ascii.raw 1015 0 9862
rigol_DS1052E.csv 8192 0 2
rigol_DS1054Z-A.csv 1200 -300 0.5
rigol_DS1102D-A.csv 1024 -4688000 10010
rigol_DS1102E-D.csv 600 -6e5 2000
rigol_DS1204B-F.csv 8192 -16384000 4000
rigol_DS2072A-1.csv 1400 -3.5e6 5000
rigol_DS4024-A.csv 1356 -1356000 2000
rs_rtp_time_value.csv 4000 -52.4 0.025
tek_MDO4104C_i2c_head.csv 80000 -403000 20
END
refused "--sample-rate" afekit digitize "$corpus/scope/rs_rtp_values_only.csv" --list
exits 0 afekit digitize "$corpus/scope/rs_rtp_values_only.csv" --list --sample-rate 1GHz --json
holds '.waveform.sample_period_ns | near(1; 1e-6)'
