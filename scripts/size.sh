#!/bin/sh
# Prints the drivers' flash and state on a Cortex-M0+, and fails if one is over its budget.
# It also checks that the layer is freestanding, and builds it for AVR, where int has 16 bits.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

flags="-std=c11 -Os -ffreestanding -ffunction-sections -fdata-sections -Iinclude -Wall -Wextra
    -Wpedantic -Wconversion -Wshadow -Werror"
arm="arm-none-eabi-gcc -mcpu=cortex-m0plus -mthumb"
for source in src/driver/*.c firmware/core/*.c; do
    # shellcheck disable=SC2086 # the flags are meant to be split
    $arm $flags -c "$source" -o "$work/$(basename "$source" .c).o"
    # shellcheck disable=SC2086
    avr-gcc -mmcu=atmega328p $flags -c "$source" -o "$work/avr.out"
done

# Links what these symbols need, and prints its size.
flash() {
    # shellcheck disable=SC2046,SC2086
    $arm -nostdlib -Wl,--gc-sections,--entry="$1",--unresolved-symbols=ignore-all \
        $(printf -- '-Wl,--require-defined=%s ' "$@") "$work"/*.o -o "$work/linked.elf"
    arm-none-eabi-size "$work/linked.elf" | awk 'NR == 2 { print $1 + $2 }'
}

state() {
    printf '#include <afekit/shading.h>\n#include <afekit/unpack.h>\n#include <afekit/isl34341.h>\n#include "firmware/core/camera.h"\n%s state;\n' "$1" |
        $arm -Iinclude -fno-common -x c -c - -o "$work/state.out"
    arm-none-eabi-size "$work/state.out" | awk 'NR == 2 { print $3 }'
}

status=0
row() {
    printf '%-24s %6s %7s %6s\n' "$1" "$2" "$3" "$4"
    [ "$2" -le "$3" ] && [ "$4" -le 64 ] || status=1
}

api="afe_init afe_configure afe_get_option afe_set_gain afe_set_offset afe_get_gain afe_get_offset
    afe_set_full_scale afe_write_register afe_read_register afe_verify afe_get_format"
device=$(state afe_device)

printf '%-24s %6s %7s %6s\n' "Cortex-M0+, -Os, bytes" flash budget state
drivers=$(sed -n 's/^extern const afe_driver \([a-z0-9_]*\);.*/\1/p' include/afekit/*.h)
for driver in $drivers; do
    # shellcheck disable=SC2086
    size=$(flash $api "$driver")
    budget=2048
    [ "$driver" != afe_ht82v24 ] || budget=2112 # it has WM mode besides
    row "${driver#afe_}" "$size" "$budget" "$device"
done
# shellcheck disable=SC2086
row "calibration and shading" \
    $(($(flash $api "$driver" afe_calibrate afe_shading_measure afe_shading_apply) - size)) 3456 \
    $(($(state afe_calibration) + $(state afe_shading)))
# shellcheck disable=SC2086
row "unpacking" $(($(flash $api "$driver" afe_unpack_begin afe_unpack_bytes) - size)) 512 \
    "$(state afe_unpacker)"

link_api=$(grep -ho 'afe_isl34341_[a-z_]*(' include/afekit/isl34341.h | tr -d '(')
size=$(flash afe_i2c_transfer)
# shellcheck disable=SC2086
row isl34341 $(($(flash $link_api) - size)) 2048 "$(state afe_isl34341)"
row "i2c master" "$size" 1024 0
# shellcheck disable=SC2086
row "camera firmware" $(($(flash $api afe_calibrate afe_camera_init afe_camera_poll) - $(flash $api afe_calibrate))) \
    2048 "$(state afe_camera)"

arm-none-eabi-ld -r "$work"/*.o -o "$work/all.out"
needs=$(arm-none-eabi-objdump -r "$work/all.out" | grep -oE '\b(__|mem|str)[a-z_0-9]+$' | sort -u | xargs)
echo "Not counted, from the toolchain: $needs"
if echo "$needs" | tr ' ' '\n' | grep -vxE 'mem(cpy|set)|__aeabi_uidiv(mod)?' ||
    arm-none-eabi-nm "$work/all.out" | grep -E ' [BbDdU] ' | grep -vE ' U (__aeabi_|mem)'; then
    echo "The driver layer must need nothing more, and have no writable statics." >&2
    status=1
fi
exit $status
