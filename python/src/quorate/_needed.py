"""Which columns of a large frame clustering can read. To send the others would take as long as the search."""
import numpy as np

from ._call import Call, calling
from ._errors import InputError
from ._tables import active_geometry, names_of

#: A smaller frame is sent whole.
LEAST_ROWS = 100_000
#: The command finds the coordinates by this many evenly spaced rows.
SAMPLE_ROWS = 200


def needed_columns(call: Call) -> set[str] | None:
    """In any doubt None, which stands for all: files may show or name any column, and names match loosely."""
    names, words = set(names_of(call.frame)), call.words_of("column", "text")
    named = {name.strip() for word in words - names for name in word.split(",")} | (words & names)
    has_files = any(call.flags[name].kind == "file" for name in call.options)
    if len(call.frame) < LEAST_ROWS or len(names) <= 2 or has_files or not named <= names:
        return None
    try:
        coordinates = [] if "columns" in call.options else find_coordinates(call, named)
    except InputError:
        return None
    geometry = active_geometry(call.frame)
    needed = {*named, *coordinates, *([] if geometry is None else [str(geometry.name)])}
    return needed if needed <= names else None


def find_coordinates(call: Call, named: set[str]) -> list[str]:
    """Asks the command, by a run on the sample."""
    rows = np.arange(SAMPLE_ROWS) * len(call.frame) // SAMPLE_ROWS
    sample = call.frame.iloc[rows].loc[:, [name not in named for name in names_of(call.frame)]]
    options = {"min_size": 1, "method": "fast", "centroids": True, "metric": call.options.get("metric")}
    with calling("cluster", sample, options) as trial:
        return list(trial.run(quiet=True)["columns"])
