#!/usr/bin/env bash
# The public headers, and what the shared library exports.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

include=$tests/../include
library=$build/lib/libafekit.so
strict=(-I "$include" -fsyntax-only -Wall -Wextra -Wpedantic -Werror)

for header in "$include"/afekit/*.h; do
    echo "#include <afekit/${header##*/}>" | tee -a all.c >one.c
    cc -std=c99 "${strict[@]}" one.c
    c++ -std=c++11 "${strict[@]}" -x c++ one.c
done

# Declared, listed and exported are the same names.
sed -n 's/^    \(afe_.*\);/\1/p' "$build/libafekit.map" | sort >listed
cc -I "$include" -E -P all.c | grep -v '^typedef' |
    grep -oP '\bafe_\w+(?=\()|extern const afe_driver \K\w+' | sort | diff listed -
nm -D --defined-only "$library" | awk '$2 != "A" { sub(/@.*/, ""); print $3 }' | sort | diff listed -

# None that was released is gone, and each has C linkage.
{
    cat all.c
    echo "int main() { const void *volatile used;"
    sed 's/.*/used = (const void *)\&&;/' "$tests/packaging/released.txt"
    echo "return !used; }"
} >user.cpp
c++ -I "$include" user.cpp "$library" -o user
LD_LIBRARY_PATH=$build/lib ./user

# A program holds its own copy of each exported object, at the size that it was linked with.
[[ $(getconf LONG_BIT) != 64 ]] ||
    equal "$(nm -DS --radix=d --defined-only "$library" | awk '$3 == "D" { print $2 + 0 }' | sort -u)" 112
