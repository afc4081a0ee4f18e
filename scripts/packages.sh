#!/bin/sh
# usage: packages.sh install|check GROUP...
# Finds the Debian packages that are missing for the groups: build, cosim, quick, test, npm, deb,
# bench, coverage and lint.
# "install" installs them where apt is at hand; "check" only names them.
set -eu

packages_of() {
    case $1 in
    build) echo gcc libc6-dev make cmake pkg-config libpng-dev libtiff-dev libjpeg-dev \
        libcfitsio-dev libkissfft-dev libzip-dev zlib1g-dev libinih-dev libisal-dev ;;
    cosim) echo iverilog verilator g++ libsimavr-dev libelf-dev ;;
    quick) echo libcmocka-dev libjansson-dev ;;
    test) echo libcmocka-dev libjansson-dev imagemagick libtiff-tools jq sigrok-cli gtkwave \
        ngspice time unzip gcc-arm-none-eabi libnewlib-dev gcc-avr avr-libc libnewlib-arm-none-eabi \
        arduino-core-avr arduino-builder qemu-system-arm qemu-user gcc-powerpc-linux-gnu \
        libc6-dev-powerpc-cross gcc-aarch64-linux-gnu libc6-dev-arm64-cross git \
        python3-numpy python3-astropy python3-serial python3-pil python3-pytest python3-matplotlib \
        python3-venv locales bsdutils chromium yosys nextpnr-ice40 dpkg-dev file groff-base lintian ;;
    npm) command -v npm >/dev/null || echo npm ;;
    deb) echo dpkg-dev file ;;
    coverage) echo gcovr ;;
    bench) echo python3-numpy sigrok-cli gtkwave time git libvips-tools libjansson-dev ;;
    lint) echo git clang libclang-rt-dev clang-format clang-tidy shellcheck flake8 mypy python3-numpy ;;
    *) echo "packages.sh: no group '$1'" >&2 && exit 2 ;;
    esac
}

action=$1
shift
wanted=$(for group in "$@"; do packages_of "$group"; done | xargs)

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    [ "$action" = check ] ||
        echo "This system has no apt. It needs its own equivalents of: $wanted" >&2
    exit 0
fi

set --
for package in $wanted; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0

if [ "$action" = check ]; then
    echo "If the build fails, these packages are missing ('make demo' installs them): $*" >&2
    exit 0
fi

echo "Installing with apt-get: $*" >&2
as_root=
if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "There is no sudo. Install them as root, then run this again." >&2
        exit 1
    fi
    as_root=sudo
fi
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
