#!/usr/bin/env bash
# What is installed and packed, as seen from outside the checkout.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

cmake --install "$build" --prefix "$PWD/installed" >/dev/null
cpack --config "$build/CPackConfig.cmake" -B packed >/dev/null
# Sources without their Git history have no address to give for the maintainer.
[[ -e $tests/../.git ]] && excused=() || excused=(--suppress-tags "malformed-contact,syntax-error-in-debian-changelog")
lintian --fail-on error "${excused[@]}" packed/afekit_*.deb >lintian.txt 2>&1 || fail "$(cat lintian.txt)"
dpkg-deb --extract packed/afekit_*.deb unpacked
for library in libpng libcfitsio libtiff libzip; do # linked, and loaded at first use
    dpkg-deb --field packed/afekit_*.deb Depends | grep -q $library
done
diff <(cd installed && find . | sort) <(cd unpacked/usr && find . | sort)

# The rest uses the package's files, in a place that they were not made for.
prefix=$PWD/unpacked/usr
PATH=$prefix/bin:$PATH
exits 0 command afekit scan -o chart.png --json
holds '.psnr_db > 40'
for file in $(afekit-flags iverilog | grep -o '/[^ ]*' | grep -vxF "$(iverilog-vpi --install-dir)"); do
    [[ $file == "$prefix"/* && (-f $file || -x $file/ivl) ]] || fail "$file"
done

PYTHONPATH=$prefix/lib/python3/dist-packages /usr/bin/python3 -B -c 'import afekit; assert afekit.scan().psnr_db > 40'

cp "$prefix/share/doc/afekit/examples/host_test.c" .
read -ra flags < <(PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name afekit.pc)") pkg-config --cflags --libs afekit)
cc host_test.c "${flags[@]}" -o by_pkg_config
readelf -d by_pkg_config | grep -qF '[libafekit.so.1]'
equal "$(LD_LIBRARY_PATH=${flags[1]#-L} ./by_pkg_config)" "read 0x10A, with 0 findings"

cat >driver.c <<'END'
#include <afekit/ad9826.h>
#include <stdio.h>

static int transfer(void *context, uint16_t frame, uint16_t *reply)
{
    *(uint16_t *)context = frame;
    return reply != NULL;
}

int main(void)
{
    uint16_t frame = 0;
    const afe_bus bus = {.context = &frame, .transfer = transfer};
    afe_device afe;

    afe_init(&afe, &afe_ad9826, &bus);
    afe_set_gain(&afe, AFE_GREEN, 6000, NULL);
    printf("%04X\n", frame);
}
END
cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.21)
project(user C)
set(CMAKE_DISABLE_FIND_PACKAGE_PkgConfig ON)
if(URL)
  include(FetchContent)
  FetchContent_Declare(afekit GIT_REPOSITORY ${URL} GIT_TAG release)
  FetchContent_MakeAvailable(afekit)
else()
  find_package(afekit 1.0 REQUIRED)
  add_executable(host_test host_test.c)
  target_link_libraries(host_test afekit::afekit)
endif()
add_executable(driver driver.c)
target_link_libraries(driver afekit::driver)
END
cmake -B found -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build found >/dev/null
equal "$(found/host_test)" "read 0x10A, with 0 findings"
equal "$(found/driver)" 303F # the green PGA is register 3, and 63 its top code

mkdir origin
cp -r "$tests"/../{CMakeLists.txt,include,src} origin
git -C origin init --quiet --initial-branch release
git -C origin add .
git -C origin -c user.name=test -c user.email= commit --quiet --no-gpg-sign --message sources
cmake -B fetched -DURL="file://$PWD/origin" >/dev/null
cmake --build fetched --parallel 2 >/dev/null
equal "$(fetched/driver)" 303F

cmp "$prefix/share/man/man1/afekit.1.gz" "$build/packaging/afekit.1.gz"
cmp "$prefix/share/bash-completion/completions/afekit" "$tests/../packaging/afekit.bash"
