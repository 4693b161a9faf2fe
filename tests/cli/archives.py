"""Checkpoint files, read and written from the layout in docs/checkpoints.md."""

import struct
import zlib


def padded(size):
    return -(-size // 8) * 8


def room_for(name):
    return max(40, padded(len(name) + 1))


def read_records(path):
    data, at, records = path.read_bytes(), 16, {}
    while at < len(data) - 8:
        name = data[at : data.index(b"\0", at)].decode()
        at += room_for(name) + 8
        (size,) = struct.unpack_from("<Q", data, at - 8)
        records[name] = data[at : at + size]
        at += padded(size)
    return records


def write_records(path, records, version=2):
    data = b"WLSPICCK" + struct.pack("<Q", version)
    for name, value in records.items():
        data += name.encode().ljust(room_for(name), b"\0") + struct.pack("<Q", len(value))
        data += value.ljust(padded(len(value)), b"\0")
    path.write_bytes(data + struct.pack("<Q", zlib.crc32(data)))
