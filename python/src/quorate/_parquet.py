"""Writes the plainest Parquet: one uncompressed page for each column.

Printing a million rows as CSV takes pandas longer than clustering them takes the command, while these pages are the
arrays' own bytes. pyarrow would do the same, but is many times the size of this package.
"""
import json
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

# The numbers that parquet.thrift gives these.
DOUBLE, BYTE_ARRAY = 5, 6
REQUIRED, OPTIONAL = 0, 1
UTF8, PLAIN, RLE, UNCOMPRESSED, DATA_PAGE = 0, 0, 3, 0, 0

#: A page says its size in 31 bits, which leaves each of these rows 16 KiB.
GROUP_ROWS = 2**17


class Field(NamedTuple):
    """`cells` is an array: of doubles with NaN for a missing one, or else of `bytes` objects with None."""

    name: str
    kind: Literal["number", "text", "geometry"]
    cells: Any
    #: For a geometry, in PROJJSON.
    crs: Any = None


class Long(int):
    """An integer that Thrift declares with 64 bits."""


def varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def thrift(value: Any) -> tuple[int, bytes]:
    """The type and the bytes of a value in Thrift's compact protocol. A dict is a struct, by its field numbers."""
    if isinstance(value, int):
        return (6 if isinstance(value, Long) else 5), varint(2 * value)
    if isinstance(value, str):
        return 8, varint(len(value.encode())) + value.encode()
    if isinstance(value, list):
        items = [thrift(item) for item in value]
        kind = items[0][0] if items else 12
        head = bytes([len(items) << 4 | kind]) if len(items) < 15 else bytes([0xF0 | kind]) + varint(len(items))
        return 9, head + b"".join(body for _, body in items)
    parts = []
    for previous, number in zip([0, *value], value):
        kind, body = thrift(value[number])
        parts.append(bytes([(number - previous) << 4 | kind]) + body)
    return 12, b"".join(parts) + b"\0"


def page_of(field: Field, rows: slice) -> bytes:
    cells = field.cells[rows]
    if field.kind == "number":
        body = np.asarray(cells, "<f8").tobytes()
    else:
        bits = np.packbits(cells.astype(bool), bitorder="little").tobytes()
        levels = varint(len(bits) << 1 | 1) + bits
        length = struct.Struct("<I").pack
        body = b"".join([length(len(cell)) + cell for cell in (levels, *cells[cells.astype(bool)])])
    return thrift({1: DATA_PAGE, 2: len(body), 3: len(body), 5: {1: len(cells), 2: PLAIN, 3: RLE, 4: RLE}})[1] + body


def schema_of(field: Field) -> dict[int, Any]:
    if field.kind == "number":
        return {1: DOUBLE, 3: REQUIRED, 4: field.name}
    return {1: BYTE_ARRAY, 3: OPTIONAL, 4: field.name, **({6: UTF8} if field.kind == "text" else {})}


def key_values(fields: list[Field], primary: str | None) -> Iterator[dict[int, str]]:
    columns = {f.name: {"encoding": "WKB", "geometry_types": [], "crs": f.crs} for f in fields if f.kind == "geometry"}
    if columns:
        geo = {"version": "1.1.0", "primary_column": primary or next(iter(columns)), "columns": columns}
        yield {1: "geo", 2: json.dumps(geo)}


def write_parquet(path: Path, fields: list[Field], count: int, primary_geometry: str | None = None) -> None:
    groups = []
    with path.open("wb") as file:
        file.write(b"PAR1")
        for first in range(0, count, GROUP_ROWS):
            rows, start, chunks = Long(min(GROUP_ROWS, count - first)), file.tell(), []
            for field in fields:
                offset = Long(file.tell())
                size = Long(file.write(page_of(field, slice(first, first + rows))))
                kind = schema_of(field)[1]
                column = {1: kind, 2: [PLAIN, RLE], 3: [field.name], 4: UNCOMPRESSED, 5: rows, 6: size, 7: size}
                chunks.append({2: offset, 3: {**column, 9: offset}})
            groups.append({1: chunks, 2: Long(file.tell() - start), 3: rows})
        schema = [{4: "root", 5: len(fields)}, *map(schema_of, fields)]
        _, footer = thrift({1: 1, 2: schema, 3: Long(count), 4: groups, 5: list(key_values(fields, primary_geometry))})
        file.write(footer + struct.pack("<I", len(footer)) + b"PAR1")
