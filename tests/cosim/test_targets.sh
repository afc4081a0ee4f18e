#!/usr/bin/env bash
# The drivers' tests on a Cortex-M3, and on a big-endian PowerPC. The library comes through CMake, as
# it would into a firmware's build.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.21)
project(firmware C)

# None of the host's libraries may be looked for.
set(CMAKE_DISABLE_FIND_PACKAGE_PkgConfig ON)
add_subdirectory(${TESTS}/.. afekit)

file(GLOB programs ${TESTS}/driver/test_*.c)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  add_executable(${name}.elf ${program} ${TESTS}/support/spy_bus.c ${STARTUP})
  target_include_directories(${name}.elf PRIVATE ${TESTS} ${TESTS}/cosim/target)
  target_link_libraries(${name}.elf afekit::driver m)
endforeach()
END

# run_all FOLDER EMULATOR...
run_all() {
    local source
    cmake --build "$1" --parallel 2 >/dev/null
    for source in "$tests"/driver/test_*.c; do
        exits 0 timeout 120 "${@:2}" "$1/$(basename "$source" .c).elf" </dev/null
        equal "$(cat stdout stderr)" "$(grep -c '^TEST(' "$source") passed"
    done
}

cmake -B arm -DTESTS="$tests" -DCMAKE_SYSTEM_NAME=Generic -DCMAKE_C_COMPILER=arm-none-eabi-gcc \
    -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY -DCMAKE_C_FLAGS="-mcpu=cortex-m3 -mthumb -Os" \
    -DSTARTUP="$tests/cosim/target/startup.c" \
    -DCMAKE_EXE_LINKER_FLAGS="--specs=rdimon.specs -Wl,--section-start=.vectors=0,--defsym=stack_top=0x20400000" >/dev/null
run_all arm qemu-system-arm -machine mps2-an385 -nographic -semihosting -kernel

cmake -B powerpc -DTESTS="$tests" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER=powerpc-linux-gnu-gcc \
    -DCMAKE_C_FLAGS=-O2 -DCMAKE_EXE_LINKER_FLAGS=-static >/dev/null
run_all powerpc qemu-ppc
