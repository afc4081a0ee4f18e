#!/usr/bin/env bash
# Reports in a real browser, with a file name that looks like markup.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

name='=<img src=x onerror="document.title=1">&amp;.png'
afekit scan --raw --fault periodic-noise -o "$name" >/dev/null
exits 1 afekit doctor "$name" --report doctor.html
exits 0 afekit measure --chip xrd98l23 --report measure.html

# usage: load PAGE SCRIPT; prints what the script comes to, once the page has loaded.
load() {
    local as_root=()
    ((EUID == 0)) && as_root=(--no-sandbox)
    { cat "$1" && echo "<script>onload = () => document.body.textContent = 'seen ' + JSON.stringify($2)</script>"; } >probed.html
    chromium --headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update \
        --disable-sync --user-data-dir="$PWD/profile" "${as_root[@]}" --dump-dom "file://$PWD/probed.html" 2>/dev/null |
        sed -n 's/.*<body>seen \(.*\)<\/body>.*/\1/p' | sed 's/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g' >stdout
}

load doctor.html '{title: document.title, name: document.querySelector("h2").textContent,
    pictures: [...document.images].map(i => i.naturalWidth),
    curves: [...document.querySelectorAll("polyline")].map(p => p.getBBox().width),
    scales: [...document.querySelectorAll(".scale")].map(s => s.innerText.split("\n")),
    text: document.body.innerText}'
holds '.title == "Raw frames" and .pictures == [768, 768]'
equal "$(jq -r .name stdout)" "$name"
holds '.curves | length == 6 and all(. > 500)'
holds '.text | contains("period of 23.7") and contains("cycles a pixel")'
holds '.scales | length == 2 and all(.[1] == "code of each colour")'
holds ".text | contains(\"Made by $(afekit --version).\")"

# A picture that is too small to be thinned has its own extremes on the scale.
convert -size 40x30 gradient: -depth 8 ramp.png
exits 0 afekit scan ramp.png --raw -o raw.pgm --report scan.html
grep -q '<dd>ramp.png</dd>' scan.html
grep -q "$(convert raw.pgm -format '<span>%[min]</span><span>code</span><span>%[max]</span>' info:)" scan.html
exits 2 afekit scan ramp.png -o raw.pgm --report ramp.png
exits 2 afekit scan ramp.png -o raw.pgm --report raw.pgm

load measure.html '{rows: document.querySelectorAll("tr").length, text: document.body.innerText,
    curves: [...document.querySelectorAll("polyline")].map(p => p.getBBox().height),
    narrow: (document.body.style.cssText = "width: 358px; margin: 0", {width: document.body.scrollWidth,
        letters: [...document.querySelectorAll("svg text")].map(t => t.getBoundingClientRect().height).filter(h => h > 0)})}'
holds '.rows == 14 and (.curves | length == 7 and all(. > 100))'
holds '.text | contains("DNL (LSB)") and contains("gain (V/V)")'
holds '.narrow | .width <= 390 and (.letters | min >= 12)'

# On a terminal the same words come in lines that fit. Elsewhere a finding is one line.
on_terminal() { script -qec "stty cols $1; NO_COLOR=1 $build/afekit $2" /dev/null </dev/null | tr -d '\r' || true; }
mv -- "$name" frame.png
for command in "doctor frame.png" chips "scan --chip none-such -o out.png"; do
    # shellcheck disable=SC2086 # it is meant to be split
    afekit $command >plain 2>&1 || true
    (($(wc -L <plain) > 70))
    for columns in 40 61; do
        on_terminal $columns "$command" >wrapped
        (($(wc -L <wrapped) <= columns)) || fail "$(cat wrapped)"
        equal "$(tr -s ' \n' '\n' <wrapped)" "$(tr -s ' \n' '\n' <plain)"
    done
done
