#!/usr/bin/env bash
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -depth 8 in.png

exits 0 afekit link --json
holds '.findings == [] and .ber < 1e-10 and .bits_carried > 1e6 and .bits_wrong == 0'
holds '.eye_height_mv > 150 and .eye_height_mv < 825 and .eye_width_ui > 0.48'

# The weakest part that the datasheet allows has 600 mV, and any part can be asked for.
weakest=$(jq .weakest_eye_height_mv stdout)
holds '.vod_mv == 825 and (.weakest_eye_height_mv / .eye_height_mv * 825 | near(600; 0.1))'
exits 0 afekit link --param vod=600mV --json
holds "(.vod_mv | near(600; 1e-6)) and .eye_height_mv == $weakest"
exits 0 afekit link --seed 1 --json
holds '.vod_mv != 825 and .vod_mv >= 600 and .vod_mv <= 990'

# With a user's register map, the driver writes there, and check names the fields.
map=(--param map_txcn=0x85FF --param map_equalizer=0x8678)
exits 0 afekit link "${map[@]}" --txcn 0x48 --equalizer 5 --trace mapped.vcd
exits 0 afekit check mapped.vcd --chip isl34341 "${map[@]}" --json
holds '[.writes[] | [.address, .value]] == [[133, 72], [134, 40]]'
holds '.writes[1].meaning | endswith("equalizer 5")'
refused "map_equalizer: this field shares" afekit link --param map_txcn=0x85FF --param map_equalizer=0x850F
refused "check map_txcn" afekit link --param map_equalizer=0x8678 --txcn 1
refused "mailbox" afekit scan in.png -o out.png --link isl34341 "${map[@]}"

# The errors in the stream are the estimated ones: a wrong line bit spoils one to five data bits.
exits 1 afekit link --length-m 19 --json
holds '.findings[0] | .rule == "ber" and .severity == "error"'
holds '.bits_wrong / (.ber * .bits_carried * 10 / 8) | . > 1 and . < 5'

exits 0 afekit link --length-m 18 --tune --json --report eye.html
holds '.findings == [] and .bits_wrong == 0'
read -r txcn equalizer height < <(jq -r '"\(.txcn) \(.equalizer) \(.eye_height_mv)"' stdout)
exits 0 afekit link --length-m 18m --txcn "$txcn" --equalizer "$equalizer" --json
holds ".eye_height_mv == $height"
grep -qF "$(printf '%.0f mV; the receiver needs 150' "$height")" eye.html
(($(grep -c 'class="faint"' eye.html) > 100))

exits 0 afekit link --length-m 30 --tune --json
holds '.ber < 1e-10 and (.findings[0] | .rule == "VID" and .severity == "warning")'
exits 1 afekit link --pclk 41MHz --json
holds '[.findings[].rule] | index("fIN")'
exits 1 afekit link --length-m 1000 --json
holds '.eye_height_mv == 0 and .bits_wrong > 1e5 and ([.findings[].rule] | index("side-channel"))'

# sigrok's decoder sees the probe, the two settings and a message, all acknowledged.
exits 0 afekit link --txcn 0xA5 --equalizer 3 --trace trace.vcd
traffic=$(sigrok-cli -I vcd:compress=100000 -i trace.vcd -P i2c:scl=SCL:sda=SDA \
    -A i2c=start:repeat-start:stop:nack:address-read:address-write:data-read:data-write:warnings |
    sed -E 's/^[^ ]* //; /^(Read|Write)$/d; s/Start repeat/+/; s/Start/[/; s/Stop/]/
        s/Address write: /w/; s/Address read: /r/; s/Data (read|write): //' | xargs)
expected='[ w30 ] [ w30 01 A5 ] [ w30 02 + r30 00 NACK ] [ w30 02 03 ]'
expected+=' [ w30 06 + r30 00 NACK ] [ w30 06 00 ] [ w30 0B 01 00 00 00 ] [ w30 06 04 ]'
equal "${traffic:0:${#expected}}" "$expected"
expected='[ w30 0C + r30 01 FF 00 00 NACK ] [ w30 07 00 ]'
equal "${traffic: -${#expected}}" "$expected"

# The link loses nothing, whatever the code width and however the settings are sent.
for board in "ht82v24" "ad9826 --sensor cis" "ad9826 --engine pins" xrd9824 xrd98l23 xrd9855; do
    # shellcheck disable=SC2086 # a chip and its options
    exits 0 afekit scan in.png -o direct.tif --chip $board --json
    registers=$(jq -c .registers stdout)
    # shellcheck disable=SC2086
    exits 0 afekit scan in.png -o linked.tif --chip $board --json --link isl34341
    holds ".registers == $registers and .link.bits_carried > 70 * 46 * 16 and .link.bits_wrong == 0"
    cmp direct.tif linked.tif
done

exits 0 afekit scan in.png -o slow.png --link isl34341 --pclk 6MHz --json
holds '.findings[0] | .rule == "link-rate" and .measured == 240'

for length in 19 60; do
    exits 1 afekit scan in.png -o damaged.png --link isl34341 --length-m $length --json
    holds ".link.bits_wrong > 0 and ([.findings[].rule] | index(\"ber\"))"
    holds ".psnr_db | near($(psnr in.png damaged.png); 0.01) and . < 38"
done

refused "cat6a" afekit link --cable coax
refused "0 to 1000 metres" afekit link --length-m -1
refused "6MHz to 40MHz" afekit link --pclk 40
refused "15" afekit link --equalizer 16
refused "--tune chooses" afekit link --tune --txcn 1
refused "missing/eye.html" afekit link --report missing/eye.html
refused "--link" afekit scan in.png -o out.png --length-m 3
refused "isl34341" afekit scan in.png -o out.png --link hdmi
