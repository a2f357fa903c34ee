import html
from dataclasses import dataclass, field
from typing import Any, Generic

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._types import Table


@dataclass(frozen=True, eq=False)
class Clustering(Generic[Table]):
    #: The frame with the `added` columns. For an array, the `labels`.
    data: Table = field(repr=False)
    #: What the command prints with `--json`, in snake case and without the certificate.
    summary: dict[str, Any]
    #: `cluster`, `is_center` and `distance` for each row, and with sites also `site`.
    added: pd.DataFrame = field(repr=False)
    #: The proof of the lower bound, for `verify`.
    certificate: dict[str, Any] = field(repr=False)
    #: Where centers are neither rows nor sites: each cluster's `cluster`, `size`, `radius` and position.
    centers: pd.DataFrame | None = field(repr=False)
    #: The page with the map, if one was drawn.
    report: str | None = field(repr=False)

    @property
    def labels(self) -> NDArray[np.int64]:
        """Each row's cluster, from 0; -1 if it is skipped or left out."""
        return labels_of(self.added)

    def _repr_html_(self) -> str:
        if self.report is None:
            figures = pd.Series(self.summary, dtype=object).to_frame().to_html(header=False)
            return f"{figures}<p>Pass <code>report=True</code> for a map.</p>"
        # The sandbox keeps the page's script and styles apart from the notebook's.
        return (
            '<iframe title="Map of the clusters" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(self.report)}"></iframe>'
        )


def labels_of(added: pd.DataFrame) -> NDArray[np.int64]:
    return np.asarray(added.iloc[:, 0].fillna(-1), np.int64)


@dataclass(frozen=True, eq=False)
class Release(Generic[Table]):
    #: The records to publish.
    data: Table = field(repr=False)
    summary: dict[str, Any]


@dataclass(frozen=True)
class Verdict:
    """Is true if the clustering is valid."""

    valid: bool
    problems: list[str]
    summary: dict[str, Any]

    def __bool__(self) -> bool:
        return self.valid
