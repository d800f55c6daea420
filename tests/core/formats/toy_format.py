"""A made-up binary format: a mark, then a year, a catch and an index in each record."""

import struct

from mse_core.formats.reading import Column, Reading
from mse_core.formats.registry import FileFormat

MARK = b"\x00TOY\xff"
RECORD = struct.Struct("<Hdd")


def read_toy(file):
    rows = list(RECORD.iter_unpack(file.raw.removeprefix(MARK)))
    columns = [
        Column(name=role, file=file.name, role=role, values={row[0]: row[i] for row in rows})
        for i, role in enumerate(("catch", "index"), 1)
    ]
    return Reading(title="Toy bay", columns=columns, found={"natural_mortality": 0.31})


FORMAT = FileFormat("Toybox", lambda file: file.raw.startswith(MARK), read_toy)
