# shellcheck shell=bash
# Completion for afekit. It asks the program, so it knows every command, option and part.

# _afekit_section HEADING: the first words of the indented lines under it.
_afekit_section() {
    sed -n "/^$1/,/^[A-Z']/s/^  \([a-z][^ ]*\).*/\1/p"
}

_afekit_options() {
    "$program" help "${COMP_WORDS[1]}" 2>/dev/null | sed -n '/^  -/,/^$/p'
}

_afekit() {
    local program=$1 word=$2 before=$3 choices=

    if ((COMP_CWORD == 1)) || [[ $before == help ]]; then
        choices=$("$program" --help | _afekit_section usage)
    elif [[ $word == -* ]]; then
        choices=$({ echo --help; _afekit_options; } | grep -oE -- '^  -[a-z]|--[a-z][a-z-]*' | sort -u)
    else
        case $before in
        --chip | regs) choices=$("$program" chips | _afekit_section Chips) ;;
        --sensor) choices=$("$program" chips | _afekit_section Sensors) ;;
        chips) choices=$("$program" chips | sed -n 's/^  \([^ ]*\).*/\1/p') ;;
        # The help gives such a value as its choices, as in "--engine line|pins".
        --*) choices=$(_afekit_options | sed -n "s/^  ${before//[^a-z-]/} \([a-z0-9|]\{1,\}\) .*/\1/p" | tr '|' ' ') ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _afekit afekit
