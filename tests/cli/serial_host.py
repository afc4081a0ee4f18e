"""usage: serial_host.py PROTOCOL PORT

A host on pyserial, written from docs/protocol.md alone. It prints three lines as CSV.
"""
import struct
import sys
import zlib

import serial  # type: ignore[import]

port = serial.Serial(sys.argv[2], 115200, timeout=20)


def send(kind: int, fields: bytes = b"", version: int = 1) -> bytes:
    packet = bytes([version, kind, 0x07]) + fields
    packet += struct.pack("<I", zlib.crc32(packet))
    framed = b"\xc0" + packet.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"
    port.write(framed)
    return framed


def receive(kind: int) -> bytes:
    assert port.read(1) == b"\xc0"
    framed: bytes = port.read_until(b"\xc0")[:-1]
    packet = framed.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
    assert packet[:3] == bytes([1, kind, 0x07]), packet[:3]
    assert packet[-4:] == struct.pack("<I", zlib.crc32(packet[:-4]))
    return packet[3:-4]


def ask(kind: int, fields: bytes = b"", version: int = 1) -> bytes:
    send(kind, fields, version)
    return receive(0x80 | kind)


def own_lines() -> list[tuple[int, ...]]:
    """Holds version 1 to its released bytes, for a TCD1304 behind an AD9826."""
    description = ask(1)
    assert description[:29] == struct.pack("<B7I", 0, 3694, 16, 13, 32, 3648, 10000, 10)
    assert 3694 <= struct.unpack("<I", description[29:33])[0] < 4000  # at 1 MHz
    assert description[33:] == struct.pack("<H3B", 4096, 16, 1, 6) + b"tcd1304\0ad9826\0"
    assert send(3, struct.pack("<I", 0xC0DB)) == bytes.fromhex(
        "c0 01 03 07 db dd db dc 00 00 ac d2 55 6f c0")
    assert receive(0x83) == b"\0\xdb\xc0\0\0"
    assert ask(4, b"\0\0") == b"\2"
    assert ask(5, struct.pack("<Bi", 0xFF, 6000)) == struct.pack("<Bi", 0, 6000)
    assert ask(5, struct.pack("<Bi", 0xFF, 1000)) == struct.pack("<Bi", 0, 1000)
    assert ask(6, struct.pack("<Bi", 0xFF, -300000)) == struct.pack("<Bi", 0, -300000)
    for address in 5, 6, 7:
        assert ask(7, struct.pack("<BH", address, 0)) == b"\0"
    assert ask(8, b"\2") == b"\0"
    assert ask(3) == b"\1"
    assert ask(0x3F) == ask(1, version=2) == b"\3"
    assert ask(3, struct.pack("<I", 10000) + b"later") == struct.pack("<BI", 0, 10000)
    assert ask(2, struct.pack("<I", 3)) == b"\0"
    lines = [struct.unpack("<I3694H", receive(0x40)) for _ in range(3)]
    assert [line[0] for line in lines] == [0, 1, 2]
    return [line[1:] for line in lines]


def rossel_lines() -> list[tuple[int, ...]]:
    port.write(b"noiseE" + struct.pack(">2sIIBB", b"ER", 20000, 20000, 1, 1))
    return [struct.unpack("<3694H", port.read(7388)) for _ in range(3)]


def text_lines() -> list[tuple[int, ...]]:
    lines = (port.readline().rstrip(b",\r\n").split(b",") for _ in range(6))
    return [tuple(map(int, line)) for line in lines if len(line) == 3648][:3]


for codes in {"afekit": own_lines, "rossel": rossel_lines, "text": text_lines}[sys.argv[1]]():
    print(*codes, sep=",")
