#!/usr/bin/env bash
# Completion and the man page have every command of the program's table, with all that its help lists.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

unset -f afekit # completion runs the one on the PATH
PATH=$build:$PATH
# shellcheck source=../../packaging/afekit.bash
source "$tests/../packaging/afekit.bash"
completions() {
    trap - ERR # compgen fails where nothing matches
    COMP_WORDS=(afekit "$@") COMP_CWORD=$#
    _afekit afekit "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}

gzip -dc "$build/packaging/afekit.1.gz" >afekit.1
exits 0 groff -man -ww -Tascii -P-cbou -rLL=500n -rHY=0 afekit.1
[[ ! -s stderr ]] || fail "$(cat stderr)"
mv stdout man.txt

mapfile -t commands < <(sed -n 's/^extern const afe_command afe_\(.*\)_command;/\1/p' "$tests/../src/command/command.h" | sort)
equal "$(completions "" | xargs -n 1 | sort | xargs)" "${commands[*]}"
equal "$(sed -n 's/^\.SS //p' afekit.1 | sort | xargs)" "${commands[*]}"

for command in "${commands[@]}"; do
    afekit "$command" --help >help.txt
    grep -q "^example: afekit $command" help.txt || fail "$command has no example"
    awk -v name="$command" '/^(   )?[^ ]/ { inside = $0 == "   " name; next } inside' man.txt >section.txt
    equal "$(tr -s ' \n' '\n' <section.txt | grep -vxE '\$|')" \
        "$(tr -s ' \n' '\n' <help.txt | grep -vxE '(usage|example):|')"

    offered=$(completions "$command" -)
    while read -r option _; do
        grep -qE -- "^ {7}$option( |$)" section.txt || fail "$command's $option has no entry of its own"
        [[ $option == @* || " $offered " == *" $option "* ]] || fail "$command does not complete $option"
    done < <(grep '^  [-@]' help.txt)
    for option in $offered; do
        afekit "$command" "$option" --help --help >/dev/null 2>stderr || true
        ! grep -q 'unknown option' stderr || fail "$command completes $option"
    done
done

equal "$(completions ch)" "check chips"
equal "$(completions scan --no)" --no-calibrate
equal "$(completions digitize --see)" --seed
equal "$(completions check x.vcd --chip xrd98l5)" "xrd98l55 xrd98l56"
equal "$(completions scan --sensor tcd1)" "tcd1304 tcd1708d tcd1254 tcd1103"
equal "$(completions scan --engine "")" "line pins"
equal "$(completions scan --link "")" isl34341
equal "$(completions doctor --scene w)" white
equal "$(completions doctor --width "")" ""
equal "$(completions doctor fra)" ""
