#!/usr/bin/env bash
# The README's commands, output, pictures and code, in a copy of the sources. Also the commands
# that install and measure afekit, and the manual's links.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

cp -r "$tests"/../{Makefile,CMake*,LICENSE,*.md} .
cp -r "$tests"/../{bench,cmake,cosim,docs,examples,firmware,include,packaging,ports,python,scripts,src} .
unset MAKEFLAGS MAKELEVEL
convert rose: photo.jpg

# All but those that run the tests.
sed -i -E '/^make (test|quick)/d' README.md
/usr/bin/python3 -B "$tests/packaging/pages.py" --in-place README.md >printed
grep -q '^error byte-swap' printed
grep -qx 'All 72 samples match.' printed
psnr_at_least 60 build/demo.png docs/pictures/calibrated.png
psnr_at_least 60 rough.png docs/pictures/uncalibrated.png

HOME=$PWD /usr/bin/python3 -B "$tests/packaging/pages.py" --in-place docs/install.md >/dev/null

# The copy has no history to compare with. No time is judged here.
/usr/bin/python3 -B "$tests/packaging/pages.py" --in-place docs/performance.md >printed
grep -q '^| What Python adds .* ms | a budget, 1 ms |' printed
grep -q "HEAD~3 is not in git's history here" printed

# shellcheck disable=SC2016 # Markdown
sed -n '/^```c$/,/^```$/{/^```/!p}' README.md >start.c
cat >>start.c <<'END'
#include <afekit/host_bench.h>
#include <stdio.h>

int main(void)
{
    afe_host_bench *bench = afe_host_bench_create(afe_part_named("ad9826"), &(afe_model_setup){0});
    afe_device afe;
    const afe_status status = start(&afe, afe_host_bench_bus(bench, false));

    printf("%d %03X %03X\n", status == AFE_OK, afe.registers[3], afe.registers[6]);
}
END
cc -Wall -Wextra -Werror -Iinclude start.c -Lbuild/lib -lafekit
equal "$(LD_LIBRARY_PATH=build/lib ./a.out)" "1 02D 111"

# A link's anchor is a heading, in lower case and with hyphens.
while IFS=: read -r page link; do
    target=$(dirname "$page")/${link%#*}
    [[ $link == \#* ]] && target=$page
    [[ -e $target ]] || fail "$page links to $link"
    [[ $link != *\#* ]] || sed -n 's/^#* //p' "$target" | tr -d '`,:.?' | tr 'A-Z ' 'a-z-' |
        grep -x "${link#*#}" >/dev/null || fail "$page links to $link"
done < <(grep -roP --include '*.md' '\]\(\K[^):]+(?=\))' ./*.md docs)
