"""From the files that the command writes to columns. What it did not change is taken from the user's own frame."""
import contextlib
import csv
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._parquet import Field
from ._tables import encoded, field_of, is_geometry, names_of


def read_added(path: Path, width: int) -> pd.DataFrame:
    """The columns after the first `width`: the cluster, whether it is the center, the distance, and any site."""
    with path.open(encoding="utf-8", newline="") as file:
        names = next(csv.reader(file))
    cluster, is_center, distance, *others = places = range(width, len(names))
    # pandas parses its own nullable types ten times as slowly as doubles.
    types = {cluster: "float64", is_center: "category", distance: "float64", **dict.fromkeys(others, "object")}
    added = pd.read_csv(
        path,
        header=0,
        names=range(len(names)),
        usecols=places,
        dtype=types,
        keep_default_na=False,
        na_values=[""],
        float_precision="round_trip",
    )
    labels = added[cluster]
    added[cluster] = pd.arrays.IntegerArray(labels.fillna(0).to_numpy("int64"), labels.isna().to_numpy())
    added[is_center] = added[is_center] == "true"
    return added.set_axis(names[width:], axis=1)


def read_records(path: Path) -> pd.DataFrame:
    """pandas' own reader of JSON would guess at dates and round numbers."""
    return pd.DataFrame(json.loads(path.read_text("utf-8")), dtype=object)


def restore_release(frame: pd.DataFrame, release: pd.DataFrame, rows: Any) -> pd.DataFrame:
    """`release` has the given `rows` of the frame, and no dropped column."""
    kept = [place for place, name in enumerate(names_of(frame)) if name in release]
    restored = frame.iloc[rows, kept].copy()
    for place in kept:
        label, original = frame.columns[place], frame.iloc[:, place]
        sent, cells = field_of(str(label), original), release[str(label)]
        if is_geometry(original):
            cells = shapes_of(cells, original)
        # Every column is compared, since the command also moves a geometry that repeats masked coordinates.
        if not pd.Series(comparable(cells, sent)).equals(pd.Series(finite(sent.cells[rows]))):
            restored[label] = in_own_type(cells, original).set_axis(restored.index)
    return restored


def shapes_of(cells: pd.Series, original: pd.Series) -> pd.Series:
    from geopandas import GeoSeries
    from shapely.geometry import shape

    return GeoSeries([cell and shape(cell) for cell in cells], crs=original.array.crs)


def finite(cells: Any) -> Any:
    """JSON has null for an infinite number."""
    return cells if cells.dtype == object else np.where(np.isfinite(cells), cells, np.nan)


def comparable(cells: pd.Series, sent: Field) -> Any:
    """Returned cells in the form in which their column was sent."""
    if sent.kind == "geometry":
        return field_of(sent.name, cells).cells
    if sent.kind == "number":
        with contextlib.suppress(ValueError):
            return cells.to_numpy("float64", na_value=np.nan)
    return np.array([None if pd.isna(cell) else encoded(str(cell)) for cell in cells], object)


def in_own_type(cells: pd.Series, original: pd.Series) -> pd.Series:
    """Returned cells in the type of the column that they came from, if that can hold them all."""
    if is_geometry(original):
        return cells
    sent = field_of("", original)
    returned = comparable(cells, sent)
    is_missing = pd.isna(returned)
    if returned.dtype == np.float64:
        numbers = pd.Series(returned)
        is_whole = original.dtype.kind != "f" and (numbers.dropna() % 1 == 0).all()
        return numbers.astype(nullable(original, is_missing.any())) if is_whole else numbers
    first_rows = {cell: row for row, cell in reversed(list(enumerate(sent.cells)))}
    rows = np.array([first_rows.get(cell, -1) for cell in returned])
    if ((rows >= 0) | is_missing).all():
        own = original.astype(nullable(original, is_missing.any())).array.take(rows, allow_fill=True)
        # A category that no row has any more may be the very value that was masked.
        return pd.Series(own.remove_unused_categories() if isinstance(own, pd.Categorical) else own)
    is_range = any(isinstance(cell, str) and cell.startswith(("[", "{")) for cell in cells)
    if pd.api.types.infer_dtype(original) == "date" and not is_range:
        return pd.Series([None if pd.isna(cell) else pd.Timestamp(cell).date() for cell in cells], dtype=object)
    if original.dtype.kind == "M" and not is_range:
        times = pd.Series([pd.to_datetime(cell, utc=True) for cell in cells], dtype="datetime64[ns, UTC]")
        return times.dt.tz_convert(original.dt.tz).astype(original.dtype)
    if isinstance(original.dtype, pd.CategoricalDtype):
        return cells.astype("category")
    is_text = isinstance(original.dtype, pd.StringDtype) and all(isinstance(cell, str) for cell in cells.dropna())
    return cells.astype(original.dtype) if is_text else cells.infer_objects()


def nullable(column: pd.Series, has_gaps: bool) -> Any:
    """The column's type, or with gaps the one of pandas that is like it and can hold them."""
    return column.head(0).convert_dtypes().dtype if has_gaps and column.dtype.kind in "iub" else column.dtype
