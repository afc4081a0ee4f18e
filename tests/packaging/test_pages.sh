#!/usr/bin/env bash
# pages.py itself: it must fail on a wrong page, and leave nothing running.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

unset AFEKIT_REFRESH
PATH=$build:$PATH

# page STATUS LANGUAGE LINE...: checks a page of one block.
page() {
    printf '%s\n' "\`\`\`$2" "${@:3}" '```' >page.md
    exits "$1" /usr/bin/python3 -B "$tests/packaging/pages.py" page.md
}

page 0 sh 'mkdir a && cd a' 'cat >b <<END' c END "grep c \\" '    ../a/b' 'false  # ends with status 1'
[[ ! -e a ]]
page 1 sh true false true
grep -qx 'page.md:3: false' stderr
page 1 sh 'false | cat'
page 1 sh 'true  # ends with status 1'
page 1 sh 'exit 0' true

page 0 console '$ seq 5' 1 ... 4 5 '$ echo in 3 ms' 'in ... ms'
page 1 console '$ seq 5' 1 2 3 4
page 1 console '$ echo error x' 'error x'
AFEKIT_REFRESH=1 page 0 console '$ printf "%s\n" {a..e}' x ... y e '$ printf "a\nb 2\nc\n"' ... 'b 1' ...
equal "$(sed '/^[$`]/d' page.md | xargs)" "a ... d e ... b 2 ..."

page 0 sh 'false  # needs hardware' true '# needs hardware' false
page 1 sh 'false  # needs hardware' false
page 1 sh ": /dev/no-such-port"
grep -q 'names a device' stderr

server="server() { sleep 0.2; echo \$BASHPID >$PWD/pid; touch \$2; exec sleep 100; }"
page 0 sh "$server" 'server --port port &' 'test -e port'
[[ ! -e /proc/$(<pid) ]] || fail "the server still runs"
page 1 sh 'false --port port &'

# shellcheck disable=SC2016 # Markdown
echo 'Not `afekit chips CHIP` or `afekit scan --raw`, but `afekit chips ad9999`.' >page.md
exits 1 /usr/bin/python3 -B "$tests/packaging/pages.py" page.md
equal "$(grep '^page.md' stderr)" "page.md:1: afekit chips ad9999"
