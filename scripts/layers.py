"""Checks the tree's includes: each follows an arrow of docs/architecture.md, and none closes a
circle. Also checks that only the command line spells a flag.

usage: layers.py [ROOT]
"""
import os
import re
import sys
from collections.abc import Callable, Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

# A layer may include those that it points to, and all that those may include.
ARROWS: dict[str, list[str]] = {
    "cli": ["command"],
    "api": ["command"],
    "command": ["tools"],
    "cosim": ["tools"],
    "tools": ["sim", "format", "report", "ports", "firmware"],
    "sim": ["catalog"],
    "catalog": ["driver", "model", "base"],
    "format": ["base"],
    "report": ["base"],
    "ports": ["driver"],
    "firmware": ["driver"],
    "driver": [],
    "model": [],
    "base": [],
}

# A public header belongs to the layer that implements it, which is the driver unless it is named
# here. The types in SHARED_HEADERS are open to all but the freestanding layers.
PUBLIC_HEADERS = {"host_bench.h": "sim", "linux.h": "ports", "tools.h": "api", "version.h": "all"}
SHARED_HEADERS = {"model.h", "finding.h"}
FREESTANDING = {"driver", "ports", "firmware"}

# The command line of afekit-avr.
OTHER_CLI_FILES = {"cosim/avr/main.c"}

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')
FLAG_IN_STRING = re.compile(r'"(?:[^"]*[^"\w-])?--[a-z][^"]*"')
SEARCH_PATH = ["src", "cosim", "include", "."]


class Include(NamedTuple):
    source: Path
    line: int
    target: Path


def layer_of(path: Path) -> str:
    if path.as_posix() in OTHER_CLI_FILES:
        return "cli"
    if path.parts[0] == "include":
        return "shared" if path.name in SHARED_HEADERS else PUBLIC_HEADERS.get(path.name, "driver")
    return path.parts[1] if path.parts[0] == "src" else path.parts[0]


def reachable(layer: str) -> set[str]:
    return {layer}.union(*(reachable(lower) for lower in ARROWS.get(layer, [])))


def is_allowed(include: Include) -> bool:
    source, target = layer_of(include.source), layer_of(include.target)
    if target == "all":
        return True
    if target == "shared":
        return source not in FREESTANDING
    if include.source.as_posix() in OTHER_CLI_FILES and target == "cosim":
        return True
    return target in reachable(source)


def numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    return enumerate(path.read_text(encoding="utf-8").splitlines(), 1)


def includes_of(source: Path) -> Iterator[Include]:
    for number, line in numbered_lines(source):
        match = INCLUDE.match(line)
        if not match:
            continue
        places = (Path(os.path.normpath(Path(folder, match[1])))
                  for folder in [str(source.parent), *SEARCH_PATH])
        target = next((place for place in places if place.is_file()), None)
        if target and not target.is_absolute():
            yield Include(source, number, target)


def module_of(path: Path) -> str:
    """A source file and the header of the same name count as one."""
    return path.with_suffix("").as_posix()


def tool_of(path: Path) -> str:
    return "/".join(path.parts[:3]) if layer_of(path) == "tools" else module_of(path)


def circles(includes: list[Include], unit_of: Callable[[Path], str]) -> Iterator[str]:
    graph: dict[str, set[str]] = {}
    for include in includes:
        source, target = unit_of(include.source), unit_of(include.target)
        graph.setdefault(source, set()).update({target} - {source})
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle: list[str] = error.args[1][::-1]
            yield "a circle of includes: " + " -> ".join(circle)
            graph[circle[0]].remove(circle[1])


def problems() -> Iterator[str]:
    sources = sorted(path for top in ("src", "cosim", "include", "ports", "firmware")
                     for path in Path(top).rglob("*.[ch]"))
    includes = [include for source in sources for include in includes_of(source)]

    for include in includes:
        if not is_allowed(include):
            yield (f"{include.source}:{include.line}: {layer_of(include.source)} may not include "
                   f"{include.target}")
    yield from sorted({*circles(includes, module_of), *circles(includes, tool_of)})
    for source in sources:
        if layer_of(source) not in {*ARROWS, "shared", "all"}:
            yield f"{source}: is in no layer; add its folder to scripts/layers.py"
        for number, line in numbered_lines(source):
            if layer_of(source) not in ("cli", "command") and FLAG_IN_STRING.search(line):
                yield f"{source}:{number}: only the command line spells a flag; use AFE_ARG()"


def main() -> int:
    os.chdir(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent)
    found = list(problems())
    for problem in found:
        print(problem, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
