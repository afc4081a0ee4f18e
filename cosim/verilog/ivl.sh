#!/bin/sh
# Runs in place of Icarus Verilog's compiler, ivl: afekit-flags names this folder with -B.
#
# The models need SystemVerilog, and Icarus has one language for all files. To a Verilog file that
# would bring more keywords, and initial values that are set before any `always` block waits for
# them. This script compiles as SystemVerilog, and undoes both for each file that is plain Verilog.
set -eu

# Whether the preprocessed file parses in the user's language. The complaints are kept.
is_verilog() {
    { cat "$1" && echo 'module afekit_probe; endmodule'; } |
        "$AFEKIT_ICARUS/ivl" -C"$AFEKIT_WORK/probe.conf" -C"$AFEKIT_ICARUS/null.conf" -- - \
            >"$AFEKIT_WORK/complaints" 2>&1
}

# Copies the preprocessor's output, gives each Verilog file its own keywords, and lists those files
# with what they include.
mark_verilog() {
    [ -n "$AFEKIT_KEYWORDS" ] || exec cat
    parts=$(mktemp -d "$AFEKIT_WORK/parts.XXXXXX")
    awk -v parts="$parts" '
        NR == 1 || /^`line 1 ".*" 0$/ { close(part); part = sprintf("%s/%06d", parts, ++count) }
        { print >part }'
    for part in "$parts"/*; do
        [ -f "$part" ] || continue
        name=$(files_in "$part" | sed -n 1p)
        case $name in
        *.sv | *.svh | "$AFEKIT_WORK"/*)
            cat "$part"
            continue
            ;;
        esac
        { echo "\`begin_keywords \"$AFEKIT_KEYWORDS\"" && cat "$part" && printf '\n`end_keywords\n'; } >"$part.v"
        if is_verilog "$part.v"; then
            files_in "$part" >>"$AFEKIT_WORK/verilog"
            cat "$part.v"
        else
            echo "afekit: $name was read as SystemVerilog. As Verilog it gives: $(sed -n 1p "$AFEKIT_WORK/complaints")" \
                >>"$AFEKIT_WORK/notes"
            cat "$part"
        fi
    done
}

files_in() {
    sed -n 's/^`line [0-9]* "\(.*\)" [012]$/\1/p' "$1"
}

# vvp runs a thread that is marked $init before all others. Verilog's initial values have no mark.
# A scope's line ends with the number of the file that defines it, and the files are listed last.
unmark_initial_values() {
    awk '
        FNR == 1 { pass++ }
        pass == 1 { is_verilog["    \"" $0 "\";"] = 1; next }
        pass == 2 {
            if (in_list) is_plain[count++] = $0 in is_verilog
            if (/^:file_names/) in_list = 1
            next
        }
        $2 == ".scope" { scope = $0; sub(/.*" /, "", scope); n = split(scope, words, " "); file[$1 ";"] = words[n > 3 ? 3 : 1] }
        $1 == ".scope" { current = file[$2] }
        $1 == ".thread" && is_plain[current] { sub(/, \$init;/, ";") }
        { print }' "$AFEKIT_WORK/verilog" "$1" "$1" >"$AFEKIT_WORK/program"
    cat "$AFEKIT_WORK/program" >"$1"
}

# A file for each module, in a library that is searched last: a design may have its own `adc`.
write_library() {
    mkdir "$AFEKIT_WORK/models"
    "$AFEKIT_ICARUS/ivlpp" "$here/../afekit.sv" | awk -v folder="$AFEKIT_WORK/models" -v suffix="$1" '
        $1 == "module" { close(file); file = folder "/" $2 suffix; print "`line " NR " \"afekit.sv\" 0" >file }
        file { print >file }'
}

setting() {
    sed -n "s/^$1://p" "$settings" | sed -n 1p
}

# ivl runs the preprocessor itself for a library's files, and with -u.
if [ "$1" = --preprocess ]; then
    shift
    "$@" | mark_verilog
    exit
fi

here=$(dirname "$0")
AFEKIT_ICARUS=$(iverilog-vpi --install-dir)
AFEKIT_WORK=$(mktemp -d)
trap 'rm -rf "$AFEKIT_WORK"' EXIT
trap 'exit 1' HUP INT TERM

# The first -C names the user's settings, and the second the target's, which are not in this folder.
settings=
for argument; do
    shift
    case $argument in
    -C"$here"/*) argument=-C$AFEKIT_ICARUS/${argument##*/} ;;
    -C*) settings=${argument#-C} argument=-C$AFEKIT_WORK/settings.conf ;;
    esac
    set -- "$@" "$argument"
done

case $(setting generation) in
1995 | 2001 | 2001-noconfig | 2005) AFEKIT_KEYWORDS=1364-$(setting generation) ;;
*) AFEKIT_KEYWORDS= ;; # the user has asked for SystemVerilog
esac
export AFEKIT_ICARUS AFEKIT_WORK AFEKIT_KEYWORDS

suffix=$(setting -Y)
write_library "${suffix:-.v}"
{
    grep '^generation:' "$settings"
    printf '%s\n' "basedir:$AFEKIT_ICARUS" root:afekit_probe out:/dev/null
} >"$AFEKIT_WORK/probe.conf"
{
    grep -v -e '^basedir:' -e '^ivlpp:' "$settings"
    printf '%s\n' "basedir:$AFEKIT_ICARUS" "ivlpp:$0 --preprocess $(setting ivlpp)" "-y:$AFEKIT_WORK/models"
    [ -z "$AFEKIT_KEYWORDS" ] || printf '%s\n' generation:2012 "module:$AFEKIT_ICARUS/v2009.vpi"
} >"$AFEKIT_WORK/settings.conf"

status=0
if [ "$argument" = - ]; then
    mark_verilog | "$AFEKIT_ICARUS/ivl" "$@" || status=$?
else
    "$AFEKIT_ICARUS/ivl" "$@" || status=$?
fi

# The list that -M writes must not name files that are about to go.
dependencies=$(setting depfile)
[ ! -f "$dependencies" ] || sed -i "s|$AFEKIT_WORK/models/.*|$here/../afekit.sv|" "$dependencies"

program=$(setting out)
if [ "$status" != 0 ]; then
    [ ! -f "$AFEKIT_WORK/notes" ] || cat "$AFEKIT_WORK/notes" >&2
elif [ -f "$AFEKIT_WORK/verilog" ] && [ -f "$program" ] && grep -q '^:ivl_version' "$program"; then
    unmark_initial_values "$program"
fi
exit "$status"
