"""Runs the commands of Markdown pages, each page in one shell: pages.py PAGE...

The shell starts in a copy of the current folder, unless --in-place is given. What the commands
print goes to standard output, and what is wrong with them to standard error.

- An `sh` block has commands. In a `console` block each follows "$ ", and what it prints comes next.
  There, "..." stands for any text, and on a line of its own for any lines.
- A command must end with status 0. It must end with 1 if its quoted output has an error finding,
  and with N if its comment says "status N".
- A command that ends in "&" runs until the end of the page. The next one waits for its --port.
- A command is not run if it uses sudo, or if its comment starts with "needs", as in
  "# needs hardware". On a line of its own, that comment covers the rest of the block.
- A whole `afekit ...` command in the text is run too, and may end with 0 or 1.

With AFEKIT_REFRESH=1, quoted output that has gone stale is rewritten in the page.
"""
import contextlib
import difflib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

PAGE_TIMEOUT_S = 600
DEVICE = re.compile(r"/dev/(?!null|std)")
NEEDS = re.compile(r"(^|\s)# needs ")
PLACEHOLDER = re.compile(r"(^|[ @])[A-Z_]{3,}\b(?!=[^A-Z])|…|\.\.\.|\[")
PROLOGUE = """set -o pipefail
await_port() { until [[ -e $1 ]] || ! kill -0 $!; do sleep 0.05; done; }
"""
EPILOGUE = "kill $(jobs -pr) 2>/dev/null; wait\n"


@dataclass
class Command:
    line: int
    text: str
    statuses: tuple[int, ...] = (0,)
    quoted: range | None = None  # the page's lines that show its output


def is_complete(text: str) -> bool:
    check = subprocess.run(["bash", "-n"], input=text, text=True, capture_output=True)
    return not text.endswith("\\") and not check.stderr


def block_commands(lines: list[str], start: int, end: int, is_console: bool) -> Iterator[Command]:
    at = start
    while at < end:
        command = Command(at + 1, lines[at].removeprefix("$ "))
        at += 1
        while at < end and not is_complete(command.text):
            command.text += "\n" + lines[at]
            at += 1
        if is_console:
            stop = next((i for i in range(at, end) if lines[i].startswith("$ ")), end)
            command.quoted, at = range(at, stop), stop
            command.statuses = (int(any(lines[i].startswith("error ") for i in command.quoted)),)
        if status := re.search(r"\s#.*\b[Ss]tatus (\d)", command.text):
            command.statuses = (int(status[1]),)

        if NEEDS.match(command.text):
            return
        if not re.match(r"#|$|sudo ", command.text) and not NEEDS.search(command.text):
            yield command


def text_commands(line: str, number: int) -> Iterator[Command]:
    """Leaves out the mere name of a command or of its option, and a form with placeholders."""
    for text in re.findall(r"`(afekit \w+ [^`]+)`", line):
        is_name = re.fullmatch(r"afekit \w+ --[\w-]+", text)
        if not is_name and not PLACEHOLDER.search(text) and not DEVICE.search(text):
            yield Command(number, text, (0, 1))


def page_commands(lines: list[str]) -> Iterator[Command]:
    at = 0
    while at < len(lines):
        if fence := re.fullmatch(r" *```(\w*)", lines[at]):
            end = next(i for i in range(at + 1, len(lines)) if lines[i].strip() == "```")
            is_console = lines[at + 1].startswith("$ ")
            if is_console or fence[1] in ("sh", "bash") or lines[at + 1].startswith("afekit "):
                yield from block_commands(lines, at + 1, end, is_console)
            at = end
        else:
            yield from text_commands(lines[at], at + 1)
        at += 1


def run(commands: list[Command], folder: Path, results: Path) -> None:
    """Leaves what command n printed in the file n.out, and its status in n.status."""
    script = PROLOGUE
    for n, command in enumerate(commands):
        text = command.text.replace("/path/to/afekit", str(folder))
        script += f"{{ {text}\n}} >{results}/{n}.out 2>&1\n"
        if port := re.search(r"--port (\S+).*&\s*(#.*)?$", text, re.DOTALL):
            script += f"await_port {port[1]}\n"
        script += f"echo $? >{results}/{n}.status\n"
        if port:
            script += f"[[ -e {port[1]} ]] || echo 2 >{results}/{n}.status\n"

    shell = subprocess.Popen(["bash", "-c", script + EPILOGUE], cwd=folder,
                             stdin=subprocess.DEVNULL, start_new_session=True)
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            shell.wait(PAGE_TIMEOUT_S)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)


def matches(quoted: list[str], printed: list[str]) -> bool:
    pattern = "".join(r"(.*\n)*?" if line.strip() == "..." else
                      ".*".join(map(re.escape, line.split("..."))) + "\n" for line in quoted)
    return bool(re.fullmatch(pattern, "".join(line + "\n" for line in printed)))


def refreshed(quoted: list[str], printed: list[str]) -> list[str]:
    """What was printed, with about the same parts left out as before."""
    shortened = [line for line in quoted if "..." in line and line.strip() != "..."]
    printed = [next((s for s in shortened if matches([s], [line])), line) for line in printed]
    result: list[str] = []
    shapes = [[re.sub(r"-?\d[\d.]*", "0", line) for line in side] for side in (quoted, printed)]
    for _, i, j, k, m in difflib.SequenceMatcher(None, shapes[0], shapes[1], False).get_opcodes():
        gaps = [n for n in range(i, j) if quoted[n].strip() == "..."]
        new = printed[k:m]
        if len(gaps) == 1:
            head, rest = new[:gaps[0] - i], new[gaps[0] - i:]
            new = head + [quoted[gaps[0]]] + rest[max(len(rest) - (j - 1 - gaps[0]), 0):]
        result += new
    return result


def fault(command: Command, result: Path, lines: list[str], refreshes: bool) -> str:
    """What is wrong with the command's result, if anything. Refreshing changes `lines`."""
    if not result.with_suffix(".status").exists():
        return "did not end"
    status = int(result.with_suffix(".status").read_text())
    output = result.with_suffix(".out").read_text(errors="replace")
    print(f"$ {command.text}\n{output}")
    if status not in command.statuses:
        return f"gave status {status}:\n{output[-2000:]}"
    if command.quoted is None:
        return ""

    place = slice(command.quoted.start, command.quoted.stop)
    printed = [line.rstrip() for line in output.splitlines()]
    if matches(lines[place], printed):
        return ""
    fresh = refreshed(lines[place], printed)
    if refreshes:
        lines[place] = fresh
        return ""
    changes = list(difflib.unified_diff(lines[place], fresh, lineterm=""))[2:]
    return "\n".join(["prints something else. AFEKIT_REFRESH=1 updates the page.", *changes])


def check(page: Path, is_in_place: bool) -> bool:
    lines = page.read_text().splitlines()
    commands = list(page_commands(lines))
    faults = [(command, "names a device. Mark it '# needs hardware'.")
              for command in commands if DEVICE.search(command.text)]
    commands = [] if faults else commands
    refreshes = bool(os.environ.get("AFEKIT_REFRESH"))
    fresh = lines.copy()

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path.cwd()
        if commands and not is_in_place:
            folder = shutil.copytree(folder, Path(scratch, "work"), symlinks=True)
        run(commands, folder, Path(scratch))
        # Backwards, so that refreshed output moves no line that is still to be read.
        for n, command in reversed(list(enumerate(commands))):
            if why := fault(command, Path(scratch, str(n)), fresh, refreshes):
                faults.insert(0, (command, why))

    if fresh != lines:
        page.write_text("\n".join(fresh) + "\n")
    for command, why in faults:
        print(f"{page}:{command.line}: {command.text}\n{why}", file=sys.stderr)
    return not faults


pages = [Path(word) for word in sys.argv[1:] if word != "--in-place"]
sys.exit(not all([check(page, "--in-place" in sys.argv) for page in pages]))
