"""From frames and arrays to the files that the command reads."""
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError
from ._parquet import Field, write_parquet

#: Doubles hold every whole number up to here.
EXACT_INTEGERS = 2**53


def as_frame(data: Any, name: str = "data") -> pd.DataFrame:
    """An array becomes a frame with the columns 0, 1 and so on."""
    if not isinstance(data, pd.DataFrame):
        if np.ndim(data) not in (1, 2):
            found = f"has {np.ndim(data)} dimensions" if np.ndim(data) else f"is a {type(data).__name__}"
            raise InputError(f"{name} must be a DataFrame, a GeoDataFrame or an array of rows, but {found}.")
        data = data.to_frame() if is_geometry(data) else pd.DataFrame(data).set_axis(range(width_of(data)), axis=1)
    if 0 in data.shape:
        raise InputError(f"{name} has no {'columns' if len(data) else 'rows'}.")
    names = pd.Index(names_of(data))
    if names.has_duplicates:
        raise InputError(f'{name} has several columns named "{names[names.duplicated()][0]}". Rename all but one.')
    return data


def width_of(rows: Any) -> int:
    return 1 if np.ndim(rows) == 1 else int(np.shape(rows)[1])


def names_of(frame: pd.DataFrame) -> list[str]:
    return [str(label) for label in frame.columns]


def is_geometry(column: Any) -> bool:
    return isinstance(column, pd.Series) and column.dtype.name == "geometry"


def active_geometry(frame: pd.DataFrame) -> Any:
    geometry = getattr(frame, "geometry", None)
    return geometry if is_geometry(geometry) else None


def field_of(name: str, column: pd.Series) -> Field:
    """Whatever is not a number or a shape travels as text, which the command reads as it would read a CSV's."""
    if is_geometry(column):
        shapes = [None if shape is None or shape.is_empty else shape.wkb for shape in column]
        crs = column.array.crs
        return Field(name, "geometry", np.array(shapes, object), crs and crs.to_json_dict())
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy("float64", na_value=np.nan)
        if column.dtype.kind == "f" or not (np.abs(numbers) >= EXACT_INTEGERS).any():
            return Field(name, "number", numbers)
    values = column.astype(str) if column.dtype.kind == "M" else column
    texts = np.array([encoded(str(value)) for value in values.tolist()], object)
    texts[column.isna().to_numpy()] = None
    return Field(name, "text", texts)


def encoded(text: str) -> bytes | None:
    # The command's decoder would drop a byte-order mark, and the cell would then seem to have been changed.
    return text.lstrip("\ufeff").encode(errors="backslashreplace") or None


def write_table(path: Path, frame: pd.DataFrame, needed: Collection[str] | None = None) -> None:
    """Columns that are not `needed` keep their names, for the command's messages, but are left empty."""
    fields = [
        field_of(name, column) if needed is None or name in needed else Field(name, "text", np.full(len(frame), None))
        for name, (_, column) in zip(names_of(frame), frame.items())
    ]
    geometry = active_geometry(frame)
    write_parquet(path, fields, len(frame), None if geometry is None else str(geometry.name))
