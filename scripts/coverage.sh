#!/bin/sh
# usage: coverage.sh BUILD_FOLDER
# Prints the share of lines that the tests ran, and fails if one is under its target.
set -eu

gcovr --root . --filter 'src/' --filter 'ports/' --filter 'cosim/' --exclude 'build/' \
    --csv "$1/lines.csv" --html-details "$1/lines.html" "$1"

awk -F, '
    function row(name, target) {
        share = 100 * ran[name] / lines[name]
        printf "%-14s %5d of %5d lines, %5.1f %%%s\n", name, ran[name], lines[name], share,
            target ? " (target " target ")" : ""
        missed += share < target
    }
    NR > 1 {
        split($1, path, "/")
        folder = path[1] == "src" ? "src/" path[2] : path[1]
        if (!(folder in lines))
            folders[++count] = folder
        lines[folder] += $2; ran[folder] += $3; lines["all"] += $2; ran["all"] += $3
    }
    END {
        for (i = 1; i <= count; i++)
            row(folders[i], folders[i] ~ /^src\/(driver|model)$/ ? 95 : 0)
        row("all", 85)
        exit missed > 0
    }' "$1/lines.csv"
