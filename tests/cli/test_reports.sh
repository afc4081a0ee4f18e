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
    text: document.body.innerText}'
holds '.title == "Raw frames" and .pictures == [768, 768]'
equal "$(jq -r .name stdout)" "$name"
holds '.curves | length == 6 and all(. > 500)'
holds '.text | contains("period of 23.7") and contains("cycles a pixel")'

load measure.html '{rows: document.querySelectorAll("tr").length, text: document.body.innerText,
    curves: [...document.querySelectorAll("polyline")].map(p => p.getBBox().height)}'
holds '.rows == 14 and (.curves | length == 7 and all(. > 100))'
holds '.text | contains("DNL (LSB)") and contains("gain (V/V)")'
