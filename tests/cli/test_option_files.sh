#!/usr/bin/env bash
# @FILE, and the other ways to describe a board in few words.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

afekit regs ad9826 0=0xD8 --set gain=2 --signal-mv 500 --json >expected
printf '\xEF\xBB\xBF# a "board\r\n\r\n ad9826 \\\r\n\t"0=0xD8" --set gain='\''2'\'' # note\r\n@inner' >outer
echo '--signal-mv 100' | iconv -t UTF-16 >inner
: >empty
afekit regs @outer @empty @inner --signal-mv 500 --json | cmp - expected

refused "@missing: No such file" afekit regs @missing
printf '\n@second\n' >first
echo '@./first' >second
refused "@second: line 1: @./first: this file of options includes itself" afekit regs @first
printf '\n--set "gain=2\n' >bad
refused "@bad: line 2: a quote is not closed" afekit regs @bad
printf 'ad9826\n\n--set\n' >bad
refused "@bad: line 3: --set needs a value" afekit regs @bad gain=2

# Nothing is expanded, and a file whose name starts with @ is still a file.
cat >options <<'END'
--chip ad9826 -o "$HOME \*#.csv"
END
echo 'Time [s],ADCCLK,A0,A1,A2,A3' >@bus.csv
for ((i = 0; i < 40; i++)); do echo "${i}e-6,$((i % 2)),1,1,0,0"; done >>@bus.csv
cp options bus.csv
afekit check @bus.csv @options --pin 'D[3:0]=A3..A0' --set channels=g --set output=8x1 --json >stdout
equal "$(tail -n 1 ./\$HOME*.csv | cut -d, -f2-)" green,3
holds '.registers[1].value == 160'

afekit check @bus.csv --pin 'D7..D4=!A0, A3..1' --json >stdout
holds '[.pins[] | "\(.pin)=\(.channel)"] == ["ADCCLK=ADCCLK", "D4=A1", "D5=A2", "D6=A3", "D7=!A0"]'
refused "8 pins and 4 channels" afekit check @bus.csv --pin 'D[7:0]=A3..A0'
refused "no channel 'A4'" afekit check @bus.csv --pin 'D[3:0]=A4..A1'
refused "differ only by their numbers" afekit check @bus.csv --pin 'D[3:0]=A3..B0'
refused "front end" afekit check @bus.csv --chip isl34341 --set gain=2
