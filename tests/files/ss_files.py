"""Writes MAT-files with ss objects, in the layout of MATLAB's own."""
import struct
import zlib
from dataclasses import dataclass, field

import numpy as np

CELL, STRUCT, TEXT, DOUBLE, BYTES, WORDS, OPAQUE = 1, 2, 4, 6, 9, 13, 17


@dataclass
class System:
    data: dict
    labels: dict = field(default_factory=dict)


def system(A, B, C, D, Ts=0, E=(), delay=0, states=(), inputs=(), outputs=()):
    return System({"a": A, "b": B, "c": C, "d": D, "e": np.array(E), "StateName": list(states), "Ts": Ts,
                   "Delay": {"Input": np.full((np.shape(B)[1], 1), delay), "Output": np.zeros((len(C), 1))}},
                  {"InputName_": list(inputs), "OutputName_": list(outputs)})


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def words(*numbers):
    return struct.pack(f"<{len(numbers)}I", *numbers)


def array(kind, shape, content, name=""):
    size = element(5, words(*shape)) if shape else b""
    return element(14, element(6, words(kind, 0)) + size + element(1, name.encode()) + content)


def opaque(kind, content, name=""):
    return array(OPAQUE, None, element(1, b"MCOS") + element(1, kind.encode()) + content, name)


def reference(number):
    return array(WORDS, (6, 1), element(6, words(0xDD000000, 2, 1, 1, number, 1)))


class Writer:
    def __init__(self):
        self.names, self.lists, self.cells = [], [], []

    def add_object(self, properties):
        triples = []
        for name, value in properties.items():
            self.cells.append(self.encode(value))
            self.names += [name] * (name not in self.names)
            triples += [self.names.index(name) + 1, 1, len(self.cells) - 1]
        self.lists.append(words(len(properties), *triples, *[0] * (len(triples) % 2 == 0)))
        return reference(len(self.lists))

    def encode(self, value, name=""):
        if isinstance(value, bytes):
            return value
        if isinstance(value, System):
            return opaque("ss", self.add_object(value.labels | {"Data_": self.add_object(value.data)}), name)
        if isinstance(value, str):
            return array(TEXT, (1, len(value)), element(4, value.encode("utf-16-le")), name)
        if isinstance(value, list):
            return array(CELL, (len(value), 1), b"".join(map(self.encode, value)), name)
        if isinstance(value, dict):
            fields = struct.pack("<HHI", 5, 4, 32) + element(1, b"".join(key.encode().ljust(32, b"\0") for key in value))
            return array(STRUCT, (1, 1), fields + b"".join(map(self.encode, value.values())), name)
        numbers = np.atleast_2d(value).astype("<f8")
        return array(DOUBLE, numbers.shape, element(9, numbers.tobytes("F")), name)

    def subsystem(self):
        names = b"".join(name.encode() + b"\0" for name in self.names)
        names += bytes(-len(names) % 8)
        objects = bytes(24) + b"".join(words(1, 0, 0, 0, k + 1, k + 1) for k in range(len(self.lists)))
        lists = bytes(8) + b"".join(self.lists)
        start = 40 + len(names)
        end = start + len(objects) + len(lists)
        tables = words(2, len(self.names), start, start, start, start + len(objects), end, end, 0, 0) + names + objects + lists
        cells = self.encode([array(BYTES, (len(tables), 1), element(2, tables)), np.zeros((1, 0)), *self.cells])
        stream = b"\0\1IM\0\0\0\0" + self.encode({"MCOS": opaque("FileWrapper__", cells)})
        return array(BYTES, (1, len(stream)), element(2, stream))


def mat_file(variables, compressed=False):
    def packed(content):
        return words(15, len(zlib.compress(content))) + zlib.compress(content) if compressed else content
    writer = Writer()
    body = b"".join(packed(writer.encode(value, name)) for name, value in variables.items())
    return b"MATLAB 5.0 MAT-file".ljust(116) + struct.pack("<Q", 128 + len(body)) + b"\0\1IM" + body + packed(writer.subsystem())
