"""These tests need the package on Python's path, and its program on the PATH."""
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def examples():
    return Path(__file__).resolve().parents[2] / "examples"


def with_free_keys(record):
    """A key with the name of a dictionary's method could not be an attribute."""
    assert not set(dir(dict)) & set(record)
    return record


@pytest.fixture
def program():
    def run(*words):
        done = subprocess.run(["afekit", *map(str, words), "--json"], capture_output=True)
        assert done.returncode in (0, 1), done.stderr
        report = json.loads(done.stdout, object_hook=with_free_keys)
        assert not {"data", "image", "text", "html", "notices", "errors"} & set(report)
        return report
    return run


@pytest.fixture
def picture():
    """In colour, smooth like a photograph, and also saved as picture.ppm."""
    y, x, colour = np.ogrid[:48, :96, :3]
    pixels = (128 + 100 * np.sin(x / (9 + colour) + y / 7) * np.cos(y / 11 + colour)).astype("u1")
    Path("picture.ppm").write_bytes(b"P6 96 48 255\n" + pixels.tobytes())
    return pixels
