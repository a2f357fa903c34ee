"""One function for each command."""
from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from ._call import Call, calling, items_of
from ._errors import InputError
from ._needed import needed_columns
from ._options import FLAGS, AnonymizeOptions, ClusterOptions, VerifyOptions
from ._results import Clustering, Release, Verdict, labels_of
from ._returned import in_own_type, read_added, read_records, restore_release
from ._tables import as_frame, names_of
from ._types import Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A notebook stores every map that it shows, so a larger one is drawn only on request.
MOST_ROWS_MAPPED = 50_000


def cluster(data: Table, **options: Unpack[ClusterOptions]) -> Clustering[Table]:
    """Splits the rows of a DataFrame, a GeoDataFrame or an array into clusters of a given size, number or reach."""
    with calling("cluster", data, options) as call:
        output, centers = call.folder / "clustered.csv", call.folder / "centers.json"
        report = settle_report(call)
        needed = needed_columns(call)
        if has_free_centers(call):
            call.options.setdefault("centers_out", centers)
        # The summary's own certificate leaves out long evidence.
        proof = call.options.setdefault("certificate_out", call.folder / "certificate.json")
        summary = call.run(output, needed)
        del summary["certificate"]
        added = read_added(output, call.frame.shape[1])
        if "sites" in call.options:
            added[added.columns[3]] = site_ids(added.iloc[:, 3], call)
        added.index = call.frame.index
        return Clustering(
            data=cast(Table, with_columns(data, added) if isinstance(data, pd.DataFrame) else labels_of(added)),
            certificate=json.loads(Path(proof).read_text("utf-8")),
            summary=summary,
            added=added,
            centers=read_records(centers).infer_objects() if centers.exists() else None,
            report=report.read_text("utf-8") if report else None,
        )


def anonymize(data: Table, **options: Unpack[AnonymizeOptions]) -> Release[Table]:
    """Masks columns so that at least `min_size` records share each combination. The index is not masked."""
    with calling("anonymize", data, options) as call:
        output, frame = call.folder / "release.json", as_frame(data)
        if call.frame.shape[1] > frame.shape[1]:
            raise InputError(
                "by and sensitive must name columns of data, since they are checked as part of the release."
            )
        # With only numbers for names, the command suspects that they are a record. It passes over the "#".
        if "columns" in call.options:
            names = [str(name) for name in items_of(call.options["columns"])]
            numbered = {name for name in call.own_names if name.isdecimal() and f"#{name}" not in call.own_names}
            call.options["columns"] = [f"#{name}" if name in numbered else name for name in names]
        # Only small strata are ever left out.
        numbers = call.add_column("quorate_row", np.arange(len(frame))) if "small_strata" in call.options else None
        summary = call.run(output)
        release = read_records(output)
        rows = release[numbers].to_numpy("int64") if numbers else np.arange(len(frame))
        restored = restore_release(frame, release, rows)
        if isinstance(data, pd.DataFrame):
            return Release(restored, summary)
        return Release(cast(Table, restored.to_numpy() if np.ndim(data) == 2 else restored.to_numpy()[:, 0]), summary)


def verify(data: Table, result: Clustering[Any] | None = None, **options: Unpack[VerifyOptions]) -> Verdict:
    """Rechecks a clustering against the constraints in the options, with code that shares no logic with the solver.

    The clusters are those in the columns of `data`, if it has them, or else those of `result`. The certificate and any
    free centers come from `result` too.
    """
    with calling("verify", data, options) as call:
        if result is not None:
            if len(result.added) != len(call.frame):
                raise InputError(f"data has {len(call.frame)} rows, but the result is for {len(result.added)}.")
            lacking = [name for name in result.added if name not in call.own_names]
            call.frame = with_columns(call.frame, result.added[lacking])
            call.options.setdefault("certificate", result.certificate)
            if result.centers is not None and has_free_centers(call):
                call.options.setdefault("centers_file", result.centers)
        summary = call.run()
        return Verdict(summary.pop("valid"), [call.reword(problem) for problem in summary.pop("problems")], summary)


def settle_report(call: Call) -> Path | None:
    """Where the command is to write its map, if anywhere."""
    is_notebook = any(module in sys.modules for module in ("ipykernel", "marimo"))
    report = call.options.pop("report", is_notebook and len(call.frame) <= MOST_ROWS_MAPPED)
    if report is False:
        return None
    call.options["report"] = path = call.folder / "report.html" if report is True else Path(report)
    return path


def has_free_centers(call: Call) -> bool:
    return call.options.get("centers") == "free" or call.options.get("objective") == "variance"


def site_ids(texts: pd.Series, call: Call) -> pd.Series:
    sites, name = call.options["sites"], call.options.get("site_id")
    if name is None:
        return texts.astype("float64").astype("Int64")
    if not isinstance(sites, pd.DataFrame) or str(name) not in names_of(sites):
        return texts
    return in_own_type(texts, sites.iloc[:, names_of(sites).index(str(name))])


def with_columns(frame: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """By position, since an index may have repeats."""
    return frame.assign(**{name: column.array for name, column in added.items()})


for function in (cluster, anonymize, verify):
    lines = [f"    {name}: {flag.help}" for name, flag in FLAGS[function.__name__].items()]
    function.__doc__ = "\n".join([function.__doc__ or "", "", "    The options are the command's flags:", "", *lines])
