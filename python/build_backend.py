"""Lets pip build afekit (PEP 517). CMake does the work, and this packs the result as a wheel.

It needs nothing but the standard library, so that a lab's computer can build it offline.
"""
import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

SOURCES = ["CMakeLists.txt", "LICENSE", "pyproject.toml", "cmake", "docs/python.md", "firmware",
           "include", "ports", "python", "src"]

[VERSION] = re.findall(r'AFE_VERSION_STRING "(.*)"', Path("include/afekit/version.h").read_text())
NAME = f"afekit-{VERSION}"
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
METADATA = f"""Metadata-Version: 2.1
Name: afekit
Version: {VERSION}
Summary: Drivers, models and diagnostics for CCD and CIS analog front ends
License: MIT
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Description-Content-Type: text/markdown

{Path("docs/python.md").read_text(encoding="utf-8")}"""


def compile_into(folder: Path, options: list[str]) -> None:
    if not shutil.which("cmake"):
        sys.exit("afekit needs CMake and a C compiler. On Debian and Ubuntu:\n"
                 "  sudo apt install cmake make gcc libc6-dev")
    with tempfile.TemporaryDirectory() as build:
        for words in (["-S", ".", "-B", build, "-DAFEKIT_WHEEL=ON", "-DCMAKE_BUILD_TYPE=Release",
                       *options],
                      ["--build", build, "--parallel", str(os.cpu_count() or 1)],
                      ["--install", build, "--prefix", str(folder), "--strip"]):
            if subprocess.run(["cmake", *words], check=False).returncode != 0:
                sys.exit("afekit could not be built; CMake's message is above")


def record_of(folder: Path, files: list[Path]) -> str:
    digests = (base64.urlsafe_b64encode(hashlib.sha256(file.read_bytes()).digest()).rstrip(b"=")
               for file in files)
    return "".join(f"{file.relative_to(folder)},sha256={digest.decode()},{file.stat().st_size}\n"
                   for file, digest in zip(files, digests))


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    """The variable CMAKE_ARGS may have more options for CMake."""
    name = f"{NAME}-{TAG}.whl"
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        compile_into(folder, os.environ.get("CMAKE_ARGS", "").split())
        info = folder / f"{NAME}.dist-info"
        info.mkdir()
        shutil.copy("LICENSE", info)
        (info / "METADATA").write_text(METADATA, encoding="utf-8")
        (info / "WHEEL").write_text(
            f"Wheel-Version: 1.0\nGenerator: afekit\nRoot-Is-Purelib: false\nTag: {TAG}\n")
        files = sorted(file for file in folder.rglob("*") if file.is_file())
        with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED,
                             strict_timestamps=False) as wheel:
            for file in files:
                wheel.write(file, file.relative_to(folder))
            record = f"{info.name}/RECORD"
            wheel.writestr(record, f"{record_of(folder, files)}{record},,\n")
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{NAME}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for source in SOURCES:
            archive.add(source, f"{NAME}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        entry = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        entry.size = len(METADATA.encode())
        archive.addfile(entry, io.BytesIO(METADATA.encode()))
    return name
