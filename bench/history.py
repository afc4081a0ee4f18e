"""Builds afekit as it was at an earlier commit."""

import os
import subprocess
from pathlib import Path


def full_name(commit: str, source: Path) -> str:
    """Empty in a shallow clone that lacks the commit, and outside git."""
    return subprocess.run(["git", "rev-parse", "--verify", "--quiet", commit + "^{commit}"],
                          cwd=source, capture_output=True, text=True).stdout.strip()


def afekit_at(commit: str, source: Path, build: Path) -> str:
    """The program's path, or empty without that commit. It is built once, inside `build`."""
    name = full_name(commit, source)
    if not name:
        return ""
    folder = build / "earlier" / name
    program = folder / "build/afekit"
    if not program.exists():
        folder.mkdir(parents=True, exist_ok=True)
        files = subprocess.check_output(["git", "archive", name], cwd=source)
        subprocess.run(["tar", "--extract"], input=files, cwd=folder, check=True)
        for step in (["--preset", "default"],
                     ["--build", "build", "--target", "afekit", "--parallel", str(os.cpu_count())]):
            subprocess.run(["cmake", *step], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return str(program)
