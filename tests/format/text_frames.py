"""Compares frames in text with the NumPy arrays that they were written from.

usage: text_frames.py FRAME_TOOL [FOLDER OF REAL FRAMES]
"""

import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

random = np.random.default_rng(7)


def read(path: Path) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([sys.argv[1], path], text=True, capture_output=True, check=False)


def file_reads(path: Path, expected: Any, *phrases: str) -> None:
    result = read(path)
    assert result.returncode == 0, result.stderr
    got = np.load("0.npy")
    assert got.squeeze().shape == expected.squeeze().shape, (got.shape, result.stdout)
    assert (got.squeeze() == expected.squeeze().astype("f4")).all(), result.stdout
    assert all(phrase in result.stdout for phrase in phrases), result.stdout


def reads(text: str, expected: Any, *phrases: str, encoding: str = "utf-8") -> None:
    Path("table").write_bytes(text.encode(encoding))
    file_reads(Path("table"), expected, *phrases)


def refused(text: str, phrase: str) -> None:
    Path("table").write_text(text)
    result = read(Path("table"))
    assert result.returncode == 2 and phrase in result.stderr, result.stdout + result.stderr


def join(values: Any, separator: str = ",", form: str = "{}") -> str:
    return separator.join(form.format(value) for value in values)


def rows(form: str, *columns: Any) -> str:
    return "".join(form.format(*row) + "\n" for row in zip(*columns))


def check_logs(lines: Any) -> None:
    """A line of the sensor in each row."""
    numbers = range(len(lines))
    width = lines.shape[1]
    cells = [join(line) for line in lines]
    for form in ("{1}", "{1},", "10:50:{0:02}.123 -> {1}", "[10:50:{0:02}] {1}", "Line {0}: {1}",
                 "10:50:{0:02}.5 {1}", "data={1}", "DATA,{1},END", "{0},{1}", "9{0:02}000,{1}",
                 "2026-01-31 10:50:{0:02},{1}", "{1},9{0:02}000", "01/02/2026 10:50:{0:02} {1}",
                 "{0},[{1}],2.5", "{0},\"[{1}]\",2.5", "[{1}]"):
        reads(rows(form, numbers, cells), lines, "a line in each row")
    for separator in ";", "\t", " ", "|", ", ", ":":
        reads(rows("{}", [join(line, separator) for line in lines]), lines)
    reads(rows("{}", [join(line, " ", "{:04X}") for line in lines]), lines, "in hex")
    reads(rows("{}", [join(line, ",", "{:#x}") for line in lines]), lines)
    reads(rows("{:06x} {}", range(0, 9999, 2 * width),
               [join(line, " ", "{:04x}") for line in lines]), lines)
    reads(str(lines.tolist()).replace("], ", "],\n "), lines)
    reads(join(chr(97 + i % 26) * (1 + i // 26) + "_" for i in range(width)) + "\n"
          + rows("{}", cells), lines)
    ramp = np.arange(width) * 4
    reads(rows("{}", [join(ramp), *cells]), np.vstack([ramp, lines]))
    reads("".join(f",{join(range(width))}\n{i},{cells[i]}\n" for i in numbers), lines)
    reads(rows("\x1B[0;32m{}\x1B[0m", cells), lines)
    reads(rows('"10:50:00.1 -> {}"', [join(line, '","') for line in lines]), lines)
    reads(rows("01/02/2026 10:50\tLamp 2\t{}", [join(line, "\t") for line in lines]), lines)
    reads(join(range(1, width + 1), ",", "P{}") + "\n" + rows("{}", cells), lines)
    reads(join(range(width)) + "\n" + rows("{}", cells), lines)
    reads("," + join(range(width)) + "\n" + rows("{},{}", numbers, cells), lines, "index")
    reads(f"When,Gain,LED,{join(range(width), ',', 'P{}')},Temp\n"
          + rows("31.01.2026 10:50,4,OFF,{},21.5", cells) + f"Total,4,,{cells[0]},9\n",
          lines, f"P0 to P{width - 1}", "1 line of text")

    # A log starts and ends in mid-line, and may lose bytes on the way.
    cut = [cells[0][-21:], *cells[:3], cells[3][:40], *cells[3:], cells[0][:30]]
    reads("Ready\nExposure: 10\n" + rows("{}", cut), lines, "3 rows dropped")
    reads(rows("[{}]", [*cells[:2], cells[0][:30], *cells[2:]]), lines, "1 row dropped")
    refused(rows("{}", [*cells[:2], cells[2].replace(",", "?,", 1), *cells[3:]]), "line 3")


def check_spectra(lines: Any) -> None:
    """A line of the sensor in a column."""
    line, dark, reference = lines
    pixel = np.arange(len(line))
    nm = 400 + pixel * 0.37
    table = "pixel,nm,counts\n" + rows("{},{:.2f},{}", pixel, nm, line)
    reads(table, line, "from counts; left out: pixel (index), nm (wavelength)")
    for encoding in "utf-8-sig", "utf-16", "utf-16-be":
        reads(table.replace("\n", "\r\n"), line, encoding=encoding)
    reads(table.replace(",", ";").replace(".", ","), line)
    reads("Lamp 2\n2026\n\n" + table.replace("\n9,", "\n\n,,\n9,") + "The end\n", line)
    reads(rows("{},{:.2f},{}", pixel, nm, line), line)
    reads(rows("{},{:.2f},{}", line, nm, pixel), line)
    reads(rows("{},{:.4f}", line, line / 1241), line, "or column 2, with")
    reads("Name: X1\0\0\0\0\r\nWave ;Dark ;Sample\r\n[nm] ;[counts] ;[counts]\r\n"
          + rows("{:.2f};{};{}", nm, dark, line), line, "from Sample (or Dark")
    reads("Pixels: 9\n>>>>>Begin<<<<<\nW\tD\tR\tS\tP\n"
          + rows("{:.2f}\t{}\t{}\t{}\t{:.3f}", nm, dark, reference, line, line / reference)
          + ">>>>>End<<<<<\n", line, "P (computed)")
    reads("Boxcar,0,0\nGain,2,2\n\nWavelength,Processed,Processed\n"
          + rows("{:.2f},{},{}", nm, line, dark), line, "\2column\3 3")
    reads("ch1,ch2\n" + rows("{},{}", line, dark), line, "or ch2")
    reads("line1,line2,line3\n" + rows("{},{},{}", *lines), lines)
    reads("R,G,B\n" + rows("{},{},{}", *lines), lines.T)
    reads(rows("{} {} {}", *lines), lines, "a line in each column", "\2width\3 3")
    reads("".join(rows("{},{}", pixel, each) for each in lines), lines, "each block")
    reads("".join("START\n" + rows("{}", each) for each in lines), lines, "each block")
    reads("".join(f"Frame,{i}\n" + rows("{},{}", pixel, lines[i]) for i in range(3)), lines)
    reads("".join(rows(f"{i},{{}},{{}}", pixel, lines[i]) for i in range(3)), lines)
    refused(rows("({}, {})", pixel, line), "take the brackets out")
    reads("ADC\n" + rows("{:03x}", line), line, "in hex")
    reads(rows("Pixel {}: {}", pixel, line), line)
    reads(rows("{:.2f}", line / 100).replace(".", ","), line / 100)

    for damage in "n/a", "#DIV/0!", "12A", "", "about 5":
        refused(table.replace(f"403.33,{line[9]}", f"403.33,{damage}"), "line 11")
    refused(rows("{}", [*line[:30], "NaN", *line[30:]]), "line 31")
    for damage in "", "about 5":
        refused(f"ch1,ch2\n{damage},7\n" + rows("{},{}", line, dark), "line 2")
    refused("nm;counts\n" + rows("{:.2f};{:,}", nm, line), "thousands")
    reads(rows("{},{:.3f}", line, 1 + line / 1000), line)
    refused("nm;counts\n" + rows("{:.2f};{:,}", nm, line + 1000).replace(",", "\xA0"), "thousands")
    refused("pixel,nm,counts\n" + rows("{},{:.2f},", pixel, nm), "no column of it holds pixels")


def check_real_files(folder: Path) -> None:
    layouts = {  # the first row's start, the separator, the column and the number of pixels
        "avantes_scope.trt": ("275.27", ";", 1, 1442),
        "oo_jaz_lightr.jaz": ("190.853500", "\t", 3, 2048),
        "oo_maya_cal04.txt": ("188.05", "\t", 1, 2068),
        "oo_maya_dark.txt": ("198.408", "\t", 1, 2068),
        "oo_pi_lit.txt": ("188.41408000", "\t", 1, 2048),
        "tcd_pyccd_newout.dat": ("1 1027", " ", 1, 3694),
        "wasatch_scope.csv": ("0,247.94", ",", 2, 1024)}
    texts = {path.name for path in folder.iterdir()
             if path.suffix in (".trt", ".jaz", ".txt", ".dat", ".csv")}
    assert texts == set(layouts), texts
    for name, (start, separator, column, count) in layouts.items():
        text = (folder / name).read_text("latin-1")
        text = text if separator == "," else text.replace(",", ".")
        table = text[text.index("\n" + start) + 1:].splitlines()[:count]
        file_reads(folder / name, np.loadtxt(table, delimiter=separator, usecols=column))


if len(sys.argv) > 2:
    check_real_files(Path(sys.argv[2]))
else:
    check_logs(random.integers(200, 4000, (7, 96)))
    check_spectra(random.integers(200, 4000, (3, 150)))
    many = random.integers(20, 30, (400, 16))
    reads(join(range(16), ",", "px{}") + "\n" + rows("{}", map(join, many)), many)
    gradient = np.arange(20)[:, None] * 50 + random.integers(0, 9, (20, 40))
    reads(rows("{}", map(join, gradient)), gradient)
