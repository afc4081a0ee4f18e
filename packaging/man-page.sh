#!/bin/sh
# usage: man-page.sh AFEKIT OUT
# Sets the program's own help as a manual page, so that the two cannot differ.
set -eu
afekit=$1

to_roff() {
    sed 's/\\/\\e/g; s/-/\\-/g' | awk '
        function text(line) { gsub(/\047/, "\\(aq", line); print "\\&" line }
        sub(/^usage: /, "")   { print ".nf\n.B"; text($0); print ".fi"; next }
        sub(/^example: /, "") || (examples && sub(/^ +/, "")) {
            print ".PP\n.EX"; text("$ " $0); print ".EE"; examples = 1; next
        }
        match($0, /^  (\\-|@)[^ ]*( [^ ]+)?/) {
            print ".TP\n.B"; text(substr($0, 3, RLENGTH - 2)); $0 = substr($0, RLENGTH + 1)
        }
        /^$/ { print ".PP"; next }
        { sub(/^ +/, ""); text($0) }'
}

{
    cat <<END
.TH AFEKIT 1 "" "$("$afekit" --version)"
.SH NAME
afekit \- simulate and diagnose CCD and CIS analog front ends
.SH SYNOPSIS
.B afekit
.IR COMMAND " [" ARGUMENT "]..."
.SH DESCRIPTION
Each command drives the same pin-level models. They follow the datasheets, and have not been
compared with silicon. Numbers take 0x, 0b and units, as in 15MHz and \-20mV.
.SH COMMANDS
END
    for command in $("$afekit" --help | sed -n 's/^  \([a-z]*\) .*/\1/p'); do
        echo ".SS $command"
        "$afekit" "$command" --help | to_roff
    done
    cat <<'END'
.SH EXIT STATUS
0 when done, 1 when done with errors among the findings, and 2 when it could not run.
.SH ENVIRONMENT
.TP
.B AFEKIT_CPU
The best instruction set to use: c, avx2, avx512 or neon.
.TP
.B NO_COLOR
Turns colour off.
.TP
.B TMPDIR
Where pipes and long waveforms are kept.
.SH SEE ALSO
The manual, installed under share/doc/afekit. It also covers
.BR afekit\-flags ,
which gives a Verilog simulator the models, and
.BR afekit\-avr ,
which runs AVR firmware against them.
END
} >"$2"
