#!/usr/bin/env bash
# The public headers, and what the shared library exports.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

include=$tests/../include
library=$build/lib/libafekit.so
tools=$build/lib/libafekit-tools.so
strict=(-I "$include" -fsyntax-only -Wall -Wextra -Wpedantic -Werror)

for header in "$include"/afekit/*.h; do
    echo "#include <afekit/${header##*/}>" | tee -a all.c >one.c
    echo "extern int not_empty;" >>one.c
    cc -std=c99 "${strict[@]}" one.c
    c++ -std=c++11 "${strict[@]}" -x c++ one.c
done

# exports LIBRARY MAP SOURCE: declared, listed and exported are the same names, and each is in the reference.
exports() {
    sed -n 's/^    \(afe_.*\);/\1/p' "$2" | sort >listed
    cc -I "$include" -E -P - <"$3" | grep -v '^typedef' |
        grep -oP '\bafe_\w+(?=\()|extern const afe_driver \K\w+' | sort | diff listed -
    nm -D --defined-only "$1" | awk '$2 != "A" { sub(/@.*/, ""); print $3 }' | sort | diff listed -
    grep -owFf listed "$build/reference/c.md" | sort -u | diff listed -
}
exports "$library" "$build/libafekit.map" <(grep -v /tools.h all.c)
exports "$tools" "$tests/../src/libafekit-tools.map" <(grep /tools.h all.c)
grep -qxF '### Camera.read' "$build/reference/python.md"

# libafekit stays free of the libraries for files, and libafekit-tools can neither exit nor print.
equal "$(readelf -d "$library" | grep -oP 'NEEDED.*\[\K[a-z]+' | sort | xargs)" "libc libm"
equal "$(nm -D --undefined-only "$tools" | grep -owE '_?exit|printf|puts|perror|stderr' || true)" ""

# None that was released is gone, and each has C linkage.
{
    cat all.c
    echo "int main() { const void *volatile used;"
    sed 's/.*/used = (const void *)\&&;/' "$tests/packaging/released.txt"
    echo "return !used; }"
} >user.cpp
c++ -I "$include" user.cpp "$library" "$tools" -o user
LD_LIBRARY_PATH=$build/lib ./user

# A program holds its own copy of each exported object, at the size that it was linked with.
[[ $(getconf LONG_BIT) != 64 ]] ||
    equal "$(nm -DS --radix=d --defined-only "$library" | awk '$3 == "D" { print $2 + 0 }' | sort -u)" 112
