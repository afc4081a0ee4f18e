#!/usr/bin/env bash
# The NEON kernels under qemu: they agree with plain C, and with this machine's results.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.21)
project(kernels C)
include(${ROOT}/cmake/kernels.cmake)
add_subdirectory(${ROOT}/src/driver driver)

foreach(name code8b10b converter cpu noise)
  list(APPEND sources ${ROOT}/src/model/${name}.c)
endforeach()
add_library(afekit_model STATIC ${sources})
add_executable(afekit_sim ${ROOT}/tests/sim/test_kernels.c)
target_include_directories(afekit_sim PRIVATE ${ROOT}/tests ${ROOT}/tests/cosim/target)
target_link_libraries(afekit_model PUBLIC afekit_options)
target_link_libraries(afekit_sim afekit_model afekit::driver m)
afekit_kernels(model)
afekit_kernels(sim)
END

cmake -B arm64 -DROOT="$tests/.." -DCMAKE_BUILD_TYPE=Release -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_EXE_LINKER_FLAGS=-static >/dev/null
cmake --build arm64 --parallel 2 >/dev/null

here=$("$build/tests/sim.kernels" 2>&1 | grep -o 'with the sum .*')
exits 0 qemu-aarch64 arm64/afekit_sim
equal "$(xargs <stdout)" "up to neon, $here 1 passed"

# A default build also starts on an x86-64 that has no AVX.
[[ $(uname -m) == x86_64 ]] || exit 0
afekit scan -o native.ppm >/dev/null
qemu-x86_64 -cpu qemu64 "$program" scan -o oldest.ppm >/dev/null
cmp native.ppm oldest.ppm
