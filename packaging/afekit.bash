# shellcheck shell=bash
# Completion for afekit. It asks the program, so it knows every command, option and part.

# _afekit_section HEADING: the first words of the indented lines under it.
_afekit_section() {
    sed -n "/^$1/,/^[A-Z']/s/^  \([a-z][^ ]*\).*/\1/p"
}

_afekit() {
    local program=$1 word=$2 before=$3 choices=

    if ((COMP_CWORD == 1)) || [[ $before == help ]]; then
        choices=$("$program" --help | _afekit_section usage)
    elif [[ $word == -* ]]; then
        choices="--help $("$program" help "${COMP_WORDS[1]}" 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')"
    else
        case $before in
        --chip | regs) choices=$("$program" chips | _afekit_section Chips) ;;
        --sensor) choices=$("$program" chips | _afekit_section Sensors) ;;
        chips) choices=$("$program" chips | sed -n 's/^  \([^ ]*\).*/\1/p') ;;
        --engine) choices="line pins" ;;
        --link) choices=isl34341 ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _afekit afekit
